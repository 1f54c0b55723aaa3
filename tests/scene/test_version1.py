"""Scenes of version 1 keep their meaning for good. Add to these files and values; never change them."""

from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import zoomer
from tests.scene.support import colours, point
from zoomer.scene import TRANSPARENT, load_scene

FOLDER = Path(__file__).resolve().parent / "version1"
BLACK, ORANGE, SLATE = colours("000000", "ff8800", "102030")
DEEP = point("-0.743643887037158704752191506114774", "1e-400")

MEANINGS = {
    "defaults": {
        "title": "",
        "fractal": "mandelbrot",
        "flip": False,
        "video": {"size": (1280, 720), "fps": 30, "quality": "standard", "codec": None, "bits": 8}
        | {"motion_blur": 0, "counter": None, "soundtrack": None},
        "colouring": {"method": "smooth", "density": 1, "offset": 0, "inside": BLACK, "cycle": None}
        | {"cycling": 0, "relief": 0},
        "keyframes": [
            {"time": 0, "centre": point("-0.7"), "zoom": 1.5, "iterations": 50, "palette": {"name": "ultra"}}
            | {"rotation": 0, "julia": None, "motion": "smooth"},
            {"time": Fraction(41, 10), "centre": point("-0.7"), "zoom": 10, "iterations": None},
        ],
    },
    "every_key": {
        "title": "Every key",
        "fractal": "julia",
        "flip": True,
        "video": {"size": (1920, 1080), "fps": Fraction(30000, 1001), "quality": "high", "codec": "h265", "bits": 10}
        | {"motion_blur": 0.5, "counter": "bottom-right", "soundtrack": FOLDER / "music" / "slow.mp3"},
        "colouring": {"method": "distance", "density": 2, "offset": 0.25, "inside": SLATE, "cycle": 64}
        | {"cycling": -0.1, "relief": 0.75},
        "keyframes": [
            {"centre": point(0), "julia": point("-0.8", "0.156"), "iterations": 100, "motion": "linear"}
            | {"palette": {"colours": (BLACK, ORANGE), "positions": None, "blend": None}},
            {"time": Fraction(41, 10), "centre": DEEP, "zoom": Decimal("1e1091"), "rotation": 720, "iterations": None}
            | {"julia": point("-0.8", "0.156"), "motion": "linear"},
            {"time": 62.5, "centre": point("-0.5", "-0.5"), "zoom": (3, 2), "rotation": 720, "iterations": 10**6}
            | {"julia": point(0, 1), "motion": "stop", "palette": {"positions": (0, 0.4), "blend": "cubic"}},
        ],
    },
    "loosely_typed": {
        "title": "1.10",
        "fractal": "mandelbrot-minus",
        "video": {"size": (640, 360), "fps": Fraction(30000, 1001), "counter": "top-left"},
        "colouring": {"method": "bands"},
        "keyframes": [
            {"time": 0, "centre": point("0.7"), "zoom": 1.5},
            {"time": 40, "centre": point("-0.123456789012345678901234567890", "0.1"), "zoom": 10**10}
            | {"iterations": 1000, "palette": {"colours": (BLACK, ORANGE), "positions": (0, 0.4)}},
        ],
    },
    "directed": {
        "video": {"length": 80, "fade": 1.5},
        "colouring": {"look": "glossy", "lamp": 45, "texture": 0.5, "texture_scale": 2, "pearls": False},
        # As typed the film lasts 2 + 2 + 8 + 4 + 5 + 16 + 3 = 40 s, so `length` doubles every time.
        "keyframes": [
            {"time": 0, "hold": 4, "caption": "A title", "palette": {"name": "auto"}, "colouring": ()},
            {"time": 8, "centre": point("-0.7"), "zoom": 8, "hold": 0, "caption": ""},
            {"time": 24, "centre": point("-0.7"), "zoom": 128, "palette": {"name": "auto 7"}}
            | {"colouring": (("lamp", 90), ("look", "silk"))},
            {"time": 32, "zoom": 32, "colouring": (("lamp", 90), ("look", "carved"))},
            {"time": 42, "centre": point(0, 1), "zoom": 1, "colouring": (("lamp", 90), ("look", "ink"))},
            {"time": 74, "centre": point(0, 1), "zoom": 1000, "hold": 6, "caption": "Two\nlines"}
            | {"colouring": (("lamp", 90), ("look", "neon"))},
        ],
    },
    "ship": {
        "fractal": "burning-ship",
        "power": 3,
        "colouring": {"look": "flat", "lamp": 135, "texture": 1, "texture_scale": 1, "pearls": None},
        "video": {"length": None, "fade": 0},
        "keyframes": [
            {"centre": point(0), "zoom": Decimal("1.3"), "stretch": (1, 0)},
            {"stretch": (4, 30)},
            {"stretch": (4, 30)},
        ],
    },
    "dome": {
        "video": {"projection": "dome", "size": (1024, 1024), "inset": None},
        "colouring": {"inside": TRANSPARENT},
    },
    "sphere": {"video": {"projection": "sphere", "size": (2048, 1024)}},
    "poster": {"video": {"projection": "flat", "size": (14043, 9933), "inset": "top-right"}},
    "hybrid": {"power": 4, "keyframes": [{"julia": point("-0.75", "0.2")}]},
    "tricorn": {"fractal": "tricorn", "power": 2, "keyframes": [{"julia": point("-0.5", "0.25")}]},
    "celtic": {"fractal": "celtic", "power": 8, "keyframes": [{"julia": None}]},
}


WHOLE_SETS = [
    ({"fractal": "burning-ship"}, {}, point("-0.45", "-0.55"), "1.25"),
    ({"fractal": "tricorn"}, {}, point("-0.45"), "1.05"),
    ({"fractal": "celtic"}, {}, point("-0.7"), "1.05"),
    ({"fractal": "celtic"}, {"julia": "i"}, point(0), "1.1"),
    ({"power": 3}, {}, point(0), "1.3"),
    ({"power": 4}, {}, point(0), "1.5"),
    ({"fractal": "buffalo"}, {}, point("-0.5", "-0.6"), "1.2"),
    ({"fractal": "heart"}, {}, point("-0.75", "0"), "1.5"),
    ({"fractal": "perpendicular-mandelbrot"}, {}, point("-0.5", "0"), "1.25"),
    ({"fractal": "perpendicular-ship"}, {}, point("-0.45", "0.1"), "1.2"),
    ({"fractal": ["mandelbrot", "burning-ship"]}, {}, point("-0.4", "-0.2"), "1.15"),
    ({"fractal": ["celtic", {"power": 2}], "power": 3}, {}, point("-0.65", "0"), "1.55"),
    ({"fractal": ["mandelbrot", "tricorn"]}, {"julia": "i"}, point("0", "0"), "1.1"),
]


def pinned_part(value, pinned):
    """The value without the fields that are not pinned, so that later versions may add some."""
    if isinstance(pinned, dict):
        return {name: pinned_part(value[name], part) for name, part in pinned.items()}
    if isinstance(pinned, list):
        return [pinned_part(*pair) for pair in zip(value, pinned, strict=True)]
    return value


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_meaning_is_unchanged(path):
    assert pinned_part(asdict(load_scene(path)), MEANINGS[path.stem]) == MEANINGS[path.stem]


@pytest.mark.parametrize(("top", "keys", "centre", "zoom"), WHOLE_SETS)
def test_a_first_keyframe_without_a_view_keeps_its_own(top, keys, centre, zoom):
    (first,) = zoomer.load_scene(top | {"keyframes": [{"time": 0} | keys]}).keyframes
    assert (first.centre, first.zoom) == (centre, Decimal(zoom))


@pytest.mark.parametrize(
    ("fractal", "image"),
    [  # of z = -2 - i, whose square is 3 + 4i, and of z = -1 + 2i, whose square is -3 - 4i
        ("buffalo", (3 + 4j, 3 + 4j)),
        ("heart", (3 - 4j, -3 + 4j)),
        ("perpendicular-mandelbrot", (3 + 4j, -3 - 4j)),
        ("perpendicular-ship", (3 + 4j, -3 + 4j)),
    ],
)
def test_a_named_formula_keeps_its_step(fractal, image):
    formula = zoomer.load_scene({"fractal": fractal, "keyframes": [{"time": 0}]}).formula
    assert tuple(formula.step(z, 0)[0] for z in (-2 - 1j, -1 + 2j)) == image


def test_the_steps_of_a_hybrid_keep_their_meaning():
    formula, z = load_scene(FOLDER / "hybrid.yaml").formula, -2 - 1j
    expected = [z**4, (2 + 1j) ** 3, (2 - 1j) ** 4, -3 + 4j, z**4]
    assert [formula.step(z, 0, n=n)[0] for n in range(5)] == expected
