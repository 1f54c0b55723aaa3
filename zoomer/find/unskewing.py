"""The stretch of a dive at each depth, which keeps the pictures on its way unskewed. A depth is log2 of a zoom."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.find.structure import SAMPLES_A_DOUBLING, Structure
from zoomer.find.tempo import Leg

# In doublings. The skew differs across a wide view, and a quick change of stretch looks like a wobble.
_SMOOTHING = 3
_SHORTEST_LEG = 3.5
_UNEXPLAINED = 24  # for a stretch that the orbit does not explain; a skew comes from its first steps, so it shows early

_NOTICED = 0.1  # a difference of logarithms: a circle then has axes that differ by a tenth


class Unskewing:
    """Leads from no stretch at the depth `start` to the stretch `last`, by way of what each view needs."""

    def __init__(self, structure: Sequence[Structure], start: float, last: Stretch) -> None:
        self._start, self._last = start, last
        self._needed = np.array([view.stretch.logarithm for view in structure] or [0j])

    def cut(self, leg: Leg) -> list[Leg]:
        """Halves a leg again and again while the stretch changes in it, so that keyframes can follow the change."""
        logarithms = np.array([self._logarithm(depth) for depth in np.linspace(leg.start, leg.end, 17)])
        if leg.end - leg.start < 2 * _SHORTEST_LEG or max(abs(logarithms - logarithms[0])) < _NOTICED:
            return [leg]
        middle, seconds = (leg.start + leg.end) / 2, leg.seconds / 2
        return [*self.cut(Leg(leg.start, middle, seconds)), *self.cut(leg._replace(start=middle, seconds=seconds))]

    def at_ends(self, legs: Sequence[Leg]) -> list[Stretch]:
        """Returns a stretch for the end of each leg. One that would hardly differ from the next is the same."""
        stretches = [self._last]
        for leg in reversed(legs[:-1]):
            wanted = self._logarithm(leg.end)
            own = Stretch(float(f"{math.exp(abs(wanted)):.3g}"), math.degrees(cmath.phase(wanted)) / 2).rounded()
            near = (one for one in (stretches[-1], NO_STRETCH) if abs(wanted - one.logarithm) < _NOTICED)
            stretches.append(next(near, own))
        return stretches[::-1]

    def _logarithm(self, depth: float) -> complex:
        middle = min(max(round(depth * SAMPLES_A_DOUBLING), 0), len(self._needed) - 1)
        reach = _SMOOTHING * SAMPLES_A_DOUBLING // 2
        needed = self._needed[max(middle - reach, 0) : middle + reach + 1].mean()
        rest = self._last.logarithm - self._needed[-1]
        return complex(needed + rest * min((depth - self._start) / _UNEXPLAINED, 1))
