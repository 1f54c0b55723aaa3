"""A whole period in one step, next to a minibrot that is too large to have an exact map of its own.

There the orbit passes near 0 once a period. From one pass to the next, z^2 + c repeated is a power series in
u = z^2, whose terms fall quickly. Each sample has its own, which is cut where the rest is below a period's rounding.
"""

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import (
    ALL,
    Lanes,
    floor,
    is_set,
    last_lane,
    load,
    load_complex,
    maximum,
    minimum,
    mul_add,
    norm,
    select,
    splat,
    square_add,
    store,
)
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import C_ROW, D_ROW, INSIDE, N_ROW, RECURRENCE, SAMPLE_ROW, Z_ROW, Results, Rules, Table

_TERMS = 7  # one more is found, to judge the rest by
_SLOPE_TERMS = 3  # of its derivative by c, which needs far fewer digits
_SHORTEST = 20  # of the period; a lap costs about eight steps
_LEAST_GAIN = 32.0  # of the term in u; each further one is about so many times smaller
_ROUNDING = 2.0**-52
_SET_UP = 48  # periods that points must have waited; finding a series costs about twenty
_ROUND = 16  # laps between two tests

# Rows of a table of points on their laps. NEAREST is the least |z - SAVED|^2 of the last round, and HOME the
# point's column in the pool.
_Z, _SAVED, _N, _REACH, _NEAREST, _HOME, _SERIES = 0, 2, 4, 5, 6, 7, 8
_D = _SERIES + 2 * (_TERMS + 1)
_BY_C, _ROWS = _D + 2, _D + 2 + 2 * _SLOPE_TERMS
_LANE_NUMBERS = np.arange(LANES, dtype=float).reshape(1, LANES)


def new_track(columns: int) -> Table:
    return np.zeros((_ROWS, columns))


@routine
def _lap_period(c: complex, longest: int) -> int:
    """That of the first minibrot which holds c and suits laps, or 0."""
    z, gain = c, 1.0  # gain is |the term in u|^2
    for period in range(1, longest):
        size = z.real**2 + z.imag**2
        if period >= _SHORTEST and gain > _LEAST_GAIN**2 and size * gain < 4.0:
            return period
        z, gain = z * z + c, gain * 4 * size
    return 0


@inlined
def _term(track: Table, series: int, k: int, column: int) -> Lanes:
    return load_complex(track, series + 2 * k, column)


@inlined
def _products(track: Table, other: int, k: int, count: int, column: int) -> Lanes:
    """Twice the first `count` products that make up term k of the series times another."""
    total = splat(0j)
    for j in range(count):
        total = mul_add(_term(track, int64(_SERIES), j, column), _term(track, other, k - j, column), total)
    return total + total


@inlined
def _expand(c: Lanes, period: int, with_slope: bool, track: Table, column: int) -> None:
    series, by_c = int64(_SERIES), int64(_BY_C)
    for row in range(_SERIES, _ROWS):
        store(track, row, column, splat(1.0 if row in (_SERIES + 2, _BY_C) else 0.0))
    store(track, series, column, c)  # after one step, z is c + u
    for _ in range(period - 1):
        for k in range(_SLOPE_TERMS - 1 if with_slope else -1, -1, -1):
            store(track, by_c + 2 * k, column, _products(track, by_c, k, k + 1, column) + (0.0 if k else 1.0))
        for k in range(_TERMS, -1, -1):
            term = _products(track, series, k, (k + 1) // 2, column) if k else c
            store(
                track, series + 2 * k, column, term if k % 2 else square_add(_term(track, series, k // 2, column), term)
            )


@inlined
def _reach(track: Table, column: int) -> Lanes:
    """The greatest |u| for which the series holds. The last term but one vouches for a last that is small by chance."""
    gain = norm(load_complex(track, _SERIES + 2, column))
    before, last = norm(load_complex(track, _D - 4, column)), norm(load_complex(track, _D - 2, column))
    reach, sound = select(gain > _LEAST_GAIN**2, 4.0 / gain, 0.0), 0
    for _ in range(12):
        square = reach * reach
        rest = mul_add(last, square, before * _LEAST_GAIN**-2)
        for _ in range(_TERMS - 1):
            rest = rest * square
        sound = rest < gain * _ROUNDING**2
        reach = select(sound, reach, reach * 0.8)
    return select(sound, reach, 0.0)


@routine
def _line_up(pool: Table, column: int, used: int, period: int, rules: Rules, track: Table, place: int) -> bool:
    """Takes a vector of the pool to its next pass near 0, and onto the track. False if no lane is near enough."""
    z, c, d = load_complex(pool, Z_ROW, column), load_complex(pool, C_ROW, column), load_complex(pool, D_ROW, column)
    n = load(pool, N_ROW, column)
    start = floor((n + (period - 0.5)) * (1 / period)) * float(period)
    for _ in range(period - 1):
        early = n < start
        d = select(early, mul_add(z + z, d, rules.pitch), d)
        z, n = select(early, square_add(z, c), z), select(early, n + 1.0, n)
    if not (norm(z) < 4 / _LEAST_GAIN**2) & (1 << used) - 1:
        return False
    _expand(c, period, rules.with_slope, track, place)
    store(track, _Z, place, z)
    store(track, _SAVED, place, z)
    store(track, _NEAREST, place, splat(1.0))
    store(track, _D, place, d)
    store(track, _N, place, n)
    store(track, _REACH, place, _reach(track, place))
    store(track, _HOME, place, load(_LANE_NUMBERS, 0, 0) + column)
    return True


@inlined
def _sum(track: Table, series: int, count: int, column: int, u: Lanes) -> Lanes:
    total = _term(track, series, count - 1, column)
    for k in range(count - 2, -1, -1):
        total = mul_add(total, u, _term(track, series, k, column))
    return total


@inlined
def _round(track: Table, column: int, period: int, rules: Rules, save: bool) -> int:
    """Returns the lanes that are done. Those that came out of reach stay where the round began."""
    z, d = load_complex(track, _Z, column), load_complex(track, _D, column)
    if save:
        store(track, _SAVED, column, z)
    farthest, nearest = norm(z), splat(1.0)
    for _ in range(_ROUND):
        u = z * z
        if rules.with_slope:
            by_u = splat(0j)
            for k in range(_TERMS - 1, 0, -1):
                by_u = mul_add(by_u, u, _term(track, int64(_SERIES), k, column) * float(k))
            d = mul_add(by_u * (z + z), d, _sum(track, int64(_BY_C), int64(_SLOPE_TERMS), column, u) * rules.pitch)
        z = _sum(track, int64(_SERIES), int64(_TERMS), column, u)
        farthest = maximum(farthest, norm(z))
        nearest = minimum(norm(z - load_complex(track, _SAVED, column)), nearest)
    reach, n = load(track, _REACH, column), load(track, _N, column)
    sound = (farthest < reach) & (norm(z) < reach)  # the second is false for NaN, too
    store(track, _Z, column, select(sound, z, load_complex(track, _Z, column)))
    store(track, _D, column, select(sound, d, load_complex(track, _D, column)))
    store(track, _N, column, select(sound, n + _ROUND * period, n))
    store(track, _NEAREST, column, select(sound, nearest, 1.0))
    return ALL ^ sound | (nearest < RECURRENCE**2) | (n >= rules.limit - _ROUND * period)


@routine
def _retire(
    track: Table, column: int, lanes: int, size: int, pool: Table, waiting: int, rules: Rules, counts: NDArray[np.int64]
) -> int:
    """Sends some lanes home, and fills each hole with the last point. Returns the new size."""
    while lanes:
        k = np.uint64(column + last_lane(lanes))
        lanes ^= 1 << last_lane(lanes)
        home, size = np.uint64(track[_HOME, k]), size - 1
        if home < waiting and track[_Z, k] ** 2 + track[_Z + 1, k] ** 2 <= 4.0:  # else it escaped while lining up
            for part in range(2):
                pool[Z_ROW + part, home], pool[D_ROW + part, home] = track[_Z + part, k], track[_D + part, k]
            pool[N_ROW, home] = track[_N, k]
            if track[_NEAREST, k] < RECURRENCE**2:
                counts[np.uint64(pool[SAMPLE_ROW, home])], pool[N_ROW, home] = INSIDE, rules.limit
        for row in range(_ROWS if rules.with_slope else _D - 2):
            track[row, k] = track[row, np.uint64(size)]
    return size


@routine
def take_laps(pool: Table, waiting: int, age: int, rules: Rules, track: Table, results: Results) -> None:
    """Moves a pool's points on, if those in its middle are next to a minibrot. z never depends on whether d is kept.

    It takes at most some times as long as the `age` steps that they have waited.
    """
    middle = waiting // 2
    period, size = _lap_period(complex(pool[C_ROW, middle], pool[C_ROW + 1, middle]), age // _SET_UP), int64(0)
    for column in range(0, waiting if period else 0, LANES):
        if not is_set(results.stop):
            size += LANES * _line_up(pool, column, min(LANES, waiting - column), period, rules, track, size)
    laps, most, next_save = 0, 2 * age, 0
    while size and not is_set(results.stop):
        save = laps >= next_save
        if save:
            next_save = laps + _ROUND + laps // 2
        for column in range((size - 1) // LANES * LANES, -1, -LANES):
            done = _round(track, column, period, rules, save) if laps < most else ALL
            done &= (1 << min(LANES, size - column)) - 1
            if done:
                size = _retire(track, column, done, size, pool, waiting, rules, results.counts)
        laps += _ROUND
