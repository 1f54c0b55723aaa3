"""Where tiles get their samples. One whose colours are calm is interpolated from a tenth of them."""

import threading
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.curve import Curve
from zoomer.colour.kernels import TICKS
from zoomer.colour.painter import Canvas, Coats, Surface, prepare
from zoomer.escape.grid import EscapeData
from zoomer.escape.records import SIDE
from zoomer.film.film import Film, Limits
from zoomer.film.fresh import canvases_for
from zoomer.sampling.sampler import Sampler
from zoomer.tiles.levels import Level, Tile

_FEW = 40  # samples along the side of a calm tile
_PLACES = np.linspace(0, _FEW - 1, SIDE)  # of all its samples among those few
_BEFORE = np.minimum(_PLACES.astype(int), _FEW - 2)
_SHARE = _PLACES - _BEFORE
_BLOCK, _GLANCE = 4, 8  # one grid glances at 4 x 4 tiles, with 8 x 8 samples for each
_MOST_BLOCKS = 256  # that are remembered

# Roughness in cycles of the palette. A thousandth is about one level of 255.
_CALM, _WORTH_A_TRY = 0.0025, 0.02
_RESOLVED = 0.5  # the bend of the count, beyond which a filament may lie between two samples


@dataclass
class _Block:
    data: EscapeData | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


class TileSource:
    """For one chapter. A canvas depends on its tile and its surface alone."""

    def __init__(self, film: Film, sampler: Sampler, limits: dict[Level, Limits]) -> None:
        self.limits = limits
        self._film = film
        self._sampler = sampler
        self._blocks: dict[Tile, _Block] = {}

    def canvases(self, tile: Tile, coats: Coats) -> dict[Surface, Canvas]:
        reference, grid = self._film.pyramid.grid_of(tile, self._film.references)
        sampler, (least, most), thrifty = self._sampler, self.limits[tile.level], self._film.sampling.thrifty
        sparse = grid.coarser((SIDE - 1) / (_FEW - 1), 0, _FEW, _FEW)
        if thrifty and sampler.keeps:  # another colouring may choose otherwise, and must find what it needs
            self._glance(tile)
            for each in (sparse, grid):
                sampler.sample(reference, each, most, False)
        calm = {}
        for surface in {coat.surface for coat in coats} if thrifty else ():
            curve = None if surface.with_slope else surface.curve
            if curve and _roughness(self._glance(tile), curve, least) < _WORTH_A_TRY:
                few = _in_ticks(sampler.sample(reference, sparse, most, False))
                if _roughness(few, curve, least) < _CALM and not _has_lone_filaments(few.smooth):
                    calm[surface] = prepare(_filled_in(few), surface, most)
        busy = tuple(coat for coat in coats if coat.surface not in calm)
        return calm | (canvases_for(busy, reference, grid, most, sampler) if busy else {})

    def _glance(self, tile: Tile) -> EscapeData:
        """So few samples of a tile that they cost next to nothing."""
        (column, x), (row, y) = divmod(tile.column, _BLOCK), divmod(tile.row, _BLOCK)
        first = Tile(tile.level, column * _BLOCK, row * _BLOCK)
        if len(self._blocks) > _MOST_BLOCKS:
            self._blocks.clear()
        block = self._blocks.setdefault(first, _Block())
        with block.lock:
            if block.data is None:
                reference, grid = self._film.pyramid.grid_of(first, self._film.references)
                spacing = self._film.pyramid.stride / _GLANCE
                grid = grid.coarser(spacing, spacing / 2, _BLOCK * _GLANCE, _BLOCK * _GLANCE)
                block.data = self._sampler.sample(reference, grid, self.limits[tile.level].most, False)
        area = np.s_[y * _GLANCE : (y + 1) * _GLANCE, x * _GLANCE : (x + 1) * _GLANCE]
        return _in_ticks(EscapeData(block.data.counts[area], block.data.smooth[area]))


def _in_ticks(data: EscapeData) -> EscapeData:
    """As a cache would give them back."""
    return EscapeData(data.counts, np.floor(data.smooth * TICKS) / TICKS)


def _bends(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.concatenate([(rows[:-2] + rows[2:] - 2 * rows[1:-1]).ravel() for rows in (values, values.T)])


def _roughness(data: EscapeData, curve: Curve, limit: int) -> float:
    """The RMS of the noise that would bend the colours as much. Infinite if any sample is painted as inside."""
    if data.counts.min() < 0 or data.counts.max() > limit:
        return np.inf
    return float(np.sqrt(np.mean(_bends(curve.positions(data.smooth)) ** 2) / 6))


def _has_lone_filaments(smooth: NDArray[np.float64]) -> bool:
    """Those show even when they are faint. Where most samples lie among filaments, there is only their mean to see."""
    return bool(0 < np.mean(abs(_bends(smooth)) > _RESOLVED) < 0.5)


def _filled_in(few: EscapeData) -> EscapeData:
    """By straight lines in the smooth count, so that a palette keeps its edges."""
    smooth = few.smooth[:, _BEFORE] * (1 - _SHARE) + few.smooth[:, _BEFORE + 1] * _SHARE
    smooth = smooth[_BEFORE] + np.diff(smooth, axis=0)[_BEFORE] * _SHARE[:, None]
    return EscapeData(np.full((SIDE, SIDE), few.counts.max()), smooth)
