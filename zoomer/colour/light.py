"""Linear light as it is kept for each sample, and its way to the sRGB values of a frame."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zoomer.palette.table import to_srgb

WHITE = 65535
# Red, green, blue and transparency, so that a sample is one 64-bit word. The colours are those over black, and the
# transparency is 1 - alpha: what writes only colours leaves a sample opaque, and all four are filtered alike.
CHANNELS = 4
DITHER_SIDE = 64

Light = NDArray[np.uint16]  # the last axis holds the channels
Words = NDArray[np.uint64]  # the same, with a sample's channels in one word
Frame = NDArray[Any]  # height x width x 3 in sRGB, as uint8 or uint16; or x 4, with straight alpha


class Transfer(NamedTuple):
    """A pixel's value is levels[light] + dither[y, x], without its lower byte if the frame has 8 bits."""

    levels: NDArray[np.uint16]
    dither: NDArray[np.uint16]


def to_light(linear: ArrayLike) -> Light:
    """Returns the light of red, green and blue between 0 and 1."""
    values = np.asarray(linear)
    light = np.zeros((*values.shape[:-1], CHANNELS), np.uint16)
    light[..., :3] = np.clip(values, 0, 1) * WHITE + 0.5
    return light


@functools.cache
def transfer_for(dtype: str) -> Transfer:
    """Returns the tables that turn light into the values of a frame of this type."""
    srgb = to_srgb(np.arange(WHITE + 1) / WHITE)
    if dtype == "uint16":
        return Transfer(np.rint(srgb * WHITE).astype(np.uint16), np.zeros((DITHER_SIDE, DITHER_SIDE), np.uint16))
    # The pattern is that of the plastic number's low-discrepancy sequence, and the same in every frame.
    # It stays a little short of half a level, so that a colour which 8 bits can hold comes out pure.
    y, x = np.indices((DITHER_SIDE, DITHER_SIDE))
    pattern = (x * 0.7548776662 + y * 0.5698402910) % 1
    return Transfer(np.rint(srgb * 255 * 256).astype(np.uint16), (12 + 232 * pattern).astype(np.uint16))
