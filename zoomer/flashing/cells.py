"""Reduces a frame to the luminance and the saturated red of each cell in a coarse grid."""

import functools
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, kernel
from zoomer.palette.table import to_linear
from zoomer.scene.records import Projection

COLUMNS, ROWS = 16, 9
CELLS = COLUMNS * ROWS
LUMINANCE, RED = 0, 1  # the channels
FULL = 65535  # stands for 1
CELL_BYTES = 2 * CELLS * 2  # of one frame: two channels, in two bytes each

Cells = NDArray[np.uint16]

# A cell is the mean of 6 x 6 patches. Each patch is averaged first, since the eye does not resolve finer grain.
_PATCHES = 6
_LINES = 3  # of a patch that are read, at most: the others would add time and hardly change a cell's mean
_SATURATED = 0.8  # red's share of the light, by WCAG 2
_LEVELS = 1024  # of the table from sRGB to linear light
# The shares of a frame's height and width, round its middle, that count as the picture. In a dome that leaves out most
# of the black corners. Of a sphere, a viewer sees about 160 x 90 degrees, and all that is behind has once been ahead.
_WATCHED = {"flat": (1.0, 1.0), "dome": (0.8, 0.8), "sphere": (90 / 180, 160 / 360)}


def measure_cells(frame: np.ndarray, projection: Projection = "flat") -> bytes:
    """Returns an sRGB frame's cells, packed: their relative luminance, and R - G - B where red is saturated."""
    top, left = (int(side * (1 - share) / 2) for side, share in zip(frame.shape, _WATCHED[projection], strict=False))
    frame = frame[top : len(frame) - top, left : frame.shape[1] - left]
    height, width, channels = frame.shape
    lines = np.require(frame, requirements=["C", "W"]).reshape(height, width * channels)
    sums = np.zeros((2, CELLS))
    scale = (_LEVELS - 1) / np.iinfo(frame.dtype).max
    _sum_patches(lines, channels, scale, _linear_light(), np.empty(width * channels, np.uint32), sums)
    return (sums * (FULL / _PATCHES**2) + 0.5).astype("<u2").tobytes()


def unpacked(frames: Iterable[bytes]) -> Cells:
    """Returns what `measure_cells` gave for some frames as one array, frames x 2 x CELLS."""
    return np.frombuffer(b"".join(frames), "<u2").reshape(-1, 2, CELLS)


@functools.cache
def _linear_light() -> NDArray[np.float64]:
    return to_linear(np.linspace(0, 1, _LEVELS))


@inlined
def _level(total: np.uint64, gain: float) -> np.uint32:
    return np.uint32(np.int32(total) * gain + 0.5)


@kernel
def _sum_patches(
    lines: np.ndarray, channels: int, scale: float, linear: np.ndarray, column_sums: np.ndarray, sums: np.ndarray
) -> None:
    height, width = len(lines), len(column_sums) // channels
    for patch_y in range(ROWS * _PATCHES):
        top = patch_y * height // (ROWS * _PATCHES)
        tall = max((patch_y + 1) * height // (ROWS * _PATCHES) - top, 1)
        count = min(tall, _LINES)
        for index in range(len(column_sums)):
            column_sums[index] = 0
        for number in range(count):
            line = lines[top + (2 * number + 1) * tall // (2 * count)]
            for index in range(len(column_sums)):
                column_sums[index] += line[index]
        for patch_x in range(COLUMNS * _PATCHES):
            left = patch_x * width // (COLUMNS * _PATCHES)
            wide = max((patch_x + 1) * width // (COLUMNS * _PATCHES) - left, 1)
            reds = greens = blues = np.uint64(0)
            for x in range(left, left + wide):
                reds += column_sums[np.uint64(x * channels)]
                greens += column_sums[np.uint64(x * channels + 1)]
                blues += column_sums[np.uint64(x * channels + 2)]
            gain = scale / (count * wide)
            red, green = linear[_level(reds, gain)], linear[_level(greens, gain)]
            blue = linear[_level(blues, gain)]
            cell = patch_y // _PATCHES * COLUMNS + patch_x // _PATCHES
            sums[LUMINANCE, cell] += 0.2126 * red + 0.7152 * green + 0.0722 * blue
            if red >= _SATURATED * (red + green + blue):
                sums[RED, cell] += red - green - blue
