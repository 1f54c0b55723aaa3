import subprocess
import sys
from decimal import Decimal

import pytest
import yaml

from tests.scene.support import keyframe, point, refusal, still
from zoomer.scene import completed, document, load_scene, parse_scene, scene_text

CLEAN = """\
title: Gr\u00fc\u00dfe aus dem Tal
video:
  motion_blur: 0.5
colouring:
  method: distance
  inside: "#102030"
keyframes:
  - time: 0
    centre: -0.74364388703715870475 + 0.13182590420531197049i
  - time: 4
    zoom: 1000
"""


@pytest.fixture(autouse=True, params=["libyaml", "python"])
def either_parser(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(document, "_PARSER", yaml.BaseLoader)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes(CLEAN.replace("\n", "\r\n").encode(encoding))
    assert load_scene(tmp_path / "a.yaml") == parse_scene(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("centre", "Center"),
        ("colouring", "COLORING"),
        ("motion_blur: 0.5", "Motion Blur: 50%"),
        ("distance", "\u201cDistance\u201d"),
        ("distance", "\uff44istance"),
        ('"#102030"', "#102030  # dark"),
        ("\u00fc\u00dfe ", "u\u0308\u00dfe\u00a0"),
        (" ", "\u00a0"),
        ("-0.74364388703", "\u22120.74364388703\n      "),
        ("-0.74364388703", "-0.743\n64388703\n"),
        (" + 0.131", "\n+ 0.131"),
        (" + 0.131", " +\n0.131"),
        ("title", "```yaml\n---\ntitle"),
        ("1000\n", "1000\n```\n"),
        ("1000\n", "1000\n...\n"),
        ("1000\n", "1000\n\t\n---\n"),
        ("  - time: 4\n    zoom: 1000", "  - {time: 0:04, zoom: 10^3}"),
    ],
)
def test_scenes_as_people_type_them(clean, typed):
    assert clean in CLEAN
    assert parse_scene(CLEAN.replace(clean, typed)) == parse_scene(CLEAN)


@pytest.mark.parametrize(
    "lines",
    [
        ["centre: [-0.123456789012345678901234567890123, 1e-400]"],
        ["centre: {IM: '1e-400', re: -0.123456789012345678901234567890123}"],
        ["centre: [-0.12345678901234\n5678901234567890123, 1e-400]"],
        ["centre:", "- -0.12345678901234\n5678901234567890123", "- 1e\n-400"],
    ],
)
def test_a_pair_keeps_every_digit(lines):
    assert keyframe(*lines).centre == point("-0.123456789012345678901234567890123", "1e-400")


@pytest.mark.parametrize(
    ("text", "line", "key", "words"),
    [
        (still("zom: 2"), 3, None, "Did you mean 'zoom'?"),
        (still("fps: 30"), 3, None, "below video:"),
        (still("zoom: 2", "Zoom: 3"), 4, "zoom", "twice, first on line 3"),
        (still("centre: 0", "center: 1"), 4, "centre", "twice"),
        (still("zoom:"), 3, "zoom", "no value"),
        (still("zoom: .nan"), 3, "zoom", "not a number"),
        (still("zoom: 0"), 3, "zoom", "out of range"),
        (still("zoom: [1]"), 3, "zoom", "single value"),
        (still("iterations: 0"), 3, "iterations", "whole number from 1"),
        (still("centre: [-0,75, 0,1]"), 3, "centre", "decimal comma"),
        (still("centre: {re: -0,75, im: 0}"), 3, "centre", "decimal comma"),
        (still("centre: {re: 1}"), 3, "centre", "2 numbers"),
        (still("centre: - 0.5"), 3, None, "minus sign"),
        (still("window: [1, -2, -1, 1]"), 3, "window", "minimum"),
        (still("window: [-1e20, 1e20, -1, 1]"), 3, "window", "out of range"),
        (still("zoom: 1", "window: [-2, 1, -1, 1]"), 4, "window", "place of centre and zoom"),
        (still("julia: i"), 3, "julia", "fractal: julia"),
        ("fractal: julia\n" + still(), 3, "julia", "needs its constant"),
        ("fractal: mandelbrod\n" + still(), 1, "fractal", "Did you mean 'mandelbrot'?"),
        ("colouring: {method: bands, relief: 0.5}\n" + still(), 1, "relief", "smooth or distance"),
        ("camera: 3d\nversion: 2\n" + still(), 2, "version", "Update zoomer"),
        ("keyframes:\n  - time: 1\n", 2, "time", "must be at 0"),
        (still() + "  - time: 2\n  - time: 0:02\n", 4, "time", "must rise"),
        (still() + "  - time: 0.01\n", 3, "time", "less than one frame"),
        (still() + "  - rotation: 2\n", 3, "time", "missing"),
        (still() + "  -\n", 3, "keyframes", "empty"),
        ("keyframes:\n  time: 0\n", 2, "keyframes", "dash"),
        ("", 1, "keyframes", "none"),
        ("keyframes:\n\t- time: 0\n", 2, None, "tab"),
        (still("zoom:2", "rotation: 3"), 3, None, "colon has no space"),
        ("title: Zoom: the film\n" + still(), 1, None, "quotes"),
        (still("centre: [0, 1", "zoom: 2"), 3, None, "brackets"),
        (still() + "   zoom: 2\n", 3, None, "right below each other"),
        (still() + "---\n" + still(), 4, None, "second document"),
        (still("centre: &a [*a, 1]"), 3, None, "alias"),
        ("\x89PNG\n\x1a\n", 1, None, "plain text"),
    ],
)
def test_a_mistake_is_placed_and_explained(text, line, key, words):
    error = refusal(parse_scene, text, file="a.yaml")
    assert (error.file, error.line, error.key) == ("a.yaml", line, key)
    assert words in str(error)


@pytest.mark.parametrize("title", ['"\\U99999999"', '"C:\\Users"', "!%ed%a0%80 a"])
def test_a_bad_escape_is_refused(title):
    assert refusal(parse_scene, f"title: {title}\n" + still()).remedy


@pytest.mark.parametrize("more", ["", "  - time: 1\n"])
def test_a_scene_may_be_odd_until_its_film_is_made(more):
    assert parse_scene("video: {size: 641x361}\n" + still() + more).video.size == (641, 361)


def test_a_window_is_centred_exactly_and_its_extent_is_inherited():
    scene = parse_scene(still("window: [1e-60, 1, -2, -1]") + "  - {time: 1, centre: i}\n")
    first, second = scene.keyframes
    assert first.centre == point("0.5" + "0" * 59 + "5", "-1.5")
    assert first.zoom == second.zoom == (Decimal("0." + "9" * 60), 1)
    assert second.centre == point(0, 1)


@pytest.mark.parametrize(("fractal", "centre"), [("mandelbrot", "-0.7"), ("Mandelbrot minus", "0.7")])
def test_the_first_keyframe_defaults_to_the_whole_set(fractal, centre):
    (first,) = parse_scene(f"keyframes: [{{}}]\nfractal: {fractal}").keyframes
    assert (first.time, first.centre, first.zoom, first.palette.name) == (0, point(centre), Decimal("1.5"), "ultra")


def test_reading_loads_no_heavy_library():
    code = f"import sys, zoomer.scene; zoomer.scene.parse_scene({CLEAN!a}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "numpy", "PIL", "cmap"} & set(loaded)


@pytest.mark.parametrize(
    ("text", "file"), [("Noto Sans", None), ("Lora.TTF", "Lora.TTF"), ("fonts/lora", "fonts/lora"), ("./lora", "lora")]
)
def test_a_font_is_a_file_or_an_installed_name(tmp_path, text, file):
    scene = parse_scene(f"video: {{font: {text}}}\n" + still(), folder=tmp_path)
    assert scene.video.font == (tmp_path.resolve() / file if file else text)
    assert parse_scene(scene_text(scene, folder=tmp_path), folder=tmp_path) == completed(scene) == scene


def test_somebody_elses_scene_may_name_only_a_font_beside_it(tmp_path):
    (tmp_path / "near.ttf").touch()
    for text, font in (("near.ttf", tmp_path.resolve() / "near.ttf"), ("../far.ttf", None), ("Lora", "Lora")):
        remarks = []
        scene = parse_scene(f"video: {{font: {text}}}\n" + still(), folder=tmp_path, guest=remarks.append)
        assert scene.video.font == font
        assert any("font is left out" in remark for remark in remarks) == (font is None)


@pytest.mark.parametrize(
    ("line", "kept", "whole"),
    [
        ("caption: Dive #3", "Dive", '"Dive #3"'),
        ("caption: #1 on my list", "", '"#1 on my list"'),
        ("Caption: Gr\u00fc\u00dfe \U0001f300 #fractals #zoom", "Gr\u00fc\u00dfe \U0001f300", '#fractals #zoom"'),
        ("caption: We are # 1", "We are", '"We are # 1"'),
        ("caption: The shade #ff8800", "The shade", '"The shade #ff8800"'),
        ("caption: Two\n      lines  #2", "Two lines", '"Two lines  #2"'),
        ("caption: Dive  # my best", "Dive", None),
        ("caption: Dive # my best", "Dive", None),
        ("caption: 'Dive #3' #4", "Dive #3", None),
        ("caption: C# major", "C# major", None),
    ],
)
def test_text_that_a_hash_turns_into_a_comment_gets_a_warning(line, kept, whole):
    warnings = []
    assert parse_scene(still(line), warn=warnings.append).keyframes[0].caption == kept
    assert [text.startswith("line 3: caption") and text.endswith(whole) for text in warnings] == [True] * bool(whole)


def test_each_text_that_is_cut_short_gets_its_own_warning():
    warnings = []
    parse_scene("title: Take #2\n" + still("caption: Dive #3") + "  - time: 1\n    caption: #1", warn=warnings.append)
    assert sorted(text.split(": ")[0] for text in warnings) == ["line 1", "line 4", "line 6"]


@pytest.mark.parametrize(
    ("words", "read"),
    [
        ("speed: 100%", "is read as 1, and counts how many times"),
        ("speed: '50 %'", "as 0.5,"),
        ("rotation: 25%", "degrees"),
    ],
)
def test_a_percentage_of_nothing_keeps_its_meaning_with_a_warning(words, read):
    warnings = []
    scene = parse_scene(f"keyframes:\n- zoom: 1\n- {{zoom: 1024, {words}}}", warn=warnings.append)
    assert len(warnings) == 1 and warnings[0].startswith("line 3") and read in warnings[0]
    assert scene.keyframes[1].speed in (1, 0.5) or scene.keyframes[1].rotation == 0.25


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("keyframes: [{caption: Magnified 1,000 times}]", "ends the caption before '000 times'. Put a text"),
        ("keyframes: [{caption: 3,5 million, zoom: 2}]", "with a comma in quotes"),
        ("{title: Down, dpeth, keyframes: [{}]}", "ends the title"),
        ("keyframes: [{caption: Look, a spiral: wow}]", "put that text in quotes"),
        ("keyframes:\n- {caption: Dive #3}\n- {zoom: 2}", "hides the closing brace"),
        ("keyframes: [{caption: Hi, zoom: 1,5}]", "decimal comma"),
        ("video: {max_size: 25MB}\n" + still(), "a flag: `zoomer run SCENE --max-size 25MB`"),
        ("Max Size: 25MB\n" + still(), "--max-size"),
        (still("location: flake"), "Did you mean 'place'?"),
        ("location: flake\n" + still(), "Did you mean 'place'? That belongs in a keyframe"),
        ("video: {samples: 16}\n" + still(), "--samples"),
        ("pallete: ember\n" + still(), "Did you mean 'palette'? That belongs in a keyframe"),
        ("fractal: Celtic Mandelbrot\n" + still(), "Did you mean 'celtic'?"),
        ("fractal: mandelbrot_celtic\n" + still(), "Did you mean 'celtic'?"),
        ("fractal: The Burning Ship (Mandelbrot)\n" + still(), "Did you mean 'burning-ship'?"),
        ("fractal: Mandelbrot set\n" + still(), "Did you mean 'mandelbrot'?"),
    ],
)
def test_a_refusal_names_the_true_cause(text, words):
    assert words in str(refusal(parse_scene, text))
