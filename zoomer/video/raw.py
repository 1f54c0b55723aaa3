"""Frames that carry each pixel's escape data, for a format that stores them beside the colours."""

import numpy as np

from zoomer.video.encoding import RawData


class RawFrame(np.ndarray):
    """A frame like any other, with its escape data attached. Copies and slices do not have them."""

    raw: RawData

    @classmethod
    def of(cls, frame: np.ndarray, raw: RawData) -> "RawFrame":
        result = frame.view(cls)
        result.raw = raw
        return result
