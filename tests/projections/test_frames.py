"""Frames of a dome and a sphere, from shared tiles, from tiles of their own, and from single points."""

import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.film.films import SEAHORSE, film_of, render, rms, scene_of
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.film import Extras, Renderer, time_spots
from zoomer.flashing import measure_cells
from zoomer.palette.table import to_linear, to_srgb
from zoomer.plan.projections import offsets_of
from zoomer.sampling import open_sampler
from zoomer.scene import Size
from zoomer.tiles import projected

SIZES = {"dome": Size(70, 70), "sphere": Size(102, 51)}  # neither is made of whole vectors
both = pytest.mark.parametrize("projection", SIZES)


def dive(projection, start="", end="", head="", depth=("1e100", "4e100"), size=None):
    """Two doublings towards i, whose filaments are sparse and quick to iterate."""
    first = f"centre: 0 + 1i, zoom: {depth[0]}, iterations: 1000, {start}"
    last = f"time: 1, zoom: {depth[1]}, iterations: 1000, {end}"
    size = "x".join(map(str, size or SIZES[projection]))
    return scene_of(first, last, size=size, head=f"  projection: {projection}\n{head}")


def points(scene, frame, times=1):
    """The mean light of times x times samples in each pixel, which no tile has a part in."""
    width, height = scene.video.size
    larger = replace(scene, video=replace(scene.video, size=Size(width * times, height * times)))
    picture = job.render_frame(larger, frame / scene.video.fps, job.Settings(samples=1), Monitor())
    return 255 * to_srgb(to_linear(picture / 255).reshape(height, times, width, times, 3).mean(axis=(1, 3)))


def inner(projection, size=None):
    """The pixels that do not touch a dome's rim."""
    width, height = size = size or SIZES[projection]
    return abs(offsets_of(projection, size, range(height), range(width))) < (0.94 if projection == "dome" else np.inf)


@both
@pytest.mark.parametrize(
    ("end", "head"),
    [
        ("", ""),
        ("rotation: 50, stretch: {ratio: 1.7, angle: 30}, palette: ember", "flip: true"),
        ("rotation: 30", "  motion_blur: 0.5"),
    ],
    ids=["plain", "turned", "blurred"],
)
def test_tiles_show_what_single_points_do(projection, end, head):
    scene = dive(projection, end=end, head=f"  quality: high\n{head}\ncolouring: {{cycle: 12}}")
    truth, shown = points(scene, 4, 5), inner(projection)
    (shared,), (alone,) = (render(scene, range(4, 5), **flags)[0] for flags in ({}, {"exact": True, "samples": 16}))
    shifted = np.roll(truth, 1, axis=0)
    errors = [np.sqrt(np.mean((picture - truth)[shown] ** 2)) for picture in (shared, alone, shifted)]
    assert errors[0] < 0.3 * errors[2] and errors[1] < 0.25 * errors[2], errors
    assert not shared[np.isnan(offsets_of(projection, scene.video.size, *map(range, shared.shape[:2])))].any()


@both
def test_the_levels_add_up_to_one_in_every_pixel(projection):
    head = "colouring: {method: binary, inside: white}"
    scene = dive(projection, end="centre: 0.1 + 0.9i, stretch: {ratio: 2, angle: 10}", head=head, depth=(1, 7))
    for settings in {}, {"exact": True}:
        assert (render(scene, range(2, 5), **settings)[0][:, inner(projection)] == 255).all()


@pytest.mark.parametrize("colouring", ["look: neon", "look: ink", "method: distance"])
def test_lines_have_the_same_weight_at_every_angle_from_the_axis(colouring):
    size = Size(256, 128)
    scene = dive("sphere", head=f"colouring: {{{colouring}}}", size=size)
    pictures = render(scene, range(3, 4), exact=True, samples=9)[0][0], points(scene, 3)
    blended, truth = (to_linear(picture / 255) for picture in pictures)
    rings = np.degrees(2 * np.arctan(abs(offsets_of("sphere", size, range(128), range(256))))) // 15
    for ring in range(1, 11):
        assert blended[rings == ring].mean() == pytest.approx(truth[rings == ring].mean(), rel=0.1), ring


def test_the_poles_hold_no_finer_detail_than_the_equator_and_the_edges_meet():
    keys = f"centre: {SEAHORSE}, zoom: 3e4, iterations: 2000", "time: 1, zoom: 6e4, iterations: 2000"
    frame = render(scene_of(*keys, size="192x96", head="  projection: sphere"), range(5, 6))[0][0].astype(float)
    steps = abs(frame - np.roll(frame, 1, axis=1))
    # Along the two outermost rows, pixels lie 60 and 20 times as close as on the equator.
    assert steps[[0, 1, -2, -1]].mean() < 0.1 * steps[32:64].mean()
    assert steps[:, 0].mean() < 1.5 * steps[:, [-1, 1]].mean()


@both
def test_each_frame_has_its_own_limit(projection):
    keys = "centre: -0.75 + 0.1i, zoom: 4, iterations: 8", "time: 1, zoom: 16, iterations: 60"
    size = "x".join(map(str, SIZES[projection]))
    scene = scene_of(*keys, size=size, head=f"  projection: {projection}\ncolouring: {{method: binary}}")
    shared, alone = (render(scene, range(3, 5), **flags)[0] for flags in ({}, {"exact": True}))
    assert (rms(shared, alone) < 0.3 * rms(shared, alone[::-1])).all()


@both
def test_a_frame_does_not_depend_on_those_before_it_nor_on_the_process(projection):
    scene = dive(projection, end="rotation: 90")
    frames = render(scene)[0]
    with open_sampler(Monitor()) as sampler:
        renderer = Renderer(pickle.loads(pickle.dumps(film_of(scene))), sampler)
        for number in 9, 2, 6:
            assert np.array_equal(renderer.frame_at(Fraction(number, 10)), frames[number])


def test_behind_the_viewer_a_dive_needs_no_new_tiles():
    samples = {}
    for projection, size in ("sphere", Size(512, 256)), ("dome", Size(256, 256)):  # the sphere's front half
        scene = dive(projection, size=size, head="  quality: draft")
        samples[projection] = render(scene, range(2, 9))[1] - render(scene, range(2, 3))[1]
    assert 0 < samples["sphere"] <= samples["dome"]


@both
@pytest.mark.parametrize("head", ["", "fractal: julia\ncolouring: {look: silk}"], ids=["plain", "symmetric"])
def test_a_frame_that_is_drawn_in_rectangles_is_the_same(projection, head, monkeypatch):
    key = "zoom: 1.2, rotation: 20, iterations: 80" + ", julia: -0.8 + 0.2i" * bool(head)
    scene = scene_of(key, size="x".join(map(str, SIZES[projection])), head=f"  projection: {projection}\n{head}")
    whole = render(scene, exact=True)[0]
    monkeypatch.setattr(projected, "_RECTANGLE_SAMPLES", 56)
    assert np.array_equal(render(scene, exact=True)[0], whole)


@both
@pytest.mark.parametrize("colouring", ["look: flat", "look: glossy"])
def test_a_julia_set_that_changes(projection, colouring):
    keys = "zoom: 1.2, iterations: 60, julia: -0.8 + 0.2i", "time: 1, iterations: 60, julia: 0.3 + 0.5i"
    size = "x".join(map(str, SIZES[projection]))
    scene = scene_of(*keys, size=size, head=f"  projection: {projection}\nfractal: julia\ncolouring: {{{colouring}}}")
    frames, truth = render(scene, range(4, 6))[0], points(scene, 4, 4)
    own, other = (abs(frame - truth)[inner(projection)].mean() for frame in frames)
    assert own < 0.25 * other


@both
def test_the_cost_is_estimated_from_shared_tiles_and_from_a_still(projection):
    scene = dive(projection)
    for timed in scene, replace(scene, keyframes=scene.keyframes[:1]):
        with open_sampler(Monitor(), 1) as sampler:
            film = job.prepare_film(timed, job.Settings(), sampler)
            spots = time_spots(film, range(timed.frame_count), 2, sampler.threads)
        assert spots and all(spot.tiles + spot.start > 0 for spot in spots)


def test_flashes_are_judged_in_the_part_that_is_watched():
    frame = np.zeros((90, 180, 3), np.uint8)
    frame[22:68, 50:130] = 255
    assert measure_cells(frame, "sphere") == measure_cells(np.full_like(frame, 255)) != measure_cells(frame)


def test_a_flat_film_imports_nothing_of_the_projections():
    code = """import sys, zoomer.job
print([name for name in sys.modules if name.startswith("zoomer") and any(word in name for word in sys.argv[1:])])"""
    words = "project", "scattered", "spherical", "text_plane"
    assert subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True).stdout == "[]\n"


@both
def test_a_transparent_inside_has_the_alpha_of_its_share(projection):
    keys = "centre: -0.6, zoom: 1.3, iterations: 50", "time: 1, zoom: 2, iterations: 50"
    size, head = "x".join(map(str, SIZES[projection])), f"  projection: {projection}\ncolouring: "
    clear, black = (
        scene_of(*keys, size=size, head=head + f"{{method: binary, inside: {inside}}}")
        for inside in ("transparent", "black")
    )
    for settings in {}, {"exact": True}, {"exact": True, "samples": 1}:
        frame = render(clear, range(4, 5), extras=Extras(alpha=True), **settings)[0][0]
        light = to_linear(render(black, range(4, 5), **settings)[0][0, ..., 0] / 255)
        assert abs(frame[..., 3] / 255 - light)[inner(projection)].max() < 0.02
        assert frame[..., 3].min() == 0 and frame[0, 0, 3] == 255
