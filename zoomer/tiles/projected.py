"""Draws a dome or a sphere: from the tiles that frames share, from tiles of one frame's own, or from single points."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import cast

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.gbuffer import build_gbuffer
from zoomer.colour.light import CHANNELS, Frame
from zoomer.colour.shader import Shadings, shade
from zoomer.common.decimals import log2
from zoomer.escape.records import SIDE
from zoomer.plan import View
from zoomer.plan.projections import offsets_of
from zoomer.sampling.adaptive import GBufferSource, Limits
from zoomer.sampling.references import ExploringReferences, References
from zoomer.sampling.sampler import Sampler
from zoomer.sampling.scattered import Rectangle, escape_offsets, rectangles_of
from zoomer.scene.records import Scene, Size
from zoomer.tiles.fresh import is_own_half_turn
from zoomer.tiles.levels import Layer, Tile
from zoomer.tiles.projected_levels import ProjectedPyramid
from zoomer.tiles.projected_resample import geometry_of, layer_records, narrowed, resample_projected
from zoomer.tiles.resample import LAYER, NO_WINDOW, SLOT, resample
from zoomer.tiles.tile_cache import TileCache

# The side of the pixels of one task. Filtering waits mostly for memory, and with 32 rows it takes a third longer.
_TASK_SIDE = 256
# A frame that shares nothing is drawn in rectangles of up to so many samples a side. Smaller ones would take less
# memory, but more tiles would lie across their edges.
_RECTANGLE_SAMPLES = 2048


class ProjectedCache(TileCache):
    """Draws from the layers of a `ProjectedPyramid`. If `rectangle` is set, it draws only those pixels."""

    rectangle: Rectangle | None = None

    def _resample(self, layers: list[Layer], tables: list[NDArray[np.int64]], frame: Frame) -> None:
        size = Size(frame.shape[1], frame.shape[0])
        rows, columns = self.rectangle or (range(size.height), range(size.width))
        geometry, records = geometry_of(cast(ProjectedPyramid, self._pyramid), size), layer_records(layers)
        slots = np.concatenate([table.ravel() for table in tables])

        def make(corner: tuple[int, ...]) -> None:
            part = rows[corner[0] :][:_TASK_SIDE], columns[corner[1] :][:_TASK_SIDE]
            resample_projected(self._atlas, records, slots, geometry, *part, frame)

        with self._threads.monitor.timing("resample"):
            self._threads.map(make, list(product(*(range(0, len(side), _TASK_SIDE) for side in (rows, columns)))))


class OwnTiles:
    """The tiles of a frame that shares none. Their blends are as good as side x side samples a pixel, or better."""

    def __init__(
        self, scene: Scene, views: Sequence[View], side: float, shadings: Shadings, limit: int, references: References
    ) -> None:
        self._size, self._shadings, self._limit = scene.video.size, shadings, limit
        self._pyramid, self._references = ProjectedPyramid(scene, side**2 / 4), ExploringReferences(references)
        self._layers = [layer for view in views for layer in self._pyramid.layers(view, 1 / len(views))]
        # Far from the keyframes, each level would otherwise get orbits of its own.
        self._references.for_view(views[0], -math.ceil(log2(views[0].zoom) + math.log2(4 * side * self._size.height)))
        sets = len({view.julia for view in views})  # each has tiles of its own
        self._rectangles = _even_rectangles(self._size, _RECTANGLE_SAMPLES / side / math.sqrt(sets))
        # Such a Julia set is its own half turn, so that opposite rectangles share their samples.
        self._is_symmetric = all(is_own_half_turn(view, references.formula(view.julia)) for view in views)

    def draw(self, source: GBufferSource, frame: Frame, stage: str = "") -> None:
        """Fills a frame with the mean of the views, one rectangle after another."""
        geometry, rectangles = geometry_of(self._pyramid, self._size), self._rectangles
        shadings = {layer.level: self._shadings for layer in self._layers}
        limits = dict.fromkeys(shadings, Limits(self._limit, self._limit))
        groups = [[rectangle] for rectangle in rectangles]
        if self._is_symmetric:
            groups = [list({rectangles[k], rectangles[-1 - k]}) for k in range(math.ceil(len(rectangles) / 2))]
        for done, group in enumerate(groups, 1):
            cache = ProjectedCache(self._pyramid, self._references, source, limits)
            for rectangle in group:
                cache.rectangle = rectangle
                cache.draw(narrowed(self._layers, geometry, *rectangle), shadings, self._limit, frame)
            if stage:
                source.sampler.monitor.report(stage, done, len(groups))

    def sample(self, source: GBufferSource) -> None:
        """Samples and shades the tiles, one a task, and makes no pixels. This serves to estimate a frame's cost."""
        tiles = dict.fromkeys(
            Tile(layer.level, layer.column + column, layer.row + row)
            for layer in self._layers
            for row, column in np.argwhere(layer.tiles).tolist()
        )
        specs, limits = [shading.spec for shading in self._shadings], Limits(self._limit, self._limit)

        def make(tile: Tile) -> None:
            reference, grid = self._pyramid.grid_of(tile, self._references)
            gbuffers = source.gbuffers(reference, grid, self._pyramid.layout, specs, limits)
            shade(gbuffers, self._shadings, self._limit, np.empty(SLOT, np.uint16))

        with source.sampler.monitor.timing("escape"):
            source.sampler.threads.map(make, list(tiles))


def _even_rectangles(size: Size, side: float) -> list[Rectangle]:
    """Cuts a frame at multiples of four into nearly equal rectangles, whose sides are at most about `side`."""

    def parts(length: int) -> list[range]:
        count = math.ceil(length / max(side, 4))
        cuts = [length * k // count // 4 * 4 for k in range(count)]
        return [range(*ends) for ends in pairwise([*cuts, length])]

    return list(product(parts(size.height), parts(size.width)))


def draw_points(
    scene: Scene,
    view: View,
    shadings: Shadings,
    limit: int,
    references: References,
    sampler: Sampler,
    frame: Frame,
    stage: str = "",
) -> None:
    """Fills a frame with one sample at the middle of each pixel."""
    size, specs = scene.video.size, {shading.spec for shading in shadings}
    with_slope, pearls = any(spec.with_slope for spec in specs), any(spec.pearls for spec in specs)

    def draw(rectangle: Rectangle) -> None:
        (rows, columns), offsets = rectangle, offsets_of(scene.video.projection, size, *rectangle)
        data = escape_offsets(view, size, offsets, limit, references, sampler, with_slope, pearls)
        light = np.empty(SLOT, np.uint16)
        shade({spec: build_gbuffer(data, spec, limit) for spec in specs}, shadings, limit, light)
        light[: CHANNELS * offsets.size].reshape(*offsets.shape, CHANNELS)[np.isnan(offsets)] = 0
        geometry = -complex(columns.start, rows.start), 1, 1j, 1, 1
        area = columns.start, rows.start, columns.stop, rows.stop
        layer = np.array([(*geometry, *NO_WINDOW, *area, 1, SIDE, len(columns) * CHANNELS, 0, 1)], LAYER)
        resample(light, layer, np.zeros(1, np.int64), False, rows, columns, frame)

    with sampler.monitor.timing("escape"):
        sampler.threads.map(draw, rectangles_of(size), stage)
