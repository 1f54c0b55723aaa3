"""Films of the other formulas, and with a stretch."""

from fractions import Fraction

import numpy as np
import pytest

from tests.film.films import film_of, render, scene_of
from zoomer import render_frame
from zoomer.colour import textures
from zoomer.common.errors import InputError
from zoomer.common.formulas import formula_of
from zoomer.plan import CameraPath
from zoomer.scene import parse_scene, scene_text

SHIP = "fractal: burning-ship"
ARMADA = "centre: -1.762 - 0.028i"


def test_tiles_follow_a_changing_stretch():
    scene = scene_of(
        f"{ARMADA}, zoom: 20, iterations: 40, stretch: {{ratio: 1.5, angle: 10}}",
        "time: 4, zoom: 30, iterations: 40, rotation: 20, stretch: {ratio: 3, angle: 50}",
        size="320x180",
        head=SHIP,
    )
    (shared, samples), (fresh, fresh_samples) = render(scene), render(scene, range(0, 40, 6), samples=9, exact=True)
    # The rigging is noise in both; all round it, a misplaced sample would show.
    errors, moved = (
        np.quantile(abs(one.astype(float) - other), 0.8, axis=(1, 2, 3))
        for one, other in ((shared[::6], fresh), (fresh[1:], fresh[:-1]))
    )
    assert errors.max() <= 1 < moved.min()
    assert samples / 40 < 0.25 * fresh_samples / 7


def test_a_stretch_changes_smoothly_and_by_the_shortest_way():
    scene = scene_of(
        "stretch: {ratio: 4, angle: 175}", "time: 2, stretch: {ratio: 4, angle: 5}", "time: 4, stretch: {ratio: 1}"
    )
    path = CameraPath(scene)
    stretches = [path.view(Fraction(k, 50)).stretch for k in range(201)]
    assert stretches[50].skew == pytest.approx(0.593, abs=0.001)
    assert abs(np.diff([stretch.logarithm for stretch in stretches], 2)).max() < 0.001
    assert parse_scene(scene_text(scene)) == scene
    assert render_frame(scene, time=1, samples=1).std() > 20


@pytest.mark.parametrize("head", [SHIP, "fractal: tricorn", "fractal: celtic\npower: 3", "power: 3"])
def test_a_first_view_frames_the_whole_set(head):
    picture = render_frame(
        scene_of("iterations: 12", size="96x96", head=head + "\ncolouring: {method: binary}"), samples=1
    )
    rows, columns = np.nonzero(picture[..., 0] < 128)
    assert min(rows.min(), columns.min()) > 0
    assert max(rows.max(), columns.max()) < 95
    assert max(np.ptp(rows), np.ptp(columns)) > 60


def test_auto_does_not_chase_chaos():
    scene = scene_of("centre: -0.3 - 0.95i, zoom: 6", "time: 1, centre: 0 - 1i, zoom: 1e4", head=SHIP)
    assert film_of(scene).plan.shot_at(Fraction(1)).limit < 100_000


@pytest.mark.parametrize("formula", [("mandelbrot", 3), ("burning-ship", 2), ("tricorn", 2), ("celtic", 3)])
def test_stripes_have_no_seam_where_the_count_steps(formula):
    """There, z has just reached 256 on one side, and takes one more step on the other."""
    formula, last = formula_of(*formula), 256 * np.exp(1j * np.linspace(-3, 3, 16))
    table = np.zeros((textures.ROWS, 32))
    table[textures.COUNT] = 9 - 3 / np.log2(formula.power) + np.repeat([-1e-4, 1e-4], 16)
    table[textures.ANGLE] = np.angle([*last, *(formula.step(complex(z), 0)[0] for z in last)]) / (2 * np.pi) % 1
    textures.draw_stripes(table, formula, 1.0)
    one, other = table[textures.TEXTURE].reshape(2, 16)
    assert abs(one - other).max() < 0.01 * np.ptp(one)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("power: 9\nkeyframes: [{}]", "line 1: power"),
        ("power: 3\nkeyframes: [{place: seahorse valley}]", "only for the Mandelbrot set"),
        ("keyframes: [{stretch: 2}]", "stretch: needs a ratio"),
        ("keyframes: [{stretch: {ratio: 0}}]", "stretch: .*range"),
        (f"{SHIP}\nkeyframes: [{{zoom: 1}}, {{time: 1, julia: 0.3}}]", "julia: must be in the first"),
    ],
)
def test_what_cannot_be_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_scene(text)
