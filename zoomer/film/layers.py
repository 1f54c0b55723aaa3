"""Finished pieces of lettering and artwork, which can be laid over frames on any machine."""

import functools
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import Frame

_BAND_PIXELS = 1 << 18  # that are turned into floats at a time; all of a poster's would take gigabytes
_MOST_KEPT_PIXELS = 1 << 24  # a title in 8K has fewer
_FAINT = 25  # of 255

Box = tuple[int, int, int, int]  # left, top, right and bottom, in pixels
Shares = NDArray[np.floating] | float  # from 0 to 1


class Layer(NamedTuple):
    """Part of a frame. It is kept compressed, as a film may have thousands and a cluster is sent them all."""

    left: int
    top: int
    width: int
    height: int
    pixels: bytes  # RGBA of 8 bits, with the colours already multiplied by alpha

    @classmethod
    def of(cls, left: int, top: int, rgba: NDArray[np.uint8]) -> "Layer":
        return cls(left, top, rgba.shape[1], rgba.shape[0], zlib.compress(rgba.tobytes(), 1))

    def visible_box(self) -> Box:
        """Returns the part of the frame that it plainly covers, without the faint fringe of a shade."""
        visible = np.concatenate([rgba[..., 3] > _FAINT for rgba in self._bands()])
        columns, rows = (np.flatnonzero(visible.any(axis)).tolist() or [0] for axis in (0, 1))
        return self.left + columns[0], self.top + rows[0], self.left + columns[-1] + 1, self.top + rows[-1] + 1

    def area_in(self, frame: Frame) -> Frame:
        return frame[self.top : self.top + self.height, self.left : self.left + self.width]

    def lay_over(self, frame: Frame, opacity: float = 1.0) -> None:
        """Changes the frame."""
        area, scale = self.area_in(frame), np.float32(opacity / 255)
        for rgba in self._bands():
            blend(area[: len(rgba)], rgba[..., :3] * scale, rgba[..., 3:] * scale)
            area = area[len(rgba) :]

    def _bands(self) -> Iterable[NDArray[np.uint8]]:
        """Returns its rows, a few at a time. They are kept for the next frame, unless they are a poster's."""
        return (_kept_bands if self.width * self.height <= _MOST_KEPT_PIXELS else _inflated_bands)(self)


def blend(area: Frame, colours: Shares, alpha: Shares) -> None:
    """Lays colours, which are already multiplied by their alpha, over part of a frame with or without alpha."""
    white = np.float32(np.iinfo(area.dtype).max)
    if area.shape[2] == 3:
        area[...] = area * np.asarray(1 - alpha, np.float32) + (colours * white + np.float32(0.5))
        return
    behind = area[..., 3:] / white * (1 - alpha)
    total = behind + alpha
    area[..., :3] = np.minimum((area[..., :3] * behind + colours * white) / np.maximum(total, 1e-9) + 0.5, white)
    area[..., 3:] = total * white + 0.5


def bands(area: Frame) -> Iterator[slice]:
    """Yields the rows of an area, a few at a time."""
    step = max(1, _BAND_PIXELS // max(area.shape[1], 1))
    return (slice(top, top + step) for top in range(0, len(area), step))


def _inflated_bands(layer: Layer) -> Iterator[NDArray[np.uint8]]:
    inflater, rest = zlib.decompressobj(), layer.pixels
    while band := inflater.decompress(rest, 4 * layer.width * max(1, _BAND_PIXELS // layer.width)):
        rest = inflater.unconsumed_tail
        yield np.frombuffer(band, np.uint8).reshape(-1, layer.width, 4)


@functools.lru_cache(maxsize=3)  # the inset and two captions
def _kept_bands(layer: Layer) -> list[NDArray[np.uint8]]:
    return list(_inflated_bands(layer))
