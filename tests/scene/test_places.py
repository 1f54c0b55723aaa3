"""Scenes name these places, so none may ever move. Add to the list; never change it."""

import zlib
from decimal import localcontext

import pytest

from zoomer.common.errors import InputError
from zoomer.scene import parse_scene, places, scene_text

CHECKSUMS = {
    "seahorse valley": 0xEB8B6A5E,
    "elephant valley": 0x4277AB78,
    "triple spiral valley": 0x1F07AB01,
    "quad spiral valley": 0x6B865E37,
    "scepter valley": 0xD84B43D3,
    "double scepter valley": 0x15177874,
    "double spiral": 0x8FAB9F19,
    "seahorse tail": 0xD9F8B88D,
    "seahorse satellite": 0x81B693D1,
    "satellite valley": 0x9C205FDA,
    "julia islands": 0xBD587194,
    "seahorse minibrot": 0xC8D6A385,
    "embedded julia set": 0xE4438EB1,
    "largest minibrot": 0xDE65B2B3,
    "feigenbaum point": 0xA668C70A,
    "branch point": 0xB811D17A,
    "dendrite": 0xD6D30214,
    "tip": 0xE22487E3,
    "flake": 0x7553FF73,
    "evolution of trees": 0x7F2E64FE,
    "eye of the universe": 0x0FBFE435,
}
SHIP_CHECKSUMS = {
    "armada": 0x913CF677,
    "flagship": 0x8546210E,
    "flagship masts": 0xC42D021A,
    "tall ship": 0x0DA435E7,
    "rigging": 0x2ACFBB74,
    "ship in a bottle": 0xE98085B4,
    "fleur-de-lis": 0x5EE2C16C,
}


@pytest.mark.parametrize(("fractal", "checksums"), [("mandelbrot", CHECKSUMS), ("burning-ship", SHIP_CHECKSUMS)])
def test_no_place_has_moved(fractal, checksums):
    own = [place for place in places.catalogue().values() if place.fractal == fractal]
    digits = {place.name: f"{place.centre.re} {place.centre.im} {place.zoom}" for place in own}
    assert {name: zlib.crc32(text.encode()) for name, text in digits.items()} == checksums


def test_a_place_is_for_its_own_fractal():
    text = "keyframes: [{place: armada}]"
    scene = parse_scene("fractal: burning-ship\n" + text)
    assert scene.keyframes[0].centre == places.named("armada").centre
    assert "place: armada" in scene_text(scene)
    for other in ("", "fractal: [burning-ship, celtic]\n", "fractal: burning-ship\npower: 3\n"):
        with pytest.raises(InputError, match="Use `fractal: burning-ship`"):
            parse_scene(other + text)


@pytest.mark.parametrize(
    ("name", "preperiod", "arms"), [("triple spiral valley", 43, 3), ("quad spiral valley", 33, 4)]
)
def test_a_spiral_valley_is_centred_on_its_spiral(name, preperiod, arms):
    """The orbit lands on a fixed point, round which each step turns the picture by one arm."""
    re, im = x, y = places.named(name).centre
    with localcontext(prec=60):
        for _ in range(preperiod - 1):
            x, y = x * x - y * y + re, 2 * x * y + im
        assert abs(x * x - y * y + re - x) + abs(2 * x * y + im - y) < 1e-40
    assert abs((2 * complex(x, y)) ** arms - 1) < 0.3


@pytest.mark.parametrize(("fractal", "place"), [("burning-ship", "armada"), ("[mandelbrot]", "tip")])
def test_a_place_is_not_in_the_julia_sets_of_its_fractal(fractal, place):
    with pytest.raises(InputError, match="not for Julia sets"):
        parse_scene(f"fractal: {fractal}\nkeyframes: [{{julia: 0.3i}}, {{time: 5, place: {place}}}]")


def test_both_spellings_of_sceptre_name_a_place():
    assert places.named("Double Sceptre Valley").name == "double scepter valley"
