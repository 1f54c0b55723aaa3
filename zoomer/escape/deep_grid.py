"""Iterates a grid by perturbation, until plain doubles can take over its blocks and samples."""

from numba import boolean, int64

from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import ALL, Lanes, extent, first_lane, is_set, lane, norm, splat
from zoomer.common.jit.maths import pow2
from zoomer.escape.blocks import LEAF, Blocks, known_inside, mark_inside, pop, ring_of, samples_at, split
from zoomer.escape.direct import HandoverBuffer
from zoomer.escape.perturbation import (
    REBASE_SLACK,
    Deltas,
    Perturbation,
    advance,
    highest_power,
    needs_longer_orbit,
    next_orbit,
    orbit_of,
    outside,
    position,
    rebase,
    rescaled,
    separated,
)
from zoomer.escape.rebasing import Batch, RebaseQueue, clear_queue, enqueue, is_empty, next_batch, perturb_batch
from zoomer.escape.records import INSIDE, RELATIVE_RECURRENCE, Exits, Record, Results, Task
from zoomer.escape.series_approximation import (
    ALL_INSIDE,
    ALL_UNDECIDED,
    ORBIT_TOO_SHORT,
    SEPARATED,
    SPLIT,
    evaluate,
    fit,
    fits,
    ring_points,
)
from zoomer.escape.step import as_derivative
from zoomer.escape.variants import FOLDED, GENERAL


@inlined
def _deltas_at(perturbation: Perturbation, block: Record, where: Lanes) -> Deltas:
    """Evaluates a block's series at these positions, and returns the results as deltas."""
    z, slope = evaluate(block, where, boolean(True))
    z, d, exponent = rescaled(z, as_derivative(slope, perturbation.skew), block.exponent, perturbation.least_exponent)
    return Deltas(z, d, exponent, block.ref_index, block.n, block.orbit)


@inlined
def _follow_ring(task: Task, perturbation: Perturbation, block: Record, results: Results) -> int:
    """Iterates a block's ring, refits its series to the last valid state, and returns why the iteration ended.

    After SEPARATED the series gives Z + z, for plain doubles; otherwise it gives z.
    """
    centre, radius = ring_of(task, block)
    where = ring_points(centre, radius)
    good, dc, limit = _deltas_at(perturbation, block, where), where * task.step, perturbation.limit
    if block.crossed < 0 and outside(orbit_of(perturbation, good).steps[good.ref_index], good.z, good.exponent):
        return SPLIT
    stride, growing, outcome, first_n = int64(1), True, SPLIT, block.n
    saved, next_save = good, 0
    while stride and outcome == SPLIT and not is_set(results.stop):
        trial, crossed_at, valid = good, block.crossed, True
        left = stride
        while left > 0:
            needed, accurate, z, d, exponent = rebase(orbit_of(perturbation, trial), trial, REBASE_SLACK)
            if needed:
                valid = accurate == ALL
                if not valid:
                    break
                z, d, exponent = rescaled(z, d, exponent, perturbation.least_exponent)
                trial = Deltas(z, d, exponent, int64(0), trial.n, next_orbit(orbit_of(perturbation, trial), trial))
                change = extent(z - saved.z * pow2(saved.exponent - exponent))
                recurred = (change < extent(z) * RELATIVE_RECURRENCE) == ALL
                if recurred and trial.orbit == saved.orbit and next_save and trial.n > saved.n and crossed_at < 0:
                    return ALL_INSIDE
                if trial.n >= next_save:
                    saved, next_save = trial, trial.n + 1 + (trial.n - first_n) // 2
            trial, crossed, moves = advance(
                perturbation, trial, dc, int64(ALL if crossed_at < 0 else 0), left, int64(0)
            )
            left -= moves
            ran_out = trial.n >= limit and crossed_at < 0 and not crossed
            if needs_longer_orbit(perturbation, trial) and not ran_out:
                if GENERAL:
                    perturbation.orbits[trial.orbit].is_short = True
                return ORBIT_TOO_SHORT
            if crossed == ALL:
                crossed_at = trial.n
            valid = crossed in (0, ALL) and not norm(position(perturbation, trial)) > perturbation.far
            if not valid or ran_out or separated(perturbation, trial) == ALL:
                break
        if valid and fits(trial.z, radius, highest_power(perturbation)):
            good, block.crossed = trial, crossed_at
            if crossed_at > limit or (crossed_at < 0 and good.n >= limit):
                return ALL_UNDECIDED
            if separated(perturbation, good) == ALL:
                outcome = SEPARATED
            stride = min(2 * stride, 64) if growing else stride
        else:
            stride, growing = stride // 2, False
    if good.n > first_n:
        fit(block, position(perturbation, good) if outcome == SEPARATED else good.z, centre, radius)
        block.exponent, block.ref_index, block.n, block.orbit = good.exponent, good.ref_index, good.n, good.orbit
    return outcome


@inlined
def _start_samples(
    task: Task, block: Record, y: int, exits: Exits, queue: RebaseQueue, results: Results
) -> tuple[Lanes, Batch]:
    """Returns the positions and the batch for two rows of a smallest block. Those that left a minibrot are queued."""
    where, sample, lanes, inside = samples_at(task, block.left, y)
    dc, left = where * task.step, lanes if exits.period or block.crossed >= 0 else lanes & inside
    while left:
        k = first_lane(left)
        left &= left - 1
        number = int(lane(sample, k))
        if inside >> k & 1 or block.crossed >= 0:
            results.counts[number] = INSIDE if inside >> k & 1 else block.crossed
        elif exits.period and exits.counts[number] < 0:
            results.counts[number] = exits.counts[number]
        elif not FOLDED and exits.period:
            point = exits.points[number]
            z, d = point.z * exits.scale, point.d * exits.scale
            n = point.n * exits.period
            enqueue(queue, results, number, z, d, exits.exponent, lane(dc, k), n, int64(1), boolean(False))
    lanes = 0 if exits.period else lanes & ~inside
    return where, Batch(lanes, lanes if block.crossed < 0 else 0, dc, splat(0.0), sample, False)


@kernel
def perturb_grid(
    task: Task,
    perturbation: Perturbation,
    with_series: bool,
    exits: Exits,
    blocks: Blocks,
    queue: RebaseQueue,
    direct_blocks: Blocks,
    handover: HandoverBuffer,
    results: Results,
) -> bool:
    """Iterates `blocks` until each sample has its result, or is in `direct_blocks` or `handover` for plain doubles.

    Returns False if a reference orbit proved too short.
    """
    clear_queue(queue)
    block, row, end = blocks.series[0], int64(0), 0  # a smallest block, and its rows that are still to do
    while not is_set(results.stop):
        if row < end:
            where, batch = _start_samples(task, block, row, exits, queue, results)
            row += 2
            if not batch.lanes:
                continue
            deltas = _deltas_at(perturbation, block, where)
        elif blocks.size[0]:
            block = pop(blocks)
            outcome = ALL_INSIDE if known_inside(task, block) else SPLIT
            if not FOLDED and outcome == SPLIT and with_series:
                outcome = _follow_ring(task, perturbation, block, results)
            if outcome == ORBIT_TOO_SHORT:
                return False
            if outcome == ALL_INSIDE:
                mark_inside(task, block, results.counts)
            elif outcome == SEPARATED:
                direct_blocks.series[direct_blocks.size[0]] = block
                direct_blocks.size[0] += 1
            elif outcome == SPLIT and block.side > LEAF:
                split(task, blocks)
            elif outcome == SPLIT:
                row, end = block.top, min(block.top + LEAF, task.height)
            continue
        elif is_empty(queue):
            break
        else:
            deltas, batch = next_batch(queue, highest_power(perturbation), results)
        if not perturb_batch(queue, perturbation, deltas, batch, handover, results):
            return False
    return True
