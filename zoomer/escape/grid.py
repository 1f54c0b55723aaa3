"""Computes the escape data of a grid of samples, at any depth, by choosing and running the kernels."""

import bisect
import functools
import math
import operator
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.progress import Monitor
from zoomer.escape.blocks import Blocks, in_vector_order, new_blocks
from zoomer.escape.deep_grid import perturb_grid
from zoomer.escape.direct import SMOOTH_RADIUS, new_handover_buffer, new_pool
from zoomer.escape.direct_grid import finish_grid
from zoomer.escape.minibrot import EXIT_RADIUS, Minibrot
from zoomer.escape.perturbation import OWN, Perturbation, orbit_directory
from zoomer.escape.rebasing import new_queue
from zoomer.escape.records import (
    DIRECT_SPREAD,
    EXIT,
    SIDE,
    UNDECIDED,
    ZERO_EXPONENT,
    Exits,
    OrbitTable,
    Results,
    Rules,
    Task,
)
from zoomer.escape.records import Grid as Grid
from zoomer.escape.reference import Reference
from zoomer.escape.reference_orbit import escape_radius
from zoomer.escape.variants import for_formula, step_table, variant_of

REACH = 2**15  # how many samples a grid may lie from its reference
_SERIES_SPACING = 2.0**-14  # a rule of thumb: in coarser grids, blocks split before a series has paid for its fit

_NO_EXITS = Exits(0, 0j, 0, np.empty(0, np.int64), np.empty(0, EXIT))
_NO_POINTS = np.empty((2, 0))


class _Workspace(threading.local):
    """One thread's scratch arrays. Between kernel calls they keep only what perturbation hands over."""

    def __init__(self) -> None:
        self.pool, self.handover = new_pool(), new_handover_buffer(SIDE * SIDE)
        self.queue = functools.cache(functools.partial(new_queue, SIDE * SIDE))
        self.deep_blocks, self.direct_blocks = new_blocks(), new_blocks()


_work = _Workspace()


class EscapeData(NamedTuple):
    """The results for a grid, as arrays of height x width."""

    counts: NDArray[np.int64]  # or INSIDE, or UNDECIDED
    smooth: NDArray[np.float64]  # NaN where there is no count
    slope: NDArray[np.complex64] | None = None  # the gradient of `smooth` for each sample, x + iy with y up
    angle: NDArray[np.uint16] | None = None  # of the z that gave `smooth`, in parts of a TURN; it comes with `slope`
    # Where an orbit stopped early, its z, and else NaN. The counts are then its steps so far, and `slope` is its d.
    stops: NDArray[np.complex64] | None = None


def escape_grid(
    reference: Reference, grid: Grid, limit: int, with_slope: bool, monitor: Monitor, may_stop: bool = False
) -> EscapeData:
    """Iterates a grid on the calling thread. The result depends on the arguments alone.

    With `may_stop`, which needs one step without folds and a grid without skew, orbits stop for prefiltering.
    """
    if not (0 < grid.width <= SIDE and 0 < grid.height <= SIDE):
        raise ValueError(f"a grid has at most {SIDE} samples a side")
    data = _escape(reference, grid, limit, with_slope or may_stop, may_stop, monitor)
    x, y = -grid.corner.real, grid.corner.imag
    has_centre = x.is_integer() and y.is_integer() and 0 <= x < grid.width and 0 <= y < grid.height
    if has_centre and not (may_stop or grid.points):
        # The centre is often typed as an exact point of the set, such as i, which a series would just miss.
        alone = _escape(reference, grid._replace(corner=0j, width=1, height=1), limit, with_slope, False, monitor)
        for whole, single in zip(data, alone, strict=True):
            if whole is not None and single is not None:
                whole[int(y), int(x)] = single[0, 0]
    monitor.count_samples(grid.width * grid.height)
    return data


def minibrot_plane(reference: Reference, grid: Grid, limit: int, monitor: Monitor) -> tuple[complex, complex] | None:
    """Returns where a grid at a deep minibrot lies in that minibrot's own Mandelbrot set; None for other grids.

    With (first, step), sample (x, y) has the parameter first + step * (x - iy) there, if the grid has no skew.
    """
    plane, grid = None, reference.unmirrored(grid)
    while reference.formula.julia is None and _is_fine(grid):
        # If there is such a minibrot, any samples of the grid take the orbit as far as its period.
        few = grid._replace(width=2, height=2)
        _iterate(reference, few, limit, _new_results(few, False, False, monitor), monitor)
        for minibrot in reference.own.minibrots[:]:
            if inner := _in_minibrot(minibrot, reference, grid, limit, monitor):
                (reference, grid), limit = inner, limit // minibrot.period + 1
                step = grid.step * 2.0**grid.exponent
                plane = reference.rough_centre + step * grid.corner, step
                break
        else:
            break
    return plane


def rules_for(
    julia: complex | None, step: complex, limit: int, with_slope: bool, formula: Formula = QUADRATIC
) -> Rules:
    """Returns the rules of plain iteration for samples that lie `step` apart."""
    pitch, monotone = (step, True) if julia is None else (0j, abs(julia) <= 2)
    return Rules(limit, with_slope, pitch, julia is not None, monotone, SMOOTH_RADIUS, steps=step_table(formula))


def _escape(
    reference: Reference, grid: Grid, limit: int, with_slope: bool, may_stop: bool, monitor: Monitor
) -> EscapeData:
    results = _new_results(grid, with_slope, False, monitor)
    if may_stop:
        results = results._replace(stops=np.full(len(results.counts), np.nan, np.complex64))
    _iterate(reference, reference.unmirrored(grid), limit, results, monitor)
    if grid.skew and with_slope and not reference.formula.is_folded:  # from the skewed position to x and y
        with np.errstate(all="ignore"):
            results.slope[:] += grid.skew * results.slope.conj()
    return EscapeData(*(part.reshape(grid.height, grid.width) if len(part) else None for part in results[:5]))  # type: ignore[arg-type]


def _new_results(grid: Grid, with_slope: bool, with_exits: bool, monitor: Monitor) -> Results:
    samples = grid.width * grid.height
    return Results(
        np.full(samples, UNDECIDED, np.int64),
        np.empty(samples),
        np.zeros(samples * with_slope, np.complex64),
        np.zeros(samples * with_slope, np.uint16),
        np.empty(0, np.complex64),
        np.empty(samples * with_exits, EXIT),
        np.frombuffer(monitor.stop_flag, np.uint8),
    )


def _iterate(reference: Reference, grid: Grid, limit: int, results: Results, monitor: Monitor) -> None:
    """Fills `results`: by perturbation first if the samples are too close for doubles, and then in doubles."""
    julia = reference.rough_julia
    rough_step = grid.step * 2.0 ** max(grid.exponent, -1000)
    points = _NO_POINTS
    if grid.points:  # a grid that was cut down keeps its first ones
        points = in_vector_order(np.frombuffer(grid.points, complex, grid.width * grid.height).reshape(-1, grid.width))
    axes = reference.axes(grid.exponent)
    task = Task(reference.rough_centre, *grid[:-1], julia is not None, julia or 0j, axes, points)
    rules = rules_for(julia, rough_step, limit, len(results.slope) > 0, reference.formula)._replace(skew=grid.skew)
    if len(results.exits):
        rules = rules._replace(with_slope=True, radius=EXIT_RADIUS)
    with_series = abs(rough_step) < _SERIES_SPACING and len(results.counts) > 1 and not grid.points
    direct_spread = reference.direct_spread(_spacing(grid), limit, monitor) / (1 - abs(grid.skew))
    if abs(rough_step) > direct_spread:
        _work.handover.size[0] = 0
        _start(_work.direct_blocks, task, (task.centre, rough_step))
    else:
        _perturb(reference, grid, task, rules, with_series, direct_spread, results, monitor)
    finish = for_formula(finish_grid, reference.formula)
    finish(task, rules, with_series, _work.direct_blocks, _work.handover, _work.pool, results)
    monitor.check()


def _spacing(grid: Grid) -> int:
    """Returns log2 of the distance between samples, in the direction in which it is least."""
    return grid.exponent + math.floor(math.log2(1 - abs(grid.skew)))


def _perturb(
    reference: Reference,
    grid: Grid,
    task: Task,
    rules: Rules,
    with_series: bool,
    direct_spread: float,
    results: Results,
    monitor: Monitor,
) -> None:
    """Runs perturbation, on longer orbits each time until they suffice."""
    formula, limit, variant = reference.formula, rules.limit, variant_of(reference.formula)
    orbits = [(orbit, _spacing(grid)) for orbit in reference.critical]
    if task.is_julia:
        closest = formula.power * (_spacing(grid) - 4)
        orbits = [(reference.own, _spacing(grid)), *((orbit, closest) for orbit in reference.critical)]
    exits, tried = _NO_EXITS, 0
    while True:
        tables = [orbit.table(spacing, limit) for orbit, spacing in orbits]
        for minibrot in reference.own.minibrots[tried:]:
            if exits.period or minibrot.period > tables[0].last:
                break
            tried += 1
            if inner := _in_minibrot(minibrot, reference, grid, limit, monitor):
                exits = _exits(minibrot, *inner, limit, monitor)
        if exits.period:  # samples that have left it lose nothing by starting over after each period
            tables[0] = reference.own.table_up_to(exits.period)
        short = [table.last < 0 for table in tables]
        if not any(short):
            _work.handover.size[0] = _work.direct_blocks.size[0] = 0
            _start(_work.deep_blocks, task, (0, task.step))
            perturbation = _perturbation(task, formula, rules, direct_spread, tables)
            queue = _work.queue(variant.is_folded, variant.is_general)
            spaces = _work.deep_blocks, queue, _work.direct_blocks, _work.handover
            perturb = for_formula(perturb_grid, formula)
            finished = perturb(task, perturbation, with_series and not exits.period, exits, *spaces, results)
            monitor.check()
            if finished:
                return
            results.counts.fill(UNDECIDED)
            short = [not table.complete for table in tables]
            if variant.is_general:  # of a hybrid's many orbits, most are hardly used
                is_short = perturbation.orbits["is_short"].tolist()
                short = is_short if task.is_julia else [is_short[OWN] or is_short[1], *is_short[2:]]
        for (orbit, spacing), table, is_too_short in zip(orbits, tables, short, strict=True):
            if is_too_short:
                orbit.extend(table, spacing, limit, monitor)


def _in_minibrot(
    minibrot: Minibrot, reference: Reference, grid: Grid, limit: int, monitor: Monitor
) -> tuple[Reference, Grid] | None:
    """Returns the reference and the grid in a minibrot's own Mandelbrot set, or None if its map does not serve."""
    if minibrot.period > limit // 2 or (inner := minibrot.inner_grid(grid)) is None:
        return None
    within = reference.within(minibrot, inner, monitor)
    # One sample mostly shows whether a fine grid is too far from the minibrot's edge.
    if _is_fine(inner) and not _exits(minibrot, within, inner._replace(width=1, height=1), limit, monitor).period:
        return None
    return within, inner


def _is_fine(inner: Grid) -> bool:
    """Returns whether a grid's samples are too close together for plain doubles."""
    return inner.exponent < math.log2(DIRECT_SPREAD)


def _exits(minibrot: Minibrot, within: Reference, inner: Grid, limit: int, monitor: Monitor) -> Exits:
    """Iterates samples by a minibrot's own map. Returns _NO_EXITS if they leave it too close together for doubles."""
    results = _new_results(inner, False, True, monitor)
    _iterate(within, inner, limit // minibrot.period + 1, results, monitor)
    if _is_fine(inner):
        left = results.exits[results.counts >= 0]
        if (abs(left["d"]) < abs(left["z"]) * (DIRECT_SPREAD / 4)).any():
            return _NO_EXITS
    return Exits(minibrot.period, 1 / minibrot.z_scale[0], -minibrot.z_scale[1], results.counts, results.exits)


def _perturbation(
    task: Task, formula: Formula, rules: Rules, direct_spread: float, tables: list[OrbitTable]
) -> Perturbation:
    """Returns the constants for `perturb_grid`, with only those prefix BLAs that hold for the grid's largest dc."""
    if task.is_julia:
        c, pitch, c_exponent, c_size = task.constant, 0j, ZERO_EXPONENT, ZERO_EXPONENT
        least = formula.power * (task.exponent - 128)
        # Prefix BLAs are for passes near 0, and the centre's orbit does not start there.
        own, critical = tables[0]._replace(prefix_count=0), tables[1:]
    else:
        c, pitch, c_exponent, least = task.centre, task.step, task.exponent, task.exponent
        farthest = abs(task.step) * (1 + abs(task.skew)) * (abs(task.corner) + 2 * SIDE)
        c_size = task.exponent + math.ceil(math.log2(farthest))
        critical = [_valid_for(table, c_size) for table in tables]
        own = critical[0]
    return Perturbation(
        *(own, critical[0], c, pitch, c_exponent, c_size, least, rules.monotone),
        far=escape_radius(task.constant, formula) ** 2,
        direct_spread=direct_spread,
        limit=rules.limit,
        skew=task.skew,
        power=formula.power,
        orbits=orbit_directory([own, *critical]) if variant_of(formula).is_general else None,
    )


def _valid_for(table: OrbitTable, c_size: int) -> OrbitTable:
    """Returns the table with only the prefix BLAs that hold for |dc| up to 2^c_size."""
    valid = bisect.bisect_right(table.prefixes["c_radius"], -c_size - 1, hi=table.prefix_count, key=operator.neg)
    return table._replace(prefix_count=valid)


def _start(blocks: Blocks, task: Task, julia_terms: tuple[complex, complex]) -> None:
    """Makes the whole grid the only block, with the series for z_0."""
    blocks.size[0] = 1
    terms = np.zeros(blocks.series["terms"].shape[1], complex)
    terms[:2] = julia_terms if task.is_julia else 0
    blocks.series[0] = terms, 0j, 1.0, 0, 0, SIDE, 1, task.exponent, 0, 0, -1, OWN
