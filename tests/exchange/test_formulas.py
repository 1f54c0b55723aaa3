"""Formula, power and stretch, to and from other programs."""

import math
from dataclasses import replace

import pytest

from tests.exchange.samples import F3, KFR, XPF, offset, opened, turn
from zoomer.common.errors import InputError
from zoomer.exchange import export_location, open_scene
from zoomer.scene import parse_scene

W = 0.3 + 0.2j  # right of the middle and above it, in frame heights
DOWN = W.conjugate()
VIEW = "Re: -1\nIm: 0\nZoom: 8\nIterations: 99\n"
BLOCK = F3 + "[[formula]]\n"
SCENE = """
fractal: {}
power: {}
flip: {}
keyframes: [{{centre: -1.2345678901234567890123 + 0.25i, zoom: 1e18, rotation: 20, stretch: {{ratio: 3, angle: 70}}}}]
"""


def stretched(w, factor, degrees):
    w /= turn(degrees)
    return turn(degrees) * complex(w.real * factor, w.imag / factor)


@pytest.mark.parametrize(
    ("name", "text", "fractal", "power"),
    [
        ("a.kfr", KFR.replace("FractalType: 0", "FractalType: 1"), "burning-ship", 2),
        ("a.kfr", VIEW + "FractalType: 3\nPower: 5\n", "celtic", 5),
        ("a.kfr", VIEW + "FractalType: 4\n", "tricorn", 2),
        ("a.kfr", VIEW + "FractalType: 2\nPower: 4\n", "buffalo", 4),
        ("a.kfr", VIEW + "FractalType: 6\n", "perpendicular-mandelbrot", 2),
        ("a.kfr", VIEW + "FractalType: 7\nPower: 3\n", "perpendicular-ship", 2),
        ("a.kfr", VIEW + "FractalType: 11\n", "heart", 3),
        ("a.toml", BLOCK + "abs_x = true", "heart", 2),
        ("a.toml", BLOCK + 'opcodes = "absx absy sqr rot{0} absx add"', "buffalo", 2),
        ("a.xpf", XPF + '(formula \'user) (usrform "(re(z)-i*abs(im(z)))^2+c")', "perpendicular-ship", 2),
        ("a.kfr", VIEW + "Power: 3\n", "mandelbrot", 3),
        ("a.kfr", KFR + "UseHybridFormula: 1\nHybridFormula: 0/1|1,1,0,0,3,1,0;0,0,0,0,0,0,0;0\n", "burning-ship", 3),
        ("a.toml", BLOCK + "abs_x = true\nabs_y = true", "burning-ship", 2),
        ("a.toml", BLOCK + "neg_y = true\npower = 7", "tricorn", 7),
        ("a.toml", BLOCK + "neg_x = true", "tricorn", 2),
        ("a.toml", BLOCK + 'opcodes = "sqr absx add"', "celtic", 2),
        ("a.toml", BLOCK + 'opcodes = "sqr mul add"\n[[formula]]\npower = 3', "mandelbrot", 3),
        ("a.toml", 'real = "0"\nimag = "1"\nzoom = "9"\nfractal_power = 3', "mandelbrot", 3),
        ("a.toml", 'real = "0"\nimag = "1"\nzoom = "9"\nfractal_type = "BurningShip"', "burning-ship", 2),
        ("a.par", "a { type=mandel4 }", "mandelbrot", 4),
        ("a.par", "a { type=manzpower params=0/0/5/0 }", "mandelbrot", 5),
        ("a.par", "a { type=julzpower params=0.4/0/3 }", "julia", 3),
        ("a.par", "a { type=burning-ship params=0/0/3 }", "burning-ship", 3),
        ("a.xpf", XPF.replace("mandel", "mandel6"), "mandelbrot", 6),
        ("a.xpf", XPF.replace("mandel", "mbar") + "(julia #t) (juliaseed 0.3 0.1)", "tricorn", 2),
        ("a.xpf", XPF + '(formula \'user) (usrform "(abs(re(z))+i*abs(im(z)))^2+c")', "burning-ship", 2),
    ],
)
def test_the_formula_is_read(tmp_path, name, text, fractal, power):
    scene, warnings = opened(tmp_path, name, text)
    assert (scene.fractal, scene.power, warnings) == (fractal, power, "")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.kfr",
            VIEW + "RotateAngle: 30\nStretchAngle: 10\nStretchAmount: 1\n",
            stretched(turn(30) * DOWN, 2, 10) / 2,
        ),
        ("a.kfr", VIEW + "ImagPointsUp: 1\nStretchAngle: 10\nStretchAmount: -1\n", stretched(W, 0.5, -10) / 2),
        (
            "a.toml",
            "location.zoom = 8\n[transform]\nrotate = 30\nstretch_angle = 10\nstretch_amount = 100",
            turn(30) * stretched(W, 2, 10) / 2,
        ),
        ("a.par", "a { center-mag=0/0/4/2/30 }", turn(-30) * complex(W.real / 2, W.imag) / 2),
        ("a.par", "a { center-mag=0/0/4/1/0/20 }", (W + W.imag * math.tan(math.radians(20))) / 2),
        ("a.par", "a { center-mag=0/0/4/-2/0/45 }", complex(W.imag - W.real / 2, W.imag) / 2),
        ("a.par", "a { center-mag=0/0/4/1.3333 viewwindows=1/1/yes/0/0 }", W / 2),
        ("a.par", "a { center-mag=0/0/4/2/30 viewwindows=4.2/1.5 }", turn(-30) * W / 2),
        ("a.par", "a { center-mag=0/0/4/0.6667 viewwindows=1/0.75/yes/800/400 }", W / 2),
        ("a.par", "a { center-mag=0/0/4 viewwindows=2/0.75/yes/0/0 }", W / 2),
        ("a.par", "a { corners=-1/1/-1/1 viewwindows=/1 }", 2 * W),
        ("a.par", "a { center-mag=0/0/4 viewwindows=1/1/no }", complex(W.real * 4 / 3, W.imag) / 2),
        ("a.par", "a { corners=-1/1/-1.5/1.5/-2/-1.5 }", complex(2.25 * W.real + W.imag, 3 * W.imag)),
        (
            "a.par",
            "a { type=burning-ship center-mag=0/0/4/2/30 }",
            (turn(-30) * complex(W.real / 2, W.imag) / 2).conjugate(),
        ),
    ],
)
def test_a_pixel_of_a_stretched_view_shows_the_same_point(tmp_path, name, text, expected):
    scene, warnings = opened(tmp_path, name, text)
    assert offset(scene, W.real, W.imag) == pytest.approx(expected, rel=2e-4)
    assert not warnings


@pytest.mark.parametrize("ending", [".kfr", ".f3.toml"])
@pytest.mark.parametrize("fractal", ["mandelbrot", "burning-ship", "tricorn", "celtic"])
@pytest.mark.parametrize(("power", "flip"), [(2, True), (3, False), (5, True)])
def test_what_is_exported_comes_back(tmp_path, ending, fractal, power, flip):
    scene = parse_scene(SCENE.format(fractal, power, flip))
    export_location(scene, 0, tmp_path / f"a{ending}", 500)
    back = open_scene(tmp_path / f"a{ending}")
    assert (back.formula, back.flip) == (scene.formula, flip)
    assert back.keyframes[-1].stretch == scene.keyframes[0].stretch
    assert abs(complex(back.keyframes[-1].centre.minus(scene.keyframes[0].centre))) < 1e-35
    assert offset(back, W.real, W.imag) == pytest.approx(offset(scene, W.real, W.imag), rel=1e-12, abs=0)


@pytest.mark.parametrize("ending", [".kfr", ".f3.toml"])
def test_a_hybrid_that_is_exported_comes_back_as_it_was_written(tmp_path, ending):
    scene = parse_scene(SCENE.format("[tricorn, tricorn, {before: [abs, -abs], power: 2}, buffalo]", 3, False))
    export_location(scene, 0, tmp_path / f"a{ending}", 500)
    back = open_scene(tmp_path / f"a{ending}")
    assert (back.fractal, back.power, back.keyframes[-1].centre) == (scene.fractal, 3, scene.keyframes[0].centre)


def test_kalles_fraktalers_cubic_mandelbar_is_a_turned_tricorn(tmp_path):
    scene, _ = opened(tmp_path, "a.kfr", "Re: 0.5\nIm: 0.1\nZoom: 8\nIterations: 99\nFractalType: 4\nPower: 3\n")
    ours, theirs = complex(scene.keyframes[-1].centre) + offset(scene, W.real, W.imag), 0.5 + 0.1j + DOWN / 2
    z = w = 0j
    for _ in range(5):
        z, w = (z**3).conjugate() + ours, theirs - (w**3).conjugate()
    assert abs(z) == pytest.approx(abs(w))


def test_what_the_other_program_lacks_is_not_exported(tmp_path):
    scene = parse_scene(SCENE.format("[celtic, heart, celtic, heart, heart, tricorn]", 2, False))
    with pytest.raises(InputError, match=r"a\.kfr: .*at most 4 runs of equal steps, and this one has 5.*f3"):
        export_location(scene, 0, tmp_path / "a.kfr", 500)
    assert not (tmp_path / "a.kfr").exists()
    julia = replace(scene, keyframes=(replace(scene.keyframes[0], julia=scene.keyframes[0].centre),))
    with pytest.raises(InputError, match="Julia"):
        export_location(julia, 0, tmp_path / "a.f3.toml", 500)
