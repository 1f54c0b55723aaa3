"""What goes by the distance estimate must not jump where the last step's power does."""

import math

import numpy as np
import pytest

from zoomer import render_frame
from zoomer.common.formulas import Step, formula_of
from zoomer.escape.mixed_powers import last_log_powers


@pytest.mark.parametrize("powers", [(2, 5), (3, 2, 8), (4,)])
def test_the_smooth_count_tells_the_power_of_the_last_step(powers):
    smooth, expected = [], []
    for c in np.linspace(0.7, 3, 200):
        z, n = 0, 0
        while z < 256:
            power = powers[n % len(powers)]
            z, n = z**power + c, n + 1
        smooth.append(n + 1 - math.log(math.log2(z) / 8, power) - math.log(8, powers[0]))
        expected.append(math.log(power))
    found = last_log_powers(np.array([*smooth, math.nan]), formula_of([Step(power) for power in powers]))
    assert (found * np.ones(201))[:-1] == pytest.approx(expected)


def test_neon_shows_no_edge_between_bands_of_different_powers():
    # The middle row crosses several bands.
    keyframe = {"centre": "-1.85", "zoom": 4, "palette": ["white", "white"]}
    scene = {"fractal": ["burning-ship", {"power": 5}], "colouring": {"look": "neon", "texture": 0}}
    row = render_frame(scene | {"keyframes": [keyframe]}, size=(64, 32), samples=1, threads=1)[16, :, 1].astype(int)
    assert np.diff(row).min() >= -1 and row[-1] > 4 * row[0]  # it brightens all the way to the set, but for dither
