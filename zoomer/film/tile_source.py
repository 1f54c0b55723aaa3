"""Where tiles get their samples. One whose colours are calm is interpolated from a tenth of them."""

import threading
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.curve import Curve
from zoomer.colour.guide import TICKS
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
_MOST_GLANCES = 256  # that are remembered

_CALM, _WORTH_A_TRY = 5.7, 35.0  # roughness, in levels of 255 where the film's palettes are steepest
_RESOLVED = 0.5  # the bend of the count, beyond which a filament may lie between two samples

Floats = NDArray[np.float64]


@dataclass
class _Glance:
    """So few samples of a block of tiles that they cost next to nothing."""

    data: EscapeData | None = None
    roughness: dict[Surface, Floats] = field(default_factory=dict)  # of each tile
    lock: threading.Lock = field(default_factory=threading.Lock)


class TileSource:
    """For one chapter. A canvas depends on its tile and its surface alone."""

    def __init__(self, film: Film, sampler: Sampler, limits: dict[Level, Limits]) -> None:
        self.limits = limits
        self._film = film
        self._sampler = sampler
        self._glances: dict[Tile, _Glance] = {}  # by the first tile of their block

    def canvases(self, tile: Tile, coats: Coats) -> dict[Surface, Canvas]:
        reference, grid = self._film.pyramid.grid_of(tile, self._film.references)
        sampler, (least, most) = self._sampler, self.limits[tile.level]
        calm = {}
        if self._film.sampling.thrifty:
            sparse = grid.coarser((SIDE - 1) / (_FEW - 1), 0, _FEW, _FEW)
            if sampler.keeps:  # another colouring may choose otherwise, and must find what it needs
                self._glance_at(tile)
                for each in (sparse, grid):
                    sampler.sample(reference, each, most, False)
            for surface in {coat.surface for coat in coats}:
                if surface.curve and not surface.with_slope and self._seems_calm(tile, surface, surface.curve):
                    few = _in_ticks(sampler.sample(reference, sparse, most, False))
                    roughness = (
                        _roughness(few.counts, few.smooth, surface.curve, least) * self._film.colourist.steepness
                    )
                    if roughness < _CALM and not _has_lone_filaments(few.smooth):
                        calm[surface] = prepare(_filled_in(few), surface, most)
        busy = tuple(coat for coat in coats if coat.surface not in calm)
        return calm | (canvases_for(busy, reference, grid, most, sampler) if busy else {})

    def _seems_calm(self, tile: Tile, surface: Surface, curve: Curve) -> bool:
        glance = self._glance_at(tile)
        if surface not in glance.roughness:
            assert glance.data
            counts, smooth = (_by_tile(part) for part in (glance.data.counts, glance.data.smooth))
            glance.roughness[surface] = _roughness(counts, smooth, curve, self.limits[tile.level].least)
        cycles = glance.roughness[surface][tile.row % _BLOCK, tile.column % _BLOCK]
        return bool(cycles * self._film.colourist.steepness < _WORTH_A_TRY)

    def _glance_at(self, tile: Tile) -> _Glance:
        first = Tile(tile.level, tile.column // _BLOCK * _BLOCK, tile.row // _BLOCK * _BLOCK)
        if len(self._glances) > _MOST_GLANCES:
            self._glances.clear()
        glance = self._glances.setdefault(first, _Glance())
        with glance.lock:
            if glance.data is None:
                reference, grid = self._film.pyramid.grid_of(first, self._film.references)
                spacing = self._film.pyramid.stride / _GLANCE
                grid = grid.coarser(spacing, spacing / 2, _BLOCK * _GLANCE, _BLOCK * _GLANCE)
                glance.data = _in_ticks(self._sampler.sample(reference, grid, self.limits[tile.level].most, False))
        return glance


def _in_ticks(data: EscapeData) -> EscapeData:
    """As a cache would give them back."""
    return EscapeData(data.counts, np.floor(data.smooth * TICKS) / TICKS)


def _by_tile(block: NDArray[Any]) -> NDArray[Any]:
    return block.reshape(_BLOCK, _GLANCE, _BLOCK, _GLANCE).swapaxes(1, 2)


def _bends(values: Floats) -> Floats:
    """Second differences, along both of the last two axes."""
    both = np.stack([values, values.swapaxes(-1, -2)], axis=-3)
    return both[..., :-2, :] + both[..., 2:, :] - 2 * both[..., 1:-1, :]


def _roughness(counts: NDArray[np.int64], smooth: Floats, curve: Curve, limit: int) -> Floats:
    """Of each square, in cycles: the RMS of a noise that bends its colours as much. NaN if any is inside."""
    positions = np.where(counts <= limit, curve.positions(smooth), np.nan)
    return np.sqrt((_bends(positions) ** 2).mean(axis=(-3, -2, -1)) / 6)


def _has_lone_filaments(smooth: Floats) -> bool:
    """Those show even when they are faint. Where most samples lie among filaments, there is only their mean to see."""
    return bool(0 < np.mean(abs(_bends(smooth)) > _RESOLVED) < 0.5)


def _filled_in(few: EscapeData) -> EscapeData:
    """By straight lines in the smooth count, so that a palette keeps its edges."""
    smooth = few.smooth[:, _BEFORE] * (1 - _SHARE) + few.smooth[:, _BEFORE + 1] * _SHARE
    smooth = smooth[_BEFORE] + np.diff(smooth, axis=0)[_BEFORE] * _SHARE[:, None]
    return EscapeData(np.full((SIDE, SIDE), few.counts.max()), smooth)
