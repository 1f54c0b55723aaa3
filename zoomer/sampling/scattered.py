"""Samples the middle of each pixel of a dome or a sphere. Those points form no lattice, so grids list them."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import product

import numpy as np
from numpy.typing import NDArray

from zoomer.common.decimals import ROUGH
from zoomer.escape.grid import EscapeData, Grid
from zoomer.escape.multipliers import with_multipliers
from zoomer.escape.records import INSIDE, SIDE
from zoomer.escape.reference import Reference
from zoomer.plan import View, offset_in_view, turn
from zoomer.plan.projections import Offsets, offsets_of, pixel_sizes
from zoomer.sampling.patches import split_power
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Projection, Size

Rectangle = tuple[range, range]  # rows and columns of a frame


def rectangles_of(size: Size, side: int = SIDE) -> list[Rectangle]:
    """Cuts a frame into squares, and smaller rectangles at its right and lower edge."""
    rows, columns = ([range(length)[k : k + side] for k in range(0, length, side)] for length in size[::-1])
    return list(product(rows, columns))


def escape_projected(
    view: View, projection: Projection, size: Size, limit: int, references: References, sampler: Sampler, stage: str
) -> EscapeData:
    """Returns the counts and smooth counts at the middle of each pixel. Beyond a dome's rim there are none."""
    counts, smooth = np.empty(size[::-1], np.int64), np.empty(size[::-1])

    def fill(rectangle: Rectangle) -> None:
        area = tuple(slice(part.start, part.stop) for part in rectangle)
        offsets = offsets_of(projection, size, *rectangle)
        counts[area], smooth[area] = escape_offsets(view, size, offsets, limit, references, sampler)[:2]

    with sampler.monitor.timing("escape"):
        sampler.threads.map(fill, rectangles_of(size), stage)
    return EscapeData(counts, smooth)


def escape_offsets(
    view: View,
    size: Size,
    offsets: Offsets,
    limit: int,
    references: References,
    sampler: Sampler,
    with_slope: bool = False,
    pearls: bool = False,
) -> EscapeData:
    """Returns the escape data at the offsets of up to SIDE x SIDE pixels. Each slope is for its own pixel's size."""
    counts, smooth = np.full(offsets.shape, INSIDE), np.full(offsets.shape, np.nan)
    slope, angle = np.zeros(offsets.shape, np.complex64), np.zeros(offsets.shape, np.uint16)
    sizes = pixel_sizes(size, offsets)
    for members in _alike_in_size(sizes):
        reference, grid, spacing = _grid_through(view, offsets[members], sizes[members].min(), references)
        data, count = sampler.sample(reference, grid, limit, with_slope), np.count_nonzero(members)
        counts[members], smooth[members] = data.counts.ravel()[:count], data.smooth.ravel()[:count]
        if data.slope is not None and data.angle is not None:
            with np.errstate(all="ignore"):
                own = data.slope.ravel()[:count] * (sizes[members] / spacing).astype(np.float32)
            if pearls and (inside := counts[members] < 0).any():
                own[inside] = _pearl_normals(reference, grid, limit, sampler)[:count][inside]
            slope[members], angle[members] = own, data.angle.ravel()[:count]
    return EscapeData(counts, smooth, slope, angle)


def _alike_in_size(sizes: NDArray[np.float64]) -> Iterator[NDArray[np.bool_]]:
    """Yields masks of the pixels whose sizes lie within a doubling, since a grid's precision goes by one spacing."""
    known = sizes[np.isfinite(sizes)]
    if known.size:
        doublings = np.floor(np.log2(sizes / known.min()))
        yield from (doublings == number for number in np.unique(doublings[np.isfinite(doublings)]))


def _grid_through(view: View, offsets: Offsets, finest: float, references: References) -> tuple[Reference, Grid, float]:
    """Returns a grid whose first points are these offsets, with its reference, and its spacing in their unit."""
    first = complex(offsets.real.min(), offsets.imag.max())
    spacing = float(max(finest, np.ptp(offsets.real) / (SIDE - 1), np.ptp(offsets.imag) / (SIDE - 1)))
    mantissa, exponent = split_power(ROUGH.divide(Decimal(2 * spacing * view.stretch.gain), view.zoom))
    centre, reference = references.for_view(view, exponent)
    direction = turn(view.rotation)
    skew = view.stretch.skew / (direction * direction) if view.stretch.ratio != 1 else 0j
    corner = (first - 2 * offset_in_view(view, centre) / direction) / spacing
    width, height = min(len(offsets), SIDE), math.ceil(len(offsets) / SIDE)
    points = np.pad((offsets - first) / spacing, (0, width * height - len(offsets)), "edge")
    return reference, Grid(mantissa * direction, exponent, corner, width, height, skew, points.tobytes()), spacing


def _pearl_normals(reference: Reference, grid: Grid, limit: int, sampler: Sampler) -> NDArray[np.complex64]:
    """Returns the normal inside the set for each of a grid's points, from the nearest sample of its lattice."""
    points = np.frombuffer(grid.points, complex)
    rows, columns = np.rint(-points.imag).astype(int), np.rint(points.real).astype(int)
    lattice = grid._replace(width=int(columns.max()) + 1, height=int(rows.max()) + 1, points=b"")
    data = with_multipliers(sampler.sample(reference, lattice, limit, True), reference, lattice, limit, sampler.monitor)
    assert data.slope is not None
    return np.asarray(np.where(data.counts < 0, data.slope, np.complex64(0))[rows, columns])
