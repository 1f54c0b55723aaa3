"""What goes by the distance estimate must not jump where the last step's power does."""

import math

import numpy as np
import pytest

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
