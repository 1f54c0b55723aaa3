"""What a caller asks of a film's file, and what it gives to fill it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import numpy as np

Frame: TypeAlias = "np.ndarray"  # sRGB, height x width x 3 or, with straight alpha, x 4; uint8 or uint16


class RawRows(NamedTuple):
    """The escape data at the middles of the pixels in some whole rows."""

    counts: "np.ndarray"  # negative inside
    smooth: "np.ndarray"
    # The distance estimate, in pixels: a vector x + iy, with y down, that points away from the set. It is 0 inside.
    distances: "np.ndarray | None" = None


class RawData(NamedTuple):
    limit: int
    rows: Iterable[RawRows]  # from the top down; those of a still are computed as they are read, to save memory


@dataclass(frozen=True)
class Encoding:
    size: tuple[int, int]  # width, height
    fps: Fraction = Fraction(30)
    quality: Literal["draft", "standard", "high"] = "standard"
    codec: Literal["h264", "h265", "av1", "vp9", "prores"] | None = None  # None: the usual one for the ending
    bits: Literal[8, 10] = 8
    soundtrack: Path | None = None
    title: str = ""
    scene: str = ""  # any text, which `metadata.embedded_scene` gives back exactly
    length: Fraction | None = None  # seconds, of the whole film; without it, the sound is not faded
    fade: Fraction = Fraction(0)  # seconds, of the sound at each end
    max_size: int | None = None  # bytes
    soundtrack_start: Fraction = Fraction(0)  # seconds into the song
    transparent: bool = False  # whether the frames should have alpha, if the format can hold it
    is_sphere: bool = False  # whether to tag it as 360-degree video
