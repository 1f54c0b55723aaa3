"""Just enough of the Matroska and WebM structure (RFC 8794 and 9559) to find a tag or a codec, or count frames."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from zoomer.video.boxes import DamagedError, read_exactly

SIGNATURE = b"\x1a\x45\xdf\xa3"
SEGMENT = 0x18538067

_CLUSTER, _SIMPLE_BLOCK, _BLOCK_GROUP = 0x1F43B675, 0xA3, 0xA0


def block_count(path: Path) -> int:
    """Returns the number of frames in a file with one track; 0 if the file is missing or damaged."""
    try:
        with path.open("rb") as file:
            whole = range(file.seek(0, io.SEEK_END))
            routes = ((SEGMENT, _CLUSTER, kind) for kind in (_SIMPLE_BLOCK, _BLOCK_GROUP))
            return sum(1 for route in routes for _ in find_elements(file, route, whole))
    except (OSError, DamagedError):
        return 0


def find_elements(file: BinaryIO, route: tuple[int, ...], within: range) -> Iterator[range]:
    """Yields where the contents of each element at `route`, a path of element IDs, lie."""
    position = within.start
    while position < within.stop:
        file.seek(position)
        name, _ = _variable_integer(file)
        marked_size, marker = _variable_integer(file)
        size = marked_size - marker
        start = file.tell()
        position = within.stop if size == marker - 1 else start + size  # all ones: the size is unknown
        if position > within.stop:
            raise DamagedError
        if name == route[0]:
            contents = range(start, position)
            yield from find_elements(file, route[1:], contents) if route[1:] else [contents]


def _variable_integer(file: BinaryIO) -> tuple[int, int]:
    """An EBML number (RFC 8794) with its leading one, which marks its length, and the value of that one."""
    first = read_exactly(file, 1)
    length = 9 - first[0].bit_length()
    if length > 8:
        raise DamagedError
    return int.from_bytes(first + read_exactly(file, length - 1)), 1 << 7 * length
