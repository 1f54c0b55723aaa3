"""Lays lettering into a dome or a sphere as if it stood on a flat screen, so that the viewer sees it undistorted.

In a sphere that screen is straight ahead. A dome's audience faces the bottom of the frame, so there it is halfway up.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.plan.projections import offsets_of, pixel_angle
from zoomer.scene.records import Projection, Size

# Degrees. The width is about what a phone or a headset shows without a turn of the head. In a dome the screen then
# reaches from 20 degrees above the horizon, which is clear of the heads in front, to 64.
_WIDTH, _SHAPE, _DOME_TILT = 72, 16 / 9, 48


class TextPlane(NamedTuple):
    """The screen for a frame of this size. In its middle, its pixels are as large as the frame's."""

    projection: Projection
    frame: Size

    @property
    def size(self) -> Size:
        width = 2 * math.tan(math.radians(_WIDTH / 2)) / pixel_angle(self.frame)
        return Size(math.ceil(width), math.ceil(width / _SHAPE))

    def warped(self, left: int, top: int, rgba: NDArray[np.uint8]) -> tuple[int, int, NDArray[np.uint8]]:
        """Returns the left, the top and the pixels in the frame, for premultiplied pixels at a place on the screen."""
        column, row, indices, weights = _lookup(self, left, top, Size(rgba.shape[1], rgba.shape[0]))
        pixels = np.pad(rgba, [(1, 1), (1, 1), (0, 0)]).reshape(-1, rgba.shape[2])
        total = sum(pixels[index] * weight[..., None] for index, weight in zip(indices, weights, strict=True))
        return column, row, np.rint(total).astype(np.uint8)

    def places_of(self, rows: range, columns: range) -> NDArray[np.complex128]:
        """Returns where pixels of the frame lie on the screen, as its column + i row; NaN if they face away from it."""
        offsets = offsets_of(self.projection, self.frame, rows, columns)
        right, up, ahead = 2 * offsets.real, 2 * offsets.imag, 1 - abs(offsets) ** 2  # a direction, of any length
        tilt = math.radians(_DOME_TILT) if self.projection == "dome" else 0.0
        up, ahead = up * math.cos(tilt) + ahead * math.sin(tilt), ahead * math.cos(tilt) - up * math.sin(tilt)
        distance = np.where(ahead > 0, ahead, np.nan) * pixel_angle(self.frame)
        return np.asarray(right / distance - 1j * (up / distance) + complex(*self.size) / 2 - (0.5 + 0.5j))


@functools.lru_cache(maxsize=4)
def _lookup(
    plane: TextPlane, left: int, top: int, size: Size
) -> tuple[int, int, list[NDArray[np.intp]], list[NDArray[np.float32]]]:
    """Finds the part of the frame that shows a rectangle of the screen, and how to interpolate it bilinearly.

    Returns its left and top; and four indices into the rectangle, with a border of one pixel, and their weights.
    """

    def positions(rows: range, columns: range) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        places = np.nan_to_num(plane.places_of(rows, columns) - complex(left - 1, top - 1), nan=-1e9)
        return places.real, places.imag

    # A coarse look at the whole frame finds the part. No pixel of the frame spans three of the screen's.
    step = max(1, plane.frame.height // 128)
    x, y = positions(range(0, plane.frame.height, step), range(0, plane.frame.width, step))
    near = (abs(x - size.width / 2) < size.width / 2 + 3 * step) & (
        abs(y - size.height / 2) < size.height / 2 + 3 * step
    )
    rows, columns = (
        range(length)[max(0, found.min(initial=length) - 1) * step : (found.max(initial=0) + 2) * step] or range(1)
        for length, found in zip(plane.frame[::-1], np.nonzero(near), strict=True)
    )
    x, y = (np.clip(part, 0, side + 1 - 1e-9) for part, side in zip(positions(rows, columns), size, strict=True))
    first, x, y = y.astype(np.intp) * (size.width + 2) + x.astype(np.intp), x % 1, y % 1
    indices = [first, first + 1, first + size.width + 2, first + size.width + 3]
    weights = [(across * down).astype(np.float32) for down in (1 - y, y) for across in (1 - x, x)]
    return columns.start, rows.start, indices, weights
