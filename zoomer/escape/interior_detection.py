"""Proves points to be inside, long before their orbits have settled."""

import math
from decimal import Decimal
from typing import Any

import gmpy2
from gmpy2 import mpfr
from numba import int64

from zoomer.common.decimals import Point
from zoomer.common.formulas import Formula
from zoomer.common.jit.compiler import inlined
from zoomer.common.jit.lanes import Lanes, complex_lanes, mul_add, norm, splat
from zoomer.escape.step import image_of, power_of, slope_at, step_after, step_at, stepped
from zoomer.escape.variants import GENERAL, POWER, QUADRATIC

_NEWTON_STEPS = 10  # a rule of thumb: a point that has not converged by then is iterated further, and tried again
_FIXED_POINT_STEPS = 200  # only a guard: the loop ends as soon as it has converged


@inlined
def in_main_bulbs(c: Lanes) -> int:
    """Returns the lanes that lie in the main cardioid or the disc round -1, by more than c's rounding.

    Other formulas get the disc that reaches to their cusp: no |z| can outgrow the real orbit of |c|. The disc of
    power 2 is the smallest, and serves for any list of steps.
    """
    if not QUADRATIC:
        power = 2 if GENERAL else POWER
        return int(norm(c) < (0.999 * (power - 1) * power ** (power / (1 - power))) ** 2)
    from_cusp = c - 0.25
    q = norm(from_cusp)
    y_squared = c.imag * c.imag
    excess = q * (q + from_cusp.real) - 0.25 * y_squared
    cardioid = (excess < 0.0) & (excess * excess > mul_add(q, q, y_squared) * 2.0**-94)
    return cardioid | (norm(c + 1.0) < 0.0625 - 2.0**-48)


@inlined
def next_candidate(steps: Any, c: complex, n: int, z: complex, nearest: float, most: int) -> tuple[int, complex, float]:
    """Returns the next n of phase 0 at which the orbit of 0 is nearer to 0 than ever, or 0 if none is up to `most`.

    The period of a point inside is one of these (its atom domains). The other two results are for the next call.
    """
    step = step_at(steps, n)
    while n < most:
        z, n = image_of(step, z) + c, n + 1
        if GENERAL:
            next_phase, step = step.next_phase, step_after(steps, step)
            if next_phase:
                continue
        if z.real**2 + z.imag**2 < nearest:
            return n, z, z.real**2 + z.imag**2
    return 0, z, nearest


@inlined
def attracted(steps: Any, z: Lanes, c: Lanes, lanes: int, period: int, must_draw: bool) -> int:
    """Returns those of the lanes for which Newton's method, from z, finds an attracting cycle of this period.

    It needs an analytic formula. Any such cycle puts c into the Mandelbrot set. In a Julia set or a hybrid it
    `must_draw` z as well, which is sure if the first step changes the multiplier by far less than its distance from 1.
    """
    found = 0
    last_multiplier, last_step = splat(4 + 0j), splat(math.inf)
    for _ in range(2 if must_draw else _NEWTON_STEPS):
        if not lanes:
            break
        image, multiplier, formula_step = z, splat(1 + 0j), step_at(steps, int64(0))
        for _ in range(period):
            multiplier = multiplier * slope_at(image, power_of(formula_step))
            image, formula_step = stepped(formula_step, image, c), step_after(steps, formula_step)
        slope = multiplier - 1.0
        step = (image - z) * complex_lanes(slope.real, 0.0 - slope.imag) / norm(slope)
        room = 1.0 - norm(multiplier)
        steady = (norm(multiplier - last_multiplier) * 256.0 < room * room) & (norm(step) * 64.0 <= last_step)
        found |= lanes & steady & (room > 2.0**-30)
        lanes &= ~steady & (room > -8.0) & (norm(step) < last_step)
        z, last_multiplier, last_step = z - step, multiplier, norm(step)
    return found


def inside_segments(formula: Formula, bits: int) -> list[Point]:
    """Returns the ends of the real segment that is inside, if any, and then those of the imaginary one.

    Real orbits can be chaotic for ever: the least error would let them escape, and no cycle ends them.
    """
    power, julia = formula.power, formula.julia
    # On the real axis a step is known by its power and its values at 1 and -1. All steps must be alike there.
    on_axis = {(step.power, step.apply(1 + 0j, 0)[0], step.apply(-1 + 0j, 0)[0]) for step in formula.steps}
    is_even = on_axis == {(power, 1, 1)}  # then a real x goes to |x|^power + c
    if not (is_even or on_axis == {(power, 1, -1)}) or (julia and julia.im):
        return []
    with gmpy2.context(precision=bits):
        cusp = (power - 1) / gmpy2.root(mpfr(power**power), power - 1)
        tip = -gmpy2.root(mpfr(2), power - 1) if is_even else -cusp
        if julia is None:
            return [_point(tip, 0), _point(cusp, 0)]
        c = mpfr(str(julia.re))
        if not (is_even and tip <= c <= cusp):
            return []
        fixed = _outer_fixed_point(c, power)
        if power % 2:
            return [_point(-fixed, 0), _point(fixed, 0)]
        # The imaginary axis goes to the real one: to the left of c, unless the power or the fold turns it right.
        goes_right = formula.step(1j, 0)[0] == 1
        height = fixed if goes_right else gmpy2.root(max(fixed + c, mpfr(0)), power)
        return [_point(-fixed, 0), _point(fixed, 0), _point(0, -height), _point(0, height)]


def _outer_fixed_point(c: mpfr, power: int) -> mpfr:
    """Returns the largest real x with x^power + c = x."""
    if power == 2:
        return 0.5 + gmpy2.sqrt(0.25 - c)
    x = mpfr(2)
    for _ in range(_FIXED_POINT_STEPS):  # from above, it only falls
        lower = x - (x**power + c - x) / (power * x ** (power - 1) - 1)
        if not lower < x:
            break
        x = lower
    return x


def _point(re: mpfr | int, im: mpfr | int) -> Point:
    return Point(Decimal(str(re)), Decimal(str(im)))
