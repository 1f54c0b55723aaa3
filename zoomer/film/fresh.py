"""Frames that are computed on their own, sharing nothing with other frames."""

from collections.abc import Sequence

import numpy as np

from zoomer.colour.light import CHANNELS, Frame, transfer_for
from zoomer.colour.painter import Canvas, Coats, Surface, new_light, paint, prepare
from zoomer.escape import Grid, Reference
from zoomer.escape.multipliers import with_multipliers
from zoomer.film.savings import busy_spots, has_calm_parts, is_symmetric, thinned, upper_half, with_opposite_lamp
from zoomer.plan import View
from zoomer.sampling.patches import Patch, patches_of
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Size
from zoomer.tiles.resample import add_means, encode_patch


def canvases_for(coats: Coats, reference: Reference, grid: Grid, limit: int, sampler: Sampler) -> dict[Surface, Canvas]:
    surfaces = {coat.surface for coat in coats}
    data = sampler.sample(reference, grid, limit, any(surface.with_slope for surface in surfaces))
    if any(surface.pearls for surface in surfaces):
        data = with_multipliers(data, reference, grid, limit, sampler.monitor)
    return {surface: prepare(data, surface, limit) for surface in surfaces}


def draw_fresh(
    views: Sequence[View],
    side: int,
    limit: int,
    coats: Coats,
    references: References,
    sampler: Sampler,
    frame: Frame,
    stage: str = "",
    thrifty: bool = False,
) -> None:
    """Fills `frame` with the mean of some views, each with side x side samples a pixel.

    If `thrifty`, parts that are far from the edge of the set and have no texture get one sample a pixel.
    """
    size = Size(frame.shape[1], frame.shape[0])
    transfer, rows = transfer_for(frame.dtype.name), frame.reshape(size.height, -1)

    symmetric = all(is_symmetric(view, references.formula(view.julia)) for view in views)
    # A half turn gives the lower half, but for the light: that is what the opposite lamp gives in the upper one.
    lit = [coats, tuple(map(with_opposite_lamp, coats))] if symmetric and any(c.lamp for c in coats) else [coats]

    def draw(patches: tuple[Patch, ...]) -> None:
        first = patches[0]
        height, width = first.rows.stop - first.rows.start, first.columns.stop - first.columns.start
        sums = np.zeros((len(lit), height, width * CHANNELS), np.float32)
        light = new_light(first.grid.width * first.grid.height)
        for patch in patches:
            canvases = canvases_for(coats, patch.reference, patch.grid, limit, sampler)
            for half, half_coats in enumerate(lit):
                paint(canvases, half_coats, limit, light)
                add_means(light, patch.grid.width // width, 1 / len(views), sums[half])
        if symmetric:
            below = sums[-1, : size.height // 2 - first.rows.start].view(np.complex128)  # one pixel each
            turned = below[::-1, ::-1].copy().view(np.float32)
            top = size.height - first.rows.start - len(turned)
            encode_patch(turned, size.width - first.columns.stop, top, transfer, rows)
        encode_patch(sums[0], first.columns.start, first.rows.start, transfer, rows)

    patches = [patches_of(view, size, references, side) for view in views]
    if symmetric:
        patches = [list(upper_half(of_view, size, side)) for of_view in patches]
    if thrifty and side > 1 and len(views) == 1 and all(has_calm_parts(coat, limit) for coat in coats):
        patches = [thinned(patches[0], busy_spots(views[0], size, limit, references, sampler), size, side)]
    with sampler.monitor.timing("escape"):
        sampler.threads.map(draw, list(zip(*patches, strict=True)), stage)
