"""The cycle that an orbit has fallen into, if that is certain."""

import math
from collections import deque
from typing import NamedTuple

from zoomer.common.decimals import ORIGIN, Point
from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.orbit_trace import Step
from zoomer.common.stretch import coordinates

_LONGEST_PERIOD = 1000
_NEAR = 0.2  # a period is tried if z has come back so closely
_NEWTON_STEPS = 30
_ROUNDING = 1e-14  # more than doubles lose in a step, of z and of the constant


class Cycle(NamedTuple):
    points: tuple[complex, ...]
    entry: int | None  # the first n with z_n exactly on it; None if the orbit only closes in


class CycleFinder:
    """Is shown each step of a bounded orbit in turn."""

    def __init__(self, start: Point, constant: Point, formula: Formula = QUADRATIC) -> None:
        self._formula = formula
        self._from_zero = start == ORIGIN and not formula.has_creases and not formula.is_hybrid
        self._exact_so_far = True
        self._constant = complex(constant)
        self._exact: dict[tuple[Point, int], int] = {}  # n by z_n and its phase
        self._phase = -1  # of the latest z
        self._latest: deque[complex] = deque(maxlen=_LONGEST_PERIOD + 1)
        self._landed: Cycle | None = None

    def add(self, step: Step) -> None:
        self._latest.append(complex(step.z))
        self._phase = (self._phase + 1) % len(self._formula.steps)
        self._exact_so_far &= step.exact  # an orbit that does not repeat soon has too many digits to stay so
        if self._exact_so_far and not self._landed:
            if (step.z, self._phase) in self._exact:
                entry = self._exact[step.z, self._phase]
                self._landed = Cycle(tuple(complex(z) for z, _ in list(self._exact)[entry:]), entry)
            self._exact.setdefault((step.z, self._phase), len(self._exact))

    def cycle(self) -> Cycle | None:
        if self._landed:
            return self._landed
        z, *earlier = reversed(self._latest)
        steps = self._formula.steps
        from_here = Formula(steps=steps[self._phase :] + steps[: self._phase])
        for period in range(len(steps), len(earlier) + 1, len(steps)):
            if abs(z - earlier[period - 1]) < _NEAR and (
                points := _attracting_cycle(from_here, z, self._constant, period, self._from_zero)
            ):
                return Cycle(points, None)
        return None


def _attracting_cycle(
    formula: Formula, z: complex, constant: complex, period: int, from_zero: bool
) -> tuple[complex, ...]:
    """The cycle near z, if a disc round it is mapped into itself.

    The disc must hold z, except for the orbit of 0 under one step without creases: any attracting cycle attracts
    that (Fatou).
    """
    root = z
    for _ in range(_NEWTON_STEPS):
        image, slope, upright = root, 1 + 0j, 1j
        for n in range(period):
            image, slope, upright = formula.step(image, constant, slope, upright, n=n)
        if not math.hypot(slope.real, slope.imag) < 1:
            return ()
        root -= coordinates(image - root, slope - 1, upright - 1j) or 0
    points = [root]
    radius = first_radius = (0 if from_zero else abs(z - root)) + 1e6 * _ROUNDING
    for n in range(period):
        radius = radius * _secant(abs(points[-1]), radius, formula.step_at(n).power) + _ROUNDING
        points += formula.step(points[-1], constant, n=n)
    if not radius + abs(points[-1] - root) < first_radius:
        return ()
    # An orbit that spirals in comes back closely only after several rounds.
    rounds = range(len(formula.steps), period, len(formula.steps))
    least = next((n for n in rounds if abs(points[n] - root) < 1e3 * _ROUNDING), period)
    return tuple(points[:least])


def _secant(size: float, radius: float, power: int) -> float:
    """((size + radius)^power - size^power) / radius, which never overflows with an error."""
    total = lower = 1.0
    for _ in range(power - 1):
        lower *= size
        total = total * (size + radius) + lower
    return total
