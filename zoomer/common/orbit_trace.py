"""One point's orbit, step by step, for people to read.

The arithmetic is decimal, so that a typed number is met exactly: 1.2 + 1.6i lies on the circle |z| = 2,
not just beyond it. A bound on the rounding error is carried along, and decides how many digits are needed.
"""

import decimal
from collections.abc import Iterator
from decimal import Decimal
from itertools import cycle, islice
from typing import NamedTuple

from zoomer.common.decimals import ROUGH, Point, context
from zoomer.common.formulas import QUADRATIC, Fold, Formula
from zoomer.common.formulas import Step as FormulaStep

_SPARE_DIGITS = 40
_SOUND_DIGITS = 12  # of each z that is handed out


class Step(NamedTuple):
    z: Point
    modulus: Decimal
    escaped: bool  # at this step or an earlier one
    exact: bool  # no digit of z has been rounded away


def trace_orbit(start: Point, constant: Point, formula: Formula = QUADRATIC) -> Iterator[Step]:
    """z_0 = start, z_1, z_2 and so on under a formula. The caller must stop soon after the escape."""
    places = max(0, *(-int(part.as_tuple().exponent) for part in (*start, *constant)))
    digits, done = formula.power * places + _SPARE_DIGITS, 0
    while True:
        for step in islice(_sound_steps(start, constant, formula, digits, places), done, None):
            done += 1
            yield step
        digits *= 2  # a chaotic orbit uses up digits as it goes


def _sound_steps(z: Point, constant: Point, formula: Formula, digits: int, places: int) -> Iterator[Step]:
    """The orbit for as long as so many digits leave no doubt of its values and of its escape."""
    fine = context(digits)
    error, escaped = Decimal(0), False  # the error bounds the distance from z to the true value
    for step in cycle(formula.steps):
        exact = not fine.flags[decimal.Inexact]
        norm = fine.add(fine.multiply(z.re, z.re), fine.multiply(z.im, z.im))
        following = _stepped(z, constant, step, fine)
        with decimal.localcontext(ROUGH):
            modulus = (+norm).sqrt()
            if error > max(modulus, Decimal(1).scaleb(-places)).scaleb(-_SOUND_DIGITS):
                return
            power, rounding = step.power, Decimal(fine.flags[decimal.Inexact]).scaleb(2 - digits)
            if not escaped and abs(norm - 4) < (2 * modulus + error) * error + norm * rounding:
                return
            # No fold takes two points further apart.
            error *= power * (modulus + error) ** (power - 1)
            error += (power * modulus**power + abs(constant.re) + abs(constant.im)) * rounding
        escaped = escaped or norm > 4
        yield Step(z, modulus, escaped, exact)
        z = following


def _stepped(z: Point, constant: Point, step: FormulaStep, fine: decimal.Context) -> Point:
    """Does what `Step.apply` does, in decimals."""

    def folded(z: Point, fold: Fold) -> Point:
        return Point(*(part.copy_negate() if sign < 0 else part for part, sign in zip(z, fold.signs(*z), strict=True)))

    raised = z = folded(z, step.before)
    for _ in range(step.power - 1):
        real = fine.subtract(fine.multiply(raised.re, z.re), fine.multiply(raised.im, z.im))
        raised = Point(real, fine.fma(raised.re, z.im, fine.multiply(raised.im, z.re)))
    return Point(*map(fine.add, folded(raised, step.after), constant))
