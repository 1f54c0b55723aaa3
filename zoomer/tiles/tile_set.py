"""The tiles that are in use: each is computed once, and painted again only when its colours change."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import CHANNELS, Frame, transfer_for
from zoomer.colour.painter import Canvas, Coats, Surface, paint
from zoomer.common.threads import Threads
from zoomer.escape.records import SIDE
from zoomer.tiles.levels import Layer, Level, Pyramid, Tile
from zoomer.tiles.resample import LAYER, SLOT, new_scratch, resample

_BAND = 80  # rows of a frame in one task
_DRAWS_A_SWEEP = 5  # looking at every tile takes a tenth of a frame's time

Place = tuple[int, int]  # a tile's column and row


@dataclass(slots=True)
class _Held:
    slot: int  # in the atlas
    canvases: dict[Surface, Canvas] = field(default_factory=dict)
    coats: Coats | None = None  # that it was painted with
    limits: range = range(0)  # for which that paint is right


class _Scratch(threading.local):
    def __init__(self, taps: int) -> None:
        self.own = new_scratch(taps)


class TileSet:
    def __init__(self, pyramid: Pyramid, compute: Callable[[Tile], dict[Surface, Canvas]], threads: Threads) -> None:
        self._pyramid = pyramid
        self._compute = compute
        self._threads = threads
        self._held: dict[Level, dict[Place, _Held]] = {}
        self._atlas = np.empty((0, SLOT), np.uint16)
        self._free: list[int] = []
        self._scratch = _Scratch(pyramid.taps)
        self._draws = 0

    def draw(self, layers: list[Layer], coats: dict[Level, Coats], limit: int, frame: Frame) -> None:
        self._drop_unused(layers)
        needed: dict[Level, dict[Place, _Held]] = {level: {} for level in coats}
        tables = [self._take_up(layer, needed[layer.level]) for layer in layers]
        self._prepare(needed, coats, limit)
        records = np.zeros(len(layers), LAYER)
        for k, (layer, table) in enumerate(zip(layers, tables, strict=True)):
            start = sum(earlier.size for earlier in tables[:k])
            records[k] = layer.first, layer.across, layer.down, layer.footprint, layer.weight, start, table.shape[1]
        slots = np.concatenate([table.ravel() for table in tables])
        atlas, taps = self._atlas.reshape(-1), self._pyramid.taps
        transfer, rows = transfer_for(frame.dtype.name), frame.reshape(len(frame), -1)
        turned = None if all(layer.is_upright for layer in layers) else True

        def make_band(top: int) -> None:
            bottom = min(top + _BAND, len(rows))
            resample(atlas, records, slots, (0,) * taps, turned, top, bottom, self._scratch.own, transfer, rows)

        with self._threads.monitor.timing("resample"):
            self._threads.map(make_band, range(0, len(rows), _BAND))

    def _take_up(self, layer: Layer, needed: dict[Place, _Held]) -> NDArray[np.int64]:
        """Gives each of a layer's tiles a slot, and returns where they start in the atlas."""
        held = self._held.setdefault(layer.level, {})
        slots, left, top = [], layer.column, layer.row
        for row, column in np.argwhere(layer.tiles).tolist():
            place = left + column, top + row
            if (tile := held.get(place)) is None:
                tile = held[place] = _Held(self._free_slot())
            needed[place] = tile
            slots.append(tile.slot)
        table = np.zeros(layer.tiles.shape, np.int64)
        table[layer.tiles] = slots
        return table * SLOT

    def _free_slot(self) -> int:
        if not self._free:
            # Memory that is never written costs nothing. Painting again is as cheap as copying, and
            # does not need both atlases at once.
            old = len(self._atlas)
            self._atlas = np.empty((max(2 * old, 64), SLOT), np.uint16)
            self._free = list(range(len(self._atlas) - 1, old - 1, -1))
            for held in self._held.values():
                for tile in held.values():
                    tile.coats = None
        return self._free.pop()

    def _prepare(self, needed: dict[Level, dict[Place, _Held]], coats: dict[Level, Coats], limit: int) -> None:
        def compute(entry: tuple[Tile, _Held]) -> None:
            entry[1].canvases = self._compute(entry[0])
            repaint(entry)  # while it is in the processor's cache

        def repaint(entry: tuple[Tile, _Held]) -> None:
            tile, held = entry
            held.coats = coats[tile.level]
            held.limits = paint(held.canvases, held.coats, limit, self._atlas[held.slot, : SIDE * SIDE * CHANNELS])

        new: list[tuple[Tile, _Held]] = []
        stale: list[tuple[Tile, _Held]] = []
        for level, tiles in needed.items():
            wanted = coats[level]
            for place, held in tiles.items():
                if held.coats is not wanted or limit not in held.limits:
                    prepared = all(coat.surface in held.canvases for coat in wanted)
                    (stale if prepared else new).append((Tile(level, *place), held))
        with self._threads.monitor.timing("escape"):
            self._threads.map(compute, new)
        with self._threads.monitor.timing("colour"):
            self._threads.map(repaint, stale)

    def _drop_unused(self, layers: list[Layer]) -> None:
        """Keeps the tiles that a turn of the picture could bring back."""
        self._draws += 1
        for level, held in list(self._held.items()):
            own = [layer for layer in layers if layer.level == level]
            if own and self._draws % _DRAWS_A_SWEEP:
                continue
            for place in [place for place in held if not any(_within_turn(layer, *place) for layer in own)]:
                self._free.append(held.pop(place).slot)
            if not held:
                del self._held[level]


def _within_turn(layer: Layer, column: int, row: int) -> bool:
    rows, columns = layer.tiles.shape
    right, down = column - layer.column, row - layer.row
    if max(abs(right), abs(down)) > 2 * layer.radius:  # also keeps big integers away from floats
        return False
    return math.hypot(right - (columns - 1) / 2, down - (rows - 1) / 2) <= layer.radius
