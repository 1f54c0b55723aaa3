"""Prefiltering: the statistics of all the points in a sample's footprint, from one orbit and a Julia table.

An orbit stops once its footprint has grown large (see `escape.direct`). What remains of the count there depends on z
alone, as the escape count of one Julia set. A Julia table holds its distribution for every footprint: a level for each
size, in half doublings, and in each a square of entries round z = 0, as far as a footprint of that size can lie.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from zoomer.colour.albedo import WEIGHTS, pack_component
from zoomer.colour.curve import Curve
from zoomer.common.jit.compiler import inlined, kernel, routine
from zoomer.common.jit.lanes import load, mul_add, store
from zoomer.common.jit.maths import exponent_of
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import LARGE_FOOTPRINT, LEAST_FOOTPRINT, SIDE

TABLE_LIMIT = 2**14  # iterations; a point of the Julia set's picture that needs more counts as inside

# Entries and samples along a footprint. With 81 samples, a table's own noise is 19 dB below that of a point sample.
_ENTRIES, _SAMPLES = 3, 9
_STEP = _SAMPLES // _ENTRIES
_RADIUS = _SAMPLES / math.sqrt(math.pi)  # a footprint is taken for the disc of equal area, as it may be turned
_REACH = math.ceil(_RADIUS - 0.5)
_LOWEST = round(2 * math.log2(LEAST_FOOTPRINT))
FOOTPRINTS = 2.0 ** (np.arange(_LOWEST, 1) / 2)  # their side, in each level
_MIDDLE = math.ceil(2**0.25 * _ENTRIES / LARGE_FOOTPRINT) + 1  # the entry at z = 0, along each axis
_SIDE = 2 * _MIDDLE + 1
_SCALES = _ENTRIES / FOOTPRINTS

# The lanes of an entry. The count is a mixture of Gaussians, one for each share in WEIGHTS of the sorted samples.
_COMPONENTS = len(WEIGHTS)
_MEANS, _DEVIATIONS = 0, _COMPONENTS
_MEAN, _SPREAD, _NORMAL_X, _NORMAL_Y, _NEARNESS, _DENSE = range(2 * _COMPONENTS, 2 * _COMPONENTS + 6)
# Looks use a steepness s as s / (s + k), with k from 1 to 17 for a sample. A footprint is taken to have a dense share,
# whose steepness is infinite, and one steepness in the rest. That gives the true mean for the first k here. The second
# is the steepness at which a point counts half as dense.
_HALF_NEAR, _HALF_DENSE = 4.0, 48.0

_CURVE_BITS = 5  # for mixtures, the colour curve is tabulated at 2^5 counts in each doubling of their excess
_CURVE_ENTRIES = 64 << _CURVE_BITS
_BATCH = 256  # samples whose entries are fetched at a time, so that the processor waits for many at once

JuliaTable = NDArray[np.float32]  # a row for each entry


class Footprints(NamedTuple):
    """What prefiltering adds to escape data, flat. Samples that ran to their end have the spread 0."""

    spread: NDArray[np.float32]  # the standard deviation of the count, without its last and longest component
    coherence: NDArray[np.float32]  # the length of the mean of the slope's directions
    dense: NDArray[np.uint8]  # in 255ths: the share that is far nearer to the set than the footprint is wide


class Scratch(NamedTuple):
    samples: NDArray[np.uint32]  # the numbers of those that stopped
    entries: NDArray[np.float32]  # of a batch
    curve: NDArray[np.float64]  # a row for each stretch of counts: the position at its start, and the slope


def new_scratch() -> Scratch:
    samples, entries = np.zeros(SIDE * SIDE + 1, np.uint32), _new_entries(_BATCH)
    return Scratch(samples, entries, np.zeros((_CURVE_ENTRIES + 1, 2)))


def new_table() -> JuliaTable:
    """Returns room for all levels, one after the other."""
    return _new_entries(len(FOOTPRINTS) * _SIDE**2)


def _new_entries(count: int) -> NDArray[np.float32]:
    """Returns room for entries, each of which is one line of the processor's cache."""
    room = np.zeros((count + 1) * LANES, np.float32)
    return room[-room.ctypes.data % 64 // 4 :][: count * LANES].reshape(count, LANES)


def samples_across(footprint: float) -> int:
    """Returns the side of the square of samples round z = 0 that a level needs."""
    return 2 * (min(_MIDDLE, math.ceil(2 * _ENTRIES / footprint) + 1) * _STEP + _REACH) + 1


def sample_spacing(footprint: float) -> float:
    return footprint / _SAMPLES


def summarise(smooth: NDArray[np.float64], slope: NDArray[np.complex64]) -> JuliaTable:
    """Returns a level's entries, from the smooth counts and slopes of its square of samples."""
    y, x = np.ogrid[-_REACH : _REACH + 1, -_REACH : _REACH + 1]
    disc = np.hypot(x, y) < _RADIUS

    def footprints(values: NDArray[Any]) -> NDArray[np.float32]:
        return sliding_window_view(values.astype(np.float32), disc.shape)[::_STEP, ::_STEP][:, :, disc]

    counts = np.sort(footprints(np.nan_to_num(smooth, nan=TABLE_LIMIT)), axis=-1)
    counts[..., -1] = counts[..., -2]  # a colour curve flattens out, so one huge count must not carry the mean away
    parts = np.split(counts, np.rint(np.cumsum(WEIGHTS)[:-1] * counts.shape[-1]).astype(int), axis=-1)
    slope = np.nan_to_num(slope.astype(complex), nan=0, posinf=0, neginf=0)
    steepness = np.where(slope == 0, 1e15, abs(slope)) * _SAMPLES
    normal, dense = slope * _SAMPLES / steepness, 1 / (1 + (_HALF_DENSE / steepness) ** 2)
    shares = normal.real, normal.imag, steepness / (steepness + _HALF_NEAR), dense
    bulk = counts[..., : -parts[-1].shape[-1]]
    lanes = [*(part.mean(-1) for part in parts), *(part.std(-1) for part in parts), bulk.mean(-1), bulk.std(-1)]
    entries = np.stack([*lanes, *(footprints(share).mean(-1) for share in shares)], axis=-1)
    margin = (_SIDE - len(entries)) // 2
    return np.pad(entries, ((margin, margin), (margin, margin), (0, LANES - entries.shape[-1]))).reshape(-1, LANES)


@inlined
def _level_of(d: complex) -> int:
    square = min(np.float64(d.real) ** 2 + np.float64(d.imag) ** 2, 1e30)
    return min(max(exponent_of(square * math.sqrt(2)) - 1 - _LOWEST, 0), len(_SCALES) - 1)


@inlined
def _stretch_of(excess: float) -> int:
    """Returns the leading bits of an excess of at least 1, which grow as its logarithm does."""
    return (int(np.float64(excess).view(np.int64)) >> 52 - _CURVE_BITS) - (1023 << _CURVE_BITS)


@routine
def _tabulate(curve: Curve, base: float, most: float, lines: NDArray[np.float64]) -> None:
    """Fills `lines` with the curve's chord over each stretch, as position = lines[k, 0] + lines[k, 1] x excess."""
    piece, before, position_before = 0, 0.0, 0.0
    for stretch in range(_stretch_of(most - base) + 2):
        excess = np.int64(stretch + (1023 << _CURVE_BITS) << 52 - _CURVE_BITS).view(np.float64)
        while piece + 2 < len(curve.counts) and curve.counts[piece + 1] < base + excess:
            piece += 1
        gain = (curve.cycles[piece + 1] - curve.cycles[piece]) / (curve.counts[piece + 1] - curve.counts[piece])
        position = curve.cycles[piece] + gain * (base - curve.counts[piece] + excess)
        if stretch:
            lines[stretch - 1, 1] = (position - position_before) / (excess - before)
            lines[stretch - 1, 0] = position - lines[stretch - 1, 1] * excess
        before, position_before = excess, position


@kernel
def prefilter(
    stops: NDArray[np.complex64],
    table: JuliaTable,
    curve: Curve,
    limit: int,
    counts: NDArray[Any],
    smooth: NDArray[np.float64],
    slopes: NDArray[np.complex64],
    positions: NDArray[np.uint32],
    footprints: Footprints,
    scratch: Scratch,
) -> float:
    """Replaces the count, smooth count and slope of each stopped sample by those of its footprint.

    Also fills in its `positions`, a row for each component. Returns how many samples' worth of the footprints lies
    beyond `limit`.
    """
    samples, entries, lines = scratch
    stopped, least, most, beyond = 0, 1 << 62, 0, 0.0
    for sample in range(len(stops)):
        has_stopped = (stops[sample].real == stops[sample].real) & (counts[sample] >= 0)  # and within the limit
        samples[np.uint64(stopped)], stopped = sample, stopped + has_stopped
        least, most = min(least, counts[sample] if has_stopped else least), max(most, counts[sample])
    base = least - 8.0  # below every count that a table can give
    if stopped:
        _tabulate(curve, base, most + TABLE_LIMIT + 8.0, lines)
    for start in range(0, stopped, _BATCH):
        batch = samples[start : min(start + _BATCH, stopped)]
        for k in range(len(batch)):
            z, level = stops[batch[k]], _level_of(slopes[batch[k]])
            u = min(max(_MIDDLE + z.real * _SCALES[np.uint64(level)], 0.0), _SIDE - 1.001)
            v = min(max(_MIDDLE - z.imag * _SCALES[np.uint64(level)], 0.0), _SIDE - 1.001)
            row = (level * _SIDE + int(v)) * _SIDE + int(u)
            u, v, one, other = u - int(u), v - int(v), load(table, row, 0), load(table, row + _SIDE, 0)
            above = mul_add(load(table, row + 1, 0) - one, u, one)
            below = mul_add(load(table, row + _SIDE + 1, 0) - other, u, other)
            store(entries, k, 0, mul_add(below - above, v, above))
        for k in range(len(batch)):
            sample, entry = batch[k], entries[k]
            steps, over = smooth[sample], 0.0
            for part in range(_COMPONENTS):
                excess, deviation = steps - base + entry[_MEANS + part], entry[_DEVIATIONS + part]
                line = lines[np.uint64(_stretch_of(excess))]
                positions[part, sample] = pack_component(line[0] + line[1] * excess, line[1] * deviation)
                over += WEIGHTS[part] * (base + excess + deviation > limit)
            counts[sample], smooth[sample] = int(steps + entry[_MEANS + 1]), steps + entry[_MEAN]
            footprints.spread[sample], beyond = entry[_SPREAD] + np.float32(1e-6), beyond + over
        for k in range(len(batch) if len(footprints.coherence) else 0):
            sample, entry = batch[k], entries[k]
            normal, dense = complex(entry[_NORMAL_X] + 1e-6, entry[_NORMAL_Y]), entry[_DENSE]
            length, far = math.sqrt(normal.real**2 + normal.imag**2), max(1.0 - entry[_NEARNESS], 1e-4)
            steepness = _HALF_NEAR / _ENTRIES * max(entry[_NEARNESS] - dense, 1e-4)
            steepness *= _SCALES[np.uint64(_level_of(slopes[sample]))]
            slopes[sample] = normal * slopes[sample].conjugate() * (steepness / (length * far))  # by the chain rule
            footprints.coherence[sample], footprints.dense[sample] = length, int(dense * 255 + 0.5)
    return beyond
