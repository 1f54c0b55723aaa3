"""Where the pixels of a dome or a sphere lie in the plane.

The direction at the angle t from the dive's axis and the azimuth f shows the offset tan(t / 2) e^(if), in units of half
a flat view's shorter side. That map is stereographic, so a small circle of directions shows a circle of the plane.
"""

import math

import numpy as np
from numpy.typing import NDArray

from zoomer.scene.records import Projection, Size

Floats = NDArray[np.float64]
Offsets = NDArray[np.complex128]


def pixel_angle(size: Size) -> float:
    """Returns the radians from one row of pixels to the next. In both projections the height spans half a turn."""
    return math.pi / size.height


def angles_of(projection: Projection, size: Size, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Returns the radians right of and above the frame's middle, for the middles of these pixels."""
    across = (math.pi if projection == "dome" else 2 * math.pi) / size.width
    return (columns + 0.5 - size.width / 2) * across, (size.height / 2 - 0.5 - rows) * pixel_angle(size)


def offsets_of(projection: Projection, size: Size, rows: range, columns: range) -> Offsets:
    """Returns the offsets that the middles of a rectangle of pixels show, y up; NaN beyond a dome's rim."""
    right, up = angles_of(projection, size, np.array(rows, float)[:, None], np.array(columns, float))
    if projection == "dome":
        angle = np.hypot(right, up)
        gain = np.sinc(angle / (2 * math.pi)) / (2 * np.cos(angle / 2))  # tan(t / 2) / t
        return np.where(angle <= math.pi / 2, (right + 1j * up) * gain, np.nan)
    # cos(t / 2)^2, in a form that keeps its digits straight behind the viewer
    ahead = np.sin(up / 2) ** 2 + np.cos(up) * np.cos(right / 2) ** 2
    return np.asarray((np.cos(up) * np.sin(right) + 1j * np.sin(up)) / (2 * ahead))


def pixel_sizes(size: Size, offsets: Offsets) -> Floats:
    """Returns how much of the plane a pixel's angle spans at these offsets, in their unit."""
    return np.asarray(pixel_angle(size) / 2 * (1 + abs(offsets) ** 2))


def farthest_offset(projection: Projection, size: Size) -> float:
    """Returns the length of the longest offset that a pixel shows. A sphere has it at the middle of its edge."""
    if projection == "dome":
        return 1.0
    return abs(offsets_of(projection, size, range(size.height // 2, size.height // 2 + 1), range(1)).item())
