"""Keeps the tiles that frames share: each is sampled once, and shaded again only when its colours change."""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import CHANNELS, Frame
from zoomer.colour.shader import GBuffers, Shadings, shade
from zoomer.escape.grid import REACH
from zoomer.escape.records import SIDE
from zoomer.escape.symmetry import symmetry_order
from zoomer.sampling.adaptive import GBufferSource, Limits
from zoomer.sampling.references import References
from zoomer.tiles.levels import Layer, Level, Pyramid, Tile
from zoomer.tiles.resample import LAYER, SLOT, convolve_grid, resample
from zoomer.tiles.turns import turn_grid, turned_back

_BAND = 80  # rows of a frame in one task
_DRAWS_A_SWEEP = 5  # looking at every tile takes a tenth of a frame's time

# What a sample takes from each neighbour before tiles are resampled. A clean sample is the mean of its square already,
# and the filter spreads it over that square again. A noisy sample's neighbours tell more of a pixel's true mean than
# they blur it. Both were chosen on clips like those of benchmarks/clean.py, for a small error at a sharpness near 1.
_SHARPENING, _SMOOTHING = -0.14, 0.12
_POINT_SHARPENING = -0.05  # points without a texture are no means, so only the filter's own spreading is undone

Place = tuple[int, int]  # a tile's column and row


@dataclass(slots=True)
class _Entry:
    slot: int  # of its light, in the atlas
    first: Tile  # the tile below and right of the anchor from which quarter turns lead here
    quadrant: int  # the number of those turns
    gbuffers: GBuffers = field(default_factory=dict)  # tiles that symmetry makes equal share one such mapping
    turns: int = 0  # quarters, from the G-buffers to this tile
    shadings: Shadings | None = None  # that gave its light
    limits: range = range(0)  # for which that light is right


class _Scratch(threading.local):
    """Each thread's light of one grid, before and after it is convolved."""

    def __init__(self) -> None:
        self.shaded, self.convolved = np.zeros((2, SLOT), np.uint16)


_scratch = _Scratch()


class TileCache:
    """Draws frames from tiles, which it keeps. They are iterated up to the `limits` of their levels."""

    def __init__(
        self, pyramid: Pyramid, references: References, source: GBufferSource, limits: Mapping[Level, Limits]
    ) -> None:
        self.limits = limits
        self._pyramid = pyramid
        self._references = references
        self._source = source
        self._threads = source.sampler.threads
        self._entries: dict[Level, dict[Place, _Entry]] = {}
        self._shadings: dict[Level, list[Shadings]] = {}  # for G-buffers that are shown after 0 to 3 turns
        self._atlas = np.empty((0, SLOT), np.uint16)
        self._free: list[int] = []
        self._draws = 0

    def draw(self, layers: list[Layer], shadings: dict[Level, Shadings], limit: int, frame: Frame) -> None:
        """Fills a frame from some layers, after sampling and shading the tiles that they lack."""
        self._drop_unused(layers)
        # Unchanged shadings stay the same object, which is all that each tile has to compare.
        known = self._shadings
        self._shadings = {
            level: known[level]
            if level in known and known[level][0] == new
            else [turned_back(new, k) for k in range(4)]
            for level, new in shadings.items()
        }
        needed: dict[Level, dict[Place, _Entry]] = {level: {} for level in shadings}
        tables = [self._slots_of(layer, needed[layer.level]) for layer in layers]
        self._update(needed, limit)
        self._resample(layers, tables, frame)

    def _resample(self, layers: list[Layer], tables: list[NDArray[np.int64]], frame: Frame) -> None:
        """Fills a frame from layers whose light is in the atlas, where their tables say."""
        rows, start = [], 0
        for layer, table in zip(layers, tables, strict=True):
            geometry = layer.first, layer.across, layer.down, layer.footprint, layer.weight, *layer.window
            lookup = math.ceil(layer.footprint) + 1, self._pyramid.stride, SIDE * CHANNELS, start, table.shape[1]
            rows += [(*geometry, *area, *lookup) for area in layer.areas]
            start += table.size
        records = np.array(rows, LAYER)
        slots = np.concatenate([table.ravel() for table in tables])
        (height, width, _), is_turned = frame.shape, not all(layer.is_upright for layer in layers)

        def make_band(top: int) -> None:
            resample(self._atlas, records, slots, is_turned, range(height)[top : top + _BAND], range(width), frame)

        with self._threads.monitor.timing("resample"):
            self._threads.map(make_band, range(0, height, _BAND))

    def _slots_of(self, layer: Layer, needed: dict[Place, _Entry]) -> NDArray[np.int64]:
        """Gives each of a layer's tiles an entry, adds it to `needed`, and returns where they start in the atlas."""
        entries = self._entries.setdefault(layer.level, {})
        slots, left, top = [], layer.column, layer.row
        for row, column in np.argwhere(layer.tiles).tolist():
            place = left + column, top + row
            if (entry := entries.get(place)) is None:
                tile = Tile(layer.level, *place)
                entry = entries[place] = _Entry(self._free_slot(), tile.turned(-tile.quadrant), tile.quadrant)
            needed[place] = entry
            slots.append(entry.slot)
        table = np.zeros(layer.tiles.shape, np.int64)
        table[layer.tiles] = slots
        return table * SLOT

    def _free_slot(self) -> int:
        if not self._free:
            # Memory that is never written costs nothing. Shading again is as cheap as copying, and
            # does not need both atlases at once.
            old = len(self._atlas)
            self._atlas = np.empty((max(2 * old, 64), SLOT), np.uint16)
            self._free = list(range(len(self._atlas) - 1, old - 1, -1))
            for entries in self._entries.values():
                for entry in entries.values():
                    entry.shadings = None
        return self._free.pop()

    def _update(self, needed: dict[Level, dict[Place, _Entry]], limit: int) -> None:
        """Samples the tiles that lack a G-buffer, and shades those whose light is out of date."""
        new: list[list[_Entry]] = []
        stale: list[list[_Entry]] = []
        for level, entries in needed.items():
            wanted = self._shadings[level][0]
            groups: tuple[dict[Place, list[_Entry]], ...] = {}, {}
            for entry in entries.values():
                if entry.shadings is not wanted or limit not in entry.limits:
                    is_sampled = all(shading.spec in entry.gbuffers for shading in wanted)
                    groups[is_sampled].setdefault(entry.first[1:], []).append(entry)
            new += groups[False].values()
            stale += groups[True].values()
        with self._threads.monitor.timing("escape"):
            self._threads.map(partial(self._sample, limit=limit), new)
        with self._threads.monitor.timing("colour"):
            self._threads.map(partial(self._shade, limit=limit), stale)

    def _sample(self, group: list[_Entry], limit: int) -> None:
        """Samples and shades tiles that lie quarter turns apart. Those that symmetry makes equal share G-buffers."""
        first = group[0].first
        specs, limits = [shading.spec for shading in self._shadings[first.level][0]], self.limits[first.level]
        known = self._entries[first.level]
        period = 4 // self._symmetry_order(first, limits.most)  # in quarter turns
        for entry in group:
            # Always the same one of its equals is sampled, so a frame does not depend on the frames before it.
            original = entry.quadrant % period
            for quadrant in range(original, 4, period):
                other = known.get(first.turned(quadrant)[1:])
                if other and all(spec in other.gbuffers for spec in specs):
                    entry.gbuffers = other.gbuffers
                    break
            else:
                reference, grid = self._pyramid.grid_of(first.turned(original), self._references)
                entry.gbuffers = self._source.gbuffers(reference, grid, self._pyramid.layout, specs, limits)
            entry.turns = entry.quadrant - original
            if period == 4:
                self._shade([entry], limit)  # while it is in the processor's cache
        if period < 4:
            self._shade(group, limit)

    def _shade(self, group: list[_Entry], limit: int) -> None:
        """Puts the light of some tiles of one level into the atlas. Without a lamp, equal tiles are shaded once."""
        shadings, scratch, last = self._shadings[group[0].first.level], _scratch, None
        for entry in sorted(group, key=lambda entry: (entry.quadrant - entry.turns, entry.turns)):
            own, light = shadings[entry.turns], self._atlas[entry.slot]
            if last and last.gbuffers is entry.gbuffers and shadings[last.turns] is own:
                entry.limits, source = last.limits, self._atlas[last.slot]
                turn_grid(source.view(np.uint64), SIDE - 2, entry.turns - last.turns, light.view(np.uint64))
            else:
                entry.limits = shade(entry.gbuffers, own, limit, scratch.shaded)
                gbuffer, target = entry.gbuffers[own[0].spec], scratch.convolved if entry.turns else light
                clean = _SHARPENING if gbuffer.is_prefiltered or gbuffer.albedo else _POINT_SHARPENING
                convolve_grid(scratch.shaded, gbuffer.noise.reshape(1, -1), clean, _SMOOTHING, target)
                if entry.turns:
                    turn_grid(target.view(np.uint64), SIDE - 2, entry.turns, light.view(np.uint64))
            entry.shadings, last = shadings[0], entry

    def _symmetry_order(self, tile: Tile, limit: int) -> int:
        """Returns 1, 2 or 4: the order of a tile's proved symmetry about the anchor."""
        reference, grid = self._pyramid.grid_of(tile, self._references)
        middle, stride = grid.corner + (SIDE - 1) / 2 * (1 - 1j), self._pyramid.stride
        if max(tile.column, tile.row) > REACH or middle != complex(tile.column + 0.5, -tile.row - 0.5) * stride:
            return 1  # its reference is not at the anchor
        return symmetry_order(reference, grid, limit, self._threads.monitor)

    def _drop_unused(self, layers: list[Layer]) -> None:
        """Drops the tiles that no turn of the picture could bring back."""
        self._draws += 1
        for level, entries in list(self._entries.items()):
            own = [layer for layer in layers if layer.level == level]
            if own and self._draws % _DRAWS_A_SWEEP:
                continue
            for place in [place for place in entries if not any(_within_turn(layer, *place) for layer in own)]:
                self._free.append(entries.pop(place).slot)
            if not entries:
                del self._entries[level]


def _within_turn(layer: Layer, column: int, row: int) -> bool:
    rows, columns = layer.tiles.shape
    right, down = column - layer.column, row - layer.row
    if max(abs(right), abs(down)) > 2 * layer.radius:  # also keeps big integers away from floats
        return False
    return math.hypot(right - (columns - 1) / 2, down - (rows - 1) / 2) <= layer.radius
