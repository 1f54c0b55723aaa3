"""The tags by which players know a film or a picture as a whole equirectangular sphere.

MP4 and MOV get both versions of Google's Spherical Video boxes, Matroska and WebM a Projection element, and pictures
Photo Sphere XMP. ffmpeg has no option to set them. So it gives the picture track a long name, and the tags then take
the place of that, which moves nothing else in the file.
"""

import io
import zlib
from pathlib import Path
from typing import BinaryIO

from zoomer.video.boxes import DamagedError, find_boxes, read_box, sample_entries
from zoomer.video.matroska import SEGMENT, find_elements

_RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
_WHOLE = bytes(20)  # a version, and four bounds that crop nothing

_V1_UUID = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
_V1_FIELDS = {
    "Spherical": "true",
    "Stitched": "true",
    "StitchingSoftware": "zoomer",
    "ProjectionType": "equirectangular",
}
_SAMPLE_TABLE = "mdia", "minf", "stbl", "stsd"
_MATROSKA_MUXERS = "matroska", "webm"

# Matroska's element IDs.
_TRACKS, _ENTRY, _NAME, _VIDEO, _VOID, _CRC = 0x1654AE6B, 0xAE, 0x536E, 0xE0, 0xEC, 0xBF
_PROJECTION, _TYPE, _PRIVATE, _EQUIRECTANGULAR = 0x7670, 0x7671, 0x7672, b"\1"
_SPARE_BYTES = 32  # for the headers of what fills the rest of the name's place


def placeholder_options(muxer: str) -> list[str]:
    """Returns ffmpeg's options for a film that `tag_film` is to tag."""
    tags = _projection() if muxer in _MATROSKA_MUXERS else _version_1() + _version_2()
    return ["-metadata:s:v:0", "title=" + "_" * (len(tags) + _SPARE_BYTES)]


def tag_film(path: Path, muxer: str) -> None:
    """Tags the first track of a film that was written with `placeholder_options`, in place."""
    with path.open("r+b") as file:
        (_tag_matroska if muxer in _MATROSKA_MUXERS else _tag_mp4)(file)


def picture_xmp(width: int, height: int) -> bytes:
    """Returns the XMP packet for a picture of this size."""
    fields = {
        "ProjectionType": "equirectangular",
        "UsePanoramaViewer": "True",
        **dict.fromkeys(("FullPanoWidthPixels", "CroppedAreaImageWidthPixels"), width),
        **dict.fromkeys(("FullPanoHeightPixels", "CroppedAreaImageHeightPixels"), height),
        **dict.fromkeys(("CroppedAreaLeftPixels", "CroppedAreaTopPixels"), 0),
    }
    values = " ".join(f'GPano:{name}="{value}"' for name, value in fields.items())
    description = f'<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" {values}/>'
    return f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF {_RDF}>{description}</rdf:RDF></x:xmpmeta>'.encode()


def _box(kind: bytes, contents: bytes) -> bytes:
    return (8 + len(contents)).to_bytes(4) + kind + contents


def _version_1() -> bytes:
    fields = "".join(f"<GSpherical:{name}>{value}</GSpherical:{name}>" for name, value in _V1_FIELDS.items())
    spaces = f'{_RDF} xmlns:GSpherical="http://ns.google.com/videos/1.0/spherical/"'
    xml = f'<?xml version="1.0"?><rdf:SphericalVideo {spaces}>{fields}</rdf:SphericalVideo>'
    return _box(b"uuid", _V1_UUID + xml.encode())


def _version_2() -> bytes:
    pose = _box(b"prhd", bytes(16))  # a version; and no yaw, pitch or roll
    return _box(b"sv3d", _box(b"svhd", bytes(4) + b"zoomer\0") + _box(b"proj", pose + _box(b"equi", _WHOLE)))


def _tag_mp4(file: BinaryIO) -> None:
    """Puts version 2 into the track's sample entry, after the codec's settings, and version 1 at the track's end."""
    track = next(find_boxes(file, "moov/trak"))
    name = next(find_boxes(file, "udta", track))
    settings = next(sample_entries(file))[1]
    first_setting = next(find_boxes(file, "*", settings), settings[:0])
    parents = [next(find_boxes(file, "/".join(_SAMPLE_TABLE[:depth]), track)) for depth in range(1, 5)]
    parents.append(next(find_boxes(file, "*", parents[-1][8:])))
    if name.start < settings.stop:
        raise DamagedError
    contents, version_2 = bytearray(read_box(file, track)), _version_2()
    for parent in parents:
        header = parent.start - 8 - track.start
        contents[header : header + 4] = (8 + len(parent) + len(version_2)).to_bytes(4)
    del contents[name.start - 8 - track.start : name.stop - track.start]
    place = first_setting.stop - track.start
    contents[place:place] = version_2
    contents += _version_1()
    file.seek(track.start)
    file.write(contents + _box(b"free", bytes(len(track) - len(contents) - 8)))


def _element(name: int, contents: bytes, size_bytes: int = 1) -> bytes:
    size = len(contents) | 1 << 7 * size_bytes
    return name.to_bytes((name.bit_length() + 7) // 8) + size.to_bytes(size_bytes) + contents


def _projection() -> bytes:
    return _element(_PROJECTION, _element(_TYPE, _EQUIRECTANGULAR) + _element(_PRIVATE, _WHOLE))


def _tag_matroska(file: BinaryIO) -> None:
    """Adds the projection to the track's Video element."""
    tracks = next(find_elements(file, (SEGMENT, _TRACKS), range(file.seek(0, io.SEEK_END))))
    entry = next(find_elements(file, (_ENTRY,), tracks))
    contents = read_box(file, entry)
    name, video = (read_box(file, next(find_elements(file, (part,), entry))) for part in (_NAME, _VIDEO))
    contents = _without(_without(contents, _NAME, name), _VIDEO, video) + _element(_VIDEO, video + _projection(), 2)
    file.seek(entry.start)
    file.write(contents + _element(_VOID, bytes(len(entry) - len(contents) - 3), 2))
    for checksum in list(find_elements(file, (_CRC,), tracks)):  # it comes first, and covers the rest
        value = zlib.crc32(read_box(file, range(checksum.stop, tracks.stop)))
        file.seek(checksum.start)
        file.write(value.to_bytes(4, "little"))


def _without(elements: bytes, name: int, contents: bytes) -> bytes:
    """Removes one of some elements, however many bytes its size was written in."""
    for size_bytes in range(1 + (len(contents) >= 127), 9):
        if (whole := _element(name, contents, size_bytes)) in elements:
            return elements.replace(whole, b"", 1)
    raise DamagedError
