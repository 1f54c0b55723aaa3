"""Samples that a fresh frame can do without: half of a symmetric picture, and most of its calm parts."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.painter import Coat
from zoomer.common.formulas import Formula
from zoomer.escape.records import SIDE
from zoomer.plan import View
from zoomer.sampling.patches import Patch, escape_view
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene import SMOOTH_METHODS
from zoomer.scene.records import Size

_PROBE_PIXELS = 8  # from one sample to the next, in the picture that tells calm parts from busy ones
_FINE_BANDS = 64  # from this limit on, the steps of the method `ratio` need no antialiasing


def is_symmetric(view: View, formula: Formula) -> bool:
    """Whether the picture is its own half turn. In a Julia set of an even power, z and -z have the same next step."""
    return view.julia is not None and formula.power % 2 == 0 and not any(view.centre)


def busy_spots(view: View, size: Size, limit: int, references: References, sampler: Sampler) -> NDArray[np.bool_]:
    """In a small picture of the view: where the count steps by more than 1, as it does only near the set."""
    small = Size(*(max(2, math.ceil(side / _PROBE_PIXELS)) for side in size))
    counts = escape_view(view, small, limit, references, sampler).counts
    counts = np.pad(np.where(counts < 0, -9, counts), ((0, 1), (0, 1)), "edge")
    return (abs(np.diff(counts[:-1], axis=1)) > 1) | (abs(np.diff(counts[:, :-1], axis=0)) > 1)


def _is_calm(patch: Patch, busy: NDArray[np.bool_], size: Size) -> bool:
    rows, columns = (
        slice(max(part.start * spots // pixels - 1, 0), part.stop * spots // pixels + 1)
        for part, spots, pixels in zip((patch.rows, patch.columns), busy.shape, size[::-1], strict=True)
    )
    return not busy[rows, columns].any()


def thinned(patches: list[Patch], busy: NDArray[np.bool_], size: Size, side: int) -> list[Patch]:
    """Calm patches get one sample a pixel. Those of a row are joined, since each grid has a price of its own."""
    result: list[Patch] = []
    joinable = False
    for patch in patches:
        calm, grid, (rows, columns) = _is_calm(patch, busy, size), patch.grid, patch[:2]
        if calm and joinable and result[-1].rows == rows and columns.stop - result[-1].columns.start <= SIDE:
            first = result.pop()
            columns = slice(first.columns.start, columns.stop)
            grid = first.grid._replace(width=columns.stop - columns.start)
        elif calm:
            grid = grid.coarser(side, (side - 1) / 2, grid.width // side, grid.height // side)
        result.append(Patch(rows, columns, patch.reference, grid))
        joinable = calm
    return result


def upper_half(patches: list[Patch], size: Size, side: int) -> Iterator[Patch]:
    """With the middle row, if there is one."""
    for patch in patches:
        top, bottom = patch.rows.start, min(patch.rows.stop, (size.height + 1) // 2)
        if top < bottom:
            yield patch._replace(rows=slice(top, bottom), grid=patch.grid._replace(height=(bottom - top) * side))


def with_opposite_lamp(coat: Coat) -> Coat:
    return replace(coat, lamp=coat.lamp._replace(x=-coat.lamp.x, y=-coat.lamp.y)) if coat.lamp else coat


def has_calm_parts(coat: Coat, limit: int) -> bool:
    """Texture, lines and hard bands need their samples everywhere."""
    gentle = coat.method in SMOOTH_METHODS or (coat.method == "ratio" and limit >= _FINE_BANDS)
    return gentle and not coat.surface.with_slope
