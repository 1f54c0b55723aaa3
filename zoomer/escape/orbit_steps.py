"""Iterates a reference orbit in big numbers, with no more digits than each step needs.

A rounding at step n acts like moving the reference's point by that error over the derivative of Z_n. So bits can be
dropped as the derivative grows.
"""

from typing import Any

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import lane, splat
from zoomer.common.jit.maths import exponent_of, pow2
from zoomer.common.jit.specialising import Specialiser
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.digits import (
    MARGIN,
    SIGNIFICANT,
    add,
    compiled_blocks_for,
    multiply,
    negate_part,
    rounded,
    rounded_part,
    symmetric_mul_add,
)
from zoomer.escape.fourier import fourier_mul_add
from zoomer.escape.records import TINY_EXPONENT, ZERO_EXPONENT, Record, Table
from zoomer.escape.step import (
    FoldParts,
    changes,
    fold_after,
    fold_before,
    power_of,
    signs_at,
    slope_at,
    stepped_with_derivative,
)
from zoomer.escape.variants import CREASED, FOLDED, FOLDS_AFTER, FOLDS_BEFORE, GENERAL, QUADRATIC
from zoomer.escape.wide import Wide, squared_size, wide_mul_add

# What an orbit is the orbit of; it decides how its derivative starts.
MANDELBROT, JULIA_CENTRE, JULIA_CRITICAL = range(3)

# The numbers in the table of digits. MIRRORED is -conj(Z).
Z, C, FOUR, _MIRRORED, _GAP, _RAISED, _ZERO, ROWS = range(0, 16, 2)

SUDDEN_RISE = 16  # a rule of thumb: a rise of the depth by so much in one step may be a deep minibrot's period
_TINY_GAP = 2.0**-24  # a smaller 4 - |Z|^2 has lost half of a double's bits, and is computed from the digits

# Whether long products are taken by Fourier transform. Only the kernel's twin from WITH_FOURIER compiles that.
FOURIER = False
WITH_FOURIER = Specialiser("fourier", {"FOURIER": True})
_FOURIER_BLOCKS = 16  # measured: a square of fewer blocks is quicker by the schoolbook method

# An orbit's constants, and how far it has come. The digits hold the last Z.
ORBIT = np.dtype(
    [
        *((name, "i8") for name in ("kind", "digit_bits", "most_blocks")),
        ("bits", "i8"),  # what a step needs while the derivative is 1
        ("deepest", "i8"),  # no sample follows it beyond this depth
        ("collapsed", "i8"),  # log2 of the growth at which it has settled into a cycle
        ("far", "f8"),  # |Z|^2 at which it has escaped
        *((name, "i8") for name in ("length", "blocks", "depth", "marked", "derivative_exponent", "growth_exponent")),
        ("derivative", "c16"),  # of the next Z, by the reference's point
        ("growth", "f8"),  # the product of all |slope|^2
        ("collapsed_at", "i8"),  # a mask of the phases at which one more collapse shows a cycle
        ("ended", "?"),
    ],
    align=True,
)


@inlined
def _fold(digits: Table, row: int, fold: FoldParts, crease: Record, blocks: int, digit_bits: int) -> None:
    """Folds a number in place, and records in `crease` its value before the fold."""
    real = imag = 0.0
    if CREASED:
        real, crease.real_exponent = rounded_part(digits, row, blocks, digit_bits)
        imag, crease.imag_exponent = rounded_part(digits, row + 1, blocks, digit_bits)
        crease.value = complex(real, imag)
    signs = signs_at(fold, complex(real, imag))
    if signs.real < 0:
        negate_part(digits, row, blocks)
    if signs.imag < 0:
        negate_part(digits, row + 1, blocks)


@inlined
def _mul_add(
    digits: Table, target: int, left: int, right: int, addend: int, blocks: int, bits: int, work: Table
) -> None:
    """Does what `symmetric_mul_add` does, in the quicker way."""
    if FOURIER and blocks >= _FOURIER_BLOCKS:
        fourier_mul_add(digits, target, left, right, addend, blocks, bits, work)
    else:
        symmetric_mul_add(digits, target, left, right, addend, blocks, bits)


@inlined
def _step(digits: Table, step: Record, blocks: int, digit_bits: int, work: Table) -> None:
    """Replaces the Z in `digits` by the next one."""
    if FOLDS_BEFORE and changes(fold_before(step)):
        _fold(digits, int64(Z), fold_before(step), step.before if CREASED else None, blocks, digit_bits)
    source, power = int64(Z), power_of(step)
    if QUADRATIC or (power == 2 and not changes(fold_after(step))):
        _mul_add(digits, source, source, source, int64(C), blocks, digit_bits, work)
        return
    for bit in range(2, -1, -1):
        if power >> bit + 1:
            _mul_add(digits, int64(_RAISED), source, source, int64(_ZERO), blocks, digit_bits, work)
            source = _RAISED
            if FOURIER and power >> bit & 1 and blocks >= _FOURIER_BLOCKS:
                fourier_mul_add(digits, source, source, int64(Z), int64(_ZERO), blocks, digit_bits, work)
            elif power >> bit & 1:
                multiply(digits, source, int64(Z), blocks, digit_bits)
    if FOLDS_AFTER and changes(fold_after(step)):
        _fold(digits, source, fold_after(step), step.after if CREASED else None, blocks, digit_bits)
    add(digits, int64(Z), source, int64(C), blocks, digit_bits)


@inlined
def _step_derivative(orbit: Record, step: Record, point: Wide) -> None:
    """Updates the derivative, Z' -> 2 Z Z' + C'. With a fold it follows the real axis: an underestimate costs bits."""
    driven = orbit.kind == MANDELBROT or (orbit.kind == JULIA_CRITICAL and orbit.length == 0)
    derivative, dc_term = (orbit.derivative, orbit.derivative_exponent), (1 + 0j, 0 if driven else ZERO_EXPONENT)
    slope = slope_at(point[0], power_of(step)), (power_of(step) - 1) * point[1]
    if FOLDED:
        _, moved = stepped_with_derivative(step, splat(point[0]), splat(0j), splat(derivative[0]), 0j)
        derivative = lane(moved, 0), derivative[1]
        slope = 1 + 0j, slope[1]
    orbit.derivative, orbit.derivative_exponent = wide_mul_add(slope, derivative, dc_term)


@inlined
def _exact_gap(digits: Table, orbit: Record, work: Table) -> Wide:
    """Returns 4 - |Z|^2, computed with ever more digits until enough of them are not 0."""
    blocks, last = int64(1), MARGIN + LANES * orbit.blocks - 1
    while last > MARGIN and digits[Z, last] == 0 and digits[Z + 1, last] == 0:
        last -= 1
    exact = 2 * (last - MARGIN) // LANES + 1  # so many blocks leave nothing out
    while True:
        for k in range(MARGIN, MARGIN + LANES * blocks):
            digits[_MIRRORED, k], digits[_MIRRORED + 1, k] = -digits[Z, k], digits[Z + 1, k]
        _mul_add(digits, int64(_GAP), int64(_MIRRORED), int64(Z), int64(FOUR), blocks, orbit.digit_bits, work)
        for k in range(MARGIN, MARGIN + LANES * blocks):
            digits[_GAP + 1, k] = 0  # only the real part is symmetric
        gap = rounded(digits, int64(_GAP), blocks, orbit.digit_bits)
        if blocks == exact or gap[1] > (SIGNIFICANT - LANES * blocks) * orbit.digit_bits:
            return gap
        blocks = min(2 * blocks, exact)


@inlined
def _choose_precision(digits: Table, orbit: Record) -> None:
    """Sets how many blocks of digits the next step needs, and clears the digits beyond them."""
    bits = max(orbit.bits - orbit.derivative_exponent, 0)
    blocks = min(compiled_blocks_for(bits, orbit.digit_bits), orbit.most_blocks)
    for k in range(MARGIN + LANES * blocks, MARGIN + LANES * orbit.blocks):
        digits[Z, k] = digits[Z + 1, k] = 0
    orbit.blocks = blocks


@kernel
def iterate_orbit(
    orbit: Record, digits: Table, work: Table, steps: NDArray[Any], marks: NDArray[np.int64], length: int, depth: int
) -> None:
    """Extends the orbit until it has this length or exceeds this depth, or until its depth rises suddenly.

    The depth is the running maximum of log2 |Z' / Z|. `marks` gets the index and the depth of each rise, of each index
    2^k + 1, and of the orbit's end.
    """
    while orbit.length < length:
        index = orbit.length
        if index:
            _choose_precision(digits, orbit)
            _step(digits, steps[index - 1], orbit.blocks, orbit.digit_bits, work)
        point = rounded(digits, int64(Z), orbit.blocks, orbit.digit_bits)
        step, plain = steps[index], point[0] * pow2(point[1])
        step.point, step.exponent = point if point[1] <= TINY_EXPONENT else (plain, 0)
        step.gap = 4 - squared_size(plain)
        if abs(step.gap) < _TINY_GAP:
            gap, step.gap_exponent = _exact_gap(digits, orbit, work)
            step.gap = gap.real

        rise = 0
        if index or orbit.kind == JULIA_CENTRE:
            rise = max(orbit.derivative_exponent - point[1] - orbit.depth, 0)
            orbit.depth += rise
            growth = orbit.growth * squared_size(slope_at(point[0], power_of(step)))
            shift = exponent_of(growth)
            orbit.growth = growth * pow2(-shift)
            orbit.growth_exponent += shift + 2 * (power_of(step) - 1) * point[1]
        # An orbit is seen to settle at a pass near 0, where points can leave it without loss.
        settled = orbit.growth_exponent < 2 * orbit.collapsed
        if GENERAL and settled and not orbit.collapsed_at >> step.phase & 1:
            # A hybrid's orbit may pass so near to 0 once at each phase, and go on to other things.
            settled, orbit.growth_exponent = False, 0
            orbit.collapsed_at |= 1 << step.phase
        orbit.ended = settled or squared_size(plain) > orbit.far or orbit.depth > orbit.deepest
        if rise or orbit.ended or (index > 1 and (index - 1) & (index - 2) == 0):
            marks[0, orbit.marked], marks[1, orbit.marked] = index, orbit.depth
            orbit.marked += 1
        _step_derivative(orbit, step, point)
        orbit.length += 1
        if orbit.ended or rise >= SUDDEN_RISE or orbit.depth > depth:
            return
