"""Estimates what a film's frames cost, by timing a few of their tiles on this machine."""

import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.shader import Shadings
from zoomer.common.decimals import log2
from zoomer.common.progress import Monitor
from zoomer.common.threads import Threads
from zoomer.film.exposure import Exposure
from zoomer.film.film import Film
from zoomer.plan import Shot
from zoomer.sampling.adaptive import GBufferSource, Limits
from zoomer.sampling.sampler import Sampler, Store
from zoomer.tiles.levels import Layer, Level, Tile
from zoomer.tiles.tile_cache import TileCache

# More of either gives steadier estimates and a slower `plan`.
_TIMED_GRIDS = 2  # at each spot; a tile comes with its turns
_FOLLOWED_FRAMES = 6  # after a spot, in which new and stale tiles are counted
_REFINEMENTS = 3  # rounds of further spots, which together are as many as the evenly spread ones


class Spot(NamedTuple):
    """What a film costs near one frame, in seconds of one core."""

    frame: int
    tiles: float  # to sample and shade what a frame cannot take over from the one before
    start: float  # to sample and shade all that a frame shows
    views: float  # that are resampled for a frame; 0 in a hold


def time_spots(film: Film, frames: range, count: int, threads: Threads, store: Store | None = None) -> list[Spot]:
    """Times about `count` spots, in order. Half are spread evenly, and the others go where the cost changes most."""
    measure = partial(_time_spot, film, threads.monitor, store)
    even = np.linspace(frames[0], frames[-1], max(2, count // 2)).round().astype(int)
    spots = threads.map(measure, sorted(set(even.tolist())), "Timing")
    for _ in range(_REFINEMENTS):
        gaps = [
            (abs(after.tiles - before.tiles) * (after.frame - before.frame), (before.frame + after.frame) // 2)
            for before, after in pairwise(spots)
            if after.frame - before.frame > 1
        ]
        middles = [middle for _, middle in sorted(gaps, reverse=True)[: count // 2 // _REFINEMENTS]]
        spots = sorted(spots + threads.map(measure, middles))
    return spots


def along_film(film: Film, spots: Sequence[Spot], values: Sequence[float]) -> NDArray[np.float64]:
    """Interpolates a value of each spot to every frame of the film."""
    return np.interp(np.arange(len(film.plan)), [spot.frame for spot in spots], values)


class InlineThreads(Threads):
    """Does all work in the calling thread, and times its monitor's stages by that thread's clock.

    Other threads and programs do not disturb that clock. The work stops with that of the given monitor.
    """

    def __init__(self, stopping_with: Monitor) -> None:
        super().__init__(_ThreadClockMonitor(), 1)
        self.monitor.stop_flag = stopping_with.stop_flag

    def map(self, function: Callable[[Any], Any], items: Sequence[Any], stage: str = "") -> list[Any]:
        self.monitor.check()
        return [function(item) for item in items]


class _ThreadClockMonitor(Monitor):
    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.thread_time()
        yield
        self.seconds[stage] += time.thread_time() - start


class _FewItems(InlineThreads):
    """Does only a few of a map's items, chosen by a seed."""

    def __init__(self, stopping_with: Monitor, seed: int) -> None:
        super().__init__(stopping_with)
        self.share = 1.0  # of the last map's items
        self._seed = seed

    def map(self, function: Callable[[Any], Any], items: Sequence[Any], stage: str = "") -> list[Any]:
        chosen = random.Random(self._seed).sample(items, min(len(items), _TIMED_GRIDS))
        self.share = len(chosen) / len(items)
        return super().map(function, chosen)


def _time_spot(film: Film, monitor: Monitor, store: Store | None, frame: int) -> Spot:
    first = max(0, min(frame, len(film.plan) - 1 - _FOLLOWED_FRAMES))
    numbers = range(len(film.plan))[first : first + _FOLLOWED_FRAMES + 1]
    exposures = [film.expose(number / film.scene.video.fps) for number in numbers]
    measure = _shared_spot if all(exposure.shared for exposure in exposures) else _fresh_spot
    return measure(film, frame, exposures, monitor, store)


def _timed(
    work: Callable[[GBufferSource], None], film: Film, prefiltered: bool, threads: InlineThreads, store: Store | None
) -> dict[str, float]:
    """Returns the seconds of the work's stages in a second go. The first also loads kernels and grows the orbit."""
    steepness = film.colourist.steepness if film.sampling.adaptive else {}
    source = GBufferSource(Sampler(threads, store), steepness, prefiltered, store is not None)
    work(source)
    if threads.monitor.samples:  # so the store lacked them, and would now make them look cheap
        source.sampler = Sampler(threads)
    threads.monitor.seconds.clear()
    work(source)
    return threads.monitor.seconds


def _fresh_spot(film: Film, frame: int, exposures: list[Exposure], monitor: Monitor, store: Store | None) -> Spot:
    exposure, size = next(exposure for exposure in exposures if not exposure.shared), film.scene.video.size
    picture, threads = np.empty((size.height, size.width, 3), np.uint8), _FewItems(monitor, frame)
    draw = partial(film.lens.sample, film.fresh_frame(exposure), frame=picture)
    seconds = _timed(draw, film, exposure.prefiltered, threads, store)["escape"] / threads.share
    monitor.count_samples(threads.monitor.samples)
    looks = [(other.views, film.colourist.shadings(other.shot, other.side)) for other in exposures]
    changes = [before != after for before, after in pairwise(looks)]
    return Spot(frame, seconds * fmean(changes or [True]), 0.0, 0.0)


def _shared_spot(film: Film, frame: int, exposures: list[Exposure], monitor: Monitor, store: Store | None) -> Spot:
    shaded = _shown(film, exposures[0])  # each tile so far, with its last shadings
    first, shown, stale, views = set(shaded), shaded.copy(), 0, 0
    for before, exposure in pairwise(exposures):
        shown = _shown(film, exposure)
        recoloured = sum(shaded.get(tile, shadings) != shadings for tile, shadings in shown.items())
        stale += recoloured
        views += len(exposure.views) if recoloured or exposure.views != before.views else 0
        shaded |= shown
    # A finer level's tiles all come in one frame, so they are spread over the zoom that leads from level to level.
    known, finest = (max(tile.level.number for tile in tiles) for tiles in (first, shown))
    typical = [tile for tile in shown if tile.level.number == finest]
    doublings = log2(exposures[-1].shot.view.zoom) - log2(exposures[0].shot.view.zoom)
    new = len(typical) * max(0.0, doublings) / film.pyramid.doublings
    new += sum(tile.level.number <= known for tile in shaded.keys() - first)
    if film.scene.video.projection != "flat":  # its levels grow tile by tile, and only the finest three do
        new, typical = len(shaded.keys() - first), [tile for tile in shown if tile.level.number > finest - 3]
    chosen = random.Random(frame).sample(typical, min(len(typical), _TIMED_GRIDS))
    timed = {tile.turned(quarters) for tile in chosen for quarters in range(4)} & shown.keys()  # symmetry shares these
    threads = InlineThreads(monitor)
    draw = partial(_draw_tiles, film, exposures[-1].shot, exposures[0].shot, timed, store is not None)
    seconds = _timed(draw, film, film.sampling.prefiltered, threads, store)
    monitor.count_samples(threads.monitor.samples)
    work = new * seconds["escape"] + stale * seconds["colour"]
    steps = max(1, len(exposures) - 1)
    return Spot(frame, work / len(timed) / steps, len(first) * seconds["escape"] / len(timed), views / steps)


def _draw_tiles(film: Film, shot: Shot, other: Shot, tiles: set[Tile], is_stored: bool, source: GBufferSource) -> None:
    """Samples and shades some of a shot's tiles, and then shades them for another shot. No pixel is made."""
    layers = []
    for layer in film.pyramid.layers(shot.view):
        wanted = layer.tiles.copy()
        wanted[layer.tiles] = [tile in tiles for tile in _tiles_of(layer)]
        layers.append(layer._replace(tiles=wanted))
    limits = {layer.level: Limits(shot.limit, shot.limit) for layer in layers}
    if is_stored:  # only a store needs the film's very limits, which take long to plan
        limits = film.limits_at(shot.time)
    cache = TileCache(film.pyramid, film.references, source, limits)
    for coloured in (shot, other):
        shadings = {layer.level: _shadings(film, coloured, layer.level) for layer in layers}
        cache.draw(layers, shadings, shot.limit, np.empty((0, 0, 3), np.uint8))


def _shown(film: Film, exposure: Exposure) -> dict[Tile, Shadings]:
    """Returns the tiles that a frame shows, with their shadings."""
    shown: dict[Tile, Shadings] = {}
    for layer in film.pyramid.layers(exposure.shot.view):
        shown |= dict.fromkeys(_tiles_of(layer), _shadings(film, exposure.shot, layer.level))
    return shown


def _tiles_of(layer: Layer) -> list[Tile]:
    places = np.argwhere(layer.tiles).tolist()
    return [Tile(layer.level, layer.column + column, layer.row + row) for row, column in places]


def _shadings(film: Film, shot: Shot, level: Level) -> Shadings:
    return film.colourist.shadings(shot, film.pyramid.samples_a_pixel(shot.view, level), shot.view.rotation)
