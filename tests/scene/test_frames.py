"""The keys that shape a frame: paper sizes, projections, the inset and a transparent inside."""

import pickle
from dataclasses import replace

import pytest

import zoomer
from tests.scene.support import refusal, still
from zoomer.scene import TRANSPARENT, Colouring, Video, notation, parse_scene, scene_text, with_overrides


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("A0", (9933, 14043)),
        ("a1", (7016, 9933)),
        ("A2 portrait", (4961, 7016)),
        ("A3", (3508, 4961)),
        ("A4-landscape", (3508, 2480)),
        ("A5 Landscape", (2480, 1748)),
        ("Letter", (2550, 3300)),
        ("US letter, landscape", (3300, 2550)),
    ],
)
def test_papers_have_300_pixels_an_inch(text, size):
    scene = with_overrides(parse_scene(still()), size=text)
    assert (scene.video.size, scene.video.size.pixels_per_inch) == (size, 300)
    assert f"size: {scene.video.size.paper}\n" in scene_text(scene)
    assert parse_scene(scene_text(scene)) == scene


def test_other_sizes_have_no_resolution_and_other_papers_are_refused():
    assert notation.parse_size("4k").pixels_per_inch is None
    assert "A0 to A5" in refusal(notation.parse_size, "A6").remedy


@pytest.mark.parametrize(
    ("projection", "size", "right"),
    [("dome", "1080p", "1080x1080"), ("sphere", "4k", "3840x1920"), ("sphere", "101x50", "100x50")],
)
def test_a_size_of_the_wrong_shape_is_refused_with_the_right_one(projection, size, right):
    error = refusal(parse_scene, f"video:\n  projection: {projection}\n  size: {size}\n" + still())
    assert (error.line, error.key, error.remedy) == (3, "size", f"Use {right}.")
    scene = parse_scene(f"video: {{projection: {projection}}}\n" + still())
    error = refusal(with_overrides, scene, size=size)
    assert (error.key, error.remedy) == ("--size", f"Use {right}.")
    assert notation.size_text(with_overrides(scene, size=right).video.size) == right


def test_an_inset_needs_a_flat_frame():
    error = refusal(parse_scene, "video:\n  inset: true\n  projection: dome\n" + still())
    assert (error.line, error.key) == (2, "inset")


def test_a_record_without_a_size_gets_one_of_the_right_shape():
    scene = replace(parse_scene(still()), video=Video(projection="sphere"))
    assert zoomer.load_scene(scene).video.size == (2048, 1024)


def test_transparent_is_not_black_however_it_travels():
    text = "colouring: {inside: Transparent}\n" + still() + "  - {time: 1, colouring: {inside: black}}\n"
    scene = parse_scene(text)
    for copy in (parse_scene(scene_text(scene)), pickle.loads(pickle.dumps(scene)), zoomer.load_scene(scene)):
        assert [colouring.is_transparent for colouring in copy.colourings] == [True, False]
    assert scene.has_transparency and not parse_scene(still()).has_transparency
    assert Colouring(inside=TRANSPARENT) != Colouring()
    assert zoomer.load_scene(replace(scene, colouring=Colouring(inside="transparent"))) == scene


@pytest.mark.parametrize("word", ["transparant", "none"])
def test_transparent_is_suggested(word):
    assert "'transparent'" in refusal(parse_scene, f"colouring: {{inside: {word}}}\n" + still()).remedy
