from fractions import Fraction

import numpy as np
import pytest

from zoomer import load_scene
from zoomer.common.progress import Monitor
from zoomer.film import Overlay
from zoomer.plan import CameraPath, turn
from zoomer.sampling import open_sampler

GREEN = 0, 120, 0


def scene_of(keyframes, top=None, **video):
    return load_scene({"video": {"size": "640x360", "inset": True, **video}, "keyframes": keyframes, **(top or {})})


def overlay_of(scene):
    overlay = Overlay(scene)
    with open_sampler(Monitor(), 1) as sampler:
        overlay.draw_inset(CameraPath(scene), sampler)
    return overlay


def stamped(scene, inset, time=0):
    frame = np.full((*scene.video.size[::-1], 3), GREEN, np.uint8)
    inset.stamp(frame, CameraPath(scene).view(Fraction(time)))
    return frame


def mark(inset, frame):
    """The middle of the red mark, in the map's pixels. The path is orange, with more green than blue."""
    red, green, blue = inset.map.area_in(frame).astype(float).transpose(2, 0, 1)
    weights = np.clip(red - green - 3 * abs(green - blue) - 40, 0, None)
    rows, columns = np.indices(weights.shape) + 0.5
    return complex(np.average(columns, weights=weights), np.average(rows, weights=weights))


def is_in_set(inset, point):
    place = inset.place_of(point)
    frame = np.zeros((*inset.size[::-1], 3), np.uint8)
    inset.map.lay_over(frame)
    return inset.map.area_in(frame)[int(place.imag), int(place.real), 2] > 200


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("zoom", [8, "1e1000"])
def test_the_mark_is_where_the_camera_is(flip, zoom):
    scene = scene_of([{"centre": "-0.75+0.4i", "zoom": zoom, "rotation": 30}], {"flip": flip})
    inset = overlay_of(scene).inset
    frame = stamped(scene, inset)
    # The set reaches from -2 to 0.47, and is the same above and below the real axis.
    side, found = inset.map.width, mark(inset, frame)
    assert found == pytest.approx(inset.place_of(-0.75 + 0.4j), abs=0.4)
    assert found / side == pytest.approx(0.5 + (0.64j if flip else 0.36j), abs=0.02)
    inset.map.area_in(frame)[...] = GREEN
    assert (frame == GREEN).all() and inset.map.left > 500 and inset.map.top < 20


def test_a_julia_film_marks_its_constant_by_fractions_of_a_pixel():
    keyframes = [{"julia": "-1.2+0.7i", "motion": "linear"}, {"time": 1, "julia": "-1.1+0.7i"}]
    scene = scene_of(keyframes, {"fractal": "julia"})
    inset = overlay_of(scene).inset
    for step in range(11):
        found = mark(inset, stamped(scene, inset, Fraction(step, 10)))
        assert found == pytest.approx(inset.place_of(-1.2 + step / 100 + 0.7j), abs=0.2)
    assert is_in_set(inset, -1) and not is_in_set(inset, 0.4)


@pytest.mark.parametrize(
    ("top", "inside", "outside"),
    [({"fractal": "mandelbrot-minus"}, 1, -0.4), ({"fractal": "burning-ship"}, -0.5 - 0.4j, -0.5 + 0.4j)],
)
def test_the_map_shows_the_film_s_own_formula(top, inside, outside):
    inset = overlay_of(scene_of([{"zoom": 3}], top)).inset
    assert is_in_set(inset, inside) and not is_in_set(inset, outside)


@pytest.mark.parametrize("size", ["640x360", "360x640"])
@pytest.mark.parametrize("corner", ["top-left", "bottom-right"])
def test_it_keeps_clear_of_the_counter_and_of_every_caption(size, corner):
    long = "Here the valley narrows between the main body and its bud, in two lines that are as wide as any can be"
    scene = scene_of([{"caption": "A dive"}, {"time": 9, "caption": long}], size=size, inset=corner, counter=corner)
    overlay = overlay_of(scene)
    for keyframe in (0, 1):
        frame = np.zeros((*scene.video.size[::-1], 3), np.uint8)
        overlay.stamp_counter(frame, scene.keyframes[0].zoom)
        frame = overlay.at_keyframe(frame, keyframe)
        assert frame.any() and not overlay.inset.map.area_in(frame).any()


@pytest.mark.parametrize("size", ["1080p", "16x16", "300x16"])
def test_it_fits_any_frame(size):
    scene = scene_of([{"zoom": 9}], size=size)
    assert (stamped(scene, overlay_of(scene).inset) != GREEN).any()


@pytest.mark.parametrize("ratio", [2, 1000])
def test_the_ring_stays_round_under_a_stretch(ratio):
    key = {"centre": "-0.75 + 0.1i", "zoom": "1e30", "rotation": 10}
    plain, stretched = scene_of([key]), scene_of([{**key, "stretch": {"ratio": ratio, "angle": 40}}])
    inset = overlay_of(plain).inset
    assert abs(stamped(stretched, inset).astype(int) - stamped(plain, inset)).max() <= 1


def test_the_outline_passes_through_the_corners_of_a_stretched_view():
    scene = scene_of([{"centre": "-0.75", "zoom": 8, "rotation": 10, "stretch": {"ratio": 3, "angle": 40}}])
    inset, view = overlay_of(scene).inset, CameraPath(scene).view(Fraction(0))
    area = inset.map.area_in(stamped(scene, inset)).astype(int)
    for corner in (16 + 9j, 16 - 9j, -16 + 9j, -16 - 9j):
        offset = view.stretch.applied(turn(10) * corner / 36)
        on, beyond = (inset.place_of(-0.75 + share * offset) for share in (1, 1.3))
        redness = [np.subtract(*area[int(place.imag), int(place.real), :2]) for place in (on, beyond)]
        assert redness[0] > 100 > 20 > redness[1]
