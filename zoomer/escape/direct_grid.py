"""Finishes a grid in plain doubles: by series for ever smaller blocks, and then sample by sample.

A shallow view compiles no other escape kernel.
"""

import numpy as np
from numba import boolean, int64

from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import first_lane, is_set, lane, splat
from zoomer.escape.blocks import LEAF, Blocks, c_at, known_inside, mark_inside, pop, ring_of, samples_at, split
from zoomer.escape.direct import CAPACITY, HandoverBuffer, Pool, admit, admit_handover, clear_pool, drain
from zoomer.escape.records import INSIDE, UNDECIDED, Record, Results, Rules, Task
from zoomer.escape.series_approximation import ALL_INSIDE, SPLIT, evaluate, follow_directly, ring_points
from zoomer.escape.step import as_derivative
from zoomer.escape.variants import FOLDED


@inlined
def _start_samples(task: Task, rules: Rules, block: Record, pool: Pool, results: Results) -> None:
    """Evaluates a smallest block's series at its samples, and adds them to the pool."""
    for y in range(block.top, min(block.top + LEAF, task.height), 2):
        where, sample, lanes, inside = samples_at(task, block.left, y)
        marked = lanes if block.crossed >= 0 else lanes & inside
        while marked:
            k = first_lane(marked)
            marked &= marked - 1
            results.counts[int(lane(sample, k))] = INSIDE if inside >> k & 1 else block.crossed
        z, slope = evaluate(block, where, rules.with_slope)
        d = as_derivative(slope, task.skew)
        if admit(pool, rules, lanes & ~inside, z, c_at(task, where * task.step), d, splat(block.n), sample):
            drain(pool, rules, results, int64(CAPACITY // 2))


@kernel
def finish_grid(
    task: Task, rules: Rules, with_series: bool, blocks: Blocks, handover: HandoverBuffer, pool: Pool, results: Results
) -> None:
    """Fills `results` for these blocks and handed-over points. Each count must be UNDECIDED or already right."""
    clear_pool(pool)
    admit_handover(pool, rules, handover, results)
    while blocks.size[0] and not is_set(results.stop):
        block = pop(blocks)
        outcome = ALL_INSIDE if known_inside(task, block) else SPLIT
        if not FOLDED and outcome == SPLIT and with_series and block.crossed < 0 and rules.monotone:
            centre, radius = ring_of(task, block)
            where = ring_points(centre, radius)
            z, _ = evaluate(block, where, boolean(False))
            outcome = follow_directly(block, z, c_at(task, where * task.step), centre, radius, rules, results)
        if outcome == ALL_INSIDE:
            mark_inside(task, block, results.counts)
        elif outcome == SPLIT and block.side > LEAF:
            split(task, blocks)
        elif outcome == SPLIT:
            _start_samples(task, rules, block, pool, results)
    drain(pool, rules, results, int64(0))
    for sample in range(task.width * task.height):
        count = results.counts[sample] if results.counts[sample] <= rules.limit else UNDECIDED
        results.counts[sample], results.smooth[sample] = count, results.smooth[sample] if count >= 0 else np.nan
