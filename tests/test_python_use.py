"""Scenes from names, mappings and ordinary Python values, and what a notebook is given to show."""

import base64
import io
import re
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import zoomer
from tests.scene.support import refusal
from zoomer.scene import bundled, parse_scene, places

TEXT = "video: {size: 64x36}\nkeyframes: [{zoom: 1}, {time: 4, %s}]"
SCENE = parse_scene(TEXT % "")
VALUES = [
    ("zoom", 10, "10"),
    ("zoom", 0.1, "0.1"),
    ("zoom", "1e400", "1e400"),
    ("zoom", 10**5000, "1e5000"),
    ("zoom", np.float32(2.5), "2.5"),
    ("zoom", Fraction(5, 2), "2.5"),
    ("centre", -0.75 + 0.1j, "-0.75 + 0.1i"),
    ("centre", np.complex128(1j), "i"),
    ("centre", -2, "-2"),
    ("centre", (Decimal("1e-40"), "0.1"), "[1e-40, 0.1]"),
    ("centre", {"re": 1, "im": 2}, "1 + 2i"),
    ("palette", "dusk", "dusk"),
    ("palette", ["navy", "#ff8800"], "[navy, '#ff8800']"),
    ("palette", {0: "navy", 0.4: "white"}, "{0: navy, 0.4: white}"),
    ("palette", [(255, 136, 0), (0, 0, 1)], "['#ff8800', '#000001']"),
    ("palette", np.array([[1, 0.2, 0, 1], [0, 0, 1, 1]]), "['#ff3300', blue]"),
    ("palette", {0: (1, 0, 0), 0.4: "white"}, "{0: red, 0.4: white}"),
    ("colouring", {"inside": (0, 0, 128)}, "{inside: navy}"),
    ("caption", None, "''"),
    ("iterations", 1e3, "1000"),
    ("iterations", np.int64(7), "7"),
    ("iterations", "auto", "auto"),
    ("iterations", None, "auto"),
    ("hold", "1m30s", "90"),
    ("hold", Fraction(1, 3), "1/3"),
    ("hold", timedelta(seconds=2.5), "2.5"),
    ("caption", 'a: "b" #c\nd', r'"a: \"b\" #c\nd"'),
    ("colouring", {"density": 2, "inside": "red"}, "{density: 2, inside: red}"),
]


def with_last(**changes):
    return replace(SCENE, keyframes=[SCENE.keyframes[0], replace(SCENE.keyframes[1], **changes)])


@pytest.mark.parametrize(("key", "value", "text"), VALUES, ids=[f"{key} {text}" for key, _, text in VALUES])
def test_a_python_value_means_what_its_text_does(key, value, text):
    expected = parse_scene(TEXT % f"{key}: {text}")
    assert zoomer.load_scene(with_last(**{key: value})) == expected
    mapping = {"video": {"size": (64, 36)}, "keyframes": [{"zoom": 1}, {"time": 4, key: value}]}
    assert zoomer.load_scene(mapping) == expected


def test_settings_take_python_values():
    video = replace(SCENE.video, size=(32, 18), fps=29.97, counter=True, length="1m", soundtrack="a.mp3")
    scene = zoomer.load_scene(replace(SCENE, video=video, colouring=replace(SCENE.colouring, inside="red")))
    text = "video: {size: 32x18, fps: 29.97, counter: true, length: 60, soundtrack: a.mp3}\ncolouring: {inside: red}\n"
    assert scene == parse_scene(text + "keyframes: [{zoom: 1}, {time: 4}]")
    assert zoomer.load_scene(SCENE, size=(32, 18), fps=25) == zoomer.load_scene(SCENE, size="32x18", fps="25")


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("zoom", -1, "out of range"),
        ("zoom", float("nan"), "not a number"),
        ("zoom", None, "no value"),
        ("zoom", object(), "no value of a scene"),
        ("centre", "next", "no later keyframe"),
        ("palette", "dusc", "Did you mean 'dusk'"),
        ("palette", [(0, 0, 300), (0, 0, 0)], "0 to 255"),
        ("iterations", 2.5, "whole number"),
    ],
)
def test_a_bad_value_is_placed_and_explained(key, value, words):
    for source in (with_last(**{key: value}), {"keyframes": [{}, {"time": 4, key: value}]}):
        error = refusal(zoomer.plan_scene, source)
        assert (error.key, error.line) == (f"keyframes[1].{key}", None) and words in str(error)


@pytest.mark.parametrize("source", [None, 5, {}, {"keyframes": 5}, {"keyframe": []}, "no such name"], ids=str)
def test_what_is_no_scene_is_refused(source):
    assert refusal(zoomer.load_scene, source).remedy


@pytest.mark.parametrize("name", bundled.names())
def test_a_bundled_scene_loads_by_name_and_is_left_as_it_is(name):
    scene = zoomer.load_scene(name)
    assert scene == zoomer.load_scene(bundled.folder() / f"{name}.yaml") == zoomer.load_scene(scene)


@pytest.mark.parametrize("name", [name for name in places.catalogue() if not bundled.has(name)])
def test_a_place_becomes_a_dive_to_it(name):
    scene, place = zoomer.load_scene(name.title()), places.named(name)
    assert (scene.keyframes[-1].centre, scene.keyframes[-1].zoom) == (place.centre, place.zoom)
    assert scene.keyframes[0].zoom <= 1.5 and place.lies_in(scene) and scene.duration >= 10 and place.credit


def test_a_file_wins_over_a_name_and_a_missing_one_is_no_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tip").write_text(TEXT % "")
    assert zoomer.load_scene("tip") == SCENE
    assert refusal(zoomer.load_scene, "bands.yaml").file
    assert "Did you mean 'elephant valley'" in str(refusal(zoomer.load_scene, "elefant valley"))


def test_a_notebook_gets_the_very_picture_and_the_very_film(tmp_path):
    picture = zoomer.render_frame(SCENE)
    for shown in (zoomer.show(picture), zoomer.show(SCENE)):
        assert np.array_equal(Image.open(io.BytesIO(shown._repr_png_())), picture)
    film = zoomer.render_film(SCENE, tmp_path / "a.mp4", frames=range(5))
    (data,) = re.findall(r'<video controls src="data:video/mp4;base64,(.*?)"', zoomer.show(film)._repr_html_())
    assert base64.b64decode(data) == film.read_bytes()
    assert zoomer.render_sheet(SCENE).shape == (5 * 40 + 4, 4 * 68 + 4, 3)
    assert "no picture" in str(refusal(zoomer.show, np.zeros((4, 4))))
    assert "cannot be read" in str(refusal(zoomer.show, tmp_path / "b.mp4"))


def test_arguments_may_be_numpys_whole_numbers(tmp_path):
    picture = zoomer.render_frame(SCENE, frame=np.int64(3), samples=np.uint8(4), threads=np.int32(1))
    assert np.array_equal(picture, zoomer.render_frame(SCENE, frame=3, samples=4))
    assert zoomer.load_scene(replace(SCENE, title=None)).title == ""
    assert refusal(lambda: zoomer.render_film(SCENE, tmp_path / "a.mp4", frames=(0, 5))).key == "frames"


def test_a_frame_and_what_is_shown_take_a_size(tmp_path):
    picture = zoomer.render_frame(SCENE, size=(33, 20))
    assert np.array_equal(picture, zoomer.render_frame(zoomer.load_scene(SCENE, size="33x20")))
    assert picture.shape == (20, 33, 3)
    assert zoomer.show(SCENE, size="33x20") == zoomer.show(picture)
    assert zoomer.show(np.zeros((20, 40, 3), "uint8"), size=(10, 10)).what == "a picture of 10x5"
    (tmp_path / "a.png").write_bytes(zoomer.show(picture).png)
    assert "max-height: 9px" in zoomer.show(tmp_path / "a.png", size="16x9").markup


@pytest.mark.parametrize(("codec", "plays"), [("h264", True), ("prores", False)])
def test_show_says_when_a_browser_cannot_play_a_film(tmp_path, codec, plays):
    scene = {"video": {"size": "32x18", "codec": codec}, "keyframes": [{}, {"time": 0.1, "zoom": 2}]}
    markup = zoomer.show(zoomer.render_film(scene, tmp_path / "a.mov")).markup
    assert ("ProRes" not in markup.partition("</video>")[2]) == plays


@pytest.mark.parametrize("julia", [None, -0.75 + 0.2j])
def test_counts_with_a_hybrid_are_those_of_plain_iteration(julia):
    def plain(point):
        z, c = (0j, point) if julia is None else (point, julia)
        for n in range(31):
            if abs(z) > 2:
                return n
            z = [z**3, complex(abs(z.real), abs(z.imag)) ** 2, complex(z.real, -abs(z.imag)) ** 3][n % 3] + c
        return -1

    steps = ["mandelbrot", {"fractal": "burning-ship", "power": 2}, {"before": ["keep", "-abs"]}]
    points = np.random.default_rng(1).uniform(-1.3, 1.3, (300, 2)) @ [1, 1j]
    counts = zoomer.escape_counts(points, 30, julia=julia, fractal=steps, power=3).tolist()
    assert counts == list(map(plain, points.tolist())) and len(set(counts)) > 8


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ({"fractal": "julia"}, "julia"),
        ({"fractal": ["hart"]}, "fractal"),
        ({"fractal": []}, "fractal"),
        ({"power": 1}, "power"),
    ],
)
def test_a_wrong_formula_names_its_argument(arguments, key):
    assert refusal(zoomer.escape_counts, [0], 10, **arguments).key == key
    assert refusal(zoomer.render_orbit, 0, **arguments).key == key
