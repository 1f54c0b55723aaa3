"""What an output can ask of a film's frames beyond what the scene says."""

from fractions import Fraction
from typing import NamedTuple, Protocol

from zoomer.colour.light import Frame


class Margin(Protocol):
    """Surrounds each picture, as axes do. It is pickled with the film."""

    def around(self, picture: Frame, time: Fraction) -> Frame:
        """Returns a larger frame that holds the picture."""


class Extras(NamedTuple):
    alpha: bool = False  # whether frames have a fourth channel; without it, a transparent inside is black
    escape_data: bool = False  # whether each frame is a RawFrame
    margin: Margin | None = None


NO_EXTRAS = Extras()
