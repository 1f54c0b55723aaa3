"""`inside: transparent` is checked as an editor would use it: laid over white and over black."""

import subprocess
from fractions import Fraction
from itertools import product

import numpy as np
import OpenEXR
import pytest
from click.testing import CliRunner
from PIL import Image

from tests.video.decode import FFMPEG, describe, timestamps
from zoomer import job, load_scene, render_film
from zoomer.cli import main
from zoomer.cluster import connect
from zoomer.common.progress import Monitor
from zoomer.figures import picture_of, with_film_axes
from zoomer.palette.table import to_linear, to_srgb
from zoomer.video import Encoding, Output, encode_segment, film_recipe, output_for, write_picture

WIDTH, HEIGHT = 96, 64
BACKGROUNDS = {"#000000": 0.0, "#ffffff": 1.0}
DIVE = [{"iterations": 30, "palette": ["#ffd040", "#40e0ff"]}, {"time": 1, "zoom": 2, "iterations": 30}]


def scene_with(inside, video=None, keyframes=DIVE, top=None, **colouring):
    video = {"size": f"{WIDTH}x{HEIGHT}", "fps": 8, **(video or {})}
    colouring = {"inside": inside, "cycle": 200, **colouring}
    return load_scene({"video": video, "colouring": colouring, "keyframes": keyframes, **(top or {})})


def still(scene, time=0, dtype="uint8"):
    return picture_of(scene, Fraction(time), job.Settings(threads=1), Monitor(), posed=False, dtype=dtype)


def over(rgba, background):
    """Composites in linear light, and returns sRGB in levels of 255."""
    values = rgba / np.iinfo(rgba.dtype).max
    return 255 * to_srgb(to_linear(values[..., :3]) * values[..., 3:] + background * (1 - values[..., 3:]))


def decoded(path, dtype="uint8", decoder=""):
    pixels = "rgba" if dtype == "uint8" else "rgba64le"
    options = f"-map 0:v:0 -vf scale=flags=bicubic+accurate_rnd+full_chroma_int -pix_fmt {pixels} -f rawvideo -"
    command = [FFMPEG, "-v", "error", *decoder.split(), "-i", path, *options.split()]
    return np.frombuffer(subprocess.check_output(command), dtype).reshape(-1, HEIGHT, WIDTH, 4)


def film(scene, path, **options):
    warnings = []
    render_film(
        scene, path, threads=1, progress=lambda p: p.stage == "warning" and warnings.append(p.message), **options
    )
    return " ".join(warnings)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "distance", "relief": 0.5},
        {"look": "glossy", "pearls": False},
        {"relief": 0.5, "top": {"fractal": "julia", "flip": True}, "keyframes": [{"julia": "-1", "iterations": 30}]},
    ],
)
@pytest.mark.parametrize(("dtype", "tolerance"), [("uint16", 2e-4), ("uint8", 0.02)])  # two levels of 8 bits
def test_over_a_colour_a_still_is_the_one_with_that_inside(options, dtype, tolerance):
    rgba = still(scene_with("transparent", **options), dtype=dtype)
    white = np.iinfo(dtype).max
    assert rgba[HEIGHT // 2, WIDTH // 2 + 6, 3] == 0 and rgba[0, 0, 3] > 0.99 * white
    for name, background in BACKGROUNDS.items():
        expected = still(scene_with(name, **options), dtype=dtype) / white
        assert abs(to_linear(over(rgba, background) / 255) - to_linear(expected)).max() < tolerance


def test_an_edge_has_the_colour_of_the_outside_and_pearls_stay_away():
    one_colour = [{"iterations": 30, "palette": ["#ffd040", "#ffd040"]}]
    rgba = still(scene_with("transparent", keyframes=one_colour, pearls=True))
    assert ((rgba[..., 3] > 0) & (rgba[..., 3] < 255)).sum() > 50 and rgba[HEIGHT // 2, WIDTH // 2 + 8, 3] == 0
    assert (rgba[rgba[..., 3] > 0, :3] == (0xFF, 0xD0, 0x40)).all()


def test_the_inside_cross_fades_to_transparent():
    scene = scene_with("#ff0000", keyframes=[DIVE[0], {"time": 1, "colouring": {"inside": "transparent"}}])
    inside = [still(scene, time)[HEIGHT // 2, WIDTH // 2 + 8].tolist() for time in (0, "1/2", 1)]
    assert inside[0] == [255, 0, 0, 255] and inside[2] == [0, 0, 0, 0]
    assert inside[1] == pytest.approx([255, 0, 0, 127.5], abs=0.5)


@pytest.mark.parametrize("time", [0, "1/4", 1])
def test_captions_the_counter_the_inset_and_fades_lie_over_the_background(time):
    keyframes = [{**DIVE[0], "caption": "Title", "centre": "-0.5+0.4i", "zoom": 8}, {"time": 3, "iterations": 30}]
    video = {"fade": 0.5, "counter": "bottom-right", "inset": "top-right"}
    rgba = still(scene_with("transparent", video, keyframes), time)
    for name, background in BACKGROUNDS.items():
        expected = still(scene_with(name, video, keyframes), time)
        whole = np.isin(still(scene_with("transparent", None, [{**keyframes[0], "caption": ""}]))[..., 3], (0, 255))
        alpha = rgba[..., 3:] / 255  # these are laid over sRGB's values, and not over its light
        assert abs(rgba[..., :3] * alpha + 255 * background * (1 - alpha) - expected)[whole].max() < 2.5


@pytest.mark.parametrize(
    ("name", "dtype"),
    [("a.png", "uint8"), ("a.png", "uint16"), ("a.tif", "uint8"), ("a.tif", "uint16"), ("a.webp", "uint8")],
)
def test_pictures_keep_their_alpha(tmp_path, name, dtype):
    rgba = still(scene_with("transparent"), dtype=dtype)
    write_picture(tmp_path / name, rgba)
    read = decoded(tmp_path / name, dtype)[0] if dtype == "uint16" else np.array(Image.open(tmp_path / name))
    assert (read[..., 3] == rgba[..., 3]).all() and (read == rgba)[rgba[..., 3] > 0].all()


def test_an_exr_has_light_that_is_multiplied_by_its_alpha(tmp_path):
    write_picture(tmp_path / "a.exr", still(scene_with("transparent"), dtype="uint16"))
    rgba = OpenEXR.File(str(tmp_path / "a.exr")).channels()["RGBA"].pixels.astype(float)
    for name, background in BACKGROUNDS.items():
        expected = to_linear(still(scene_with(name), dtype="uint16") / 65535)
        assert abs(rgba[..., :3] + background * (1 - rgba[..., 3:]) - expected).max() < 1e-3


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    """The PNG frames of the dive, for each inside."""
    result = {}
    for inside in ("transparent", *BACKGROUNDS):
        folder = tmp_path_factory.mktemp("frames")
        assert not film(scene_with(inside), f"{folder}/")
        result[inside] = np.array([Image.open(path) for path in sorted(folder.iterdir())])
    return result


def test_frames_from_tiles_composite_to_those_with_that_inside(frames):
    for name, background in BACKGROUNDS.items():
        assert abs(over(frames["transparent"], background) - frames[name]).mean() < 0.5


@pytest.mark.parametrize(
    ("name", "codec", "tolerance"),
    [("a.mov", "prores", 1), ("a.mkv", "prores", 1), ("a.webm", "vp9", 3), ("a.mkv", "vp9", 3)],
)
def test_films_keep_their_alpha(tmp_path, frames, name, codec, tolerance):
    assert not film(scene_with("transparent", {"codec": codec, "quality": "standard"}), tmp_path / name)
    rgba, source = decoded(tmp_path / name, decoder="-c:v libvpx-vp9" * (codec == "vp9")), frames["transparent"]
    assert ("(4444)" if codec == "prores" else "alpha_mode") in describe(tmp_path / name).lower()
    for inside, background in BACKGROUNDS.items():
        assert abs(over(rgba, background) - frames[inside]).mean() < tolerance
    assert abs(rgba[..., 3] - source[..., 3].astype(int)).mean() < tolerance


def test_halved_chroma_gives_an_edge_no_fringe():
    frame = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
    frame[:31, :47] = 255, 208, 64, 200
    recipe = film_recipe(Encoding((WIDTH, HEIGHT), transparent=True), ".webm")
    planes = np.frombuffer(recipe.pack(frame), np.uint8)[WIDTH * HEIGHT : -WIDTH * HEIGHT]
    chroma = planes.reshape(2, HEIGHT // 2, WIDTH // 2)[:, :16, :24]
    assert (chroma == chroma[:, :1, :1]).all() and chroma[0, 0, 0] < 100


def test_vp9_keeps_its_alpha_over_segments_and_within_a_size(tmp_path):
    scene = scene_with("transparent", {"codec": "vp9", "fps": 3, "fade": 0.5}, [DIVE[0], {**DIVE[1], "time": 12}])
    film(scene, tmp_path / "a.mkv")
    most = (tmp_path / "a.mkv").stat().st_size * 3 // 4
    film(scene, tmp_path / "b.mkv", max_size=most)
    assert (tmp_path / "b.mkv").stat().st_size <= most
    for name in ("a.mkv", "b.mkv"):
        alpha = decoded(tmp_path / name, decoder="-c:v libvpx-vp9")[3:-3, ..., 3]
        assert len(alpha) == 30 and alpha[:, HEIGHT // 2, WIDTH // 2 + 10].max() < 16 and alpha[:, 0, 0].min() > 240


def test_vp9_with_alpha_is_resumed_and_keeps_its_time(tmp_path):
    encoding = Encoding((WIDTH, HEIGHT), Fraction(3000, 1001), "draft", transparent=True)
    output = Output(str(tmp_path / "a.webm"), encoding, range(45))

    def render(numbers):
        return (np.full((HEIGHT, WIDTH, 4), 5 * number + 10, np.uint8) for number in numbers)

    with output.open("key", Monitor()) as work:
        first, second, *rest = work.missing
        work.encode(render, [second])
    with output.open("key", Monitor()) as work:
        assert work.missing == [first, *rest]
        work.store(first, encode_segment(output.recipe, first, render(first)))
        work.encode(render)
        work.finish()
    alpha = decoded(tmp_path / "a.webm", decoder="-c:v libvpx-vp9")[..., 3].mean(axis=(1, 2))
    assert alpha == pytest.approx(5 * np.arange(45) + 10, abs=2)
    assert timestamps(tmp_path / "a.webm") == pytest.approx([number / encoding.fps for number in range(45)], abs=0.0011)


def test_a_cluster_makes_the_same_frames_with_alpha_axes_an_inset_or_counts(tmp_path):
    scene = scene_with("transparent", {"size": "240x160", "inset": True})
    jobs = {"axes/": with_film_axes(scene, job.Settings(threads=1)), "counts.exr": (scene, job.Settings(threads=1))}
    with connect(1, 1, Monitor()) as cluster:
        for (name, (shown, settings)), remote in product(jobs.items(), (None, cluster)):
            output = output_for(scene, f"{tmp_path}/{'there' if remote else 'here'}/{name}", range(3, 5))
            job.render_film(shown, output, settings, Monitor(), remote)
    here, there = ([path.read_bytes() for path in sorted(tmp_path.glob(f"{side}/*/*"))] for side in ("here", "there"))
    assert len(here) == 4 and here == there


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "h264"), ("a.mp4", "vp9"), ("a.gif", "vp9")])
def test_other_films_warn_and_have_a_black_inside(tmp_path, name, codec):
    assert "cannot hold transparency" in film(scene_with("transparent", {"codec": codec}), tmp_path / name)
    assert decoded(tmp_path / name)[0, HEIGHT // 2, WIDTH // 2 + 8].tolist() == pytest.approx([0, 0, 0, 255], abs=8)


def test_a_jpeg_warns(tmp_path):
    (tmp_path / "a.yaml").write_text("colouring: {inside: transparent}\nkeyframes: [{iterations: 30}]")
    result = CliRunner().invoke(main, ["preview", f"{tmp_path}/a.yaml", "--size", "32x24", "-o", f"{tmp_path}/a.jpg"])
    assert result.exit_code == 0 and "cannot hold transparency" in result.output
