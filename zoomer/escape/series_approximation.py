"""Series approximation: iterates a whole block of samples at the price of sixteen points.

Without folds, z_n is an analytic function of the position, so its values on a ring round a block give its
Taylor series, by a Fourier transform. The ring is iterated for as long as the series' last terms stay
negligible. Then the series starts four smaller rings, or the samples themselves.
"""

import math

import numpy as np
from numba import int64

from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import (
    ALL,
    Lanes,
    is_set,
    lane,
    largest,
    load_complex,
    mul_add,
    norm,
    rolled,
    smallest,
    splat,
    total,
)
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import RECURRENCE, Record, Results, Rules
from zoomer.escape.step import step_after, step_at, stepped
from zoomer.escape.variants import GENERAL, POWER, QUADRATIC

# A block of samples, and their z after n steps as a polynomial in (position - centre) / radius. In perturbation,
# z and the other fields are those of Deltas. `crossed` is the count that all samples share, or -1.
SERIES = np.dtype(
    [
        ("terms", "c16", (LANES,)),
        ("centre", "c16"),
        ("radius", "f8"),
        *((name, "i8") for name in ("left", "top", "side", "degree", "exponent", "ref_index", "n", "crossed", "orbit")),
    ],
    align=True,
)

# How following a ring ends.
SPLIT, ALL_INSIDE, ALL_UNDECIDED, ORBIT_TOO_SHORT, SEPARATED = range(5)

_ERROR = 2.0**-24  # the most that a series may misplace a sample by, in samples; less would split blocks sooner
_STRETCH = 24.0  # the most that its magnification may vary by; below 27, no fourfold zero fits into the ring
_CHORD = 2 * math.sin(math.pi / LANES)

# Rows 2k and 2k + 1 hold w^(jk) in lane j, for the 16th root of unity w.
_ROOTS = np.exp(2j * np.pi * np.outer(np.arange(LANES), np.arange(LANES)) / LANES)
_POWERS = np.stack([_ROOTS.real, _ROOTS.imag], axis=1).reshape(2 * LANES, LANES)


@inlined
def ring_points(centre: complex, radius: float) -> Lanes:
    return mul_add(load_complex(_POWERS, 2, 0), radius, centre)


@inlined
def evaluate(series: Record, where: Lanes, with_derivative: bool) -> tuple[Lanes, Lanes]:
    """Returns the series' z and d at some positions, by Horner's rule."""
    scale = 1 / series.radius
    t = (where - series.centre) * scale
    z, d = splat(series.terms[series.degree]), splat(0j)
    for k in range(series.degree - 1, -1, -1):
        if with_derivative:
            d = mul_add(d, t, z)
        z = mul_add(z, t, series.terms[k])
    return z, d * scale


@routine
def fit(series: Record, z: Lanes, centre: complex, radius: float) -> None:
    """Sets `series` to the polynomial through the values z on a ring, by a discrete Fourier transform."""
    base = lane(z, 0)
    terms = splat(0j)
    for k in range(1, LANES):
        terms = mul_add(load_complex(_POWERS, 2 * (LANES - k), 0), (lane(z, k) - base) * (1 / LANES), terms)
    for k in range(LANES):
        series.terms[k] = lane(terms, k)
    series.terms[0] += base
    series.centre, series.radius, series.degree = centre, radius, LANES - 1


@inlined
def _term_norm(z: Lanes, k: int) -> float:
    """Returns |term k|^2 of the series through the values z on a ring."""
    term = total(z * load_complex(_POWERS, 2 * (LANES - k), 0))
    return (term.real**2 + term.imag**2) * (1 / LANES**2)


@inlined
def fits(z: Lanes, radius: float, highest_power: int) -> bool:
    """Returns whether the series through these values on a ring is accurate for all samples within it."""
    chords = norm(rolled(z) - z)
    z = z - lane(z, 0)
    least = min(smallest(chords) * _CHORD**-2, _term_norm(z, int64(1)))  # the least |derivative|^2, by the radius
    tail = _term_norm(z, LANES - 1) + _term_norm(z, LANES - 2)
    if not QUADRATIC:  # round a centre of symmetry, only one term in so many is there
        for k in range(LANES - highest_power, LANES - 2):
            tail += _term_norm(z, k)
    return tail * radius**2 < least * _ERROR**2 and largest(chords) < least * (_CHORD * _STRETCH) ** 2


@routine
def follow_directly(
    series: Record, z: Lanes, c: Lanes, centre: complex, radius: float, rules: Rules, results: Results
) -> int:
    """Iterates a ring in plain doubles, refits `series` to the last valid state, and returns why it ended."""
    n = next_save = series.n
    stride, growing = 32, True
    saved, saved_n, power = z, n, int64(2 if GENERAL else POWER)
    if GENERAL:
        for phase in range(len(rules.steps)):
            power = max(power, rules.steps[phase].power)
    while stride >= 16 and not is_set(results.stop):  # with shorter strides, failed fits cost more than they save
        if n >= next_save:
            saved, saved_n, next_save = z, n, n + 64 + (n - series.n) // 2
        trial, recurred, step = z, False, step_at(rules.steps, n)
        for ahead in range(n + 1, n + 1 + stride):
            trial, step = stepped(step, trial, c), step_after(rules.steps, step)
            # One real number is watched at each step; it is nearly free.
            if (lane(trial.real, 0) - lane(saved.real, 0)) ** 2 < RECURRENCE**2:
                in_phase = (ahead - saved_n) % len(rules.steps) == 0 if GENERAL else True
                recurred |= in_phase and (norm(trial - saved) < RECURRENCE**2) == ALL
        within = (norm(trial) <= 4.0) == ALL
        if within and recurred:
            return ALL_INSIDE
        if within and fits(trial, radius, power):
            z, n = trial, n + stride
            if n >= rules.limit:
                return ALL_UNDECIDED
            stride = min(2 * stride, 256) if growing else stride
        else:
            stride, growing = stride // 2, False
    if n > series.n:
        fit(series, z, centre, radius)
        series.n = n
    return SPLIT
