"""The scene that pictures and films carry in their comment.

The comment is the scene's text between two YAML comment lines, so any tool that shows tags shows a usable
scene. The first line marks it as ours and holds a checksum.
"""

import base64
import io
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from zoomer.common.errors import InputError
from zoomer.common.files import reason
from zoomer.video import exr, matroska, tiff
from zoomer.video.boxes import DamagedError, find_boxes, read_exactly

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
JPEG_SIGNATURE = b"\xff\xd8\xff"
PNG_COMMENT = b"Comment\0\0\0\0\0"  # starts an iTXt chunk: keyword, no compression, no language

_MARK = "# zoomer scene "
_END = "\n# end of scene"
_COMMENT = re.compile(f"{_MARK}([0-9a-f]{{8}})( base64)?\n(.*){_END}".encode(), re.DOTALL)
_UNFIT_FOR_TAGS = re.compile("[\0\ud800-\udfff]")

_MATROSKA_ROUTE = (matroska.SEGMENT, 0x1254C367, 0x7373, 0x67C8, 0x4487)  # Tags, Tag, SimpleTag, TagString


def comment_for(scene: str) -> str:
    data = scene.encode(errors="surrogatepass")
    body = f" base64\n{base64.b64encode(data).decode()}" if _UNFIT_FOR_TAGS.search(scene) else f"\n{scene}"
    return f"{_MARK}{zlib.crc32(data):08x}{body}{_END}"


def tag_file(title: str, scene: str) -> bytes:
    """Tags in ffmpeg's metadata format, which has no limit on their length."""
    # The title comes last and has no line end, since ffmpeg misreads even an escaped backslash before one.
    tags = {"comment": scene and comment_for(scene), "title": _UNFIT_FOR_TAGS.sub("\ufffd", title)}
    lines = [name + "=" + re.sub(r"[=;#\\\r\n]", r"\\\g<0>", text) for name, text in tags.items() if text]
    if title.endswith("\\"):
        lines[-1] += "\0"
    return "\n".join([";FFMETADATA1", *lines]).encode()


def embedded_scene(path: str | Path) -> str | None:
    """The scene in a PNG, TIFF, EXR, MP4, MOV, MKV or WebM file that zoomer wrote, or None for any other file."""
    try:
        with Path(path).open("rb") as file:
            for place in list(_text_places(file)):
                file.seek(place.start)
                if file.read(len(_MARK)) == _MARK.encode():
                    file.seek(place.start)
                    return _scene_in(read_exactly(file, len(place)).rstrip(b"\0"))
    except DamagedError:
        raise InputError("is damaged or cut short", "Use a complete copy, or the scene file.", file=path) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({reason(error)})", "Check the path.", file=path) from None
    return None


def is_picture_or_film(start: bytes) -> bool:
    """Tells from its first eight bytes whether a file has a format that can carry a scene."""
    signatures = PNG_SIGNATURE, JPEG_SIGNATURE, *tiff.SIGNATURES, exr.SIGNATURE, matroska.SIGNATURE
    return start.startswith(signatures) or start[4:8] == b"ftyp"


def _scene_in(comment: bytes) -> str:
    match = _COMMENT.fullmatch(comment)
    try:
        if match:
            data = base64.b64decode(match[3]) if match[2] else match[3]
            if zlib.crc32(data) == int(match[1], 16):
                return data.decode(errors="surrogatepass")
    except ValueError:
        pass
    raise DamagedError


def _text_places(file: BinaryIO) -> Iterator[range]:
    """Where in the file a comment may lie."""
    start = file.read(8)
    size = file.seek(0, io.SEEK_END)
    if start == PNG_SIGNATURE:
        yield from _png_comments(file)
    elif start.startswith(tiff.SIGNATURES):
        yield from tiff.descriptions(file)
    elif start.startswith(exr.SIGNATURE):
        yield from exr.comments(file)
    elif start[4:] == b"ftyp":
        if not [*find_boxes(file, "moov"), *find_boxes(file, "meta")]:  # the index of a film, or of a HEIF picture
            raise DamagedError
        # Eight bytes of type and language come before a tag's text.
        yield from (data[8:] for data in find_boxes(file, "moov/udta/meta/ilst/*/data"))
        yield from (data[8:] for data in find_boxes(file, "moov/meta/ilst/*/data"))
    elif start.startswith(matroska.SIGNATURE):
        if not list(matroska.find_elements(file, _MATROSKA_ROUTE[:1], range(size))):
            raise DamagedError
        yield from matroska.find_elements(file, _MATROSKA_ROUTE, range(size))


def _png_comments(file: BinaryIO) -> Iterator[range]:
    position, kind = len(PNG_SIGNATURE), b""
    while kind != b"IEND":
        file.seek(position)
        length, kind = struct.unpack(">I4s", read_exactly(file, 8))
        if kind == b"iTXt" and file.read(len(PNG_COMMENT)) == PNG_COMMENT:
            yield range(file.tell(), position + 8 + length)
        position += 12 + length
