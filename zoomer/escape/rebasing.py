"""Iterates single samples by perturbation with rebasing: those that no series covers and doubles cannot tell apart.

They are mostly near a minibrot. Lanes are rebased together while they are similar in size. Otherwise those that need it
wait in a queue, and start again with others of their size, which will take the same prefix BLAs. In a
hybrid they must also have reached the same phase.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.formulas import MOST_STEPS
from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import (
    ALL,
    Lanes,
    first_lane,
    is_set,
    lane,
    load,
    load_complex,
    mul_add,
    norm,
    select,
    store,
)
from zoomer.common.jit.maths import exponent_of, pow2
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.direct import HandoverBuffer, hand_over
from zoomer.escape.perturbation import (
    MAX_D_RATIO,
    REBASE_SLACK,
    SIZE_RANGE,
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
    similar_in_size,
)
from zoomer.escape.records import INSIDE, RELATIVE_RECURRENCE, Results, Table
from zoomer.escape.step import load_derivative
from zoomer.escape.variants import FOLDED, GENERAL
from zoomer.escape.wide import times

# A queued point. `saved` is its z at an earlier stop.
_POINT = [
    *((name, "c16") for name in ("z", "d", "dc", "saved")),
    *((name, "f8") for name in ("n", "next_save")),
    *((name, "i8") for name in ("exponent", "saved_exponent")),
]
_Z, _DC, _N, _SAMPLE, _D, _ROWS = 0, 2, 4, 5, 6, 10
_ARRIVED, _SORTED = range(2)
# A key holds a point's exponent, the first bits of its size and its sample.
_SAMPLE_BITS, _SIZE_BITS, _RADIX_BITS = 16, 5, 8

_MOVES_TOGETHER = 48  # a rule of thumb: after so many moves, queueing costs little beside the work already done


class RebaseQueue(NamedTuple):
    """The rebased samples that wait to start again, sorted by the size of their z."""

    points: NDArray[np.void]  # by sample
    keys: NDArray[np.int64]  # two lists: those that came since the last sorting, and the sorted ones
    counts: NDArray[np.int64]  # their lengths, then room for the sorting
    staging: Table  # one vector wide


class Batch(NamedTuple):
    """Describes the samples that a `Deltas` holds in its lanes."""

    lanes: int  # those in use
    unescaped: int  # those that have no count yet
    dc: Lanes
    n: Lanes  # steps made before the batch set out
    sample: Lanes
    queued: bool  # whether they come from the queue


def new_queue(samples: int, folded: bool, general: bool) -> RebaseQueue:
    more = [("second_d", "c16")] * folded + [("orbit", "i4"), ("saved_orbit", "i4")] * general
    point = np.dtype(_POINT + more, align=True)
    keys, counts = np.zeros((2, samples), np.int64), np.zeros(2 + 2**_RADIX_BITS, np.int64)
    return RebaseQueue(np.zeros(samples, point), keys, counts, np.zeros((_ROWS, LANES)))


@inlined
def clear_queue(queue: RebaseQueue) -> None:
    queue.counts[_ARRIVED] = queue.counts[_SORTED] = 0


@inlined
def is_empty(queue: RebaseQueue) -> bool:
    return queue.counts[_ARRIVED] + queue.counts[_SORTED] == 0


@inlined
def enqueue(
    queue: RebaseQueue,
    results: Results,
    sample: int,
    z: complex,
    derivative: Any,
    exponent: int,
    dc: complex,
    n: float,
    orbit: int,
    again: bool,
) -> None:
    """Queues a sample at the start of a critical orbit, or marks it inside if it has come back to an earlier z."""
    point = queue.points[np.uint64(sample)]
    d = derivative[0] if FOLDED else derivative
    size = max(abs(z.real), abs(z.imag), max(abs(d.real), abs(d.imag)) * (1 / MAX_D_RATIO))
    if FOLDED:
        size = max(size, max(abs(derivative[1].real), abs(derivative[1].imag)) * (1 / MAX_D_RATIO))
    shift = max(exponent_of(size), -1000)
    scale, exponent = pow2(-shift), exponent + shift
    z = times(z, scale)
    if again:
        change = z - times(point.saved, pow2(point.saved_exponent - exponent))
        recurred = abs(change.real) + abs(change.imag) <= (abs(z.real) + abs(z.imag)) * RELATIVE_RECURRENCE
        if GENERAL:
            recurred &= point.saved_orbit == orbit
        if recurred and results.counts[sample] < 0:
            results.counts[sample] = INSIDE
            return
    if not again or n >= point.next_save:
        point.saved, point.saved_exponent, point.next_save = z, exponent, 1.25 * n + 1
        if GENERAL:
            point.saved_orbit = orbit
    if GENERAL:
        point.orbit = orbit
    point.z, point.d, point.exponent, point.dc, point.n = z, times(d, scale), exponent, dc, n
    if FOLDED:
        point.second_d = times(derivative[1], scale)
    rank = (exponent << _SIZE_BITS) + (np.float64(size).view(np.int64) >> 52 - _SIZE_BITS) % 2**_SIZE_BITS
    queue.keys[_ARRIVED, np.uint64(queue.counts[_ARRIVED])] = (rank << _SAMPLE_BITS) + sample
    queue.counts[_ARRIVED] += 1


@routine
def _sort(keys: NDArray[np.int64], counts: NDArray[np.int64]) -> None:
    """Sorts the arrivals by size, largest last. The radix sort is stable, so neighbouring samples stay together."""
    count = counts[_SORTED] = counts[_ARRIVED]
    counts[_ARRIVED] = 0
    least = most = keys[_ARRIVED, 0]
    for k in range(count):
        least, most = min(least, keys[_ARRIVED, k]), max(most, keys[_ARRIVED, k])
    least -= least % 2**_SAMPLE_BITS
    source, shift = int64(_ARRIVED), _SAMPLE_BITS
    while source == _ARRIVED or (most - least) >> shift:
        buckets = min(((most - least) >> shift) + 1, 2**_RADIX_BITS)
        for bucket in range(2, 2 + buckets):
            counts[bucket] = 0
        for k in range(count):
            counts[np.uint64(2 + (keys[source, k] - least >> shift) % 2**_RADIX_BITS)] += 1
        start = 0
        for bucket in range(2, 2 + buckets):
            start, counts[bucket] = start + counts[bucket], start
        for k in range(count):
            slot = np.uint64(2 + (keys[source, k] - least >> shift) % 2**_RADIX_BITS)
            keys[1 - source, np.uint64(counts[slot])] = keys[source, k]
            counts[slot] += 1
        source, shift = 1 - source, shift + _RADIX_BITS


@routine
def _group_by_orbit(queue: RebaseQueue) -> None:
    """Sorts the sorted points again by their orbit, and keeps their order within each."""
    keys, count, starts = queue.keys, queue.counts[_SORTED], queue.counts[2 : MOST_STEPS + 4]
    for orbit in range(len(starts)):
        starts[orbit] = 0
    for k in range(count):
        keys[_ARRIVED, k] = keys[_SORTED, k]
        starts[queue.points[np.uint64(keys[_SORTED, k] % 2**_SAMPLE_BITS)].orbit + 1] += 1
    for orbit in range(1, len(starts)):
        starts[orbit] += starts[orbit - 1]
    for k in range(count):
        orbit = queue.points[np.uint64(keys[_ARRIVED, k] % 2**_SAMPLE_BITS)].orbit
        keys[_SORTED, np.uint64(starts[orbit])] = keys[_ARRIVED, k]
        starts[orbit] += 1


@inlined
def next_batch(queue: RebaseQueue, power: int, results: Results) -> tuple[Deltas, Batch]:
    """Removes up to sixteen of the largest points from a queue that is not empty, and returns them."""
    if not queue.counts[_SORTED]:
        _sort(queue.keys, queue.counts)
        if GENERAL:
            _group_by_orbit(queue)
    table, left, used, unescaped = queue.staging, queue.counts[_SORTED], 0, 0
    exponent = queue.keys[_SORTED, left - 1] >> _SAMPLE_BITS + _SIZE_BITS
    orbit = int64(queue.points[queue.keys[_SORTED, left - 1] % 2**_SAMPLE_BITS].orbit if GENERAL else 1)
    least_exponent = exponent - SIZE_RANGE // (2 * power)
    while used < min(LANES, left):
        sample = np.uint64(queue.keys[_SORTED, np.uint64(left - used - 1)] % 2**_SAMPLE_BITS)
        point = queue.points[sample]
        if point.exponent < least_exponent or (GENERAL and point.orbit != orbit):
            break
        scale = pow2(point.exponent - exponent)
        table[_Z, used], table[_Z + 1, used] = point.z.real * scale, point.z.imag * scale
        table[_D, used], table[_D + 1, used] = point.d.real * scale, point.d.imag * scale
        if FOLDED:
            table[_D + 2, used], table[_D + 3, used] = point.second_d.real * scale, point.second_d.imag * scale
        table[_DC, used], table[_DC + 1, used] = point.dc.real, point.dc.imag
        table[_N, used], table[_SAMPLE, used] = point.n, sample
        unescaped |= (results.counts[sample] < 0) << used
        used += 1
    queue.counts[_SORTED] -= used
    deltas = Deltas(load_complex(table, _Z, 0), load_derivative(table, _D, 0), exponent, 0, 0, orbit)
    return deltas, Batch(
        (1 << used) - 1, unescaped, load_complex(table, _DC, 0), load(table, _N, 0), load(table, _SAMPLE, 0), True
    )


@inlined
def _record_counts(staging: Table, lanes: int, n: Lanes, sample: Lanes, results: Results) -> None:
    store(staging, _N, 0, n)
    store(staging, _SAMPLE, 0, sample)
    while lanes:
        k = np.uint64(first_lane(lanes))
        lanes &= lanes - 1
        results.counts[np.uint64(int(staging[_SAMPLE, k]))] = staging[_N, k]


@inlined
def perturb_batch(
    queue: RebaseQueue,
    perturbation: Perturbation,
    deltas: Deltas,
    batch: Batch,
    handover: HandoverBuffer,
    results: Results,
) -> bool:
    """Iterates a batch until each lane is settled, queued or handed over. Returns False if its orbit is too short."""
    lanes, dc, filled, unescaped, moves = batch.lanes, batch.dc, ALL, batch.unescaped, int64(0)
    crossed = outside(orbit_of(perturbation, deltas).steps[deltas.ref_index], deltas.z, deltas.exponent) & unescaped
    while not is_set(results.stop):
        table, n = orbit_of(perturbation, deltas), batch.n + deltas.n
        if filled != lanes:
            # Unused lanes copy a used one, so that they never decide anything.
            k = first_lane(lanes)
            z, d = select(lanes, deltas.z, lane(deltas.z, k)), select(lanes, deltas.d, lane(deltas.d, k))
            z, d, exponent = rescaled(z, d, deltas.exponent, perturbation.least_exponent)
            deltas, dc = (
                Deltas(z, d, exponent, deltas.ref_index, deltas.n, deltas.orbit),
                select(lanes, dc, lane(dc, k)),
            )
            filled = lanes
        unescaped &= ~crossed
        if crossed:
            _record_counts(queue.staging, crossed, n, batch.sample, results)
            crossed = 0
        lanes &= ~(unescaped & (n >= perturbation.limit))
        if lanes and needs_longer_orbit(perturbation, deltas):
            if GENERAL:
                perturbation.orbits[deltas.orbit].is_short = True
            return False
        z = position(perturbation, deltas)
        ready = lanes & (separated(perturbation, deltas) | (norm(z) > perturbation.far))
        if ready:
            c = mul_add(dc, pow2(perturbation.c_exponent), perturbation.c)
            hand_over(handover, ready, z, c, deltas.d * pow2(deltas.exponent), n, batch.sample)
            lanes &= ~ready
        needed, accurate, z, d, exponent = rebase(table, deltas, REBASE_SLACK)
        if needed & lanes:
            z, d, exponent = rescaled(z, d, exponent, perturbation.least_exponent)
            orbit = next_orbit(table, deltas)
            if accurate == ALL and similar_in_size(z, d, highest_power(perturbation)) and moves < _MOVES_TOGETHER:
                deltas = Deltas(z, d, exponent, int64(0), deltas.n, orbit)
            else:
                leaving = lanes & (needed | accurate)
                lanes &= ~leaving
                while leaving:
                    k = first_lane(leaving)
                    leaving &= leaving - 1
                    sample = int(lane(batch.sample, k))
                    z_k, d_k = lane(z, k), lane(d, k)
                    enqueue(queue, results, sample, z_k, d_k, exponent, lane(dc, k), lane(n, k), orbit, batch.queued)
        if not lanes:
            break
        if filled == lanes:
            deltas, crossed, made = advance(
                perturbation, deltas, dc, unescaped & lanes, int64(64), _MOVES_TOGETHER - moves
            )
            moves += made
    return True
