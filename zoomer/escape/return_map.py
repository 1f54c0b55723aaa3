"""Iterates the return map, a whole period in one step, next to a minibrot too large for an exact map of its own.

There the orbit passes near 0 once a period. The map from one pass to the next is a power series in u = z^2, whose terms
fall quickly. Each sample has its own series, which is used only where the terms left out are below rounding.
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

_TERMS = 7  # of the series, and one more to bound the error; a rule of thumb: more reach further, but cost more
_SLOPE_TERMS = 3  # of its derivative by c, which needs far fewer digits; that by u has one more
_SHORTEST_PERIOD = 20  # shorter periods gain too little, since one return costs about eight plain steps
_LEAST_GAIN = 32.0  # the least |term in u|, as each further term is about so many times smaller
_ROUNDING = 2.0**-52
_LEAST_WAIT = 48  # periods that points must have waited first, since finding a series costs about twenty
_ROUND = 16  # returns between two tests; a rule of thumb: more test less often, but discard more on leaving

# Rows of the table of maps. NEAREST is the least |z - SAVED|^2 of the last round, COLUMN the point's in the pool.
_Z, _SAVED, _N, _RADIUS, _NEAREST, _COLUMN, _SERIES = 0, 2, 4, 5, 6, 7, 8
_D = _SERIES + 2 * (_TERMS + 1)
_BY_C, _ROWS = _D + 2, _D + 2 + 2 * _SLOPE_TERMS
_LANE_NUMBERS = np.arange(LANES, dtype=float).reshape(1, LANES)


def new_map_table(columns: int) -> Table:
    return np.zeros((_ROWS, columns))


@routine
def _return_period(c: complex, longest: int) -> int:
    """Returns the period of the first minibrot that holds c and suits a return map, or 0."""
    z, gain = c, 1.0  # gain is |the term in u|^2
    for period in range(1, longest):
        size = z.real**2 + z.imag**2
        if period >= _SHORTEST_PERIOD and gain > _LEAST_GAIN**2 and size * gain < 4.0:
            return period
        z, gain = z * z + c, gain * 4 * size
    return 0


@inlined
def _term(maps: Table, series: int, k: int, column: int) -> Lanes:
    return load_complex(maps, series + 2 * k, column)


@inlined
def _products(maps: Table, other: int, k: int, count: int, column: int) -> Lanes:
    """Returns twice the sum of the first `count` products in term k of the series times the series at `other`."""
    total = splat(0j)
    for j in range(count):
        total = mul_add(_term(maps, int64(_SERIES), j, column), _term(maps, other, k - j, column), total)
    return total + total


@inlined
def _expand(c: Lanes, period: int, with_slope: bool, maps: Table, column: int) -> None:
    """Computes the return map's series, and that of its derivative by c, by squaring once for each step."""
    series, by_c = int64(_SERIES), int64(_BY_C)
    for row in range(_SERIES, _ROWS):
        store(maps, row, column, splat(1.0 if row in (_SERIES + 2, _BY_C) else 0.0))
    store(maps, series, column, c)  # after one step, z is c + u
    for _ in range(period - 1):
        for k in range(_SLOPE_TERMS - 1 if with_slope else -1, -1, -1):
            store(maps, by_c + 2 * k, column, _products(maps, by_c, k, k + 1, column) + (0.0 if k else 1.0))
        for k in range(_TERMS, -1, -1):
            term = _products(maps, series, k, (k + 1) // 2, column) if k else c
            term = term if k % 2 else square_add(_term(maps, series, k // 2, column), term)
            store(maps, series + 2 * k, column, term)


@inlined
def _valid_radius(maps: Table, column: int) -> Lanes:
    """Returns the greatest valid |u|. The last two terms bound the error, as one may be small by chance."""
    gain = norm(load_complex(maps, _SERIES + 2, column))
    before, last = norm(load_complex(maps, _D - 4, column)), norm(load_complex(maps, _D - 2, column))
    radius, valid = select(gain > _LEAST_GAIN**2, 4.0 / gain, 0.0), 0
    for _ in range(12):
        square = radius * radius
        rest = mul_add(last, square, before * _LEAST_GAIN**-2)
        for _ in range(_TERMS - 1):
            rest = rest * square
        valid = rest < gain * _ROUNDING**2
        radius = select(valid, radius, radius * 0.8)
    return select(valid, radius, 0.0)


@routine
def _add_vector(pool: Table, column: int, used: int, period: int, rules: Rules, maps: Table, target: int) -> bool:
    """Steps a vector of the pool to its next pass near 0, and adds it to `maps`. Returns False if none is near 0."""
    z, c, d = load_complex(pool, Z_ROW, column), load_complex(pool, C_ROW, column), load_complex(pool, D_ROW, column)
    n = load(pool, N_ROW, column)
    start = floor((n + (period - 0.5)) * (1 / period)) * float(period)
    for _ in range(period - 1):
        early = n < start
        d = select(early, mul_add(z + z, d, rules.pitch), d)
        z, n = select(early, square_add(z, c), z), select(early, n + 1.0, n)
    if not (norm(z) < 4 / _LEAST_GAIN**2) & (1 << used) - 1:
        return False
    _expand(c, period, rules.with_slope, maps, target)
    store(maps, _Z, target, z)
    store(maps, _SAVED, target, z)
    store(maps, _NEAREST, target, splat(1.0))
    store(maps, _D, target, d)
    store(maps, _N, target, n)
    store(maps, _RADIUS, target, _valid_radius(maps, target))
    store(maps, _COLUMN, target, load(_LANE_NUMBERS, 0, 0) + column)
    return True


@inlined
def _sum(maps: Table, series: int, count: int, column: int, u: Lanes) -> Lanes:
    """Evaluates the first `count` terms of a series at u, by Horner's rule."""
    total = _term(maps, series, count - 1, column)
    for k in range(count - 2, -1, -1):
        total = mul_add(total, u, _term(maps, series, k, column))
    return total


@inlined
def _iterate_round(maps: Table, column: int, period: int, rules: Rules, save: bool) -> int:
    """Applies the map _ROUND times, and returns the lanes that are done. Those that left its radius do not move."""
    z, d = load_complex(maps, _Z, column), load_complex(maps, _D, column)
    if save:
        store(maps, _SAVED, column, z)
    farthest, nearest = norm(z), splat(1.0)
    for _ in range(_ROUND):
        u = z * z
        if rules.with_slope:
            by_u = splat(0j)
            for k in range(_SLOPE_TERMS + 1, 0, -1):
                by_u = mul_add(by_u, u, _term(maps, int64(_SERIES), k, column) * float(k))
            d = mul_add(by_u * (z + z), d, _sum(maps, int64(_BY_C), int64(_SLOPE_TERMS), column, u) * rules.pitch)
        z = _sum(maps, int64(_SERIES), int64(_TERMS), column, u)
        farthest = maximum(farthest, norm(z))
        nearest = minimum(norm(z - load_complex(maps, _SAVED, column)), nearest)
    radius, n = load(maps, _RADIUS, column), load(maps, _N, column)
    valid = (farthest < radius) & (norm(z) < radius)  # the second is false for NaN, too
    store(maps, _Z, column, select(valid, z, load_complex(maps, _Z, column)))
    store(maps, _D, column, select(valid, d, load_complex(maps, _D, column)))
    store(maps, _N, column, select(valid, n + _ROUND * period, n))
    store(maps, _NEAREST, column, select(valid, nearest, 1.0))
    return ALL ^ valid | (nearest < RECURRENCE**2) | (n >= rules.limit - _ROUND * period)


@routine
def _write_back(
    maps: Table, column: int, lanes: int, size: int, pool: Table, waiting: int, rules: Rules, counts: NDArray[np.int64]
) -> int:
    """Writes some lanes back to the pool, and fills each hole with the last point. Returns the new size."""
    while lanes:
        k = np.uint64(column + last_lane(lanes))
        lanes ^= 1 << last_lane(lanes)
        origin, size = np.uint64(maps[_COLUMN, k]), size - 1
        if origin < waiting and maps[_Z, k] ** 2 + maps[_Z + 1, k] ** 2 <= 4.0:  # else it escaped before its pass
            for part in range(2):
                pool[Z_ROW + part, origin], pool[D_ROW + part, origin] = maps[_Z + part, k], maps[_D + part, k]
            pool[N_ROW, origin] = maps[_N, k]
            if maps[_NEAREST, k] < RECURRENCE**2:
                counts[np.uint64(pool[SAMPLE_ROW, origin])], pool[N_ROW, origin] = INSIDE, rules.limit
        for row in range(_ROWS if rules.with_slope else _D - 2):
            maps[row, k] = maps[row, np.uint64(size)]
    return size


@routine
def iterate_return_map(pool: Table, waiting: int, age: int, rules: Rules, maps: Table, results: Results) -> None:
    """Advances a pool's points by return maps, if those in its middle are next to a minibrot.

    It takes at most a few times as long as the `age` steps that they have waited. z never depends on whether d is kept.
    """
    middle = waiting // 2
    period, size = _return_period(complex(pool[C_ROW, middle], pool[C_ROW + 1, middle]), age // _LEAST_WAIT), int64(0)
    for column in range(0, waiting if period else 0, LANES):
        if not is_set(results.stop):
            size += LANES * _add_vector(pool, column, min(LANES, waiting - column), period, rules, maps, size)
    returns, most, next_save = 0, 2 * age, 0
    while size and not is_set(results.stop):
        save = returns >= next_save
        if save:
            next_save = returns + _ROUND + returns // 2
        for column in range((size - 1) // LANES * LANES, -1, -LANES):
            done = _iterate_round(maps, column, period, rules, save) if returns < most else ALL
            done &= (1 << min(LANES, size - column)) - 1
            if done:
                size = _write_back(maps, column, done, size, pool, waiting, rules, results.counts)
        returns += _ROUND
