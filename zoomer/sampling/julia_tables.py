"""Chooses and builds the Julia table with which a grid's samples can be prefiltered.

A Julia set's own table is exact at every zoom. In the Mandelbrot set c differs from sample to sample, so the plane is
cut into cells, each with the table of its middle.
"""

import functools
import math
import threading
from dataclasses import replace
from decimal import Decimal

import numpy as np

from zoomer.colour.prefilter import (
    FOOTPRINTS,
    TABLE_LIMIT,
    JuliaTable,
    new_table,
    sample_spacing,
    samples_across,
    summarise,
)
from zoomer.common.decimals import ORIGIN, Point
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor
from zoomer.escape import EscapeData, Grid, Reference, escape_grid
from zoomer.escape.records import SIDE

# The sides of cells. In seahorse valley, one table for a view about as large as the first gained 9 dB over point
# samples, and for a view seven times as wide only 2 dB. The last two serve where the Julia set changes fast with c.
_CELLS = [2.0**-power for power in (9, 12, 15, 19, 24)]
_USUAL_CELLS = 3
_GRIDS_ACROSS = 8  # a cell, at least: a table costs as much as dozens of grids

# Julia sets are compared near 0, where they change most with c: by the mean of ln(count), and the share inside.
_WITNESS_SIDE, _WITNESS_SPACING = 31, 2.0**-6
_ALIKE, _MOST_INSIDE = 0.15, 0.005

_finding = threading.Lock()  # so that two threads get the same table


def julia_table_for(reference: Reference, grid: Grid) -> JuliaTable | None:
    """Returns the table for a grid, or None if its samples cannot be prefiltered.

    That is so where footprints are not round, where c varies too much, where the Julia set has an inside, and
    in a hybrid, which would need a table for each phase.
    """
    formula = replace(reference.formula, julia=None, mirrored=False)
    if formula.is_folded or formula.is_hybrid or grid.skew:
        return None
    c = reference.rough_julia
    if c is None:
        step = reference.unmirrored(grid).step * 2.0 ** max(grid.exponent, -1000)
        middle = reference.rough_centre + step * grid.position(grid.width / 2, grid.height / 2)
        cells = [cell for cell in _CELLS if cell >= _GRIDS_ACROSS * SIDE * abs(step)]
        cells = cells[max(min(len(cells), _USUAL_CELLS) - 1, 0) :]
        c = next(filter(None, (_middle_of_cell(formula, middle, cell) for cell in cells)), None)
    elif abs(c) > 2 or _witness(formula, c)[1] > _MOST_INSIDE:
        return None
    if c is None:
        return None
    with _finding:
        table = _table(formula, c)
    return table.entries()


def _middle_of_cell(formula: Formula, point: complex, side: float) -> complex | None:
    """Returns the middle of the cell that holds a point, if one table can serve all of that cell."""
    middle = complex(math.floor(point.real / side + 0.5), math.floor(point.imag / side) + 0.5) * side
    return middle if _is_uniform(formula, middle, side) else None


@functools.lru_cache(maxsize=1024)
def _is_uniform(formula: Formula, middle: complex, side: float) -> bool:
    level, inside = _witness(formula, middle)
    corners = (_witness(formula, middle + side / 2 * corner) for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j))
    return inside <= _MOST_INSIDE and all(abs(own - level) < _ALIKE and share <= _MOST_INSIDE for own, share in corners)


@functools.lru_cache(maxsize=1024)
def _witness(formula: Formula, c: complex) -> tuple[float, float]:
    smooth = _square(_julia_set(formula, c), _WITNESS_SIDE, _WITNESS_SPACING, False).smooth
    return float(np.log(np.nan_to_num(smooth, nan=TABLE_LIMIT).clip(1)).mean()), float(np.isnan(smooth).mean())


class _Table:
    """A table that is built when it is first needed. All threads that need it then share out its levels."""

    def __init__(self, formula: Formula, c: complex) -> None:
        self._julia_set = _julia_set(formula, c)
        self._entries = new_table()
        self._missing = {level: threading.Lock() for level in range(len(FOOTPRINTS))}

    def entries(self) -> JuliaTable:
        for wait in (False, True):
            for level, lock in self._missing.copy().items():
                if lock.acquire(wait):
                    try:
                        if level in self._missing:
                            self._build(level)
                            del self._missing[level]
                    finally:
                        lock.release()
        return self._entries

    def _build(self, level: int) -> None:
        data = _square(self._julia_set, samples_across(FOOTPRINTS[level]), sample_spacing(FOOTPRINTS[level]), True)
        assert data.slope is not None
        np.split(self._entries, len(FOOTPRINTS))[level][:] = summarise(data.smooth, data.slope)


_table = functools.lru_cache(maxsize=16)(_Table)


def _julia_set(formula: Formula, c: complex) -> Reference:
    return Reference(replace(formula, julia=Point(Decimal(c.real), Decimal(c.imag))), ORIGIN, -16)


def _square(julia_set: Reference, side: int, spacing: float, with_slope: bool) -> EscapeData:
    """Returns the escape data of side x side samples round 0. Like reference orbits, they are no film's samples."""
    mantissa, exponent = math.frexp(spacing)
    counts, smooth, slope = (np.zeros((side, side), dtype) for dtype in (np.int64, np.float64, np.complex64))
    for top in range(0, side, SIDE):
        for left in range(0, side, SIDE):
            area = np.s_[top : top + SIDE, left : left + SIDE]
            corner = complex(left - side // 2 + 2**-10, side // 2 - top + 2**-10)  # beside the axes, which are special
            grid = Grid(complex(mantissa), exponent, corner, *counts[area].shape[::-1])
            data = escape_grid(julia_set, grid, TABLE_LIMIT, with_slope, Monitor())
            counts[area], smooth[area], slope[area] = data.counts, data.smooth, 0 if data.slope is None else data.slope
    return EscapeData(counts, smooth, slope)
