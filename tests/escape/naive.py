"""The definitions, written as plainly as can be. The kernels are compared with these."""

import math

import gmpy2
import numpy as np

from zoomer.common.formulas import ABS, KEEP, NEGATE, NEGATED_ABS


def plain_counts(points, limit, julia=None):
    """Counts and smooth counts of an array of doubles."""
    points = np.asarray(points, complex)
    z, c = (np.zeros_like(points), points) if julia is None else (points.copy(), np.full_like(points, julia))
    counts, smooth = np.full(points.shape, -1), np.full(points.shape, np.nan)
    for n in range(limit + 100):
        if n <= limit:
            counts[(abs(z) > 2) & (counts < 0)] = n
        far = (abs(z) >= 256) & np.isnan(smooth) & (counts >= 0)
        smooth[far] = n + 1 - np.log2(np.log2(abs(z[far])))
        near = abs(z) < 256
        z[near] = z[near] ** 2 + c[near]
    return counts, smooth


def _folded(z, fold):
    def part(x, how):
        return {KEEP: x, NEGATE: -x, ABS: abs(x), NEGATED_ABS: -abs(x)}[how]

    return z if fold == (KEEP, KEEP) else gmpy2.mpc(part(z.real, fold[0]), part(z.imag, fold[1]))


def precise_step(z, c, fractal, power):
    """One step of a formula with a name, or of a `Step`, which has its own power."""
    power, before, after = fractal if isinstance(fractal, tuple) else (power, (KEEP, KEEP), (KEEP, KEEP))
    z = gmpy2.mpc(abs(z.real), abs(z.imag)) if fractal == "burning-ship" else _folded(z, before)
    w = z * z
    for _ in range(power - 2):
        w *= z
    if fractal == "tricorn":
        return gmpy2.mpc(w.real, -w.imag) + c
    return (gmpy2.mpc(abs(w.real), w.imag) if fractal == "celtic" else _folded(w, after)) + c


def precise_count(point, limit, julia=None, fractal="mandelbrot", power=2):
    """The count and the smooth count of one gmpy2 number, at the thread's precision, for a name or for steps."""
    steps = [fractal] if isinstance(fractal, str) else fractal
    powers = [power if isinstance(step, str) else step.power for step in steps]
    z, c = (gmpy2.mpc(0), point) if julia is None else (point, julia)
    n = 0
    while gmpy2.norm(z) <= 4:
        if n == limit:
            return -1, math.nan
        z, n = precise_step(z, c, steps[n % len(steps)], power), n + 1
    count = n
    while gmpy2.norm(z) < 256**2:
        z, n = precise_step(z, c, steps[n % len(steps)], power), n + 1
    return count, n + 1 - math.log(math.log2(abs(z)) / 8, powers[(n - 1) % len(steps)]) - math.log(8, powers[0])
