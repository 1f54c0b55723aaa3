"""The minis of other formulas, by plain iteration."""

import json
from decimal import Decimal

import gmpy2
import pytest
from click.testing import CliRunner

from tests.escape.naive import precise_count, precise_step
from tests.escape.places import Place, point
from zoomer.cli import main
from zoomer.common.formulas import formula_of
from zoomer.find import find_minibrot
from zoomer.find.effort import Effort
from zoomer.find.mini_shapes import mini_near
from zoomer.scene import load_scene

VIEWS = [
    ("mandelbrot", 3, ("-0.596528407589", "-0.644772268886"), "1e7"),
    ("mandelbrot", 8, ("0.95", "0.46"), "30"),
    ("burning-ship", 2, ("-1.776669773094872724", "-0.017297612599886095"), "1e12"),
    ("burning-ship", 2, ("-1.94", "0"), "100"),
    ("burning-ship", 3, ("0.94", "-0.62"), "20"),
    ("tricorn", 2, ("-1.63", "0"), "100"),
    ("celtic", 2, ("-1.764268039443079", "0.022256586888890"), "1e10"),
]


def found(fractal, power, centre, zoom):
    return find_minibrot(point(*centre), Decimal(zoom), formula=formula_of(fractal, power))


@pytest.mark.parametrize(("fractal", "power", "centre", "zoom"), VIEWS)
def test_a_mini_is_a_nucleus_in_view_and_is_framed(fractal, power, centre, zoom):
    target = found(fractal, power, centre, zoom)
    assert abs(complex(target.centre.minus(point(*centre)))) < 3 / float(zoom)
    with gmpy2.context(precision=400):
        c, z, sizes = gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in target.centre)), gmpy2.mpc(0), []
        for _ in range(target.period):
            z = precise_step(z, c, fractal, power)
            sizes.append(abs(z))
    assert sizes[-1] < 1e-8 * min(sizes[:-1])
    view = {"fractal": fractal, "power": power, "stretch": target.stretch}
    place = Place(target.centre, target.zoom, 40 * target.period, (40, 40), target.rotation, **view)
    for dx, dy in ((0.7, 0.7), (-0.7, 0.7), (-0.7, -0.7), (0.7, -0.7)):  # ten pixels are 1 in its own plane
        assert place.precise(19.5 + dx, 19.5 + dy)[0] == -1
        assert place.precise(19.5 + 26 * dx, 19.5 + 26 * dy)[0] > 0


@pytest.mark.parametrize("view", [VIEWS[0], VIEWS[3]])
def test_a_mini_is_upright_and_unskewed(view):
    fractal, power, *_ = view
    target = found(*view)
    place = Place(
        target.centre,
        target.zoom,
        20 * target.period,
        (16, 16),
        target.rotation,
        fractal=fractal,
        power=power,
        stretch=target.stretch,
    )
    pixels = [(x, y) for x in range(16) for y in range(16)]
    mini = {(x, y) for x, y in pixels if place.precise(x, y)[0] < 0}
    whole = {
        (x, y) for x, y in pixels if precise_count(gmpy2.mpc(x - 7.5, 7.5 - y) / 4, 20, None, fractal, power)[0] < 0
    }
    assert len(mini & whole) > 0.6 * len(mini | whole)  # a mini is no exact copy


def test_a_mini_that_chaos_hides_is_passed_over():
    with gmpy2.context(precision=100):  # two nuclei, of which the first lies in a hull
        guesses = {18: gmpy2.mpc(-1.7796704937898, -0.008050989525), 25: gmpy2.mpc(-1.8620102376215, -0.00075486788793)}
        hidden, seen = (
            mini_near(formula_of("burning-ship"), c, n, -20, Effort(None, None)) for n, c in guesses.items()
        )
    assert hidden is None
    assert seen.period == 25


def test_the_command_writes_the_formula_and_the_stretch(tmp_path):
    view = ["--centre", "-1.776669773094872724-0.017297612599886095i", "--zoom", "1e12", "--json", "-o"]
    result = CliRunner().invoke(
        main, ["find", "minibrot", "--fractal", "burning-ship", *view, str(tmp_path / "a.yaml")]
    )
    scene = load_scene(tmp_path / "a.yaml")
    assert scene.fractal == "burning-ship"
    assert scene.keyframes[0].stretch.ratio == 1
    assert scene.keyframes[-1].stretch._asdict() == json.loads(result.stdout)["stretch"]
    assert scene.keyframes[-1].stretch == pytest.approx((2.809, 53.5), abs=0.06)


@pytest.mark.parametrize("words", ["misiurewicz --power 3", "misiurewicz --fractal mandelbrot,celtic"])
def test_a_search_that_a_formula_lacks_says_so(words):
    result = CliRunner().invoke(main, ["find", *words.split()])
    assert result.exit_code == 2
    assert "only for z^2 + c" in result.stderr
