"""Iterates points that form no grid, in plain doubles."""

import math

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.jit.compiler import kernel
from zoomer.common.jit.lanes import load, load_complex, splat
from zoomer.common.jit.vector_type import LANES
from zoomer.common.progress import Monitor
from zoomer.escape.direct import CAPACITY, Pool, admit, drain, new_pool
from zoomer.escape.grid import rules_for
from zoomer.escape.interior_detection import in_main_bulbs, inside_segments
from zoomer.escape.records import EXIT, UNDECIDED, Results, Rules, Table
from zoomer.escape.step import as_derivative
from zoomer.escape.variants import for_formula


def escape_points(
    points: NDArray[np.complex128], julia: complex | None, limit: int, monitor: Monitor, formula: Formula = QUADRATIC
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Returns the counts (negative where there is none) and smooth counts of a flat array, on the calling thread.

    Of `formula` it uses the steps, and for the set of all c whether it is mirrored.
    """
    points = -points if formula.mirrored and julia is None else points
    ends = [float(end.re) for end in inside_segments(Formula(steps=formula.steps), 53)] or [math.inf, -math.inf]
    table = np.zeros((3, len(points) + LANES))
    table[:, : len(points)] = points.real, points.imag, np.arange(len(points))
    counts, smooth = np.full(len(points), UNDECIDED), np.empty(len(points))
    stop = np.frombuffer(monitor.stop_flag, np.uint8)
    nothing = np.empty(0, np.complex64)
    results = Results(counts, smooth, nothing, np.empty(0, np.uint16), nothing, np.empty(0, EXIT), stop)
    rules = rules_for(julia, 0j, limit, False, formula)
    for_formula(_iterate, formula)(table, (ends[0], ends[1]), julia or 0j, rules, new_pool(), results)
    monitor.check()
    counts[counts > limit] = UNDECIDED
    smooth[counts < 0] = np.nan
    return counts, smooth


@kernel
def _iterate(
    table: Table, inside: tuple[float, float], constant: complex, rules: Rules, pool: Pool, results: Results
) -> None:
    """Iterates the points of a table. For the set of all c, the real numbers `inside` need no iteration."""
    size = len(results.counts)
    for column in range(0, size, LANES):
        lanes = (1 << min(LANES, size - column)) - 1
        z, c = load_complex(table, 0, column), splat(constant)
        if not rules.is_julia:
            z, c = splat(0j), z
            on_axis = (c.imag <= 0.0) & (c.imag >= 0.0) & (c.real >= inside[0]) & (c.real <= inside[1])
            lanes &= ~(in_main_bulbs(c) | on_axis)
        if admit(pool, rules, lanes, z, c, as_derivative(z, 0j), splat(0.0), load(table, 2, column)):
            drain(pool, rules, results, int64(CAPACITY // 2))
    drain(pool, rules, results, int64(0))
