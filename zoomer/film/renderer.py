"""Makes a film's frames and single pictures, and keeps what the next frames will share."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from zoomer.colour.curve import Curve
from zoomer.colour.light import Frame
from zoomer.colour.shader import Shadings
from zoomer.film.colourist import Colourist
from zoomer.film.exposure import Exposure
from zoomer.film.film import Film, lens_for
from zoomer.film.lens import FreshFrame
from zoomer.film.raw_data import raw_data_of
from zoomer.plan import Shot
from zoomer.sampling.adaptive import GBufferSource
from zoomer.sampling.references import References
from zoomer.sampling.sampler import Sampler
from zoomer.scene.records import Scene, Size
from zoomer.video.raw import RawFrame

_BAND = 64  # rows


class Renderer:
    """Frames may be asked for in any order, but neighbours are cheap."""

    def __init__(self, film: Film, sampler: Sampler, dtype: str = "uint8") -> None:
        self.projection = film.scene.video.projection
        self._film = film
        self._dtype = dtype
        self._sampler = sampler
        steepness = film.colourist.steepness if film.sampling.adaptive else {}
        thorough = sampler.keeps and not film.sampling.still
        self._source = GBufferSource(sampler, steepness, film.sampling.prefiltered, thorough)
        self._points = GBufferSource(sampler, steepness, False, thorough)
        self._tiles = film.lens.tile_cache(film.pyramid, self._source, {})
        self._last: tuple[object, Frame] | None = None

    def frames(self, numbers: range) -> Iterator[Frame]:
        """Yields the film's finished frames, with captions, fades and its extras."""
        film = self._film
        for time in (number / film.scene.video.fps for number in numbers):
            frame = film.overlay.in_film(self.frame_at(time), time)
            if film.extras.margin:
                frame = film.extras.margin.around(frame, time)
            if film.extras.escape_data:
                raw = raw_data_of(film.scene, film.plan.shot_at(time), film.references, self._sampler)
                frame = RawFrame.of(frame, raw._replace(rows=list(raw.rows)))  # now, since another thread writes it
            yield frame

    def frame_at(self, time: Fraction, stage: str = "") -> Frame:
        """Returns the picture with its counter and inset. The caller must not change it: a held shot gets it again."""
        film, exposure = self._film, self._film.expose(time)
        size, shot = film.scene.video.size, exposure.shot
        if exposure.shared and (limits := film.limits_at(time)) is not self._tiles.limits:  # another chapter
            self._tiles, self._last = film.lens.tile_cache(film.pyramid, self._source, limits), None
        shadings = film.colourist.shadings(shot, exposure.side)
        identity = exposure.views, exposure.shared, exposure.prefiltered, exposure.focus, shot.limit, shadings
        if self._last and self._last[0] == identity:
            return self._last[1]
        frame = np.empty((size.height, size.width, 4 if film.extras.alpha else 3), self._dtype)
        if exposure.shared:
            self._draw_shared(exposure, frame)
        else:
            source = self._source if exposure.prefiltered else self._points
            film.lens.draw(film.fresh_frame(exposure), source, frame, stage)
        frame = _flipped(film.scene, frame)
        film.overlay.stamp_counter(frame, shot.view.zoom)
        if film.overlay.inset:
            film.overlay.inset.stamp(frame, shot.view)
        self._last = identity, frame
        return frame

    def _draw_shared(self, exposure: Exposure, frame: Frame) -> None:
        film, shot = self._film, exposure.shot
        layers = [
            layer
            for view in exposure.views
            for layer in film.pyramid.layers(view, 1 / len(exposure.views), exposure.focus)
        ]
        shadings = {
            level: film.colourist.shadings(shot, film.pyramid.samples_a_pixel(shot.view, level), shot.view.rotation)
            for level in {layer.level for layer in layers}
        }
        self._tiles.draw(layers, shadings, shot.limit, frame)


def draw_shot(
    scene: Scene, shot: Shot, curve: Curve, references: References, sampler: Sampler, size: Size, side: int
) -> Frame:
    """Returns any shot as the scene's film would show it, at any size, with side x side samples a pixel.

    More than one sample a pixel are prefiltered.
    """

    def shadings(samples_a_pixel: float, rotation: float) -> Shadings:
        """Lines keep the share of the picture that they have in the film."""
        return Colourist(scene, curve).shadings(shot, samples_a_pixel * min(size) / min(scene.video.size), rotation)

    lens = lens_for(replace(scene, video=replace(scene.video, size=size)), references)
    frame = np.empty((size.height, size.width, 3), np.uint8)
    fresh = FreshFrame([shot.view], side, shot.limit, shadings, at_middles=side == 1)
    lens.draw(fresh, GBufferSource(sampler, {}, side > 1, False), frame)
    return _flipped(scene, frame)


def _flipped(scene: Scene, frame: Frame) -> Frame:
    """Flips the frame if the scene says so: in place and by bands, since a poster has no room for a copy."""
    half = len(frame) // 2 if scene.flip else 0
    for top in range(0, half, _BAND):
        upper, lower = frame[:half][top : top + _BAND], frame[::-1][:half][top : top + _BAND]
        upper[...], lower[...] = lower.copy(), upper.copy()
    return frame
