"""EXR files are read back by the OpenEXR library."""

from fractions import Fraction
from itertools import cycle
from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from PIL import Image

from tests.cli.conftest import zoomer as zoomer
from zoomer import load_scene, render_film
from zoomer.common.errors import InputError
from zoomer.common.progress import Monitor
from zoomer.palette.table import to_srgb
from zoomer.video import Encoding, Output, RawData, encode_segment, write_picture
from zoomer.video.encoding import RawRows
from zoomer.video.metadata import embedded_scene
from zoomer.video.raw import RawFrame

ALL_BITS = 2**32 - 1


def read(path):
    """Returns the header, and the channels by name."""
    file = OpenEXR.File(str(path), separate_channels=True)
    return dict(file.header()), {name: channel.pixels for name, channel in file.channels().items()}


def assert_same_counts(exr, npz):
    (header, channels), expected = read(exr), np.load(npz)
    inside = channels["N"] == ALL_BITS
    counts = np.where(inside, -1, channels["N"].astype(np.int64) - header["IterationsBias"])
    assert (counts == expected["counts"]).all() and len(np.unique(counts)) > 5
    assert abs(counts + channels["NF"] - expected["smooth"])[~inside].max() < 1e-5
    assert not channels["NF"][inside].any()


@pytest.mark.parametrize(
    "scene",
    [
        "video: {size: 150x141}\nflip: true\nkeyframes: [{iterations: 80, rotation: 20}]",
        "video: {size: 48x32}\nkeyframes: [{centre: i, zoom: 1e100, iterations: 600}]",
        "video: {size: 132x132, projection: dome}\nflip: true\nkeyframes: [{centre: 0.3i, iterations: 80}]",
    ],
)
def test_a_still_has_the_counts_of_the_npz_file_and_the_colours_of_the_png(zoomer, scene):
    Path("scene.yaml").write_text(scene)
    for ending in ("exr", "npz", "png"):
        zoomer(f"preview scene.yaml -o a.{ending} --threads 1")
    assert_same_counts("a.exr", "a.npz")
    header, channels = read("a.exr")
    assert header["Iterations"] == load_scene("scene.yaml").keyframes[0].iterations
    assert set(channels) == {*"RGBN", "NF", *(() if "dome" in scene else ("DEX", "DEY"))}
    colours = 255 * to_srgb(np.dstack([channels[name] for name in "RGB"]).astype(float))
    assert abs(colours - np.array(Image.open("a.png"))).max() < 1.1
    assert load_scene("a.exr") == load_scene("scene.yaml")


@pytest.mark.parametrize(("powers", "flip"), [([2], False), ([3], True), ([2, 5], False)])
def test_distances_are_those_of_plain_iteration_in_pixels_with_y_down(zoomer, powers, flip):
    view = "centre: 0.2+0.3i, zoom: 1.5, rotation: 30, iterations: 40"
    steps = [{"power": power} for power in powers]
    Path("scene.yaml").write_text(f"fractal: {steps}\nflip: {flip}\nkeyframes: [{{{view}}}]")
    zoomer("preview scene.yaml --size 40x30 -o a.exr --threads 1")
    channels, checked = read("a.exr")[1], 0
    across = 4 / 1.5 / 30 * np.exp(1j * np.radians(30))
    down = across * (1j if flip else -1j)
    for y, x in np.argwhere(channels["N"] != ALL_BITS):
        c, z, dz = 0.2 + 0.3j + across * (x - 19.5) + down * (y - 14.5), 0, 0
        for power in cycle(powers):
            z, dz = z**power + c, power * z ** (power - 1) * dz + 1
            if abs(z) >= 256:
                break
        gradient = complex((dz * across / z).real, (dz * down / z).real)  # of ln |z|
        expected = np.log(abs(z)) * gradient / abs(gradient) ** 2
        assert complex(channels["DEX"][y, x], channels["DEY"][y, x]) == pytest.approx(expected, rel=0.02)
        checked += 1
    assert checked > 500 and not channels["DEX"][channels["N"] == ALL_BITS].any()


def test_counts_beyond_32_bits_take_two_channels(tmp_path):
    counts = np.array([[5, 2**32 + 7, -1, -2]])
    raw = RawData(10**12, [RawRows(counts, counts + 0.25)])
    write_picture(tmp_path / "a.exr", np.zeros((1, 4, 3), np.uint16), raw=raw)
    header, channels = read(tmp_path / "a.exr")
    assert header["Iterations"] == "1000000000000" and "N" not in channels
    assert channels["N0"].tolist() == [[1029, 1031, ALL_BITS, ALL_BITS]]
    assert channels["N1"].tolist() == [[0, 1, ALL_BITS, ALL_BITS]] and channels["NF"].tolist() == [[0.25, 0.25, 0, 0]]


def test_each_frame_of_a_sequence_has_its_own_counts(zoomer):
    assert "frames/" in zoomer("run scene.yaml --frames 50:53 -o frames.exr --threads 1").output
    assert sorted(path.name for path in Path("frames").iterdir()) == [f"0000{n}.exr" for n in (50, 51, 52)]
    zoomer("preview scene.yaml --frame 52 -o a.npz --threads 1")
    assert_same_counts("frames/000052.exr", "a.npz")
    assert read("frames/000050.exr")[0]["framesPerSecond"] == Fraction(30)


def test_frames_that_were_encoded_elsewhere_are_kept_and_resumed(tmp_path):
    output = Output(f"{tmp_path}/frames.exr", Encoding((4, 2), Fraction(1)), range(3))
    counts = np.arange(8).reshape(2, 4)
    frame = RawFrame.of(np.zeros((2, 4, 3), np.uint16), RawData(9, [RawRows(counts, counts + 0.5)]))
    with output.open("key", Monitor()) as work:
        work.store(range(2), encode_segment(output.recipe, range(2), [frame] * 2))
    with output.open("key", Monitor()) as work:
        assert work.missing == [range(2, 3)]
    assert (read(tmp_path / "frames/000001.exr")[1]["N"] == counts + 1024).all()


def test_a_header_that_is_cut_short_is_reported(tmp_path):
    write_picture(tmp_path / "a.exr", np.zeros((2, 2, 3), np.uint16), "title: é")
    data = (tmp_path / "a.exr").read_bytes()
    assert embedded_scene(tmp_path / "a.exr") == "title: é"
    for length in range(8, data.index(b"end of scene"), 7):
        (tmp_path / "b.exr").write_bytes(data[:length])
        with pytest.raises(InputError, match="damaged"):
            embedded_scene(tmp_path / "b.exr")


@pytest.mark.parametrize("line", ["preview --axes", "preview --sheet", "run --axes", "run --max-size 1MB"])
def test_what_counts_cannot_go_with_is_refused(zoomer, line):
    assert line.split()[1] in zoomer(f"{line} scene.yaml -o a.exr", 2).output


def test_python_refuses_axes_as_the_command_does(tmp_path):
    with pytest.raises(InputError, match="cannot go round the counts"):
        render_film("seahorse_valley", tmp_path / "a.exr", frames=range(1), axes=True)
    assert not list(tmp_path.rglob("*.*"))
