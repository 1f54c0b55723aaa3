"""What comes back when a film is decoded."""

import os
import pickle
import wave
from dataclasses import replace
from fractions import Fraction

import imageio.v3 as imageio
import numpy as np
import pytest

from tests.video.decode import decode, describe, sound, timestamps
from tests.video.films import SIZE, SMALL, frame, make, numbers
from zoomer.common.progress import Monitor
from zoomer.video import Encoding, Output, encode_segment
from zoomer.video.metadata import embedded_scene
from zoomer.video.segments import split
from zoomer.video.ycbcr import planes

NTSC = Fraction(30000, 1001)
TWO_SEGMENTS = range(24)
COLOURS = np.array([[r, g, b] for r in (0, 255) for g in (0, 255) for b in (0, 255)] + [[128] * 3, [230, 120, 20]])


def stripes(number, size, dtype):
    row = np.repeat(COLOURS, size[0] // len(COLOURS), axis=0) * (np.iinfo(dtype).max // 255)
    return np.broadcast_to(row.astype(dtype), (size[1], *row.shape))


def test_every_frame_is_shown_once_at_its_exact_time(tmp_path):
    frames = range(7, 310)
    assert len(split(frames, NTSC)) == 3
    make(tmp_path / "film.mp4", Encoding(SIZE, NTSC), frames)
    assert numbers(decode(tmp_path / "film.mp4")) == list(frames)
    assert timestamps(tmp_path / "film.mp4") == [index / NTSC for index in range(len(frames))]
    assert list(tmp_path.iterdir()) == [tmp_path / "film.mp4"]


@pytest.mark.parametrize("fps", [4 * NTSC, 8 * NTSC])
def test_a_high_rate_is_not_rounded_to_a_usual_one(tmp_path, fps):
    make(tmp_path / "film.mp4", Encoding(SIZE, fps), range(60))
    assert timestamps(tmp_path / "film.mp4") == [index / fps for index in range(60)]


def test_full_hd_is_exact_tagged_and_starts_fast(tmp_path):
    path = tmp_path / "film.mp4"
    make(path, Encoding((1920, 1080), quality="draft"), range(1), draw=stripes)
    assert "h264 (High)" in describe(path)
    assert "yuv420p(tv, bt709/bt709/iec61966-2-1, progressive), 1920x1080," in describe(path)
    assert path.read_bytes().index(b"moov") < path.read_bytes().index(b"mdat")


@pytest.mark.parametrize(
    ("name", "codec", "bits"),
    [("a.mp4", None, 8), ("a.mp4", None, 10), ("a.mov", None, 8), ("a.webm", None, 8), ("a.gif", None, 8)],
)
def test_pure_colours_come_back_within_three_levels(tmp_path, name, codec, bits):
    make(tmp_path / name, Encoding((320, 32), codec=codec, bits=bits), range(2), draw=stripes)
    assert np.abs(decode(tmp_path / name)[:, 16, 16::32] - COLOURS).max() <= 3


@pytest.mark.parametrize(("dtype", "chroma_rows"), [("uint8", 2), ("uint16", 2), ("uint16", 1)])
@pytest.mark.parametrize("centred", [False, True])
def test_conversion_follows_bt709(dtype, chroma_rows, centred):
    most, step = np.iinfo(dtype).max, 1 if dtype == "uint8" else 4
    picture = np.random.default_rng(1).integers(0, most + 1, (6, 70, 3), dtype)[::-1]
    rgb = picture / most
    luma = rgb @ [0.2126, 0.7152, 0.0722]
    expected = [16 + 219 * luma]
    for difference in ((rgb[..., 2] - luma) / 1.8556, (rgb[..., 0] - luma) / 1.5748):
        rows = np.pad(difference.reshape(-1, chroma_rows, 70).mean(axis=1), ((0, 0), (1, 0)), "edge")
        outer = rows[:, 2::2] if centred else rows[:, :-2:2]
        expected.append(128 + 224 * (outer + 2 * rows[:, 1::2] + rows[:, 2::2]) / 4)
    exact = step * np.concatenate([plane.ravel() for plane in expected])
    assert np.abs(planes(picture, chroma_rows, centred) - exact).max() < 0.501


@pytest.mark.parametrize(
    ("name", "codec", "bits", "quality", "stream"),
    [
        ("a.MP4", None, 10, "high", "h264 (High 10)"),
        ("a.mp4", "h265", 8, "draft", "hevc (Main) (hvc1"),
        ("a.mkv", "h265", 10, "standard", "hevc (Main 10)"),
        ("a.webm", "av1", 10, "draft", "av1 "),
        ("a.WebM", None, 8, "standard", "vp9 (Profile 0)"),
        ("a.mov", None, 8, "high", "prores (HQ)"),
        ("a.gif", None, 8, "standard", "gif"),
    ],
)
def test_each_codec_joins(tmp_path, name, codec, bits, quality, stream):
    path = tmp_path / name
    make(path, replace(SMALL, codec=codec, bits=bits, quality=quality), TWO_SEGMENTS)
    assert numbers(decode(path)) == list(TWO_SEGMENTS)
    description = describe(path)
    assert f"Video: {stream}" in description
    assert ("(tv, bt709/bt709/iec61966-2-1," in description) != (stream == "gif")
    assert ("p10le" in description) == (bits == 10 or "prores" in stream)
    half_tick = {".mkv": Fraction(1, 2000), ".webm": Fraction(1, 2000), ".gif": Fraction(1, 200)}
    errors = [abs(time - index / SMALL.fps) for index, time in enumerate(timestamps(path))]
    assert max(errors) <= half_tick.get(path.suffix.lower(), 0)


@pytest.mark.parametrize("bits", [8, 10])
def test_a_sequence_is_lossless_and_named_by_frame_number(tmp_path, bits):
    make(f"{tmp_path}/", replace(SMALL, size=(33, 21), bits=bits, scene="title: ü"), range(98, 101))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["000098.png", "000099.png", "000100.png"]
    dtype = np.uint8 if bits == 8 else np.uint16
    assert np.array_equal(decode(tmp_path / "000099.png", dtype)[0], frame(99, (33, 21), dtype))
    assert embedded_scene(tmp_path / "000099.png") == "title: ü"


@pytest.mark.parametrize(("name", "seconds"), [("a.mp4", 4), ("a.mp4", 9), ("a.mov", 4), ("a.webm", 4), ("a.mkv", 9)])
def test_the_soundtrack_is_in_step_and_as_long_as_the_film(tmp_path, name, seconds):
    time = np.arange(seconds * 44100) / 44100
    beep = np.sin(2000 * np.pi * time) * ((time >= 3.5) & (time < 3.6))
    soundtrack = tmp_path / "-it's: 100%d.wav"
    with wave.open(str(soundtrack), "wb") as file:
        file.setparams((1, 2, 44100, 0, "NONE", ""))
        file.writeframes((beep * 20000).astype("<i2").tobytes())
    make(tmp_path / name, replace(SMALL, fps=Fraction(6), soundtrack=soundtrack), range(6, 30))  # from 1 s to 5 s
    samples = sound(tmp_path / name)
    assert np.argmax(np.abs(samples) > 0.2) / 48000 == pytest.approx(2.5, abs=0.002)
    assert 0 <= len(samples) - 4 * 48000 < 1024  # AAC fills its last block
    times = timestamps(tmp_path / name)
    assert (times[0], len(times)) == (0, 24)


def test_any_name_and_title_stay_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    title = "-i $(x) 'ü' %d; a=b #😀\\"
    for name in ("-a: #1 'ü' %d?.mp4", "é" * 125 + ".mkv"):
        make(name, replace(SMALL, title=title), range(1))
        assert f": {title}\n" in describe(name)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_renderer_may_reuse_its_memory(tmp_path, unbroken):
    canvas = frame(0)

    def draw(number, *_):
        canvas[:] = frame(number)
        return canvas

    make(tmp_path / "film.mp4", draw=draw)
    assert np.array_equal(decode(tmp_path / "film.mp4"), unbroken)
    make(f"{tmp_path}/", draw=draw, frames=range(9))
    assert numbers(np.array([imageio.imread(path) for path in sorted(tmp_path.glob("*.png"))])) == list(range(9))


@pytest.mark.parametrize("name", ["film.mp4", "frames/"])
def test_segments_from_workers_give_the_same_frames(tmp_path, unbroken, name):
    output = Output(f"{tmp_path}/{name}", SMALL, range(60))
    encode, recipe = pickle.loads(pickle.dumps((encode_segment, output.recipe)))
    with output.open("key", Monitor()) as work:
        for segment in reversed(work.missing):
            work.store(segment, encode(recipe, segment, map(frame, segment)))
        size = work.finish()
    assert size == sum(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file())
    if name == "film.mp4":
        assert np.array_equal(decode(output.path), unbroken)
    else:
        assert np.array_equal(imageio.imread(output.path / "000059.png"), frame(59))


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs control over cores")
@pytest.mark.parametrize("codec", ["h264", "h265", "av1", "vp9"])
def test_the_number_of_cores_does_not_change_a_segment(tmp_path, stand_in, codec):
    recipe = Output(f"{tmp_path}/a.mp4", Encoding((256, 144), quality="draft", codec=codec), range(8)).recipe
    frames = [frame(number, recipe.size) for number in range(8)]
    cores = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, {min(cores)})
        on_one = encode_segment(recipe, range(8), frames)
    finally:
        os.sched_setaffinity(0, cores)
    stand_in("rawvideo", 'exec "$FFMPEG" -cpucount 16 "$@"')
    assert encode_segment(recipe, range(8), frames) == on_one


@pytest.mark.parametrize(("frames", "fps", "count"), [(1, 30, 1), (300, 30, 3), (1350, 30, 9), (10**7, 60, 2000)])
def test_segments_tile_the_film(frames, fps, count):
    segments = split(range(3, 3 + frames), Fraction(fps))
    assert len(segments) == count
    assert [segment.start for segment in segments] + [3 + frames] == [3] + [segment.stop for segment in segments]
    assert max(map(len, segments)) - min(map(len, segments)) <= 1
