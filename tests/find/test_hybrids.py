"""Minis and dives in hybrids and the other formulas, by plain iteration."""

import json
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import gmpy2
import numpy as np
import pytest
from click.testing import CliRunner

from tests.escape.naive import precise_count, precise_step
from tests.escape.places import Place, point
from zoomer.cli import main
from zoomer.common.formulas import NAMED_STEPS, formula_of, home_of, step_of
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH
from zoomer.find import NothingFoundError, find_dive, find_minibrot
from zoomer.find.effort import Effort
from zoomer.find.probing import escapes, random_places
from zoomer.plan import CameraPath, View, point_in_view
from zoomer.scene import load_scene, parse_scene, scene_text
from zoomer.studio import searches

MANDELBROT, SHIP, CELTIC, CUBIC = step_of(), step_of("burning-ship"), step_of("celtic"), step_of(power=3)


def random_hybrid(seed):
    chance = random.Random(seed)
    return tuple(step_of(name, chance.choice([2, 2, 3])) for name in chance.sample(list(NAMED_STEPS), 2 + seed % 3))


def precise(centre):
    return gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in centre))


def orbit(steps, c, length):
    """z_1 to z_length, or to its escape."""
    values = [c]
    while len(values) < length and abs(values[-1]) < 100:
        values.append(precise_step(values[-1], c, steps[len(values) % len(steps)], None))
    return values


def assert_is_nucleus(steps, target):
    """The orbit is back at 0 with the first step to come, far more nearly than a neighbour's, and no sooner."""
    with gmpy2.context(precision=1000):
        c = precise(target.centre)
        z, beside = (orbit(steps, c + aside / float(target.zoom), target.period) for aside in (0, 1e-4))
        assert len(z) == target.period and target.period % len(steps) == 0
        assert abs(z[-1]) < 1e-6 * abs(beside[-1])
        assert all(abs(value) > abs(beside[-1]) for value in z[len(steps) - 1 : -1 : len(steps)])


def skew_of(steps, view):
    """The ratio of the axes of a small circle's image, once the view's own image has stopped being small."""
    with gmpy2.context(precision=1000):
        c, small = precise(view.centre), 2.0**-40
        moves = (0, *(view.stretch.applied(unit) * small / float(view.zoom) for unit in (1 + 0j, -1j)))
        orbits = zip(*(orbit(steps, c + move, 600) for move in moves), strict=False)
        changes = [[complex(other - z) / small for other in others] for z, *others in orbits]
    across, up = max(changes, key=lambda pair: min(max(map(abs, pair)), 0.25))  # the first so large, or the largest
    return np.linalg.cond([[across.real, up.real], [across.imag, up.imag]])


@pytest.mark.parametrize("seed", range(6))
def test_a_random_hybrid_has_a_mini(seed):
    steps = random_hybrid(seed)
    target = find_minibrot(*home_of(steps), formula=formula_of(steps))
    assert_is_nucleus(steps, target)
    assert target.zoom > 4  # and not a half of the whole set


@pytest.mark.parametrize(
    ("steps", "centre", "zoom", "period"),
    [
        ((SHIP, MANDELBROT), ("-1.76", "0"), 50, 6),  # at 0 after three steps already, but with the second to come
        ((CUBIC, MANDELBROT), ("-1", "1"), 20, 4),
        ((SHIP, step_of("tricorn")), ("-1.94", "0"), 200, 4),
    ],
)
def test_a_mini_is_upright_and_unskewed(steps, centre, zoom, period):
    target = find_minibrot(point(*centre), Decimal(zoom), formula=formula_of(steps))
    assert_is_nucleus(steps, target)
    assert target.period == period
    pixels = [(x, y) for x in range(16) for y in range(16)]
    whole = {(x, y) for x, y in pixels if precise_count(gmpy2.mpc(x - 7.5, 7.5 - y) / 4, 12, None, steps[:1])[0] < 0}

    def likeness(rotation):
        place = Place(
            target.centre, target.zoom, 16 * target.period, (16, 16), rotation, fractal=steps, stretch=target.stretch
        )
        mini = {(x, y) for x, y in pixels if place.precise(x, y)[0] < 0}
        return len(mini & whole) / len(mini | whole)

    assert likeness(target.rotation) > max(0.6, likeness(target.rotation + 90))  # a mini is no exact copy
    assert skew_of(steps, View(target.centre, target.zoom / 4, stretch=target.stretch)) < 1.1


def test_a_view_inside_the_set_has_no_mini():
    with pytest.raises(NothingFoundError, match="no minibrot in this view"):  # and not after all the effort allowed
        find_minibrot(point(0), Decimal(100), formula=formula_of((MANDELBROT, SHIP)))


def test_a_mini_is_found_beside_a_very_deep_one():
    """The orbit passes within 1e-30 of 0, which is no sign that it is inside the set."""
    steps = (step_of("tricorn"),)
    first = find_minibrot(point("-2"), Decimal("1e50"), formula=formula_of(steps))
    beside = point_in_view(View(first.centre, Decimal("1e90")), -1 + 0j)
    target = find_minibrot(beside, Decimal("1e90"), formula=first.formula)
    assert_is_nucleus(steps, target)
    assert target.period > first.period


@cache
def dive(steps):
    return find_dive(*home_of(steps), to=Decimal("1e25"), seed=3, formula=formula_of(steps))


DIVES = [(MANDELBROT, SHIP), (CUBIC,), (CELTIC,)]


@pytest.mark.parametrize("steps", DIVES)
def test_a_dive_ends_on_a_mini_near_the_depth_by_way_of_others(steps):
    target = dive(steps)
    assert_is_nucleus(steps, target)
    assert abs(target.zoom.log10() - 25) < 2
    # Beside a mini, the orbit comes near 0 once in each of its periods, and stays about as near for a few of them.
    with gmpy2.context(precision=1000):
        sizes = [float(abs(z)) for z in orbit(steps, precise(target.centre), target.period - 1)]
    nearest = [n for n in range(2, target.period // 2) if sizes[n - 1] < min(sizes[: n - 1]) / 2]
    assert any(sizes[2 * n - 1] < 4 * sizes[n - 1] for n in nearest)


def test_the_stretch_follows_the_skew_all_the_way():
    steps, scene = DIVES[0], dive(DIVES[0]).scene()
    assert scene == parse_scene(scene_text(scene)) and scene.formula == formula_of(steps)
    assert len({keyframe.stretch for keyframe in scene.keyframes}) > 2

    def skew_across(view):
        return np.median([skew_of(steps, replace(view, centre=point_in_view(view, at))) for at in (0.2, -0.2j, -0.2)])

    views = [CameraPath(scene).view(Fraction(second)) for second in range(8, int(scene.duration) - 10, 4)]
    skews = [skew_across(view) for view in views]
    assert max(skews) < 2 and np.median(skews) < 1.1
    assert skew_across(replace(views[-1], stretch=NO_STRETCH)) > 1.5


def test_the_probes_count_as_plain_iteration_does():
    steps = DIVES[0]
    target = dive(steps)
    view = View(target.centre, target.zoom / 2**20, stretch=target.stretch)
    places = random_places(20, random.Random(1))
    counts, _ = escapes(target.formula, view, places, 20 * target.period, Effort(None, None))
    with gmpy2.context(precision=300):
        moves = (view.stretch.applied(complex(place)) * 4 / float(view.zoom) for place in places)
        orbits = (orbit(steps, precise(view.centre) + move, 20 * target.period) for move in moves)
        assert counts.tolist() == [next(n for n, z in enumerate(one, 1) if abs(z) > 4) for one in orbits]


def test_the_command_names_a_hybrid_and_the_seed_decides_its_dive(tmp_path):
    words = ["find", "dive", "--fractal", "mandelbrot,burning-ship", "--to", "1e25", "--seed", "3", "--json", "-o"]
    result = CliRunner().invoke(main, [*words, str(tmp_path / "a.yaml")])
    assert json.loads(result.stdout)["period"] == dive(DIVES[0]).period
    assert load_scene(tmp_path / "a.yaml") == dive(DIVES[0]).scene()


def test_the_studio_dives_in_a_hybrid(monkeypatch):
    monkeypatch.setattr(searches, "_DIVE_ZOOM", Decimal("1e12"))
    monkeypatch.setattr(searches.secrets, "randbelow", lambda _: 1)
    scene = parse_scene("fractal: [mandelbrot, {fractal: tricorn, power: 2}]\npower: 3\nkeyframes: [{time: 0}]")
    found = searches.search("dive", scene, CameraPath(scene).view(Fraction(0)), Monitor())
    assert found.film.formula == scene.formula
    assert found.film.keyframes[-1].centre == found.view.centre and found.view.zoom > 1e10
