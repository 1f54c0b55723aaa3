"""The comments in PNG, JPEG, TIFF and EXR files.

An image library would decode the whole picture to reach a comment behind it, and deep zooms are
often rendered at hundreds of megapixels. So this walks over the chunks instead.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from zoomer.common.errors import InputError
from zoomer.common.files import decode, reason
from zoomer.common.messages import CUT_SHORT
from zoomer.scene import limits
from zoomer.scene.records import Size
from zoomer.video import exr, tiff
from zoomer.video.boxes import DamagedError, read_box
from zoomer.video.metadata import JPEG_SIGNATURE, PNG_SIGNATURE

_JPEG_COMMENT, _JPEG_SCAN, _JPEG_END, _JPEG_FILL = 0xFE, 0xDA, 0xD9, 0xFF
_EXR_ATTRIBUTES = ("KallesFraktaler2+", "Fraktaler3")  # in which these programs keep their parameters


def picture_comments(path: Path) -> Iterator[tuple[str, str]]:
    """Yields a picture's texts with their keywords, one by one, so that damage behind the wanted one does no harm."""
    try:
        with path.open("rb") as file:
            for keyword, comment in _texts(file):
                yield keyword.decode("latin-1"), decode(comment.rstrip(b"\0"))
    except DamagedError:
        raise InputError("ends before the picture does", CUT_SHORT) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({reason(error)})", "Check the path.") from None
    except zlib.error:
        raise InputError("has a comment that cannot be unpacked", CUT_SHORT) from None


def png_size(path: Path) -> Size:
    with path.open("rb") as file:
        file.seek(len(PNG_SIGNATURE) + 8)
        return Size(*(max(1, side) for side in struct.unpack(">II", _take(file, 8))))


def _texts(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    start = file.read(len(PNG_SIGNATURE))
    if start == PNG_SIGNATURE:
        yield from _png_texts(file)
    elif start.startswith(JPEG_SIGNATURE):
        yield b"", _jpeg_comment(file)
    elif start.startswith(tiff.SIGNATURES):
        yield from ((b"", read_box(file, place[: limits.MOST_BYTES])) for place in tiff.descriptions(file))
    elif start.startswith(exr.SIGNATURE):
        yield from ((b"", read_box(file, place[: limits.MOST_BYTES])) for place in exr.comments(file, _EXR_ATTRIBUTES))


def _take(file: BinaryIO, count: int) -> bytes:
    data = file.read(count) if 0 <= count <= limits.MOST_BYTES else b""
    if len(data) != count:
        raise InputError("ends before the picture does", CUT_SHORT)
    return data


def _png_texts(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    while True:
        length, kind = struct.unpack(">I4s", _take(file, 8))
        if kind == b"IEND":
            return
        if kind not in (b"tEXt", b"zTXt", b"iTXt"):
            file.seek(length + 4, io.SEEK_CUR)
            continue
        data = _take(file, length)
        if zlib.crc32(kind + data) != int.from_bytes(_take(file, 4)):
            raise InputError("has a comment with a wrong checksum", CUT_SHORT)
        keyword, _, text = data.partition(b"\0")
        packed = kind == b"zTXt"
        if packed:
            text = text[1:]
        elif kind == b"iTXt":
            packed, text = text.startswith(b"\1"), text[2:].split(b"\0", 2)[-1]
        yield keyword, zlib.decompressobj().decompress(text, limits.MOST_BYTES) if packed else text


def _jpeg_comment(file: BinaryIO) -> bytes:
    """A long comment is cut into several segments."""
    file.seek(2)
    pieces: list[bytes] = []
    while True:
        if _take(file, 1)[0] != _JPEG_FILL:
            raise InputError("is not a well-formed JPEG picture", CUT_SHORT)
        while (marker := _take(file, 1)[0]) == _JPEG_FILL:
            pass
        if marker in (_JPEG_SCAN, _JPEG_END):
            return b"".join(pieces)
        segment = _take(file, int.from_bytes(_take(file, 2)) - 2)
        if marker == _JPEG_COMMENT:
            pieces.append(segment.rstrip(b"\0"))
