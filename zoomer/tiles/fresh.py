"""Frames that share no samples. Their grids take the same stages as tiles do, but nothing is kept between them."""

from collections.abc import Iterator, Sequence

import numpy as np

from zoomer.colour.light import CHANNELS, Frame
from zoomer.colour.shader import Shadings, shade
from zoomer.common.formulas import Formula
from zoomer.escape.records import SIDE
from zoomer.plan import View
from zoomer.sampling.adaptive import GBufferSource, Layout, Limits
from zoomer.sampling.patches import Patch, patches_of
from zoomer.sampling.references import References
from zoomer.scene.records import Size
from zoomer.tiles.resample import LAYER, NO_WINDOW, SLOT, resample
from zoomer.tiles.turns import turned_back


def draw_fresh(
    views: Sequence[View],
    side: int,
    shadings: Shadings,
    limit: int,
    references: References,
    source: GBufferSource,
    frame: Frame,
    stage: str = "",
) -> None:
    """Fills a frame with the mean of some views, each with side x side samples a pixel."""
    size, specs = Size(frame.shape[1], frame.shape[0]), [shading.spec for shading in shadings]
    patches = [patches_of(view, size, references, side) for view in views]
    passes = [shadings]
    if symmetric := all(is_own_half_turn(view, references.formula(view.julia)) for view in views):
        patches = [list(_upper_half(of_view, size, side)) for of_view in patches]
        if any(shading.lamp for shading in shadings):
            passes.insert(0, turned_back(shadings, 2))
    layout, slots = Layout(SIDE // side * side, side * min(size)), np.arange(len(views)) * SLOT

    def draw(of_views: tuple[Patch, ...]) -> None:
        rows, columns, _, grid = of_views[0]
        gbuffers = [source.gbuffers(*patch[2:], layout, specs, Limits(limit, limit)) for patch in of_views]
        geometry = -side * complex(columns.start, rows.start), side, 1j * side, side, 1 / len(views)
        area = columns.start, rows.start, columns.stop, rows.stop
        layers = np.array(
            [(*geometry, *NO_WINDOW, *area, side, SIDE, grid.width * CHANNELS, k, 1) for k in range(len(views))], LAYER
        )
        atlas = np.empty((len(views), SLOT), np.uint16)
        for parameters in passes:
            for channels, light in zip(gbuffers, atlas, strict=True):
                shade(channels, parameters, limit, light)
            resample(atlas, layers, slots, False, range(size.height)[rows], range(size.width)[columns], frame)
            if symmetric and parameters is passes[0]:
                upper = slice(rows.start, min(rows.stop, size.height // 2))
                for channel in range(frame.shape[2]):  # numpy is slow to copy a few values at a time
                    frame[::-1, ::-1][upper, columns, channel] = frame[upper, columns, channel]

    with source.sampler.monitor.timing("escape"):
        source.sampler.threads.map(draw, list(zip(*patches, strict=True)), stage)


def is_own_half_turn(view: View, formula: Formula) -> bool:
    """Whether the picture is its own half turn. In a Julia set of an even formula, z and -z have the same next step."""
    return view.julia is not None and formula.is_even and not any(view.centre)


def _upper_half(patches: list[Patch], size: Size, side: int) -> Iterator[Patch]:
    """Cuts patches down to the upper half of the picture, with the middle row if there is one."""
    for patch in patches:
        top, bottom = patch.rows.start, min(patch.rows.stop, (size.height + 1) // 2)
        if top < bottom:
            yield patch._replace(rows=slice(top, bottom), grid=patch.grid._replace(height=(bottom - top) * side))
