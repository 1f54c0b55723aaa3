"""Frames with straight alpha, as planar Y'CbCr and alpha for ProRes 4444 and VP9."""

import numpy as np

from zoomer.common.jit.compiler import kernel
from zoomer.video.ycbcr import BLUE, GREEN, RED, planes

# Pixels. On a one-coloured outside, this halves the error at the edge. Twice as many gain only a tenth more, and show
# as a wider halo in a player that ignores alpha.
_BLEED = 2


def planes_with_alpha(frame: np.ndarray, subsampled: bool) -> np.ndarray:
    """Returns Y', Cb, Cr and alpha, one after the other: 8 bits from uint8, 10 bits from uint16."""
    white, step = np.iinfo(frame.dtype).max, 1 if frame.dtype == np.uint8 else 4
    alpha = (frame[..., 3] * np.float32((256 * step - 1) / white) + np.float32(0.5)).astype(frame.dtype)
    if subsampled:
        colours = np.ascontiguousarray(frame[..., :3])
        _bleed(np.ascontiguousarray(frame), colours)
        return np.concatenate([planes(colours, chroma_rows=2), alpha.ravel()])
    red, green, blue = (frame[..., channel] * np.float32(step / white) for channel in range(3))
    luma, black, grey = RED * red + GREEN * green + BLUE * blue, 16 * step + 0.5, 128 * step + 0.5
    parts = black + 219 * luma, grey + 112 / (1 - BLUE) * (blue - luma), grey + 112 / (1 - RED) * (red - luma)
    return np.concatenate([*(part.astype(frame.dtype) for part in parts), alpha], axis=None)


@kernel
def _bleed(frame: np.ndarray, colours: np.ndarray) -> None:
    """Gives transparent pixels the mean colour of the visible ones near them.

    They are black otherwise, which halved chroma and lossy coding would smear into the edge as a dark fringe.
    """
    height, width, _ = frame.shape
    for y in range(height):
        for x in range(width):
            if frame[y, x, 3]:
                continue
            red = green = blue = total = 0.0
            for row in range(max(y - _BLEED, 0), min(y + _BLEED + 1, height)):
                for column in range(max(x - _BLEED, 0), min(x + _BLEED + 1, width)):
                    if frame[row, column, 3]:
                        weight = frame[row, column, 3] / ((row - y) ** 2 + (column - x) ** 2)
                        red, green = red + weight * frame[row, column, 0], green + weight * frame[row, column, 1]
                        blue, total = blue + weight * frame[row, column, 2], total + weight
            if total:
                colours[y, x, 0], colours[y, x, 1] = int(red / total + 0.5), int(green / total + 0.5)
                colours[y, x, 2] = int(blue / total + 0.5)
