"""Writes OpenEXR files of scan lines, with escape data in Kalles Fraktaler's channels, and finds their comment.

The OpenEXR library's `File` takes only whole pictures, which is 3 GB for a poster, and its `OutputFile` is deprecated.
So this writes the file itself, row by row.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, BinaryIO

from zoomer.video.boxes import DamagedError, read_exactly
from zoomer.video.encoding import Frame, RawData, RawRows

if TYPE_CHECKING:
    import numpy as np

SIGNATURE = b"v/1\x01"

_VERSION = struct.pack("<I", 2)
_COMMENT = "comments"
_PIXEL_TYPES = {"uint32": 0, "float16": 1, "float32": 2}
_ZIPS = 2  # the compression: zlib, with one scan line in a block
_SRGB = 0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290  # x and y of red, green, blue and white
_BIAS = 1024  # is added to every count, as in Kalles Fraktaler, which keeps the lowest values for glitches
_MOST_NAME_BYTES = 256

Channels = dict[str, "np.ndarray"]


def write_exr(
    file: BinaryIO, frame: Frame, raw: RawData | None, comment: bytes, resolution: int | None, fps: Fraction | None
) -> None:
    """Writes a frame as linear colour, with its escape data if there are any, from the start of a seekable file."""
    offsets: list[int] = []
    table = 0
    for channels in _rows(frame, raw):
        if not offsets:
            file.write(_header(channels, len(frame), raw and raw.limit, comment, resolution, fps))
            table = file.tell()
            file.write(bytes(8 * len(frame)))
        block = _compressed(b"".join(channels[name].tobytes() for name in sorted(channels)))
        offsets.append(file.tell())
        file.write(struct.pack("<ii", len(offsets) - 1, len(block)) + block)
    file.seek(table)
    file.write(struct.pack(f"<{len(frame)}Q", *offsets))


def comments(file: BinaryIO, names: tuple[str, ...] = (_COMMENT,)) -> Iterator[range]:
    """Yields where the first header's attributes of these names lie; by default, its comment."""
    size, position = file.seek(0, io.SEEK_END), len(SIGNATURE + _VERSION)
    while True:
        file.seek(position)
        name, *rest = file.read(2 * _MOST_NAME_BYTES).split(b"\0", 2)
        if rest and not name:
            return
        if len(rest) < 2:
            raise DamagedError
        start = file.seek(position + len(name) + len(rest[0]) + 2) + 4
        position = start + int.from_bytes(read_exactly(file, 4), "little")
        if position > size:
            raise DamagedError
        if name.decode("latin-1") in names:
            yield range(start, position)


def _rows(frame: Frame, raw: RawData | None) -> Iterator[Channels]:
    """Yields the channels of each row."""
    import numpy as np

    white = np.iinfo(frame.dtype).max
    levels = np.arange(white + 1) / white
    linear = np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)  # IEC 61966-2-1
    bands = (_raw_channels(rows, raw.limit) for rows in raw.rows) if raw else ()
    others = (dict(zip(band, row, strict=True)) for band in bands for row in zip(*band.values(), strict=True))
    for row, other in zip(frame, others if raw else [{}] * len(frame), strict=True):
        values = linear[row.T[:3]]
        if row.shape[1] == 4:  # OpenEXR's colours are multiplied by their alpha
            alpha = levels[row[:, 3]]
            values = np.vstack([values * alpha, alpha])
        yield dict(zip("RGBA", values.astype("<f2"), strict=False)) | other


def _raw_channels(rows: RawRows, limit: int) -> Channels:
    """Returns N, or its two halves, with all bits set inside; NF, which makes it the smooth count; DEX and DEY."""
    import numpy as np

    inside = rows.counts < 0
    biased = np.where(inside, -1, rows.counts + _BIAS)
    low, high = biased.astype("<u4"), (biased >> 32).astype("<u4")
    channels: Channels = {"N": low} if limit + _BIAS < 2**32 - 2 else {"N0": low, "N1": high}
    channels["NF"] = np.where(inside, 0, rows.smooth - rows.counts).astype("<f4")
    if rows.distances is not None:
        channels |= {"DEX": rows.distances.real.astype("<f4"), "DEY": rows.distances.imag.astype("<f4")}
    return channels


def _header(
    channels: Channels, height: int, limit: int | None, comment: bytes, resolution: int | None, fps: Fraction | None
) -> bytes:
    entries = (
        name.encode() + struct.pack("<xi4xii", _PIXEL_TYPES[channels[name].dtype.name], 1, 1)
        for name in sorted(channels)
    )
    window = "box2i", struct.pack("<4i", 0, 0, len(channels["R"]) - 1, height - 1)
    attributes = {
        "channels": ("chlist", b"".join(entries) + b"\0"),
        "compression": ("compression", bytes([_ZIPS])),
        "dataWindow": window,
        "displayWindow": window,
        "lineOrder": ("lineOrder", b"\0"),
        "pixelAspectRatio": ("float", struct.pack("<f", 1)),
        "screenWindowCenter": ("v2f", bytes(8)),
        "screenWindowWidth": ("float", struct.pack("<f", 1)),
        "chromaticities": ("chromaticities", struct.pack("<8f", *_SRGB)),
    }
    if limit:
        is_small = limit + _BIAS < 2**31 - 2  # else it is written in decimal digits, as Fraktaler 3 does
        attributes["Iterations"] = ("int", struct.pack("<i", limit)) if is_small else ("string", b"%d" % limit)
        attributes["IterationsBias"] = "int", struct.pack("<i", _BIAS)
    if comment:
        attributes[_COMMENT] = "string", comment
    if resolution:
        attributes["xDensity"] = "float", struct.pack("<f", resolution)
    if fps:
        attributes["framesPerSecond"] = "rational", struct.pack("<iI", *fps.limit_denominator(10**6).as_integer_ratio())
    fields = (
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
        for name, (kind, value) in attributes.items()
    )
    return SIGNATURE + _VERSION + b"".join(fields) + b"\0"


def _compressed(line: bytes) -> bytes:
    """Returns a block: the even bytes and then the odd ones, each less the one before, deflated if that is shorter."""
    import numpy as np

    values = np.frombuffer(line[0::2] + line[1::2], np.uint8)
    packed = zlib.compress((np.diff(values, prepend=np.uint8(128)) + np.uint8(128)).tobytes(), 1)
    return packed if len(packed) < len(line) else line
