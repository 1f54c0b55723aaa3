import tracemalloc

import numpy as np
import pytest

from tests.film.fidelity import compare
from tests.film.films import SEAHORSE, render, rms, scene_of
from zoomer import job
from zoomer.common.progress import Monitor
from zoomer.escape.records import SIDE
from zoomer.film.renderer import Renderer
from zoomer.sampling import open_sampler
from zoomer.tiles.levels import Tile

DIVE = f"time: 0, centre: {SEAHORSE}, zoom: 1e20, iterations: 60000", "time: 3, zoom: 9e20, iterations: 60000"

PATHS = {
    "a dive": DIVE,
    "a zoom out with a turn": (f"time: 0, centre: {SEAHORSE}, zoom: 1e12", "time: 3, zoom: 1e11, rotation: -200"),
    "a pan": ("time: 0, centre: -0.9 + 0.25i, zoom: 20", "time: 3, centre: -0.6 + 0.4i"),
    "a flight at 1e400": ("time: 0, centre: i, zoom: 1e400", "time: 3, centre: 3e-399 + i, rotation: 45"),
    "far outside": ("time: 0, zoom: 1e-9", "time: 3, zoom: 4e-9"),
}


def test_shared_samples_are_truer_and_calmer_than_one_a_pixel():
    result = compare("160x90")
    assert result.least_psnr_gain >= 0
    assert result.flicker_share <= 0.7
    assert result.flicker_peak <= 1.5


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("head", ["", "colouring: {method: distance, relief: 0.7}"])
def test_every_kind_of_path_shows_the_right_picture(path, head):
    scene = scene_of(*PATHS[path], size="150x90", head=head)
    some = range(1, 30, 4)
    truth, _ = render(scene, some, exact=True, samples=36)
    single, _ = render(scene, some, exact=True, samples=1)
    shared, _ = render(scene, some, samples=4)
    assert (rms(shared, truth) <= np.maximum(0.6 * rms(single, truth), 1.5)).all()


@pytest.mark.parametrize(
    ("head", "julia"), [("fractal: mandelbrot-minus\nflip: true", ""), ("fractal: julia", ", julia: -0.8 + 0.2i")]
)
def test_the_other_fractals_show_the_right_picture(head, julia):
    scene = scene_of(f"time: 0, centre: 0.7 + 0.3i, zoom: 3{julia}", "time: 2, zoom: 9, rotation: 30", head=head)
    truth, single, shared = (
        render(scene, **how)[0] for how in ({"exact": True, "samples": 36}, {"exact": True, "samples": 1}, {})
    )
    assert (rms(shared, truth) < rms(single, truth)).all()


@pytest.mark.parametrize("path", PATHS)
def test_a_part_has_the_very_pixels_of_the_whole(path):
    scene = scene_of(*PATHS[path], size="200x120")
    whole, _ = render(scene, threads=2)
    for frames, threads in ((range(13, 19), 1), (range(29, 30), 5)):
        assert np.array_equal(render(scene, frames, threads=threads)[0], whole[frames.start : frames.stop])


def test_tiles_meet_without_a_seam():
    # Far from the set the picture is so smooth that a misplaced sample would show.
    scene = scene_of(
        "time: 0, centre: 1 + i, zoom: 9",
        "time: 1, zoom: 14, rotation: 20",
        size="400x300",
        head="colouring: {cycle: 0.3}",
    )
    assert abs(render(scene)[0].astype(int) - render(scene, exact=True)[0]).max() <= 2


@pytest.mark.parametrize("head", ["", "  motion_blur: 0.5"])
def test_a_held_shot_is_perfectly_still(head):
    frames, _ = render(
        scene_of(
            f"time: 0, centre: {SEAHORSE}, zoom: 1e6", "time: 1, zoom: 3e6", "time: 2", "time: 3, zoom: 1e8", head=head
        )
    )
    assert (frames[10:21] == frames[10]).all()
    assert (frames[9] != frames[10]).any()


def test_a_dive_takes_at_most_five_frames_of_samples_a_doubling():
    scene = scene_of(f"time: 0, centre: {SEAHORSE}, zoom: 1e20", "time: 3, zoom: 1e23", size="1280x720")
    assert render(scene)[1] / (1280 * 720) / np.log2(1000) <= 5


def test_a_fade_and_a_changing_limit_iterate_nothing_again():
    scene = scene_of("time: 0, iterations: 3, palette: ultra", "time: 3, iterations: 60, palette: grey")
    frames, samples = render(scene, samples=4)
    assert samples == render(scene, range(1), samples=4)[1]
    assert rms(frames, render(scene, exact=True, samples=36)[0]).max() < 12
    inside = (frames.max(axis=3) == 0).sum(axis=(1, 2))
    assert inside[0] > 2 * inside[-1]


@pytest.mark.parametrize(
    "scene",
    [
        scene_of("time: 0, julia: -0.8 + 0.2i", "time: 1, julia: -0.7 + 0.3i", head="fractal: julia"),
        scene_of("time: 0, centre: i, motion: linear", "time: 1, zoom: 1e30"),
    ],
)
def test_frames_that_can_share_nothing_are_computed_directly(scene):
    alone = {"exact": True} if scene.is_julia else {"still": True}  # a set that changes has no table to prefilter with
    (frames, samples), (exact_frames, exact_samples) = render(scene, samples=4), render(scene, **alone)
    assert np.array_equal(frames, exact_frames)
    assert samples == exact_samples


@pytest.mark.parametrize("quality", ["standard", "high"])
def test_fresh_frames_spare_samples_where_they_are_calm(quality):
    keys = "time: 0, julia: -0.8 + 0.2i, zoom: 0.9, iterations: 99", "time: 0.2, julia: -0.7 + 0.3i, iterations: 99"
    scene = scene_of(*keys, size="640x360", head=f"  quality: {quality}\nfractal: julia")
    (frames, samples), (exact_frames, exact_samples) = render(scene), render(scene, exact=True)
    assert samples < 0.6 * exact_samples
    assert abs(frames - exact_frames.astype(int)).max() <= 3


@pytest.mark.parametrize(("quality", "least"), [("standard", 1), ("high", 4)])
def test_each_quality_has_its_samples_in_every_frame(quality, least):
    scene = scene_of(*DIVE, fps=60, head=f"  quality: {quality}")
    with open_sampler(Monitor()) as sampler:
        film = job.prepare_film(scene, job.Settings(), sampler)
    for frame in range(scene.frame_count):
        view = film.plan.shot(frame).view
        weights = np.array([weights_of(layer, scene.video.size) for layer in film.pyramid.layers(view)])
        scales = np.array([film.pyramid.samples_a_pixel(view, level) for level in film.pyramid.levels(view)])
        np.testing.assert_allclose(weights.sum(axis=0), 1, atol=1e-9)
        # Independent samples with these weights are worth so many of equal weight.
        variance = ((weights / scales[:, None, None]) ** 2).sum(axis=0)
        assert 1 / variance.mean() >= least
        assert 1 / variance.max() >= film.sampling.density


def weights_of(layer, size):
    """A layer's weight in each pixel, which is 0 outside its areas."""
    gain, middle, edge, feather = layer.window
    x = np.clip((edge.real - abs(np.arange(size.width) - middle.real)) / feather.real, 0, 1)
    y = np.clip((edge.imag - abs(np.arange(size.height) - middle.imag)) / feather.imag, 0, 1)
    covered = np.zeros((size.height, size.width))
    for left, top, right, bottom in layer.areas:
        covered[top:bottom, left:right] += 1
    return covered * (layer.weight + gain * np.outer(y, x))


def test_a_long_pan_at_depth_gets_references_of_its_own():
    scene = scene_of("time: 0, centre: -2, zoom: 1e20", "time: 1, zoom: 2e20", size="64x36")
    with open_sampler(Monitor()) as sampler:
        film = job.prepare_film(scene, job.Settings(), sampler)
        (layer,) = film.pyramid.layers(film.plan.shot(0).view)
        # Tiles overlap, so the two either side of a change of reference can be compared.
        overlap = SIDE - film.pyramid.stride
        grids = [film.pyramid.grid_of(Tile(layer.level, layer.column + k, 5), film.references) for k in range(600)]
        changes = [k for k in range(599) if grids[k][0] is not grids[k + 1][0]]
        assert len(changes) >= 2
        for k in changes:
            left, right = (sampler.sample(*grids[k + side], 1000, False).smooth for side in (0, 1))
            np.testing.assert_allclose(left[:, -overlap:], right[:, :overlap], atol=1e-5)


def test_memory_does_not_grow_with_the_length_of_a_film():
    def peak(seconds):
        scene = scene_of(  # deep from the start, so that both lengths need the same scratch space and Julia table
            "time: 0, centre: i, zoom: 1e10, iterations: 500",
            f"time: {seconds}, zoom: {10**10 * 2**seconds}, iterations: 500",
            size="320x180",
        )
        with open_sampler(Monitor()) as sampler:
            film = job.prepare_film(scene, job.Settings(), sampler)
            film.schedule(sampler.monitor)
            tracemalloc.start()
            for _ in Renderer(film, sampler).frames(range(scene.frame_count)):
                pass
            result = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return result

    peak(3)  # loads the kernels
    assert peak(30) < 1.2 * peak(3)
