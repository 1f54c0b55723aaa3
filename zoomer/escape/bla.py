"""Bilinear approximation (BLA): entries that skip many steps of a reference orbit at once.

While |z| is far below |Z|, the step z -> (2Z + z) z + dc is nearly linear in z and dc, and linear steps
compose (see docs/how-it-works.md). Two things are added here.
The terms in z^2 and z^3 are kept, which lets a BLA carry a z that is millions of times larger. And z
and dc each have a radius of their own, so that one table serves every frame of a dive.

A tree of BLAs skips 32, 64, 128 ... steps from anywhere. Prefix BLAs go from index 1 to each mark of the orbit:
one of them takes a point from a pass near 0 straight to the first step that is not linear for it.

With a fold, a BLA may also mirror z, and its radius keeps every point on the reference's side of each crease.
"""

import math
from typing import Any

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.formulas import ABS
from zoomer.common.jit.compiler import inlined, kernel, routine
from zoomer.common.jit.maths import exponent_of, pow2
from zoomer.escape.records import ZERO_EXPONENT, OrbitTable, Record
from zoomer.escape.step import FoldParts, changes, fold_after, fold_before, power_of, signs_at, slope_at
from zoomer.escape.variants import CREASED, FOLDED, FOLDS_AFTER, FOLDS_BEFORE, QUADRATIC
from zoomer.escape.wide import squared_size, wide, wide_log2, wide_mul_add

SHORTEST_BLA = 32  # steps; a rule of thumb: less makes the tree larger, and more leaves more steps to take singly
# log2 of the most that |z| / |2Z| may add up to over a BLA. The error is about the cube of that, and
# for the part of z that comes from dc, whose products with z are dropped, the first power.
CUBIC, LINEAR = -11, -33

Terms = tuple[complex, complex, complex, complex, complex, bool]  # a, b, b_mirror, square, cube, mirrors


def new_scratch(record: np.dtype[Any]) -> NDArray[Any]:
    """Returns scratch space for `build_blas`: the prefix BLA so far, and room for one more BLA."""
    scratch = np.zeros(2, record)
    scratch["a"], scratch["z_radius"], scratch["c_radius"] = 1, 64, -ZERO_EXPONENT
    return scratch


@inlined
def bla_index(start: int, level: int) -> int:
    """Returns the index, in the in-order tree, of the BLA over SHORTEST_BLA * 2^level steps from index `start`.

    BLAs start at 1, because no step from Z_0 = 0 is linear.
    """
    return 2 * ((start - 1) // SHORTEST_BLA) + (1 << level) - 1


@routine
def _combined_radius(one: float, other: float) -> float:
    """Returns log2 of the radius r with 1 / r = 1 / 2^one + 1 / 2^other."""
    apart = abs(one - other)
    return min(one, other) - (math.log2(1.0 + 2.0**-apart) if apart < 40 else 0.0)


@routine
def _append(bla: Record, second: Record) -> None:
    """Composes `bla` with a BLA that follows it, in place. Its radii shrink until its result is valid for `second`."""
    if FOLDED and second.mirrors:
        mirror(bla)
    a, b = (bla.a, int64(bla.a_exponent)), (b_bound(bla) if FOLDED else bla.b, int64(bla.b_exponent))
    z_radius = _combined_radius(bla.z_radius, second.z_radius - wide_log2(a))
    through_b = second.z_radius + (LINEAR - CUBIC) - wide_log2(b)
    bla.c_radius = min(bla.c_radius, _combined_radius(through_b, second.c_radius))
    # Each BLA's own t, as a multiple of the t of their composition.
    t = pow2(math.floor(z_radius) - math.floor(bla.z_radius))
    second_t = bla.a * pow2(bla.a_exponent + math.floor(z_radius) - math.floor(second.z_radius))
    square, second_square = bla.square * t, second.square * second_t
    bla.cube = bla.cube * (t * t) + 2 * square * second_square + second.cube * (second_t * second_t)
    bla.square, bla.z_radius = square + second_square, z_radius
    second_a = second.a, int64(second.a_exponent)
    bla.a, bla.a_exponent = wide_mul_add(second_a, a, (0j, int64(ZERO_EXPONENT)))
    if FOLDED:
        append_b(bla, second)
    else:
        bla.b, bla.b_exponent = wide_mul_add(second_a, b, (second.b, int64(second.b_exponent)))
    bla.length += second.length


@inlined
def _set_to_run(bla: Record, steps: NDArray[Any], start: int, end: int) -> None:
    """Sets `bla` to the steps from `start` to `end`: one step from a tiny Z, or a few with no tiny Z."""
    a, b, square, cube, z_weight, c_weight = 1 + 0j, 0j, 0j, 0j, 0.0, 0.0
    b_mirror, mirrors, z_radius, c_radius = 0j, False, math.inf, float(-ZERO_EXPONENT)
    exponent = int64(steps[start].exponent)
    a_exponent = (power_of(steps[start]) - 1) * exponent
    for index in range(start, end):
        step = steps[index]
        point, power = step.point, power_of(step)
        if FOLDS_BEFORE and changes(fold_before(step)):
            signs = signs_at(fold_before(step), step.before.value if CREASED else 0j)
            point = complex(point.real * signs.real, point.imag * signs.imag)
            a, b, b_mirror, square, cube, mirrors = folded((a, b, b_mirror, square, cube, mirrors), signs)
            if CREASED:
                radii = crease_radii(fold_before(step), step.before, a, b, b_mirror)
                z_radius, c_radius = min(z_radius, radii[0]), min(c_radius, radii[1])
        # A step is z -> slope z (1 + u + 2 (power - 2) / (3 power - 3) u^2 ...), with u = z / reach.
        radius = complex(point.real * (2 / (power - 1)), point.imag * (2 / (power - 1)))
        inverse, slope = 1 / squared_size(radius), slope_at(point, power)
        nonlinear = a * complex(radius.real * inverse, -radius.imag * inverse)
        z_weight += math.sqrt(squared_size(nonlinear))
        c_weight = max(
            c_weight, (2 * (squared_size(b) + squared_size(b_mirror)) if FOLDED else squared_size(b)) * inverse
        )
        cube += (square + square) * nonlinear
        if not QUADRATIC and power > 2:
            cube += nonlinear * nonlinear * (2 * (power - 2) / (3 * power - 3))
        square += nonlinear
        a, b, b_mirror = slope * a, slope * b, slope * b_mirror
        if FOLDS_AFTER and changes(fold_after(step)):
            signs = signs_at(fold_after(step), step.after.value if CREASED else 0j)
            a, b, b_mirror, square, cube, mirrors = folded((a, b, b_mirror, square, cube, mirrors), signs)
            if CREASED:
                radii = crease_radii(fold_after(step), step.after, a, b, b_mirror)
                z_radius, c_radius = min(z_radius, radii[0] - a_exponent), min(c_radius, radii[1])
        b += 1
    bla.a, bla.a_exponent = wide(a, a_exponent)
    if FOLDED:
        set_b(bla, b, b_mirror, int64(0))
        bla.mirrors = mirrors
    else:
        bla.b, bla.b_exponent = wide(b, int64(0))
    bla.z_radius = min(z_radius, CUBIC + exponent - math.log2(z_weight))
    bla.c_radius = min(c_radius, LINEAR - 0.5 * math.log2(c_weight)) if c_weight else c_radius
    unit = pow2(math.floor(bla.z_radius) - exponent)
    bla.square, bla.cube, bla.length = square * unit, cube * (unit * unit), end - start


@inlined
def _add_to_tree(tree: NDArray[Any], run: Record, start: int) -> None:
    """Adds a run of steps to its leaf of the tree, and builds each longer BLA that this completes."""
    shortest = bla_index(start, 0)
    if (start - 1) % SHORTEST_BLA:
        _append(tree[shortest], run)
    else:
        tree[shortest] = run
    end, level = start + run.length, 1
    while (end - 1) % (SHORTEST_BLA << level) == 0:
        half = SHORTEST_BLA << (level - 1)
        whole = bla_index(end - 2 * half, level)
        tree[whole] = tree[bla_index(end - 2 * half, level - 1)]
        _append(tree[whole], tree[bla_index(end - half, level - 1)])
        level += 1


@kernel
def build_blas(table: OrbitTable, scratch: NDArray[Any], marks: NDArray[np.int64], done: int) -> None:
    """Extends the tree and the prefix BLAs to `table.last`. The first `done` of the `marks` have theirs already."""
    steps, so_far, run = table.steps, scratch[0], scratch[1]
    while True:
        start = so_far.length + 1
        while done < len(marks) and marks[done] <= start:
            table.prefixes[done] = so_far
            size = min(math.ceil(-so_far.z_radius), len(table.valid_prefixes)) - 1
            while size >= 0 and table.valid_prefixes[size] > done:
                table.valid_prefixes[size] = done
                size -= 1
            done += 1
        # Where a run ends must not depend on how much of the orbit there is.
        end, latest = start + 1, start + SHORTEST_BLA - (start - 1) % SHORTEST_BLA
        if done < len(marks):
            latest = min(latest, marks[done])
        while end < latest and end <= table.last and not steps[start].exponent and not steps[end].exponent:
            end += 1
        if end > table.last:
            return
        _set_to_run(run, steps, start, end)
        _add_to_tree(table.bla_tree, run, start)
        _append(so_far, run)


@inlined
def _mirrored(terms: Terms) -> Terms:
    a, b, b_mirror, square, cube, mirrors = terms
    return a.conjugate(), b_mirror.conjugate(), b.conjugate(), square.conjugate(), cube.conjugate(), not mirrors


@inlined
def folded(terms: Terms, signs: complex) -> Terms:
    """Returns the terms after a fold that multiplies the two parts by these signs."""
    a, b, b_mirror, square, cube, mirrors = terms if signs.real == signs.imag else _mirrored(terms)
    return a * signs.real, b * signs.real, b_mirror * signs.real, square, cube, mirrors


@inlined
def crease_radii(fold: FoldParts, crease: Record, a: complex, b: complex, b_mirror: complex) -> tuple[float, float]:
    """Returns log2 of the |z| and of the |dc| that these terms move at most half way to the nearest crease."""
    far = -ZERO_EXPONENT
    real = crease.real_exponent if abs(fold[0]) == ABS else far
    clear = min(real, crease.imag_exponent if abs(fold[1]) == ABS else far) - 2
    of_c = 2 * (squared_size(b) + squared_size(b_mirror))
    return clear - exponent_of(squared_size(a)) / 2, clear - exponent_of(of_c) / 2 if of_c else far


@routine
def set_b(bla: Record, b: complex, b_mirror: complex, exponent: int) -> None:
    """Stores b and b_mirror in a BLA, normalised to one shared exponent."""
    size = max(abs(b.real), abs(b.imag), abs(b_mirror.real), abs(b_mirror.imag))
    shift = exponent_of(size)
    bla.b, bla.b_mirror = b * pow2(-shift), b_mirror * pow2(-shift)
    bla.b_exponent = exponent + shift if size else ZERO_EXPONENT


@inlined
def mirror(bla: Record) -> None:
    """Changes a BLA so that it gives the conjugate of its result."""
    terms = bla.a, bla.b, bla.b_mirror, bla.square, bla.cube, bla.mirrors
    bla.a, bla.b, bla.b_mirror, bla.square, bla.cube, bla.mirrors = _mirrored(terms)


@inlined
def b_bound(bla: Record) -> complex:
    """Returns the mantissa of the largest factor by which a folded BLA multiplies dc."""
    return complex(math.sqrt(squared_size(bla.b)) + math.sqrt(squared_size(bla.b_mirror)))


@inlined
def append_b(bla: Record, second: Record) -> None:
    """Updates b and b_mirror for a second BLA that follows `bla`."""
    through = int64(second.a_exponent) + bla.b_exponent
    exponent = max(through, int64(second.b_exponent))
    a, own = second.a * pow2(through - exponent), pow2(second.b_exponent - exponent)
    set_b(bla, a * bla.b + second.b * own, a * bla.b_mirror + second.b_mirror * own, exponent)
