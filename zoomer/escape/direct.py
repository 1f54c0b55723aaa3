"""Iterates many points at once in plain doubles.

Points wait in a pool. A round takes each a fixed number of steps without a test, so that all lanes do useful work.
Those that escaped go back to where the round began and into a second list, which is replayed step by step for the exact
count. With prefiltering, the same goes for those whose footprint has grown large, and they stop there.

A hybrid's points all wait at phase 0, and a round takes them through whole turns of its steps.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import (
    ALL,
    Lanes,
    complex_lanes,
    extent,
    first_lane,
    floor,
    is_set,
    lane,
    last_lane,
    load,
    load_complex,
    maximum,
    mul_add,
    norm,
    select,
    splat,
    store,
)
from zoomer.common.jit.maths import log2, turns_of
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.interior_detection import attracted, next_candidate
from zoomer.escape.records import (
    C_ROW,
    D_ROW,
    INSIDE,
    LARGE_FOOTPRINT,
    LEAST_FOOTPRINT,
    N_ROW,
    POOL_ROWS,
    RECURRENCE,
    SAMPLE_ROW,
    SAVED_ROW,
    TURN,
    Z_ROW,
    Results,
    Rules,
    Table,
)
from zoomer.escape.return_map import iterate_return_map, new_map_table
from zoomer.escape.step import as_derivative, load_derivative, step_after, step_at, stepped, stepped_with_derivative
from zoomer.escape.variants import FOLDED, GENERAL, POWER, QUADRATIC

CAPACITY = 512  # points; more would keep the lanes fuller, but the pool must stay in the first-level cache
SMOOTH_RADIUS = 256.0
_MAX_EXIT_D = 2.0**200  # d is cut back to this where a point leaves a minibrot, as it may have overflowed

_SHORTEST_ROUND = 16  # steps
_STOP_WITHIN = 3.9  # of |z|^2; nearer to the circle, perturbation may have seen an orbit cross it

_WAITING, _ESCAPED, _PERIOD = range(3)
_LEFT_CIRCLE, _RECURRED, _RAN_OUT = range(3)


class Pool(NamedTuple):
    """The points that are being iterated in plain doubles, and those that wait to be replayed."""

    waiting: Table
    escaped: Table
    sizes: NDArray[np.int64]  # of these two; then the period that last proved a point inside, or 0
    events: NDArray[np.int64]  # for each vector of a round, the masks of its lanes that escaped, recurred, ran out
    return_maps: Table  # scratch space for `iterate_return_map`


class HandoverBuffer(NamedTuple):
    """The points that perturbation has handed over to plain doubles, in the rows of a pool."""

    points: Table
    size: NDArray[np.int64]  # one number


def new_pool() -> Pool:
    columns = CAPACITY + 2 * LANES + 8  # the 8 keeps the rows out of each other's cache sets
    return Pool(
        np.zeros((POOL_ROWS, columns)),
        np.zeros((POOL_ROWS, columns)),
        np.zeros(3, np.int64),
        np.zeros((columns // LANES, 3), np.int64),
        new_map_table(columns),
    )


def new_handover_buffer(samples: int) -> HandoverBuffer:
    return HandoverBuffer(np.zeros((POOL_ROWS, samples + LANES + 8)), np.zeros(1, np.int64))


@inlined
def clear_pool(pool: Pool) -> None:
    pool.sizes[_WAITING] = pool.sizes[_ESCAPED] = pool.sizes[_PERIOD] = 0


@inlined
def _copy(source: Table, column: int, target: Table, target_column: int, first_row: int) -> None:
    """Copies one point from `column` of a table to another, from `first_row` down."""
    for row in range(first_row, POOL_ROWS if FOLDED else POOL_ROWS - 2):
        target[row, np.uint64(target_column)] = source[row, np.uint64(column)]


@inlined
def _gradient(d: Lanes, z: Lanes) -> Lanes:
    """Returns the gradient of |z|^2 / 2 by the position in the grid."""
    if FOLDED:
        across = mul_add(d.first_real, z.real, d.first_imag * z.imag)
        return complex_lanes(across, mul_add(d.second_real, z.real, d.second_imag * z.imag))
    return complex_lanes(d.real, 0.0 - d.imag) * z


@inlined
def _footprint_excess(z: Lanes, d: Lanes) -> Lanes:
    """Returns by how much a footprint exceeds its share of z. An orbit may stop once that is over LEAST_FOOTPRINT."""
    return mul_add(extent(z), -LARGE_FOOTPRINT, extent(d))


@inlined
def _phase_of(steps: Any, n: Lanes) -> Lanes:
    return n - floor((n + 0.5) * (1 / len(steps))) * len(steps)


@inlined
def _doublings_before(steps: Any, n: Lanes) -> Lanes:
    """Returns log2 of the power of the step that made z_n."""
    phase, power = _phase_of(steps, n - 1.0), splat(2.0)
    for k in range(len(steps)):
        power = select(phase >= k, float(steps[k].power), power)
    return log2(power)


@routine
def _replay(pool: Pool, rules: Rules, results: Results) -> None:
    """Iterates the escaped points step by step, and stores their count, smooth count, slope and angle."""
    table, size = pool.escaped, pool.sizes[_ESCAPED]
    for column in range(0, size, LANES):
        used = min(LANES, size - column)
        z, c = load_complex(table, Z_ROW, column), load_complex(table, C_ROW, column)
        d = load_derivative(table, D_ROW, column)
        count = load(table, N_ROW, column)
        n, last_z, last_d = count, z, d
        within = near = (1 << used) - 1
        stopped, step = int64(0), step_at(rules.steps, int64(0))
        if GENERAL:  # each lane is held until the steps come round to its phase
            delay = _phase_of(rules.steps, n)
        steps_left = 4096  # a point that rounding has pinned to the circle |z| = 2 would never get away
        while near and steps_left:
            size_squared = norm(z)
            within &= size_squared <= 4.0
            last_z = select(near, z, last_z)
            if rules.with_slope:
                last_d = select(near, d, last_d)
                next_z, d = stepped_with_derivative(step, z, c, d, as_derivative(rules.pitch, rules.skew))
            else:
                next_z = stepped(step, z, c)
            if not FOLDED and len(results.stops):
                stopped |= near & (size_squared < _STOP_WITHIN) & (_footprint_excess(z, last_d) > LEAST_FOOTPRINT)
                near, within = near & ~stopped, within & ~stopped
            near &= size_squared < rules.radius**2
            held = int64(0)
            if GENERAL:
                held, delay = delay > 0.0, delay - 1.0
                next_z, d = select(held, z, next_z), select(held, last_d, d)
            count = select(within & ~held, count + 1.0, count)
            n = select(near & ~held, n + 1.0, n)
            z, step = next_z, step_after(rules.steps, step)
            steps_left -= 1
            if not steps_left and within & (count <= rules.limit) and not is_set(results.stop):
                steps_left = 4096
        size_squared = norm(last_z)
        twice_log2 = log2(size_squared)
        store(table, N_ROW, column, select(within, rules.limit + 1.0, count))
        if GENERAL:  # n + 1 - log_p(log2 |z| / 8) - log_q(8), for the last step's power p and the first one's q
            doublings = _doublings_before(rules.steps, n)
            smooth = (4.0 - log2(twice_log2)) / doublings + (n + (1 - 3 / math.log2(rules.steps[0].power)))
        else:
            doublings = math.log2(POWER)
            smooth = mul_add(1.0 - log2(twice_log2), 1 / doublings, n + 1.0)
        store(table, Z_ROW, column, select(stopped, n, smooth))
        # In one loop, the processor may take each load for a reader of the store before it, and wait.
        for k in range(np.uint64(column), np.uint64(column + used)):
            known = results.counts[np.uint64(int(table[SAMPLE_ROW, k]))]
            if known >= 0:  # perturbation has seen it cross the circle already
                table[N_ROW, k] = known
        for k in range(np.uint64(column), np.uint64(column + used)):
            sample = np.uint64(int(table[SAMPLE_ROW, k]))
            results.smooth[sample], results.counts[sample] = table[Z_ROW, k], int(table[N_ROW, k])
        if not FOLDED and len(results.exits):
            last_d = select(extent(last_d) < _MAX_EXIT_D, last_d, _MAX_EXIT_D)
            for k in range(used):
                point = results.exits[np.uint64(table[SAMPLE_ROW, column + k])]
                point.z, point.d, point.n = lane(last_z, k), lane(last_d, k), lane(n, k)
        elif rules.with_slope:
            # The gradient of the smooth count is -conj(d / z) / (ln |z| ln p).
            scale = size_squared * twice_log2 * (doublings * (-0.5 * math.log(2.0) ** 2))
            slope = _gradient(last_d, last_z) / scale
            if not FOLDED and stopped:
                slope = select(stopped, last_d, slope)
                store(table, SAVED_ROW, column, select(stopped, last_z, complex(math.nan)))
                for k in range(np.uint64(column), np.uint64(column + used)):
                    results.stops[np.uint64(table[SAMPLE_ROW, k])] = complex(
                        table[SAVED_ROW, k], table[SAVED_ROW + 1, k]
                    )
            store(table, D_ROW, column, slope)
            store(table, C_ROW, column, turns_of(last_z) * (TURN - 0.001))
            for k in range(column, column + used):
                sample = np.uint64(table[SAMPLE_ROW, k])
                results.slope[sample] = complex(table[D_ROW, k], table[D_ROW + 1, k])
                results.angle[sample] = np.int32(table[C_ROW, k])
    pool.sizes[_ESCAPED] = 0


@inlined
def _iterate_round(pool: Pool, rules: Rules, steps: int, save: bool, may_stop: bool) -> None:
    """Takes all waiting points `steps` steps on, and notes in `pool.events` which of them have settled."""
    table, next_z = pool.waiting, splat(0j)
    for column in range(0, pool.sizes[_WAITING], LANES):
        start, c = load_complex(table, Z_ROW, column), load_complex(table, C_ROW, column)
        z, small, step = start, int64(ALL), step_at(rules.steps, int64(0))
        if rules.with_slope:
            start_d = d = load_derivative(table, D_ROW, column)
            excess = splat(0.0)
            # Long orbits grow slowly, so a tiny footprint will hardly become large within this round.
            watched = may_stop and (steps == _SHORTEST_ROUND or (extent(d) > LEAST_FOOTPRINT / 16) != 0)
            for _ in range(steps):
                if not FOLDED and watched:
                    excess = maximum(_footprint_excess(z, d), excess)
                z, d = stepped_with_derivative(step, z, c, d, as_derivative(rules.pitch, rules.skew))
                step = step_after(rules.steps, step)
            small = excess <= LEAST_FOOTPRINT
            store(table, D_ROW, column, select(small & (norm(z) <= 4.0), d, start_d))
        elif column % (2 * LANES):
            z = next_z
        elif column + LANES < pool.sizes[_WAITING]:  # one vector alone waits for its own results
            next_z, next_c = load_complex(table, Z_ROW, column + LANES), load_complex(table, C_ROW, column + LANES)
            for _ in range(steps):
                z, next_z, step = stepped(step, z, c), stepped(step, next_z, next_c), step_after(rules.steps, step)
        else:
            for _ in range(steps):
                z, step = stepped(step, z, c), step_after(rules.steps, step)
        within = small & (norm(z) <= 4.0)  # false for NaN, too
        n = load(table, N_ROW, column)
        n = select(within, n + steps, n)
        store(table, Z_ROW, column, select(within, z, start))
        store(table, N_ROW, column, n)
        if save:
            store(table, SAVED_ROW, column, start)
        events = pool.events[column // LANES]
        events[_LEFT_CIRCLE] = within ^ ALL
        events[_RECURRED] = norm(z - load_complex(table, SAVED_ROW, column)) < RECURRENCE**2
        events[_RAN_OUT] = n >= rules.limit


@inlined
def _remove_settled(pool: Pool, results: Results) -> None:
    """Removes the points that a round has settled, and fills each hole with the last point."""
    table, size, escaped = pool.waiting, pool.sizes[_WAITING], pool.sizes[_ESCAPED]
    for column in range((size - 1) // LANES * LANES, -1, -LANES):
        events = pool.events[column // LANES]
        settled = (events[_LEFT_CIRCLE] | events[_RECURRED] | events[_RAN_OUT]) & ((1 << min(LANES, size - column)) - 1)
        if events[_LEFT_CIRCLE] == settled == ALL and (size == column + LANES or size >= column + 2 * LANES):
            size -= LANES
            for row in range(POOL_ROWS if FOLDED else POOL_ROWS - 2):
                store(pool.escaped, row, escaped, load(table, row, column))
                store(table, row, column, load(table, row, size))
            escaped, settled = escaped + LANES, 0
        while settled:
            k = last_lane(settled)
            settled ^= 1 << k
            sample = np.uint64(table[SAMPLE_ROW, column + k])
            if events[_LEFT_CIRCLE] >> k & 1 or results.counts[sample] >= 0:
                _copy(table, column + k, pool.escaped, escaped, int64(Z_ROW))
                escaped += 1
            elif events[_RECURRED] >> k & 1:
                results.counts[sample] = INSIDE
            size -= 1
            _copy(table, size, table, column + k, int64(SAVED_ROW))
    pool.sizes[_WAITING], pool.sizes[_ESCAPED] = size, escaped


@routine
def _try_period(pool: Pool, rules: Rules, period: int, first: int, end: int) -> int:
    """Marks the points that a cycle of this period shows to be inside. Returns how many vectors had any."""
    table, hits = pool.waiting, 0
    for column in range(first, end, LANES):
        lanes = (1 << min(LANES, pool.sizes[_WAITING] - column)) - 1
        z, c = load_complex(table, Z_ROW, column), load_complex(table, C_ROW, column)
        events = pool.events[column // LANES]
        open_lanes = lanes & ~(events[_LEFT_CIRCLE] | events[_RECURRED])
        events[_RECURRED] |= attracted(rules.steps, z, c, open_lanes, period, GENERAL or rules.is_julia)
        hits += events[_RECURRED] & lanes != 0
    return hits


@inlined
def _look_for_cycles(pool: Pool, rules: Rules, age: int, effort: int) -> None:
    """Marks points with an attracting cycle. It tries the last period found, then the candidates of one point."""
    size, period = pool.sizes[_WAITING], pool.sizes[_PERIOD]
    if 0 < period <= age // 8 and 2 * LANES * _try_period(pool, rules, period, int64(0), size) >= size:
        return
    column = size // 2 // LANES * LANES
    c, period, z, nearest = complex(pool.waiting[C_ROW, column], pool.waiting[C_ROW + 1, column]), int64(0), 0j, np.inf
    known = pool.events[column // LANES, _RECURRED]
    while True:
        period, z, nearest = next_candidate(rules.steps, c, period, z, nearest, min(age // 8, effort // 64))
        if not period:
            return
        _try_period(pool, rules, period, column, column + 1)
        if pool.events[column // LANES, _RECURRED] != known:
            pool.sizes[_PERIOD] = period
            _try_period(pool, rules, period, int64(0), size)
            return


@routine
def drain(pool: Pool, rules: Rules, results: Results, leave: int) -> None:
    """Iterates until at most `leave` points are waiting."""
    age = next_save = effort = 0
    next_search = 256
    while pool.sizes[_WAITING] > leave and not is_set(results.stop):
        # Brent's cycle detection: z is compared with a value that is renewed ever more rarely.
        save = age >= next_save
        if save:
            next_save = age + 32 + age // 2
        # A rule of thumb: longer rounds need fewer tests, but waste more steps on points that escape.
        steps = _SHORTEST_ROUND if age < 128 else 32 if age < 1024 else 64
        if GENERAL:
            steps += -steps % len(rules.steps)
        age += steps
        if QUADRATIC and age >= next_search and not rules.is_julia:  # brings points nearer to their cycles
            iterate_return_map(pool.waiting, pool.sizes[_WAITING], age, rules, pool.return_maps, results)
        _iterate_round(pool, rules, steps, save, len(results.stops) > 0)
        effort += steps * (pool.sizes[_WAITING] + LANES - 1) // LANES
        if not FOLDED and age >= next_search:
            _look_for_cycles(pool, rules, age, effort)
            next_search = 2 * age
        _remove_settled(pool, results)
        if pool.sizes[_ESCAPED] + pool.sizes[_WAITING] > CAPACITY:
            _replay(pool, rules, results)
    if pool.sizes[_WAITING] > leave:  # it was stopped, and the caller may still admit more
        pool.sizes[_WAITING] = 0
    _replay(pool, rules, results)


@inlined
def _add(table: Table, size: int, lanes: int, z: Lanes, c: Lanes, d: Lanes, n: Lanes, sample: Lanes) -> int:
    """Puts some lanes at the end of a table, and returns its new size."""
    column = size
    store(table, Z_ROW, column, z)
    store(table, C_ROW, column, c)
    store(table, D_ROW, column, d)
    store(table, N_ROW, column, n)
    store(table, SAMPLE_ROW, column, sample)
    if lanes == ALL:
        return size + LANES
    while lanes:
        _copy(table, column + first_lane(lanes), table, size, int64(Z_ROW))
        lanes &= lanes - 1
        size += 1
    return size


@inlined
def _finish_turn(rules: Rules, z: Lanes, c: Lanes, d: Lanes, n: Lanes) -> tuple[int, Lanes, Lanes, Lanes]:
    """Takes each lane on to phase 0. Returns those that escape on the way, which stay as they were, and z, d and n."""
    phase = _phase_of(rules.steps, n)
    ahead_z, ahead_d, ahead_n = z, d, n
    for k in range(1, len(rules.steps)):
        moving = (phase > 0.0) & (phase <= k)
        if moving:
            pitch = as_derivative(rules.pitch, rules.skew)
            next_z, next_d = stepped_with_derivative(rules.steps[k], ahead_z, c, ahead_d, pitch)
            ahead_z, ahead_d = select(moving, next_z, ahead_z), select(moving, next_d, ahead_d)
            ahead_n = select(moving, ahead_n + 1.0, ahead_n)
    within = norm(ahead_z) <= 4.0
    return within ^ ALL, select(within, ahead_z, z), select(within, ahead_d, d), select(within, ahead_n, n)


@inlined
def admit(pool: Pool, rules: Rules, lanes: int, z: Lanes, c: Lanes, d: Lanes, n: Lanes, sample: Lanes) -> bool:
    """Adds some lanes, which have made n steps, to the pool. Returns whether it must be drained before the next."""
    if GENERAL and rules.monotone:
        escaping, z, d, n = _finish_turn(rules, z, c, d, n)
        for which, table, chosen in (
            (int64(_WAITING), pool.waiting, ~escaping),
            (int64(_ESCAPED), pool.escaped, escaping),
        ):
            if lanes & chosen:
                pool.sizes[which] = _add(table, pool.sizes[which], lanes & chosen, z, c, d, n, sample)
        return pool.sizes[_WAITING] + pool.sizes[_ESCAPED] > CAPACITY - LANES
    which = _WAITING if rules.monotone else _ESCAPED
    table = pool.waiting if rules.monotone else pool.escaped
    pool.sizes[which] = _add(table, pool.sizes[which], lanes, z, c, d, n, sample)
    return pool.sizes[which] > CAPACITY - LANES


@inlined
def hand_over(handover: HandoverBuffer, lanes: int, z: Lanes, c: Lanes, d: Lanes, n: Lanes, sample: Lanes) -> None:
    handover.size[0] = _add(handover.points, handover.size[0], lanes, z, c, d, n, sample)


@inlined
def admit_handover(pool: Pool, rules: Rules, handover: HandoverBuffer, results: Results) -> None:
    """Moves all handed-over points into the pool, and drains it whenever it is full."""
    table = handover.points
    for column in range(0, handover.size[0], LANES):
        lanes = (1 << min(LANES, handover.size[0] - column)) - 1
        z, c = load_complex(table, Z_ROW, column), load_complex(table, C_ROW, column)
        d = load_derivative(table, D_ROW, column)
        if admit(pool, rules, lanes, z, c, d, load(table, N_ROW, column), load(table, SAMPLE_ROW, column)):
            drain(pool, rules, results, int64(CAPACITY // 2))
