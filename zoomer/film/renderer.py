"""Makes a film's frames, and keeps what the next ones will share."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from zoomer.colour.light import Frame
from zoomer.colour.painter import Canvas, Coats, Surface
from zoomer.film.exposure import Exposure, fade_of
from zoomer.film.film import Film
from zoomer.film.fresh import draw_fresh
from zoomer.film.overlay import Overlay
from zoomer.film.tile_source import TileSource
from zoomer.sampling.sampler import Sampler
from zoomer.tiles.levels import Level, Tile
from zoomer.tiles.tile_set import TileSet


class Renderer:
    """Frames may be asked for in any order, but neighbours are cheap. Tiles need a scheduled film."""

    def __init__(self, film: Film, sampler: Sampler, dtype: str = "uint8") -> None:
        self._film = film
        self._sampler = sampler
        self._dtype = dtype
        self._overlay = Overlay(film.scene)
        self._tiles = TileSet(film.pyramid, self._compute, sampler.threads)
        self._source = TileSource(film, sampler, {})
        self._coats: dict[Level, Coats] = {}
        self._last: tuple[object, Frame] | None = None

    def frames(self, numbers: range) -> Iterator[Frame]:
        """The film's finished frames, with captions and fades."""
        times = (number / self._film.scene.video.fps for number in numbers)
        return (self._overlay.in_film(self.frame_at(time), time) for time in times)

    def frame_at(self, time: Fraction, stage: str = "") -> Frame:
        """The picture alone. The caller must not change it: a held shot gets the same array again."""
        scene, exposure = self._film.scene, self._film.expose(time)
        if (limits := self._film.limits_at(time)) is not self._source.limits:  # another chapter, with its own tiles
            self._source, self._last = TileSource(self._film, self._sampler, limits), None
            self._tiles = TileSet(self._film.pyramid, self._compute, self._sampler.threads)
        size, shot = scene.video.size, exposure.shot
        coats = self._film.colourist.coats(shot, exposure.side)
        identity = exposure.views, exposure.shared, shot.limit, coats
        if self._last and self._last[0] == identity:
            return self._last[1]
        frame = np.empty((size.height, size.width, 3), self._dtype)
        if exposure.shared:
            self._draw_from_tiles(exposure, frame)
        else:
            references = self._film.references
            draw_fresh(
                exposure.views,
                exposure.side,
                shot.limit,
                coats,
                references,
                self._sampler,
                frame,
                stage,
                self._film.sampling.thrifty,
            )
        if scene.flip:
            frame = frame[::-1].copy()
        if scene.video.counter:
            from zoomer.film.counter import stamp, zoom_label

            stamp(frame, zoom_label(shot.view.zoom), scene.video.counter, max(8, min(size) // 24))
        self._last = identity, frame
        return frame

    def _draw_from_tiles(self, exposure: Exposure, frame: Frame) -> None:
        pyramid, shot = self._film.pyramid, exposure.shot
        weight, fade = 1 / len(exposure.views), fade_of(self._film.plan, exposure)
        layers = [layer for view in exposure.views for layer in pyramid.layers(view, weight, fade)]
        by_level = {}
        for level in {layer.level for layer in layers}:
            scale = pyramid.samples_a_pixel(shot.view, level)
            coats = self._film.colourist.coats(shot, scale, shot.view.rotation)
            # Unchanged coats stay the same object, which is all that each tile has to compare.
            by_level[level] = self._coats[level] if self._coats.get(level) == coats else coats
        self._coats = by_level
        self._tiles.draw(layers, by_level, shot.limit, frame)

    def _compute(self, tile: Tile) -> dict[Surface, Canvas]:
        return self._source.canvases(tile, self._coats[tile.level])
