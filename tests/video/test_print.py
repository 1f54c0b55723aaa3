"""What a picture tells a printer, and the memory that a poster takes."""

import io
import tracemalloc
from fractions import Fraction

import numpy as np
import OpenEXR
import pytest
from PIL import Image, ImageCms

from zoomer import job, load_scene
from zoomer.common.progress import Monitor
from zoomer.figures import picture_of
from zoomer.video import write_picture

A5 = 1748, 2480
DEPTHS = [("png", "uint8"), ("png", "uint16"), ("tif", "uint8"), ("tif", "uint16"), ("jpg", "uint8"), ("webp", "uint8")]


def resolution_of(image):
    if image.format == "WEBP":
        return image.getexif().get(282), image.getexif().get(283)
    return tuple(round(value) for value in image.info.get("dpi", ()))


@pytest.mark.parametrize(("ending", "dtype"), DEPTHS)
def test_a_paper_has_its_resolution_and_every_picture_is_srgb(tmp_path, ending, dtype):
    for size in (A5 if dtype == "uint8" else A5[::-1], (30, 20)):
        write_picture(tmp_path / f"a.{ending}", np.zeros((*size[::-1], 3), dtype))
        with Image.open(tmp_path / f"a.{ending}") as image:
            assert image.size == size and (resolution_of(image) == (300, 300)) == (size != (30, 20))
            if ending == "png":
                assert "srgb" in image.info
            else:
                assert "sRGB" in ImageCms.getProfileDescription(io.BytesIO(image.info["icc_profile"]))


def test_an_exr_has_the_resolution_and_the_primaries(tmp_path):
    write_picture(tmp_path / "a.exr", np.zeros((*A5, 3), np.uint16))
    header = OpenEXR.File(str(tmp_path / "a.exr"), header_only=True).header()
    assert header["xDensity"] == 300
    assert header["chromaticities"] == pytest.approx((0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329))


@pytest.mark.parametrize(("ending", "dtype"), DEPTHS)
def test_a_sphere_says_so(tmp_path, ending, dtype):
    write_picture(tmp_path / f"a.{ending}", np.zeros((8, 16, 3), dtype), "title: a", is_sphere=True)
    with Image.open(tmp_path / f"a.{ending}") as image:
        assert b'ProjectionType="equirectangular"' in image.info["xmp"]


def test_a_deep_png_is_whole_across_its_bands(tmp_path, monkeypatch):
    monkeypatch.setattr("zoomer.video.still._PNG_BAND_BYTES", 500)
    frame = np.random.default_rng(1).integers(0, 2**16, (23, 20, 3), np.uint16)
    write_picture(tmp_path / "a.png", frame)
    assert (np.array(Image.open(tmp_path / "a.png")) == frame >> 8).all()


def test_a_still_is_made_and_written_without_a_copy_of_its_frame(tmp_path):
    keyframes = [{"julia": "-1", "iterations": 12, "caption": "Title"}, {"time": 9, "iterations": 12}]
    colouring = {"inside": "transparent", "relief": 0.5, "cycle": 50}
    video = {"size": "2000x2400", "quality": "draft", "fade": 2, "counter": True}
    scene = load_scene(
        {"fractal": "julia", "flip": True, "video": video, "colouring": colouring, "keyframes": keyframes}
    )

    def make(scene):
        frame = picture_of(scene, Fraction(1), job.Settings(threads=1), Monitor(), posed=False, dtype="uint16")
        write_picture(tmp_path / "a.png", frame)
        return frame.nbytes

    make(load_scene(scene, size="40x48"))  # loads the kernels
    tracemalloc.start()
    try:
        assert make(scene) * 1.8 > tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
