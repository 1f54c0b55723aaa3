"""Quick pictures of a formula's whole set, for choosing steps by eye. They use numpy, so nothing is compiled."""

import numpy as np
from numpy.typing import NDArray

from zoomer.colour import Frame
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor
from zoomer.scene import Scene, Size

_LIMIT = 64  # iterations; at a few hundred pixels more would hardly change the outline
_BAILOUT = 256.0
# The page's own colours by the logarithm of the count, from its background to its accent and beyond.
_SHADES = np.array([(8, 9, 11), (16, 19, 26), (53, 80, 110), (242, 179, 91), (255, 244, 224)])
_INSIDE = (0, 0, 0)


def sketch_of(scene: Scene, size: Size, monitor: Monitor) -> Frame:
    """Draws the set of all c in the scene's first view, as a dark shape with a bright edge."""
    first = scene.keyframes[0]
    across, down = (np.arange(side) + 0.5 - side / 2 for side in size)
    pitch = 4 / float(first.zoom_for(size)) / min(size)
    points = complex(first.centre) + pitch * (across + 1j * down[:, None] * (1 if scene.flip else -1))
    counts = _smooth_counts(points.ravel(), scene.formula, monitor).reshape(points.shape)
    shade = np.log(np.clip(counts, 1, _LIMIT)) / np.log(_LIMIT) * (len(_SHADES) - 1)
    colours = np.stack([np.interp(shade, range(len(_SHADES)), channel) for channel in _SHADES.T], axis=-1)
    return np.where(np.isnan(counts)[..., None], _INSIDE, colours).round().astype(np.uint8)


def _smooth_counts(c: NDArray[np.complex128], formula: Formula, monitor: Monitor) -> NDArray[np.float64]:
    """Returns a smooth count for each point, or NaN for one that does not escape."""
    counts, pixels, z = np.full(len(c), np.nan), np.arange(len(c)), np.zeros_like(c)
    for n in range(_LIMIT):
        monitor.check()
        (z,) = formula.step(z, c, n=n)
        size = np.abs(z)
        gone = size >= _BAILOUT
        counts[pixels[gone]] = n - np.log(np.log(size[gone]) / np.log(_BAILOUT)) / np.log(formula.step_at(n).power)
        pixels, z, c = pixels[~gone], z[~gone], c[~gone]
    return counts
