"""Lists of steps against plain high-precision iteration. They all share two variants of the kernels."""

import math
import pickle
from dataclasses import replace
from decimal import Decimal

import gmpy2
import numpy as np
import pytest

from tests.escape.naive import precise_count, precise_step
from tests.escape.places import Place, assert_right, point
from zoomer.common.decimals import ROUGH
from zoomer.common.formulas import FOLD_NAMES, NO_FOLD, Fold, Step, formula_of, home_of, step_of
from zoomer.common.progress import Monitor
from zoomer.common.stretch import Stretch
from zoomer.escape import Grid, Reference, escape_grid, escape_points
from zoomer.escape.direct_grid import finish_grid
from zoomer.escape.variants import for_formula
from zoomer.plan.geometry import displaced

SQUARE, CUBE, SHIP = Step(2), Step(3), step_of("burning-ship")
MIXED, FOLDED = (SQUARE, CUBE), (SQUARE, step_of("celtic", 3), step_of("perpendicular-ship"))


def random_steps(seed):
    """One to sixteen steps. Every fourth list has no folds, and so takes the series."""
    random = np.random.default_rng(seed)

    def fold():
        return Fold(*random.choice(list(FOLD_NAMES.values()), 2).tolist()) if random.random() < 0.4 else NO_FOLD

    while True:
        powers = random.choice([2, 2, 2, 2, 3, 3, 4, 5, 6, 7, 8], random.choice([1, 2, 2, 3, 3, 4, 7, 16])).tolist()
        formula = formula_of([Step(power, fold(), fold()) if seed % 4 else Step(power) for power in powers])
        if formula.is_hybrid or not formula.steps[0].name:  # the others would each be compiled
            return formula.steps


def random_zoom(seed, deepest):
    return f"1e{round(deepest ** np.random.default_rng(seed).random())}"


def edge_place(seed, zoom, julia=None, *, fractal):
    """Zooms in on random pixels next to the set. Of those it prefers low counts, which keeps it out of chaos."""
    random = np.random.default_rng(seed)
    path = [Place(point("0"), Decimal(1), 3000, (48, 48), julia=julia, fractal=fractal)]
    for _ in range(1000):
        place = path[-1]
        data = place.escape(with_slope=True)
        near = np.flatnonzero((data.counts >= 0) & (abs(data.slope) > 0.5))
        if len(near) < 3:  # a fold had made the set seem nearer than it is
            path = path[: -int(random.integers(1, 4))] or path[:1]
        elif place.zoom == Decimal(zoom):
            return replace(place, size=(64, 48), rotation=float(random.uniform(0, 360)))
        else:
            y, x = divmod(int(random.choice(near[np.argsort(data.counts.ravel()[near])[: 3 + len(near) // 4]])), 48)
            centre = displaced(place.centre, complex(x - 23.5, 23.5 - y) / 48, ROUGH.divide(4, place.zoom))
            path.append(replace(place, centre=centre, zoom=min(ROUGH.multiply(place.zoom, 8), Decimal(zoom))))
    raise AssertionError("no place was found")


@pytest.mark.parametrize("seed", range(16))
def test_random_hybrids_at_random_depths(seed):
    place = edge_place(seed, random_zoom(seed, 120), fractal=random_steps(seed))
    place = replace(place, stretch=Stretch(1 + seed % 3, 33.0))
    assert np.ptp(assert_right(place, pixels=9).counts) > 0


@pytest.mark.parametrize("seed", range(20, 26))
def test_random_julia_sets(seed):
    steps = random_steps(seed)
    constant = edge_place(seed, "1e6", fractal=steps).centre
    place = edge_place(seed, random_zoom(seed, 40), constant, fractal=steps)
    assert np.ptp(assert_right(place, pixels=6).counts) > 0
    assert_right(Place(point("0"), "1e9", 3000, (32, 24), julia=constant, fractal=steps), pixels=3)


@pytest.mark.parametrize("steps", [(SQUARE, SHIP), (SHIP, step_of("tricorn"), step_of("heart"))])
def test_beyond_the_range_of_doubles(steps):
    place = Place(point("-2", "3e-349"), "1e350", 3000, (64, 48), 20.0, fractal=steps)
    assert assert_right(place, pixels=9).counts.max() > 500


def landing_on_zero(steps, near, phase):
    """Returns a c near a place whose orbit lands on 0 at this phase, with its n, dz_n / dc and dz_n / dz_1."""
    c, reach = gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in near.centre)), 2 / float(near.zoom)

    def orbit():
        z, by_c, by_z, n = c, 1, 1, 1
        while True:
            yield n, z, by_c, by_z
            step = steps[n % len(steps)]
            slope = step.power * z ** (step.power - 1)
            z, by_c, by_z, n = precise_step(z, c, step, None), slope * by_c + 1, slope * by_z, n + 1

    period = next(n for n, z, by_c, _ in orbit() if n % len(steps) == phase and abs(z / by_c) < reach)
    for _ in range(40):
        _, z, by_c, by_z = next(entry for entry in orbit() if entry[0] == period)
        c -= z / by_c
    assert abs(z) < 1e-200
    return c, period, by_c, by_z


@pytest.mark.parametrize("steps", [MIXED, MIXED[::-1]])
@pytest.mark.parametrize("wider", [1, 1e6])
def test_a_deep_mini_without_folds(steps, wider):
    with gmpy2.context(precision=900):
        c, period, by_c, by_z = landing_on_zero(steps, edge_place(3, "1e25", fractal=steps), 0)
        zoom = abs(by_c * by_z ** (gmpy2.mpfr(1) / (steps[0].power - 1))) / wider
        place = Place(point(str(c.real), str(c.imag)), f"{zoom:.6g}", 60 * period, (64, 48), fractal=steps)
    inside = (assert_right(place, pixels=6).counts < 0).mean()
    assert 0.05 < inside < 0.7 if wider == 1 else inside == 0


@pytest.mark.parametrize("deeper", [1e-5, 1, 1e30])
def test_a_pass_through_0_at_another_phase(deeper):
    with gmpy2.context(precision=900):
        c, period, by_c, _ = landing_on_zero(MIXED, edge_place(4, "1e25", fractal=MIXED), 1)
        zoom = f"{abs(by_c) * 1e5 * deeper:.6g}"
        assert_right(Place(point(str(c.real), str(c.imag)), zoom, 30 * period, (64, 48), fractal=MIXED), pixels=6)


@pytest.mark.parametrize("steps", [MIXED, FOLDED])
@pytest.mark.parametrize("zoom", ["2", "1e18"])
def test_the_slope_is_the_gradient_in_the_grid(steps, zoom):
    place = replace(edge_place(5, zoom, fractal=steps), stretch=Stretch(3.0, 70.0), size=(40, 30), limit=2000)
    data = place.escape(with_slope=True)
    np.testing.assert_array_equal(data.smooth, place.escape().smooth)
    calm = np.random.default_rng(0).permutation(np.argwhere((data.counts >= 0) & (abs(data.slope) < 20)))[:5].tolist()
    assert len(calm) == 5
    for y, x in calm:
        here, right, above = (place.precise(x + dx, y + dy)[1] for dx, dy in ((0, 0), (2**-20, 0), (0, -(2**-20))))
        assert data.slope[y, x] == pytest.approx(complex(right - here, above - here) * 2**20, rel=0.01, abs=1e-5)


@pytest.mark.parametrize("julia", [None, -0.4 + 0.3j, 2.2 - 0.5j])
def test_points_that_form_no_grid(julia):
    points = np.random.default_rng(0).normal(0, 0.7, 300).view(complex)
    counts, smooth = escape_points(points, julia, 40, Monitor(), formula_of(FOLDED))
    expected = np.array([precise_count(gmpy2.mpc(each), 40, julia and gmpy2.mpc(julia), FOLDED) for each in points])
    np.testing.assert_array_equal(np.maximum(counts, -1), expected[:, 0])
    np.testing.assert_allclose(smooth, expected[:, 1], atol=1e-6)


def test_all_hybrids_share_two_variants_of_a_kernel():
    formulas = [formula_of(random_steps(seed)) for seed in range(30)] + [formula_of("buffalo"), formula_of("heart", 5)]
    assert len({for_formula(finish_grid, formula) for formula in formulas}) == 2


def test_the_order_of_steps_tells_references_apart_and_they_survive_pickling():
    grid = Grid(1 + 0j, -90, -8 + 8j, 16, 16)
    one, other = (Reference(formula_of(steps), point("-2"), -100) for steps in ((SHIP, SQUARE), (SQUARE, SHIP)))
    assert one.identity != other.identity
    first = escape_grid(one, grid, 1000, False, Monitor())
    again = escape_grid(pickle.loads(pickle.dumps(one)), grid, 1000, False, Monitor())
    assert np.array_equal(first.smooth, again.smooth, equal_nan=True)
    assert first.counts.max() > 20


@pytest.mark.parametrize("seed", range(8))
def test_a_home_view_frames_the_whole_set(seed):
    steps = random_steps(seed)
    centre, zoom = home_of(steps)
    # This view is twice as wide, so the home is its middle half.
    rows, columns = np.nonzero(Place(centre, zoom / Decimal(2), 30, (201, 201), fractal=steps).escape().counts < 0)
    reach = max(abs(rows - 100).max(), abs(columns - 100).max())
    assert 25 < reach < 50


@pytest.mark.parametrize(
    ("steps", "name", "power"),
    [
        ([SQUARE, SQUARE], "mandelbrot", 2),
        ([Step(3, after=Fold(1, -1)), step_of("tricorn", 3)], "tricorn", 3),
        ([Step(4, before=Fold(-1, -1))], "mandelbrot", 4),
        ([Step(2, after=Fold(1, 2))], "burning-ship", 2),
    ],
)
def test_a_list_that_amounts_to_a_named_formula_is_that_formula(steps, name, power):
    assert formula_of(steps) == formula_of(name, power)


def test_only_whole_repeats_are_dropped():
    assert formula_of([SQUARE, SHIP] * 3).steps == (SQUARE, SHIP)
    assert len(formula_of([SQUARE, SHIP, SQUARE]).steps) == 3
    assert formula_of([Step(3, after=Fold(1, 2))]) != formula_of("burning-ship", 3)


@pytest.mark.parametrize(
    ("steps", "is_even"),
    [(MIXED, True), (MIXED[::-1], False), ([step_of("heart")], False), ([step_of("buffalo")], True)],
)
def test_which_julia_sets_are_their_own_half_turn(steps, is_even):
    smooth = Place(point("0"), "1.5", 50, (32, 32), julia=point("-0.5", "0.6"), fractal=tuple(steps)).escape().smooth
    assert formula_of(steps).is_even == np.allclose(smooth, smooth[::-1, ::-1], equal_nan=True) == is_even
    assert math.isfinite(smooth[0, 0])
