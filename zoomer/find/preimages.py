"""Orbits run backwards, which finds a nucleus of a chosen kind without a search.

A point is carried as its offset from a known orbit Z, so 53 bits do at any depth: one step back, Z + offset
becomes +-sqrt(Z^2 + offset) for z^2 + c. A fold leaves a part of the plane uncovered, so there a point may have no
preimage.
"""

import cmath
import math
from collections.abc import Container
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc

from zoomer.common.formulas import Fold, Step
from zoomer.common.stretch import coordinates
from zoomer.find.effort import Effort
from zoomer.find.precision import bits_for, magnitude, to_mpc
from zoomer.find.records import Target

_STEP_COST, _GENERAL_STEP_COST = 6, 40  # in multiplications, for z^2 + c and for other formulas
_SETTLED = 1e30  # once dz/dz_1 is this large, its ratio to dz/dc no longer changes
_GUARD_BITS = 72


class NoPreimageError(Exception):
    """No point leads to this one."""


class Preimage(NamedTuple):
    """A point whose orbit lands on 0 after so many steps, and spreads 2^growth times on the way."""

    z: mpc
    steps: int
    growth: float = 0.0


class Cycle:
    """The orbit of a minibrot's nucleus. Use it in a gmpy2 context of 53 bits."""

    def __init__(self, minibrot: Target, effort: Effort) -> None:
        self.period = minibrot.period
        self._formula = minibrot.formula
        self._effort = effort
        self._orbit = [mpc(0)]
        roughly, is_quadratic = gmpy2.context(precision=53).plus, self._formula.is_quadratic
        with gmpy2.context(precision=bits_for(minibrot.zoom)):
            self._c, z = to_mpc(minibrot.centre), mpc(0)
            for batch in effort.batches(1, self.period, 1):
                for n in batch:
                    z = z * z + self._c if is_quadratic else self._formula.step_at(n - 1).apply(z, self._c)[0]
                    self._orbit.append(roughly(z))
        self._orbit.append(mpc(0))

    def at(self, step: int) -> mpc:
        return self._orbit[step]

    def preimages(self, end: Preimage, steps: int, flips: Container[int] = ()) -> list[Preimage]:
        """Returns the points near 0 that follow the orbit for so many steps to `end`, from right to left.

        At the steps `flips` they are on the other side of 0 from the orbit. Raises NoPreimageError if there is none.
        """
        offset, growth = self._back(end.z, steps, flips)
        step = self._formula.steps[0]
        found = sorted(_preimages(step, offset), key=lambda z: (z.real, z.imag), reverse=True)
        growth += end.growth + math.log2(step.power) + (step.power - 1) * magnitude(found[0])
        return [Preimage(z, end.steps + steps, growth) for z in found]

    def nucleus_through(self, end: Preimage) -> tuple[mpc, float]:
        """Estimates the c whose orbit follows this one for a period to `end`, with log2 of its error's bound."""
        offset, growth = self._back(end.z, self.period, ())
        one, unit = mpc(1), mpc(1j)
        across, up, right, upright = one, unit, one, unit  # the derivatives by c and by z_1, along their two axes
        for n in range(1, self.period):
            _, across, up, right, upright = self._formula.step(self._orbit[n], 0, across, up, right, upright, n=n)
            across, up = across + one, up + unit
            if abs(right) > _SETTLED:
                break
        moves = [coordinates(change, across, up) for change in (right, upright)]  # of c, to move z_1 by 1 and by i
        if None in moves:
            raise NoPreimageError
        growth += end.growth - max(map(magnitude, moves))
        move = offset.real * moves[0] + offset.imag * moves[1]
        with gmpy2.context(precision=max(0, math.ceil(growth)) + _GUARD_BITS):
            return self._c + move, -growth - 1

    def _back(self, z: mpc, steps: int, flips: Container[int]) -> tuple[mpc, float]:
        """Runs z back by so many steps. Returns its offset from Z_1, and log2 of the growth between the two."""
        orbit, offset, slope, is_quadratic = self._orbit, z - self._orbit[steps], mpc(1), self._formula.is_quadratic
        for batch in self._effort.batches(1, steps, _STEP_COST if is_quadratic else _GENERAL_STEP_COST):
            for taken in batch:
                n = steps - taken
                near = orbit[n]
                if is_quadratic:  # the same as below, in a quarter of the time
                    z = near * gmpy2.sqrt(1 + offset / (near * near))
                    offset = -z - near if n in flips else offset / (z + near)
                    slope *= z + z
                else:
                    step = self._formula.step_at(n)
                    offset = _offset_before(step, near, offset, n in flips)
                    slope *= math.prod([near + offset] * (step.power - 1), start=step.power)
        return offset, magnitude(slope)


def _offset_before(step: Step, near: mpc, offset: mpc, flips: bool) -> mpc:
    """Undoes a step for an offset from the image of `near`. Takes the nearest preimage, or else the farthest."""
    if not near:
        raise NoPreimageError
    (base,) = step.before.apply(near)
    raised = math.prod([base] * step.power)
    image, change = step.after.apply(raised, offset)  # a mirror undoes itself
    if not flips:
        share = change / raised
        root = complex(_root(1 + share, step.power))
        # This is base x (root - 1), with no digits lost.
        _, earlier = step.before.apply(near, base * share / sum(root**k for k in range(step.power)))
        if _same_side(step.before, near, near + earlier) and _same_side(step.after, raised, raised + change):
            return earlier
    return (max if flips else min)((z - near for z in _preimages(step, image + offset)), key=abs)


def _root(value: mpc, power: int) -> mpc:
    """Returns the principal root. gmpy2's own power is correctly rounded, which takes far longer."""
    if power == 2:
        return gmpy2.sqrt(value)
    size = abs(value)
    return gmpy2.rootn(size, power) * complex(value / size) ** (1 / power) if size else value


def _same_side(fold: Fold, one: mpc, other: mpc) -> bool:
    return fold.signs(one.real, one.imag) == fold.signs(other.real, other.imag)


def _preimages(step: Step, image: mpc) -> list[mpc]:
    """Returns all z that a step without c takes to `image`, or raises NoPreimageError."""
    turns = [cmath.rect(1, math.tau * k / step.power) for k in range(step.power)]
    roots = [_root(raised, step.power) * turn for raised in _unfolded(step.after, image) for turn in turns]
    if found := [z for root in roots for z in _unfolded(step.before, root)]:
        return found
    raise NoPreimageError


def _unfolded(fold: Fold, image: mpc) -> list[mpc]:
    """Returns all z that a fold takes to `image`."""
    mirrors = (mpc(real * image.real, imag * image.imag) for real in (1, -1) for imag in (1, -1))
    return [z for z in mirrors if fold.apply(z)[0] == image]
