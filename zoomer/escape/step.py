"""Takes one step of a formula, for all kernels: of a point, of its derivative, or of a perturbation.

The `step` that these functions take is a record with the fields of STEP_FIELDS. Only the GENERAL variants
of the kernels read it. The others have their one step in the constants of `variants`, and may pass None.

The derivative d is a complex number, by the position in the grid. For a folded formula it is a pair of them: by the
grid's x and by its y.
"""

import math
from typing import Any

from numba import int64

from zoomer.common.formulas import ABS, KEEP
from zoomer.common.jit.compiler import inlined
from zoomer.common.jit.lanes import (
    Lanes,
    complex_lanes,
    fold_sides,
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
from zoomer.escape.records import Record, Table
from zoomer.escape.variants import (
    AFTER,
    BEFORE,
    CREASED,
    FOLDED,
    FOLDS_AFTER,
    FOLDS_BEFORE,
    GENERAL,
    POWER,
    QUADRATIC,
)
from zoomer.escape.wide import times

FoldParts = tuple[int, int]  # a `Fold`, as kernels hold it


@inlined
def step_at(steps: Any, n: int) -> Record:
    """Returns the step from z_n, out of a formula's `step_table`."""
    if GENERAL:
        return steps[n % len(steps)]
    return None


@inlined
def step_after(steps: Any, step: Record) -> Record:
    if GENERAL:
        return steps[step.next_phase]
    return None


@inlined
def power_of(step: Record) -> int:
    return int64(step.power if GENERAL else POWER)


@inlined
def fold_before(step: Record) -> FoldParts:
    return (int64(step.before_real), int64(step.before_imag)) if GENERAL else BEFORE


@inlined
def fold_after(step: Record) -> FoldParts:
    return (int64(step.after_real), int64(step.after_imag)) if GENERAL else AFTER


@inlined
def changes(fold: FoldParts) -> bool:
    """Returns whether a fold does anything."""
    return (fold[0] != KEEP) | (fold[1] != KEEP)


@inlined
def _raised(z: Lanes, power: int) -> Lanes:
    """Returns z^power, for a power from 1 to 8. z may be a single number."""
    result = z
    for bit in range(2, -1, -1):
        if power >> bit + 1:
            result = result * result
            if power >> bit & 1:
                result = result * z
    return result


@inlined
def slope_at(z: Lanes, power: int) -> Lanes:
    """Returns the derivative of z^power. z may be a single number."""
    if QUADRATIC or power == 2:
        return z + z
    return _raised(z, power - 1) * power


@inlined
def signs_at(fold: FoldParts, value: complex) -> complex:
    """Returns the factors, 1 or -1, by which a fold multiplies the two parts of this number."""
    sides = lane(fold_sides(splat(value), fold), 0)
    return complex(math.copysign(1.0, sides.real), math.copysign(1.0, sides.imag))


@inlined
def stepped_with_derivative(step: Record, z: Lanes, c: Lanes, d: Lanes, pitch: Lanes) -> tuple[Lanes, Lanes]:
    """Returns z and d after a step, where c changes by `pitch` from one sample to the next."""
    if QUADRATIC:
        return square_add(z, c), mul_add(z + z, d, pitch)
    power = power_of(step)
    if FOLDS_BEFORE and changes(fold_before(step)):
        sides = fold_sides(z, fold_before(step))
        z, d = reflected(z, sides), reflected(d, sides)
    if FOLDS_AFTER and changes(fold_after(step)):
        raised = z * z if power == 2 else _raised(z, power)
        sides = fold_sides(raised, fold_after(step))
        return reflected(raised, sides) + c, reflected(slope_at(z, power) * d, sides) + pitch
    if power == 2:
        return square_add(z, c), mul_add(z + z, d, pitch)
    d = mul_add(slope_at(z, power), d, pitch)
    if power % 2:
        return mul_add(_raised(z, power - 1), z, c), d
    return square_add(_raised(z, power // 2), c), d


@inlined
def stepped(step: Record, z: Lanes, c: Lanes) -> Lanes:
    """Returns z after a step."""
    if QUADRATIC:
        return square_add(z, c)
    return stepped_with_derivative(step, z, c, z, 0j)[0]


@inlined
def image_of(step: Record, z: complex) -> complex:
    """Returns one number after a step with c = 0."""
    if QUADRATIC:
        return z * z
    return complex(lane(stepped(step, splat(z), splat(0j)), 0))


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
def _folded_delta(fold: FoldParts, crease: Record, z: Lanes, d: Lanes, exponent: int) -> tuple[Lanes, Lanes]:
    """Returns fold(W + z) - fold(W) and its d, where `crease` holds the W that the reference folds.

    With u = sign(X) x, |X + x| - |X| is the greater of u and -2 |X| - u (known as diffabs).
    """
    folded = 0j
    if CREASED:
        scales = pow2(int64(crease.real_exponent) - exponent), pow2(int64(crease.imag_exponent) - exponent)
        folded = complex(crease.value.real * scales[0], crease.value.imag * scales[1])
    near = reflected(z, fold_sides(splat(folded), (abs(fold[0]), abs(fold[1]))))
    real = maximum(near.real, -2 * abs(folded.real) - near.real) if abs(fold[0]) == ABS else near.real
    imag = maximum(near.imag, -2 * abs(folded.imag) - near.imag) if abs(fold[1]) == ABS else near.imag
    negations = fold_sides(splat(0j), fold)
    return reflected(complex_lanes(real, imag), negations), reflected(d, fold_sides(z + folded, fold))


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
    """Returns ((Z + z)^power - Z^power) gain + dc_term, with the folds, and its d. `step` is one of an orbit.

    z times `scale` is in the units of `point`, which is Z. `exponents` are those of z before and after the step.
    """
    if QUADRATIC:
        twice = times(point, 2 * gain)
        secant, slope = mul_add(z, scale * gain, twice), mul_add(z, 2 * scale * gain, twice)
        return mul_add(secant, z, dc_term), mul_add(slope, d, pitch)
    power = power_of(step)
    if FOLDS_BEFORE and changes(fold_before(step)):
        z, d = _folded_delta(fold_before(step), step.before if CREASED else None, z, d, exponents[0])
        signs = signs_at(fold_before(step), point)
        point = complex(point.real * signs.real, point.imag * signs.imag)
    whole = mul_add(z, scale, point)
    secant, slope = whole + point, whole + whole
    if power > 2:
        lower, slope = point, slope_at(whole, power)
        for _ in range(power - 2):  # the sum of whole^k Z^(power - 1 - k), by Horner's rule
            lower *= point
            secant = mul_add(secant, whole, lower)
    if FOLDS_AFTER and changes(fold_after(step)):
        crease = step.after if CREASED else None
        z, d = _folded_delta(fold_after(step), crease, secant * gain * z, slope * gain * d, exponents[1])
        return z + dc_term, d + pitch
    return mul_add(secant * gain, z, dc_term), mul_add(slope * gain, d, pitch)
