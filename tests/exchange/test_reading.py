import functools
import subprocess
import sys

import pytest

from tests.exchange.samples import CENTRE, F3, KFR, LOCATIONS, PAR, RE, XPF, opened
from tests.palette.samples import damaged
from zoomer.common.errors import InputError
from zoomer.exchange import open_scene
from zoomer.find import directing
from zoomer.find.structure import structure_along
from zoomer.palette import colour_text
from zoomer.scene import parse_scene, scene_text

COLLECTION = "comment { type=mandel }\nfrm:X { z = 0 }\nFern { type=ifs }\nOne { type=mandel }\nTwo\n{ type=julia }\n"
HYBRID = "UseHybridFormula: 1\nHybridFormula: 0/1|{},0,0,0,2,1,0;0,0,0,0,0,0,0;0\n"


def colours(scene):
    return " ".join(map(colour_text, scene.keyframes[-1].palette.colours))


def test_kalles_fraktalers_colours(tmp_path):
    scene, _ = opened(tmp_path, "a.kfr", KFR + "Slopes: 1\nSlopeRatio: 20\n")
    colouring = scene.colouring
    assert colours(scene) == "#000764 #ffffff #ffaa00"
    assert (colouring.cycle, colouring.offset, colouring.relief) == (512, 0.25, 0.2)
    assert colour_text(colouring.inside) == "#010203"


def test_fractints_colours(tmp_path):
    scene, _ = opened(tmp_path, "a.par", PAR)
    assert colours(scene) == "#ff0000 #ff0080 #ff00ff #92969a"
    assert (scene.title, scene.colouring.cycle, colour_text(scene.colouring.inside)) == ("Tål", 4, "#ff0000")


def test_fractints_map_is_found_beside_the_file(tmp_path):
    text = "a { type=mandel colors=@c:\\maps\\sea.map }"
    scene, warnings = opened(tmp_path, "a.par", text)
    assert scene.keyframes[-1].palette.name == "auto"
    assert "'sea.map' is not beside" in warnings
    (tmp_path / "SEA.MAP").write_text("0 0 0\n1 2 3\n4 5 6\n")
    assert colours(opened(tmp_path, "a.par", text)[0]) == "#010203 #040506"


@pytest.mark.parametrize(
    ("name", "text", "first_colour", "warning"),
    [
        ("a.kfr", KFR.replace("ColorMethod: 0", "ColorMethod: 3"), "#000764 #ffffff", "logarithm"),
        ("a.par", PAR.replace("inside=1", "logmap=yes"), "#ff0000", "logmap=yes"),
        ("a.xpf", XPF + '(palettecolors "102030" "ffffff" "000000")', "#102030", "XaoS"),
    ],
)
def test_a_bent_mapping_keeps_only_the_palette(tmp_path, name, text, first_colour, warning):
    scene, warnings = opened(tmp_path, name, text)
    assert colours(scene).startswith(first_colour)
    assert (scene.colouring.cycle, scene.colouring.density) == (None, 1)
    assert warning in warnings


def test_a_busy_palette_is_spread_thinly(tmp_path):
    text = f"Colors: {'0,0,0,255,255,255,' * 20}\nColorMethod: 1\n{KFR}"
    scene, _ = opened(tmp_path, "a.kfr", text)
    assert (scene.keyframes[-1].palette.density, scene.colouring.density) == (0.1, 1)  # so it goes with the palette


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("a.kfr", KFR + "Ratio: 400\n", "skew"),
        ("a.kfr", KFR + "UseOpenGL: 1\nGLSL: vec3\\ colour()\n", "shader"),
        ("a.kfr", KFR + "MultiColor: 1\n", "waves"),
        ("a.kfr", KFR.replace("Iterations: 30000\n", ""), "no Iterations"),
        ("a.kfr", KFR[: KFR.index("30000") + 2], "lost digits"),
        ("a.toml", F3 + "colour.shader = 'vec3 colour()'", "shader"),
        ("a.par", "a { center-mag=0/0/1/1/0/90 }", "stretch"),
        ("a.par", PAR.replace("inside=1", "inside=bof60"), "bof60"),
        ("a.xpf", XPF + "(palette 1 123 0)", "colouring"),
    ],
)
def test_what_is_dropped_gets_a_warning(tmp_path, name, text, warning):
    assert warning in opened(tmp_path, name, text)[1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.kfr", KFR + HYBRID.format(0)),
        ("a.kfr", KFR + "Re: 5\n"),
        ("a.kfr", "See my place!\n" + KFR.replace(RE, f"{RE[:9]}\n{RE[9:]}").lower()),
        ("a.toml", F3 + '[[formula]]\n[[formula]]\nopcodes = "sqr add"\n[[formula]]\npower = 2'),
        ("a.xpf", XPF + '(formula \'user) (usrform "Z^2+C") (usrformInit "")'),
        ("a.par", "Dear all, type=mandel is best.\n" + PAR),
        ("a.par", KFR),
        ("a.par", PAR.replace("<1>", "<1\\\n>")),
        ("a.par", PAR.replace("<1>", "<1\\\n  >")),
        ("a.toml", f"```toml\n{F3}```\n".replace(" = ", "\u00a0=\u00a0")),
        *(("a.txt", text) for text in LOCATIONS.values()),
    ],
)
def test_other_ways_to_write_the_same(tmp_path, name, text):
    assert opened(tmp_path, name, text)[0].keyframes[-1].centre == CENTRE


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.kfr", "Power: 2\nFractalType: 41\n", "line 2: FractalType: .*HPDZ Buffalo"),
        ("a.kfr", KFR.replace("Power: 2", "Power: 9"), "line 12: Power: .*power 9"),
        ("a.kfr", KFR + "StretchAmount: 99\n", "StretchAmount: stretches"),
        ("a.kfr", KFR + HYBRID.format(2), "line 17: HybridFormula: .*hybrid editor"),
        ("a.kfr", KFR + "SeedI: 0.1\n", "perturbed"),
        ("a.kfr", KFR.replace("2.00e025", "0"), "line 3: Zoom: .*out of range"),
        ("a.kfr", KFR.replace("-0.", "-0,"), "line 1: Re: .*decimal comma"),
        ("a.toml", F3 + "[[formula]]\nabs_x = 'maybe'", "line 9: formula: .*abs_x"),
        ("a.toml", F3 + "[[formula]]\npower = 9", "power 9"),
        ("a.toml", F3 + "[[formula]]\n[[formula]]\npower = 1", "line 10: formula: .*power 1"),
        ("a.toml", F3 + '[[formula]]\nopcodes = "sqr add sqr add"', "sqr add sqr add"),
        ("a.toml", F3.replace("30000", "-1"), "line 7: bailout.iterations"),
        ("a.toml", "[project]\nname = 'x'", "no location"),
        ("a.par", "a {\n type=formula formulaname=Nova }", "line 2: type: .*Nova"),
        ("a.par", "a { type=mandel params=0.1/0 }", "perturbed"),
        ("a.par", "a { type=mandel invert=1/0/0 }", "inverted"),
        ("a.par", "a { corners=1/1/0/2 }", "no area"),
        ("a.xpf", XPF.replace("mandel", "mandel9"), "line 3: formula: .*power 9"),
        ("a.par", "a { type=manzpower params=0/0/2.5 }", "power 2.5"),
        ("a.par", "a { type=manzpower params=0/0/3/1 }", "complex power"),
        ("a.xpf", XPF.replace("mandel", "barnsley"), "barnsley"),
        ("a.xpf", XPF + "(plane 1)", "1/mu"),
        ("a.xpf", XPF + "(perturbation 0 0.1)", "perturbed"),
        ("a.map", "0 0 0", "palette: a.map"),
        ("a.exr", "v/1\x01\x02\0\0\0channels", "damaged or cut short"),
    ],
)
def test_refusals_name_the_place_and_the_reason(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        opened(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "end"),
    [
        *(("a.kfr", end) for end in ("Im: 0.13", "Zoom: 2.00e02", "Iterations: 30000\nIt", "100,7,0,", "Power: 2")),
        *(("a.f3.toml", end) for end in ('"""\n-0.74', '139"\n', '"2e2')),
        *(("a.par", end) for end in ("Tål", "maxiter=300", "0z_`a\n")),
        *(("a.xpf", end) for end in ("30000)\n", "2E-25 2E-2")),
    ],
)
def test_a_truncated_file_is_refused(tmp_path, name, end):
    text = LOCATIONS[name]
    with pytest.raises(InputError, match=r"cut short|is it whole"):
        opened(tmp_path, name, text[: text.index(end) + len(end)])


def test_entries(tmp_path):
    scene, warnings = opened(tmp_path, "a.par", COLLECTION)
    assert scene.title == "One"
    assert "one of 3 entries" in warnings
    assert opened(tmp_path, "a.par", COLLECTION, "two") == (open_scene(tmp_path / "a.par#Two"), "")
    assert open_scene(tmp_path / "a.par#Two").fractal == "julia"
    for entry, message in (("Fern", "'ifs'"), ("Tow", "Did you mean 'Two'")):
        with pytest.raises(InputError, match=message):
            open_scene(tmp_path / "a.par", entry=entry)
    with pytest.raises(InputError, match="no entry named 'One'"):
        opened(tmp_path, "a.kfr", KFR, "One")


@pytest.mark.parametrize("name", LOCATIONS)
def test_a_damaged_file_gives_a_sound_scene_or_our_error(tmp_path, name, monkeypatch):
    # Most damage spares the centre, whose orbit would be followed again for each file.
    structure = functools.cache(lambda centre, depth, formula: structure_along(centre, depth, None, formula))
    monkeypatch.setattr(
        directing, "structure_along", lambda centre, depth, _, formula: structure(centre, depth, formula)
    )
    for data in damaged(LOCATIONS[name].encode(), 200):
        try:
            scene, _ = opened(tmp_path, name, data)
        except InputError as error:
            assert name in str(error)
        else:
            assert parse_scene(scene_text(scene)) == scene


def test_a_plain_scene_needs_no_heavy_library(tmp_path):
    (tmp_path / "a.yaml").write_text("keyframes: [{time: 0, centre: 0, zoom: 1}]")
    code = "import sys, zoomer.exchange as x; x.open_scene('a.yaml'); print({'numpy', 'PIL'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "set()"


@pytest.mark.parametrize(("lines", "look"), [("", "flat"), ("Slopes: 1\n", "glossy"), ("ColorMethod: 7\n", "ink")])
def test_kalles_fraktalers_style_becomes_the_nearest_look(tmp_path, lines, look):
    assert opened(tmp_path, "a.kfr", lines + KFR)[0].colouring.look == look


def test_a_location_without_colours_gets_a_look_and_a_palette(tmp_path):
    scene, _ = opened(tmp_path, "a.kfr", "Re: -1.75\nIm: 0\nZoom: 50\nIterations: 900\n")
    assert scene.colouring.look != "flat"
    assert {key.palette.name for key in scene.keyframes} == {"auto"}
