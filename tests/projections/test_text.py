"""Captions and the counter, as a viewer sees them through ffmpeg's `v360` filter."""

import subprocess
from decimal import Decimal

import numpy as np
import pytest

from tests.film.films import scene_of
from tests.video.decode import FFMPEG
from zoomer.film import Overlay
from zoomer.film.text_plane import TextPlane


def lettered(size, projection):
    head = f"  projection: {projection}\n  counter: top-right"
    scene = scene_of("zoom: 1, caption: Seahorse Valley lies ahead", size=size, head=head)
    frame = np.full((*scene.video.size[::-1], 3), 120, np.uint8)
    Overlay(scene).stamp_counter(frame, Decimal(123456))
    return Overlay(scene).at_keyframe(frame, 0), scene.video.size


@pytest.mark.parametrize(
    ("projection", "size", "source"),
    [("sphere", "2400x1200", "equirect"), ("dome", "1200x1200", "fisheye:ih_fov=180:iv_fov=180:pitch=-48")],
)
def test_a_viewer_sees_the_lettering_of_a_flat_film(projection, size, source):
    frame, shape = lettered(size, projection)
    width, height = TextPlane(projection, shape).size
    across, up = (np.degrees(2 * np.arctan(side / 2 * np.pi / shape.height)) for side in (width, height))
    view = f"v360=input={source}:output=flat:h_fov={across}:v_fov={up}:w={width}:h={height}:interp=cubic"
    command = [FFMPEG, "-v", "error", "-f", "rawvideo", "-pix_fmt", "gray", "-s", size, "-i", "-", "-vf", view]
    done = subprocess.run([*command, "-f", "rawvideo", "-"], input=frame[..., 1].tobytes(), capture_output=True)
    seen = np.frombuffer(done.stdout, np.uint8).reshape(height, width)
    flat = lettered(f"{width}x{height}", "flat")[0][..., 1]
    for rows in np.s_[: height // 4], np.s_[-height // 4 :]:  # the counter, and the caption
        assert np.corrcoef(seen[rows].ravel(), flat[rows].ravel())[0, 1] > 0.9
    assert seen.max() > 240


@pytest.mark.parametrize(("projection", "size"), [("dome", "16x16"), ("sphere", "32x16"), ("sphere", "66x33")])
def test_a_tiny_frame_is_lettered_without_an_error(projection, size):
    assert (lettered(size, projection)[0] != 120).any()
