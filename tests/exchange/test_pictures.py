import random
import subprocess
import zlib
from dataclasses import replace

import imageio_ffmpeg
import numpy as np
import pytest
from PIL.PngImagePlugin import PngInfo

from tests.exchange.samples import CENTRE, F3, KFR, XPF, offset, opened, picture, turn
from tests.palette.samples import damaged
from zoomer.common.errors import InputError
from zoomer.common.progress import Monitor
from zoomer.exchange import open_scene
from zoomer.scene import parse_scene, scene_text
from zoomer.video import output_for, picture_dtype, write_picture
from zoomer.video.metadata import comment_for, tag_file

SCENE = parse_scene(
    "title: Möwe\nfractal: [heart, {before: [keep, -abs], after: [negate, abs], power: 3}]\nvideo: {inset: true}\n"
    "keyframes: [{time: 0, centre: i, zoom: 2, palette: ember}, {time: 3, zoom: 1e400}]"
)


def png(text, add=PngInfo.add_text, **options):
    info = PngInfo()
    info.add_text("Software", "some program")
    add(info, "Comment", text, **options)
    return picture("PNG", pnginfo=info)


def png_with_late_comment(text):
    plain, chunk = picture("PNG"), b"tEXtcomment\0" + text.encode()
    return plain[:-12] + (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) + plain[-12:]


def jpeg(text):
    plain, data = picture("JPEG"), text.encode()
    segments = b"".join(b"\xff\xfe" + (len(part) + 2).to_bytes(2) + part for part in (data[:30], data[30:]))
    return plain[:2] + segments + plain[2:]


def exr_header(attribute, text):
    data = text.encode()
    return b"v/1\1\2\0\0\0" + attribute + b"\0string\0" + len(data).to_bytes(4, "little") + data + b"\0"


PICTURES = {
    "kalles.exr": exr_header(b"KallesFraktaler2+", KFR),
    "fraktaler.exr": exr_header(b"Fraktaler3", F3),
    "plain.png": png(KFR.replace("\n", "\r\n")),
    "packed.png": png(F3, zip=True),
    "unicode.PNG": png(XPF, PngInfo.add_itxt, zip=True, lang="en"),
    "late.png": png_with_late_comment(KFR),
    "a.jpg": jpeg(KFR),
    "a.JPEG": jpeg(F3),
    "a.tif": picture("TIFF", description=KFR),
    "no ending": png(KFR),
    "misnamed.png": jpeg(KFR),
}


@pytest.mark.parametrize("name", PICTURES)
def test_a_location_in_a_picture(tmp_path, name):
    last = opened(tmp_path, name, PICTURES[name])[0].keyframes[-1]
    assert (last.centre, last.iterations) == (CENTRE, 30000)


@pytest.mark.parametrize("name", ["own.png", "own.jpg"])
def test_our_own_picture_gives_back_its_scene(tmp_path, name):
    write_picture(tmp_path / name, np.zeros((4, 4, 3), np.uint8), scene_text(SCENE))
    assert open_scene(tmp_path / name) == SCENE


@pytest.mark.parametrize("ending", [".png", ".jpg", ".jpeg", ".tif", ".tiff", ".mp4", ".mov", ".mkv", ".webm", "/"])
def test_whatever_is_written_with_a_scene_opens_again(tmp_path, ending):
    chance = random.Random(ending)
    is_film = ending in (".mp4", ".mov", ".mkv", ".webm")
    for _ in range(2 if is_film else 12):
        width, height = (2 * chance.randint(8, 60) if is_film else chance.choice([1, 2, 55, 97, 640]) for _ in "wh")
        digits = "".join(chance.choices("123456789", k=chance.choice([3, 70_000])))
        scene = parse_scene(
            f"title: {chance.choice(['Möwe', '深海 🌀', 'a'])}\n"
            f"video: {{size: {width}x{height}, bits: {chance.choice([8, 10])}, fps: 1}}\n"
            f"keyframes: [{{time: 0, centre: [0.{digits}, 1], caption: 'é #1'}}, {{time: 1, zoom: 9}}]"
        )
        path = f"{tmp_path}/a{ending}"
        if is_film or ending == "/":
            output = output_for(scene, path)
            with output.open("key", Monitor()) as work:
                work.encode(lambda frames, shape=(height, width, 3), kind=output.dtype: [np.zeros(shape, kind)])
                work.finish()
        else:
            write_picture(path, np.zeros((height, width, 3), picture_dtype(path, scene.video.bits)), scene_text(scene))
        assert open_scene(path + "000000.png" * (ending == "/")) == scene


def test_a_tiff_as_earlier_releases_wrote_it(tmp_path):
    scene = replace(SCENE, video=replace(SCENE.video, size=type(SCENE.video.size)(97, 55)))
    data = picture("TIFF", compression="tiff_adobe_deflate", description=comment_for(scene_text(scene)).encode())
    assert opened(tmp_path, "a.tif", data)[0] == scene


def test_a_scene_in_a_misnamed_picture_is_still_somebody_elses(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "a.map").write_text("0 0 0\n9 9 9\n")
    write_picture(tmp_path / "a.png", np.zeros((4, 4, 3), np.uint8), "keyframes: [{palette: ../a.map}]")
    with pytest.raises(InputError, match="beside"):
        open_scene((tmp_path / "a.png").rename(tmp_path / "in" / "a.yaml"))


def fractalshades(**chunks):
    info = PngInfo()
    for keyword, text in {"x": CENTRE.re, "y": CENTRE.im, "dx": "1e-20", **chunks}.items():
        info.add_text(keyword.replace("__", "@"), str(text))
    return picture("PNG", pnginfo=info)


def test_fractalshades_gives_the_whole_width(tmp_path):
    scene, _ = opened(tmp_path, "a.png", fractalshades())
    assert (scene.keyframes[-1].centre, scene.keyframes[-1].zoom, scene.video.size) == (CENTRE, 4 * 10**20, (720, 720))
    data = fractalshades(nx=400, xy_ratio=0.5, theta_deg=30, a__calc_class="Mandelbrot_N", a__init_kwargs__exponent=4)
    scene, _ = opened(tmp_path, "a.png", data)
    assert (scene.video.size, scene.power) == ((400, 800), 4)
    assert offset(scene, 0.25, 0.1) * 1e20 == pytest.approx(turn(30) * (0.5 + 0.2j))


def test_fractalshades_skews_after_turning_and_its_ship_is_mirrored(tmp_path):
    skew = {"has_skew": True, "skew_00": 2, "skew_01": 0.5, "skew_10": -1, "skew_11": 3}
    data = fractalshades(theta_deg=30, fractal_type="Perturbation_burning_ship", **skew, **{"calc-param_max_iter": 77})
    scene, _ = opened(tmp_path, "a.png", data)
    last, w = scene.keyframes[-1], turn(30) * (0.3 + 0.2j)
    assert (scene.fractal, last.centre.im, last.iterations) == ("burning-ship", CENTRE.im.copy_negate(), 77)
    assert offset(scene, 0.3, 0.2) * 1e20 == pytest.approx(w.real * (2 + 1j) + w.imag * (0.5 - 3j), rel=2e-4)


@pytest.mark.parametrize(
    ("flavour", "step"),
    [
        ("Buffalo", lambda x, y: complex(abs(x * x - y * y), 2 * abs(x * y))),
        ("Perpendicular burning ship", lambda x, y: complex(x * x - y * y, 2 * x * abs(y))),
    ],
)
def test_the_other_ships_of_fractalshades_have_the_same_orbits(tmp_path, flavour, step):
    scene, _ = opened(tmp_path, "a.png", fractalshades(fractal_type="Burning_ship", flavor=flavour, dx=1))
    ours = theirs = 0j
    for _ in range(6):
        ours = scene.formula.step(ours, complex(scene.keyframes[-1].centre) + offset(scene, 0.1, 0.2))[0]
        theirs = step(theirs.real, theirs.imag) + (complex(CENTRE) + 0.1 + 0.2j).conjugate()
    assert abs(ours) == pytest.approx(abs(theirs))


@pytest.mark.parametrize("name", ["own.MP4", "own.mkv"])
def test_our_own_film_gives_back_its_scene(tmp_path, name):
    (tmp_path / "tags").write_bytes(tag_file(SCENE.title, scene_text(SCENE)))
    (tmp_path / "frame.png").write_bytes(picture("PNG"))
    arguments = f"-v error -i frame.png -f ffmetadata -i tags -map_metadata 1 {name}".split()
    subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), *arguments], cwd=tmp_path, check=True)
    assert open_scene(tmp_path / name) == SCENE


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.png", picture("PNG"), "no scene or location"),
        ("a.jpg", picture("JPEG", comment="holiday"), "no scene or location"),
        ("a.png", png(KFR)[:150], "cut short"),
        ("a.png", png(KFR).replace(b"30000", b"30001"), "checksum"),
        ("a.jpg", jpeg(KFR)[:150], "cut short"),
        ("a.jpg", b"", "neither"),
        ("a.tif", PICTURES["a.tif"][:20], "cut short"),
        ("a.png", fractalshades(fractal_type="Collatz"), "Collatz"),
        ("a.png", fractalshades(projection="<fractalshades.projection.Expmap object at 0x7f>"), "'Expmap'"),
        ("a.png", fractalshades(dx=0), "dx: .*no size"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, name, data, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        opened(tmp_path, name, data)


@pytest.mark.parametrize("name", ["packed.png", "late.png", "a.jpg", "a.tif"])
def test_a_damaged_picture_gives_a_scene_or_our_error(tmp_path, name):
    for data in damaged(PICTURES[name], 100):
        try:
            assert len(opened(tmp_path, name, data)[0].keyframes) >= 2
        except InputError as error:
            assert name in str(error)
