"""Takes one step of the formula, for all kernels: of a point, of its derivative, or of a perturbation.

The derivative d is a complex number, by the position in the grid. For a folded formula it is a pair of them: by the
grid's x and by its y.
"""

import functools
import math
from typing import Any, cast

from numba import int64

from zoomer.common.formulas import ABS, KEEP, Formula
from zoomer.common.jit.compiler import Function, inlined
from zoomer.common.jit.lanes import (
    Lanes,
    complex_lanes,
    lane,
    load_complex,
    load_pair,
    maximum,
    mul_add,
    pair,
    reflected,
    splat,
    square_add,
)
from zoomer.common.jit.maths import pow2
from zoomer.common.jit.specialising import Specialiser
from zoomer.escape.records import Record, Table
from zoomer.escape.wide import times

# The formula, as constants that kernels branch on. These values are for z^2 + c; `for_formula` puts in others.
POWER = 2
FOLD_REAL, FOLD_IMAG, LATE = KEEP, KEEP, False
FOLDED, CREASED, QUADRATIC = False, False, True


def for_formula(kernel: Function, formula: Formula) -> Function:
    """Returns the kernel with a formula's values for the constants above. It is compiled when first called."""
    return kernel if formula.is_quadratic else cast(Function, _specialiser(Formula(steps=formula.steps)).twin(kernel))


@functools.cache
def _specialiser(formula: Formula) -> Specialiser:
    power, fold = formula.power, formula.fold
    constants: dict[str, Any] = {"POWER": power, "FOLD_REAL": fold.real, "FOLD_IMAG": fold.imag, "LATE": fold.late}
    constants |= {"FOLDED": formula.is_folded, "CREASED": formula.has_creases, "QUADRATIC": formula.is_quadratic}
    return Specialiser("_".join(str(int(value)).replace("-", "m") for value in (power, *fold)), constants)


@inlined
def _raised(z: Lanes, power: int) -> Lanes:
    """Returns z^power, for a constant power from 1 to 8. z may be a single number."""
    result = z
    for bit in range(2, -1, -1):
        if power >> bit + 1:
            result = result * result
            if power >> bit & 1:
                result = result * z
    return result


@inlined
def slope_at(z: Lanes) -> Lanes:
    """Returns the derivative of z^POWER. z may be a single number."""
    if POWER == 2:
        return z + z
    return _raised(z, POWER - 1) * POWER


@inlined
def signs_at(value: complex) -> complex:
    """Returns the factors, 1 or -1, by which the fold multiplies the two parts of this number."""
    real = math.copysign(1.0, value.real) if FOLD_REAL == ABS else float(FOLD_REAL)
    return complex(real, math.copysign(1.0, value.imag) if FOLD_IMAG == ABS else float(FOLD_IMAG))


@inlined
def _sides(z: Lanes) -> Lanes:
    """Returns lanes whose parts have the signs that `signs_at` gives."""
    real = z.real if FOLD_REAL == ABS else splat(float(FOLD_REAL))
    return complex_lanes(real, z.imag if FOLD_IMAG == ABS else splat(float(FOLD_IMAG)))


@inlined
def stepped(z: Lanes, c: Lanes) -> Lanes:
    """Returns z after one step of the formula."""
    if QUADRATIC:
        return square_add(z, c)
    if LATE:
        power = _raised(z, int64(POWER))
        return reflected(power, _sides(power)) + c
    folded = reflected(z, _sides(z))
    if POWER % 2:
        return mul_add(_raised(folded, POWER - 1), folded, c)
    return square_add(_raised(folded, POWER // 2), c)


@inlined
def image_of(z: complex) -> complex:
    """Returns one number after a step with c = 0."""
    if QUADRATIC:
        return z * z
    return complex(lane(stepped(splat(z), splat(0j)), 0))


@inlined
def stepped_derivative(z: Lanes, d: Lanes, pitch: Lanes) -> Lanes:
    """Returns d after the step from z, where c changes by `pitch` from one sample to the next."""
    if QUADRATIC:
        return mul_add(z + z, d, pitch)
    if LATE:
        return reflected(slope_at(z) * d, _sides(_raised(z, int64(POWER)))) + pitch
    sides = _sides(z)
    return mul_add(slope_at(reflected(z, sides)), reflected(d, sides), pitch)


@inlined
def as_derivative(slope: Lanes, skew: complex) -> Lanes:
    """Returns the d of an analytic function of the position, from its complex derivative."""
    if FOLDED:
        return pair(slope * (1 + skew), slope * (1j - 1j * skew))
    return slope


@inlined
def load_derivative(table: Table, row: int, column: int) -> Lanes:
    if FOLDED:
        return load_pair(table, row, column)
    return load_complex(table, row, column)


@inlined
def _folded_delta(step: Record, z: Lanes, d: Lanes, exponent: int) -> tuple[Lanes, Lanes]:
    """Returns fold(W + z) - fold(W) and its d, where W is what the reference folds at this step.

    With u = sign(X) x, |X + x| - |X| is the greater of u and -2 |X| - u (known as diffabs).
    """
    crease = 0j
    if CREASED:
        scales = pow2(int64(step.real_exponent) - exponent), pow2(int64(step.imag_exponent) - exponent)
        crease = complex(step.crease.real * scales[0], step.crease.imag * scales[1])
    near = reflected(z, _sides(splat(crease)))
    real = maximum(near.real, -2 * abs(crease.real) - near.real) if FOLD_REAL == ABS else near.real
    imag = maximum(near.imag, -2 * abs(crease.imag) - near.imag) if FOLD_IMAG == ABS else near.imag
    return complex_lanes(real, imag), reflected(d, _sides(z + crease))


@inlined
def perturbed(
    step: Record,
    point: complex,
    z: Lanes,
    d: Lanes,
    exponents: tuple[int, int],
    scale: float,
    gain: float,
    dc_term: Lanes,
    pitch: Lanes,
) -> tuple[Lanes, Lanes]:
    """Returns ((Z + z)^POWER - Z^POWER) gain + dc_term, with the fold, and its d.

    z times `scale` is in the units of `point`, which is Z. `exponents` are those of z before and after the step.
    """
    if QUADRATIC:
        twice = times(point, 2 * gain)
        secant, slope = mul_add(z, scale * gain, twice), mul_add(z, 2 * scale * gain, twice)
        return mul_add(secant, z, dc_term), mul_add(slope, d, pitch)
    if FOLDED and not LATE:
        z, d = _folded_delta(step, z, d, exponents[0])
        signs = signs_at(point)
        point = complex(point.real * signs.real, point.imag * signs.imag)
    whole = mul_add(z, scale, point)
    secant = whole + point  # the sum of whole^k Z^(POWER - 1 - k), by Horner's rule
    if POWER > 2:
        power = point
        for _ in range(POWER - 2):
            power *= point
            secant = mul_add(secant, whole, power)
    if LATE:
        z, d = _folded_delta(step, secant * gain * z, slope_at(whole) * gain * d, exponents[1])
        return z + dc_term, d + pitch
    return mul_add(secant * gain, z, dc_term), mul_add(slope_at(whole) * gain, d, pitch)
