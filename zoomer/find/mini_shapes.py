"""A mini's nucleus, and the view that shows it upright and unskewed, for formulas other than z^2 + c.

Over one period, z -> L (g(z) + B dc), where g is the first step without c. L, the derivative by z_1, only scales,
turns and perhaps mirrors. B is any 2 x 2 matrix, and is the skew (Claude Heiland-Allen, "At the helm of the Burning
Ship"). So u = g(z) + B dc follows u -> g(L u) + B dc: the first step's own set, but for what L does to its folds.
"""

import cmath
import math
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc

from zoomer.common.decimals import context, exp2
from zoomer.common.formulas import Formula, Step
from zoomer.common.stretch import coordinates, parts_of
from zoomer.find.effort import Effort
from zoomer.find.precision import magnitude, to_mpc, to_point
from zoomer.find.records import Target
from zoomer.plan import View, point_in_view
from zoomer.scene import limits

_NEWTON_STEPS, _FREE_STEPS = 24, 3  # in all, and before each has to be shorter than the last
_SPARE_BITS = 72  # of working precision, below the mini's size
_SPARE_PLACES = 15  # of the result, likewise
_MOST_BEND = 0.95  # of a period, by that of the bulb of period 2, which bends least of all bulbs
_STEP_COST = 40
_HIDDEN_COST = 3e6  # far above the true cost: where many minis are hidden, the view is one of chaos
_LOOKS_ROUND, _LEAST_CLEAR = 4, 2  # points round a mini, and how many of them must escape
_LIKENESS_STEPS = 12
_LIKENESS_POINTS = np.array([complex(x, y) / 4.1 for x in range(-8, 9) for y in range(-8, 9) if 4 < x * x + y * y < 70])


class _Period(NamedTuple):
    by_c: tuple[mpc, mpc]  # along the real and the imaginary axis
    by_z: tuple[mpc, mpc]  # L, likewise
    bend: Any  # the relative error of L, for a change of z_1 by 1


def mini_near(formula: Formula, c: mpc, steps: int, reach: float, effort: Effort) -> Target | None:
    """Finds the mini within about 2^reach of c whose orbit is first back at 0 after so many steps.

    Bulbs and the whole set do not count. The period is `steps`, unless a hybrid is then at another step than its first.
    """
    bits, power = max(c.precision), formula.steps[0].power
    for attempt in range(_NEWTON_STEPS if steps > 1 else 0):
        with gmpy2.context(precision=bits):
            z, across, up = _with_derivative(formula, c, steps, effort)
            move = coordinates(z, across, up) if gmpy2.is_finite(z) else None
            if move is None or not magnitude(move) < reach:
                return None
            c -= move
            if attempt >= _FREE_STEPS:  # it may hop to and fro across a crease for ever
                reach = magnitude(move) - 0.5
            size = -max(magnitude(across), magnitude(up)) * power / (power - 1)  # log2, but for B
            if magnitude(move) < size - 40 and bits >= _SPARE_BITS - size:
                return _shown(formula, c, steps, size, effort) if _keeps_returning(formula, c, steps, size) else None
        bits = max(bits, math.ceil(_SPARE_BITS + 16 - size))
    return None


def _with_derivative(formula: Formula, c: mpc, steps: int, effort: Effort) -> tuple[mpc, mpc, mpc]:
    """Returns z after so many steps, and its derivatives along c's two axes. z is infinite if it escapes."""
    one, unit = mpc(1), mpc(1j)
    z, across, up = +c, one, unit
    for batch in effort.batches(1, steps, _STEP_COST * formula.power // 2):
        for n in batch:
            if not abs(complex(z)) < 100:
                return mpc("inf"), across, up
            z, across, up = formula.step_at(n).apply(z, c, across, up)
            across, up = across + one, up + unit
    return z, across, up


def _keeps_returning(formula: Formula, c: mpc, steps: int, size: float) -> bool:
    """Returns whether an orbit that is at 0 after so many steps is there again each time, whatever a hybrid's phase.

    That takes steps that do the same to this orbit, as the ship's and the Mandelbrot set's do on the real axis.
    """
    z = mpc(0)
    for n in range(steps, math.lcm(steps, len(formula.steps))):
        (z,) = formula.step_at(n).apply(z, c)
        if not gmpy2.norm(z) < 1e4 or ((n + 1) % steps == 0 and magnitude(z) > size - 20):
            return False
    return True


def _follow(formula: Formula, c: mpc, steps: int, effort: Effort) -> _Period | None:
    """Measures the orbit up to its return to 0. Returns None if it escapes, or is back at 0 sooner."""
    one, unit = mpc(1), mpc(1j)
    z, across, up, right, upright, bend = +c, one, unit, one, unit, 0
    for batch in effort.batches(1, steps, _STEP_COST * formula.power):
        for n in batch:
            step, distance = formula.step_at(n), abs(z)
            if not 0 < distance < 100 or (steps % n == 0 and (distance / 1e-6) ** (step.power - 1) * abs(right) < 1):
                return None
            bend += (step.power - 1) / 2 * abs(right) / distance
            z, across, up, right, upright = step.apply(z, c, across, up, right, upright)
            across, up = across + one, up + unit
    return _Period((across, up), (right, upright), bend)


def _shown(formula: Formula, c: mpc, steps: int, size: float, effort: Effort) -> Target | None:
    # The real axis may be a crease. Each side then has its own skew, of which a great one holds only in a thin wedge.
    tiny = gmpy2.exp2(size - 32)
    is_creased = any(step.before.creases[1] or step.after.creases[1] for step in formula.steps)
    sides = [mpc(c.real, side * tiny) for side in (-1, 1)] if abs(c.imag) < tiny and is_creased else [c]
    targets = [target for side in sides if (target := _framed(formula, c, side, steps, effort))]
    target = min(targets, key=lambda target: target.stretch.ratio, default=None)
    return None if target and formula.has_creases and _is_in_chaos(target, effort) else target


def _is_in_chaos(target: Target, effort: Effort) -> bool:
    """Returns whether most of what lies round a mini is inside the set too, so that it cannot be seen."""
    view, clear = View(target.centre, target.zoom, stretch=target.stretch), 0
    for k in range(_LOOKS_ROUND):
        c = to_mpc(point_in_view(view, cmath.rect(0.7, 0.5 + math.tau * k / _LOOKS_ROUND)))
        clear += _escapes(target.formula, c, 200 + 24 * target.period, effort)
        if clear == _LEAST_CLEAR:
            return False
    effort.spend(1, _HIDDEN_COST)
    return True


def _escapes(formula: Formula, c: mpc, limit: int, effort: Effort) -> bool:
    z = mpc(0)
    for batch in effort.batches(0, limit, _STEP_COST // 4):
        for n in batch:
            (z,) = formula.step_at(n).apply(z, c)
            if gmpy2.norm(z) > 4:
                return True
    return False


def _framed(formula: Formula, c: mpc, side: mpc, steps: int, effort: Effort) -> Target | None:
    """Returns the view that shows a mini as zoom 1 shows the whole set, by the derivatives at `side`."""
    power, whole = formula.steps[0].power, _follow(formula, side, steps, effort)
    if whole is None:
        return None
    size = -magnitude(whole.by_z[0]) * power / (power - 1)
    bulbs = ((other - 1) / 2 * other ** (power / (1 - power)) for other, *_ in formula.steps if other <= power)
    if whole.bend * gmpy2.exp2(size) > _MOST_BEND * min(bulbs):
        return None
    scale, mirrors = whole.by_z[0], (whole.by_z[1] / whole.by_z[0]).imag < 0
    across, up = (complex(column / scale) for column in whole.by_c)
    if mirrors:
        across, up = across.conjugate(), up.conjugate()
    area = (across.conjugate() * up).imag
    if not abs(area) * limits.MOST_STRETCH > abs(across) ** 2 + abs(up) ** 2:
        return None
    upwards = math.copysign(1, area) * 1j  # a view cannot mirror
    heading = _heading(formula.steps[0], cmath.rect(1, float(gmpy2.phase(scale))), mirrors, upwards)
    width, rotation, stretch = parts_of(*(coordinates(heading * unit, across, up) for unit in (1, upwards)))
    zoom = context(4).plus(exp2(-size - math.log2(width)))
    centre = to_point(c, zoom.adjusted() + _SPARE_PLACES)
    period = math.lcm(steps, len(formula.steps))
    return Target(centre, zoom, round(rotation, 2) + 0.0, period, stretch=stretch.rounded(), formula=formula)


def _heading(step: Step, turn: complex, mirrors: bool, upwards: complex) -> complex:
    """Returns the direction of B dc that is to point to the right, for an L of this direction.

    Some turns make one side of the folds the formula's own again. The one that looks most like the whole set wins.
    """

    def counts(c: Any, turn: complex = 1, mirrors: bool = False) -> Any:
        u, staying, total = c, abs(c) <= 2, np.zeros(c.shape, int)
        for _ in range(_LIKENESS_STEPS):
            total += staying
            (u,) = step.apply(staying * turn * (u.conjugate() if mirrors else u), c)
            staying &= abs(u) <= 2
        return total

    power = step.power
    twist = power * cmath.phase(turn) * (-1 if mirrors else 1)
    degrees = (power - 1, power + 1) if step.is_folded else (power - 1,)
    headings = [cmath.rect(1, (k * math.pi - twist) / degree) for degree in degrees for k in range(2 * degree)]
    # A mini may be a mirror image. That it is upright then matters more than the side to which its needle points.
    points = _LIKENESS_POINTS
    got = counts(np.outer(headings, points.real + upwards * points.imag), turn, mirrors)
    plain, mirrored = (abs(got - counts(wanted)).sum(axis=1) for wanted in (points, -points.conjugate()))
    best = min(
        range(len(headings)), key=lambda k: (min(plain[k], mirrored[k]), mirrored[k] < plain[k], -headings[k].real)
    )
    return headings[best]
