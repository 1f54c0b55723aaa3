"""Shows one grid's samples in several places of a symmetric picture: the lamp is turned back, and then the light on."""

from dataclasses import replace

import numpy as np

from zoomer.colour.light import Words
from zoomer.colour.shader import Shading, Shadings
from zoomer.common.jit.compiler import kernel
from zoomer.escape.records import SIDE

_BLOCK = 8  # samples in a line of the processor's cache


def turned_back(shadings: Shadings, quarters: int) -> Shadings:
    """Returns the shadings for samples that will be shown after some quarter turns to the left.

    Without a lamp, that is the very same object.
    """

    def turned(shading: Shading) -> Shading:
        if not shading.lamp:
            return shading
        direction = complex(shading.lamp.x, shading.lamp.y) * (1, -1j, -1, 1j)[quarters]
        return replace(shading, lamp=shading.lamp._replace(x=direction.real, y=direction.imag))

    return tuple(map(turned, shadings)) if quarters and any(shading.lamp for shading in shadings) else shadings


@kernel
def turn_grid(light: Words, side: int, quarters: int, result: Words) -> None:
    """Turns the first side x side samples of a whole grid by 1 to 3 quarters to the left."""
    if quarters == 2:
        length = (side - 1) * SIDE + side
        for k in range(length):
            result[np.uint64(k)] = light[np.uint64(length - 1 - k)]
        return
    first, across, down = (side - 1, SIDE, -1) if quarters == 1 else ((side - 1) * SIDE, -SIDE, 1)
    for left in range(0, side, _BLOCK):  # in strips, so that the rows which are read stay in the cache
        left = min(left, side - _BLOCK)
        for y in range(side):
            for x in range(left, left + _BLOCK):
                result[np.uint64(y * SIDE + x)] = light[np.uint64(first + x * across + y * down)]
