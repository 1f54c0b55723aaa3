"""One curve from smooth count to palette position, for a whole film."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Curve(NamedTuple):
    """Straight pieces between knots; the first and the last go on for ever."""

    counts: NDArray[np.float64]
    cycles: NDArray[np.float64]

    def positions(self, counts: NDArray[np.float64]) -> NDArray[np.float64]:
        piece = np.searchsorted(self.counts[1:-1], counts)
        gain = (self.cycles[piece + 1] - self.cycles[piece]) / (self.counts[piece + 1] - self.counts[piece])
        return self.cycles[piece] + gain * (counts - self.counts[piece])


def straight_curve(iterations_a_cycle: float) -> Curve:
    return Curve(np.array([0.0, iterations_a_cycle]), np.array([0.0, 1.0]))
