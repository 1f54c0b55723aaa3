"""Just enough of TIFF 6.0 to write RGB and RGBA pictures of 8 or 16 bits, and to find any picture's description.

Pillow can neither write nor open all that: it has no RGB of 16 bits, and refuses a poster as too large.
"""

import io
import struct
import zlib
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import BinaryIO

from zoomer.video.boxes import DamagedError, read_exactly
from zoomer.video.encoding import Frame

SIGNATURES = (b"II*\0", b"MM\0*")

_DESCRIPTION = 270
_BYTE, _TEXT, _SHORT, _LONG, _RATIO, _OPAQUE = 1, 2, 3, 4, 5, 7  # types of a field
_HEADER_BYTES, _FIELD_BYTES = 8, 12
_STRIP_BYTES = 1 << 18  # large enough to compress well, and small enough for readers to hold many


def write_tiff(
    file: BinaryIO, frame: Frame, description: bytes, resolution: int | None, profile: bytes, xmp: bytes
) -> None:
    """Writes a losslessly compressed TIFF with the frame's own depth, from the start of a seekable file."""
    import numpy as np

    height, width, channels = frame.shape
    rows = max(1, _STRIP_BYTES // frame[0].nbytes)
    zero, stored = frame.dtype.type(0), frame.dtype.newbyteorder("<")
    differences = (np.diff(frame[top : top + rows], axis=1, prepend=zero) for top in range(0, height, rows))
    file.write(bytes(_HEADER_BYTES))
    lengths = [file.write(zlib.compress(strip.astype(stored).tobytes())) for strip in differences]
    *offsets, end = accumulate(lengths, initial=_HEADER_BYTES)
    fields: dict[int, tuple[int, Sequence[int]]] = {
        256: (_LONG, [width]),
        257: (_LONG, [height]),
        258: (_SHORT, [8 * frame.itemsize] * channels),
        259: (_SHORT, [8]),  # Deflate
        262: (_SHORT, [2]),  # RGB
        _DESCRIPTION: (_TEXT, description and description + b"\0"),
        273: (_LONG, offsets),
        277: (_SHORT, [channels]),
        278: (_LONG, [rows]),
        279: (_LONG, lengths),
        282: (_RATIO, [resolution or 72, 1]),  # pixels an inch, across and down; readers assume 72 anyway
        283: (_RATIO, [resolution or 72, 1]),
        284: (_SHORT, [1]),  # a pixel's channels lie together
        296: (_SHORT, [2]),  # the inch
        317: (_SHORT, [2]),  # each value is stored less the one to its left
        338: (_SHORT, [2] * (channels - 3)),  # straight alpha
        700: (_BYTE, xmp),
        34675: (_OPAQUE, profile),  # ICC
    }
    padding = bytes(end % 2)
    start = end + len(padding)
    file.write(padding + _directory(fields, start))
    file.seek(0)
    file.write(SIGNATURES[0] + struct.pack("<I", start))


def descriptions(file: BinaryIO) -> Iterator[range]:
    """Yields where the description of the first picture lies, if it has one."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    header = read_exactly(file, _HEADER_BYTES)
    order = "<" if header.startswith(b"II") else ">"
    file.seek(struct.unpack_from(f"{order}I", header, 4)[0])
    (count,) = struct.unpack(f"{order}H", read_exactly(file, 2))
    for tag, _, length, start in struct.iter_unpack(f"{order}HHII", read_exactly(file, _FIELD_BYTES * count)):
        if tag == _DESCRIPTION and length > 4:  # a shorter one lies in the field itself, and is of no use
            if start + length > size:
                raise DamagedError
            yield range(start, start + length)


def _directory(fields: dict[int, tuple[int, Sequence[int]]], start: int) -> bytes:
    """Returns the table of the fields that have values, followed by the values that are too long for it."""
    fields = {tag: field for tag, field in fields.items() if field[1]}
    entries, values = {}, b""
    values_start = start + 2 + _FIELD_BYTES * len(fields) + 4
    for tag in sorted(fields, key=lambda tag: tag == _DESCRIPTION):  # it goes last, where any cut to the file shows
        kind, numbers = fields[tag]
        data = struct.pack(f"<{len(numbers)}{ {_SHORT: 'H', _LONG: 'I', _RATIO: 'I'}.get(kind, 'B') }", *numbers)
        if len(data) > 4:
            data, values = struct.pack("<I", values_start + len(values)), values + data + bytes(len(data) % 2)
        entries[tag] = struct.pack("<HHI4s", tag, kind, len(numbers) // (2 if kind == _RATIO else 1), data)
    return struct.pack("<H", len(fields)) + b"".join(entries[tag] for tag in sorted(entries)) + bytes(4) + values
