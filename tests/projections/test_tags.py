"""A sphere's files say that they are one."""

import zlib
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from tests.video.decode import decode, describe
from tests.video.films import SMALL, make, numbers
from tests.video.test_sound_and_size import tone
from zoomer.video.boxes import find_boxes, read_box
from zoomer.video.matroska import SEGMENT, find_elements
from zoomer.video.metadata import embedded_scene
from zoomer.video.spherical import picture_xmp

SPHERE = replace(SMALL, size=(128, 64), quality="draft", scene="title: a", is_sphere=True)
FRAMES = range(18)  # two segments


@pytest.mark.parametrize("ending", [".mp4", ".mov", ".mkv", ".webm"])
def test_ffmpeg_sees_a_sphere_beside_sound_and_a_cover(tmp_path, ending):
    film = tmp_path / f"film{ending}"
    make(film, replace(SPHERE, soundtrack=tone(tmp_path, 6), fade=Fraction(1), length=Fraction(6)), FRAMES)
    description = describe(film)
    assert description.count("equirectangular") == 1 and "Audio" in description and "____" not in description
    assert numbers(decode(film)) == list(FRAMES) and embedded_scene(film) == "title: a"
    if ending == ".mkv":
        with film.open("rb") as file:
            tracks = read_box(file, next(find_elements(file, (SEGMENT, 0x1654AE6B), range(film.stat().st_size))))
        assert tracks[:6] == b"\xbf\x84" + zlib.crc32(tracks[6:]).to_bytes(4, "little")


def test_each_version_of_the_boxes_serves_alone_in_a_film_that_was_made_smaller(tmp_path):
    make(film := tmp_path / "film.mp4", replace(SPHERE, max_size=7000), FRAMES)
    data = film.read_bytes()
    assert len(data) <= 7000
    with film.open("rb") as file:
        assert ElementTree.fromstring(read_box(file, next(find_boxes(file, "moov/trak/uuid")))[16:])[0].text == "true"
    for hidden, expected in ([b"sv3d"], True), ([b"uuid"], True), ([b"sv3d", b"uuid"], False):
        changed = data
        for kind in hidden:
            changed = changed.replace(kind, b"free", 1)
        film.write_bytes(changed)
        assert ("equirectangular" in describe(film)) == expected


def test_a_picture_is_described_as_a_whole_panorama():
    fields = {
        name.rpartition("}")[2]: value for name, value in ElementTree.fromstring(picture_xmp(64, 32))[0][0].items()
    }
    assert fields["ProjectionType"] == "equirectangular"
    assert fields["FullPanoWidthPixels"] == fields["CroppedAreaImageWidthPixels"] == "64"
    assert fields["FullPanoHeightPixels"] == fields["CroppedAreaImageHeightPixels"] == "32"
