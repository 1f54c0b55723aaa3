"""The filter of a dome or a sphere, in which each pixel has its own place, size and levels.

A pixel's scale is the side of its footprint, by that of the pixel on the axis. A dome's footprint is a square with
the pixel's area. A sphere's is as wide as the pixel is tall, also at the poles: a player shrinks those rows, and any
finer detail in them would shimmer.
"""

import functools
import math
import threading
from typing import Any, NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.colour.light import CHANNELS, Frame, Light, Transfer, transfer_for
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, largest, load, maximum, minimum, mul_add, select, smallest, sqrt, store
from zoomer.common.jit.pixels import load_weights
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import SIDE, Record
from zoomer.plan.projections import angles_of, pixel_angle
from zoomer.scene.records import Projection, Size
from zoomer.tiles.levels import Layer
from zoomer.tiles.projected_levels import ProjectedPyramid
from zoomer.tiles.resample import STACK, encode, encode_with_alpha, filter_down, start_of, weigh_taps

_RUN = 64  # columns whose layers are chosen together
_PITCH = SIDE * CHANNELS
_RIGHT, _UP, _SCALE, _COVERAGE = range(4)  # the rows of a run's pixels

# The fields of a `Layer`, and where its table of tiles starts, with the columns of that.
_LAYER = np.dtype(
    [
        *((name, "c16") for name in ("first", "across", "down")),
        *((name, "f8") for name in ("footprint", "weight")),
        *((name, "i8") for name in ("slots", "columns")),
    ]
)


class Geometry(NamedTuple):
    """What all frames of a film have in common. A vector holds 4 x 4 pixels, column by column, as the tables do."""

    is_dome: bool
    columns: NDArray[np.float32]  # a dome's angle / 2; or sin(longitude) / 2 and cos(longitude / 2)^2
    rows: NDArray[np.float32]  # a dome's angle / 2; or sin(latitude) / 2, cos(latitude) and sin(latitude / 2)^2
    pixel_angle: float
    footprints: tuple[float, float, float]  # see `ProjectedPyramid`
    stride: int


class _Filter(NamedTuple):
    """What the flat filter's routines read of a layer."""

    footprint: Lanes
    taps: int
    stride: int
    pitch: int


class _Scratch(NamedTuple):
    pixels: NDArray[np.float32]
    sums: NDArray[np.float32]
    x_weights: NDArray[np.float32]  # a row for each tap
    y_weights: NDArray[np.float32]
    places: NDArray[np.int32]  # two rows: which tile, and the first tap's place in it
    shown: NDArray[np.int64]  # the starts of the vectors to which a layer adds


class _Workspace(threading.local):
    def __init__(self) -> None:
        lanes = STACK * _RUN
        pixels, sums = np.zeros((4, lanes), np.float32), np.zeros((1, CHANNELS * lanes), np.float32)
        x_weights, y_weights = np.zeros((2, SIDE, lanes + LANES), np.float32)
        self.scratch = _Scratch(
            pixels, sums, x_weights, y_weights, np.zeros((2, lanes), np.int32), np.zeros(_RUN, np.int64)
        )


_work = _Workspace()


def geometry_of(pyramid: ProjectedPyramid, size: Size) -> Geometry:
    tables = _tables(pyramid.projection, size)
    return Geometry(pyramid.projection == "dome", *tables, pixel_angle(size), pyramid.footprints, pyramid.stride)


@functools.lru_cache(maxsize=4)
def _tables(projection: Projection, size: Size) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Returns a `Geometry`'s columns and rows. The last pixel is repeated to fill a vector."""
    numbers = (np.minimum(np.arange(-(-side // 4) * 4.0), side - 1) for side in size[::-1])
    (right, up), is_dome = angles_of(projection, size, *numbers), projection == "dome"
    columns = [right / 2] if is_dome else [np.sin(right) / 2, np.cos(right / 2) ** 2]
    rows = [up / 2] if is_dome else [np.sin(up) / 2, np.cos(up), np.sin(up / 2) ** 2]
    stacks = np.tile(np.array(rows, np.float32).reshape(len(rows), -1, STACK), LANES // STACK)
    return np.repeat(np.array(columns, np.float32), STACK, axis=1), stacks.reshape(len(rows), -1)


def layer_records(layers: list[Layer]) -> NDArray[Any]:
    """Returns the layers as the kernels take them. Their tables of tiles follow each other in one array."""
    rows, start = [], 0
    for layer in layers:
        rows.append((layer.first, layer.across, layer.down, layer.footprint, layer.weight, start, layer.tiles.shape[1]))
        start += layer.tiles.size
    return np.array(rows, _LAYER)


def resample_projected(
    atlas: Light,
    layers: NDArray[Any],
    slots: NDArray[np.int64],
    geometry: Geometry,
    rows: range,
    columns: range,
    frame: Frame,
) -> None:
    """Makes a rectangle of a frame's pixels, which starts at multiples of four."""
    area, lines = (columns.start, rows.start, columns.stop, rows.stop), frame.reshape(len(frame), -1)
    alpha, transfer = frame.shape[2] == CHANNELS or None, transfer_for(frame.dtype.name)
    _resample(atlas.ravel(), layers, slots, geometry, alpha, area, _work.scratch, transfer, lines)


def narrowed(layers: list[Layer], geometry: Geometry, rows: range, columns: range) -> list[Layer]:
    """Returns the layers with only those tiles that a rectangle of pixels reads, which starts at multiples of four."""
    used = np.ones(sum(layer.tiles.size for layer in layers), bool)  # a rehearsal, which runs no kernel, keeps all
    _find_tiles(
        layer_records(layers), geometry, (columns.start, rows.start, columns.stop, rows.stop), _work.scratch, used
    )
    parts = np.split(used, np.cumsum([layer.tiles.size for layer in layers[:-1]], dtype=int))
    return [layer._replace(tiles=part.reshape(layer.tiles.shape)) for layer, part in zip(layers, parts, strict=True)]


@inlined
def _locate(geometry: Geometry, left: int, top: int, width: int, pixels: NDArray[np.float32]) -> tuple[float, float]:
    """Finds the offset, the scale and the coverage of each pixel of a run. Returns the least and the greatest scale."""
    least, most = math.inf, 0.0
    for k in range(0, STACK * width, LANES):
        right, up = load(geometry.columns, 0, STACK * left + k), load(geometry.rows, 0, STACK * top)
        if geometry.is_dome:
            square = mul_add(right, right, up * up)
            # tan(a) / a, by a Pade approximant that is as exact as a single up to the rim
            gain = mul_add(square - 105.0, square, 945.0) / mul_add(mul_add(square, 15.0, -420.0), square, 945.0)
            right, scale = right * gain, sqrt(mul_add(square * gain, gain, 1.0) * gain)
            coverage = minimum((math.pi / 4 - sqrt(square)) * (2 / geometry.pixel_angle), 1.0)
        else:
            narrowing = load(geometry.rows, 1, STACK * top)
            ahead = mul_add(narrowing, load(geometry.columns, 1, STACK * left + k), load(geometry.rows, 2, STACK * top))
            gain = scale = 1.0 / ahead
            right, coverage = right * narrowing * gain, mul_add(gain, 0.0, 1.0)
        store(pixels, _RIGHT, k, right)
        store(pixels, _UP, k, up * gain)
        store(pixels, _SCALE, k, scale)
        store(pixels, _COVERAGE, k, coverage)
        least, most = min(least, smallest(scale)), max(most, largest(scale))
    return least, most


@inlined
def _weigh(geometry: Geometry, layer: Record, taps: int, width: int, scratch: _Scratch) -> int:
    """Finds the tiles, taps and weights of a run in one layer. Returns the number of vectors that have any weight."""
    (low, best, high), count, pixels = geometry.footprints, 0, scratch.pixels
    for k in range(0, STACK * width, LANES):
        side = load(pixels, _SCALE, k) * layer.footprint
        weight = maximum(minimum((side - low) * (1 / (best - low)), (high - side) * (1 / (high - best))), 0.0)
        weight = maximum(weight * load(pixels, _COVERAGE, k), 0.0)
        lanes = weight > 0.0
        if lanes:
            # Pixels without weight may lie beyond the layer's tiles, so they read at its centre.
            right, up = select(lanes, load(pixels, _RIGHT, k), 0.0), select(lanes, load(pixels, _UP, k), 0.0)
            side = maximum(minimum(side, high), 1.0)
            u = mul_add(right, layer.across.real, mul_add(up, -layer.down.real, mul_add(side, -0.5, layer.first.real)))
            v = mul_add(right, layer.across.imag, mul_add(up, -layer.down.imag, mul_add(side, -0.5, layer.first.imag)))
            box = _Filter(side, taps, geometry.stride, _PITCH)
            column, u = weigh_taps(u, box, 1.0, scratch.x_weights, k)
            row, v = weigh_taps(v, box, weight * layer.weight, scratch.y_weights, k)
            store(scratch.places, 0, k, mul_add(row, layer.columns, column))
            store(scratch.places, 1, k, mul_add(v, _PITCH, u * CHANNELS))
            scratch.shown[count] = k
            count += 1
    return count


@inlined
def _taps(geometry: Geometry, layer: Record, least: float, most: float) -> int:
    """Returns how many samples of a layer a footprint can touch in a run of these scales; 0 if it has no weight."""
    low, _, high = geometry.footprints
    if most * layer.footprint <= low or least * layer.footprint >= high:
        return 0
    return math.ceil(min(most * layer.footprint, high)) + 1


@inlined
def _add(atlas: Light, grids: Any, taps: int, vectors: int, scratch: _Scratch) -> None:
    """Adds the footprints that `_weigh` found to the run's sums."""
    places, box = scratch.places, _Filter(0.0, taps, 0, _PITCH)
    for start in scratch.shown[:vectors]:
        for k in range(start, start + LANES, STACK):
            pixels = load(scratch.sums, 0, CHANNELS * k)
            upper = start_of(grids, places, k), start_of(grids, places, k + 1)
            starts = (*upper, start_of(grids, places, k + 2), start_of(grids, places, k + 3))
            for first in range(0, taps, 4):
                columns = filter_down(atlas, starts, CHANNELS * first, box, scratch.y_weights, k)
                for tap in range(4):
                    if first + tap < taps:
                        pixels = mul_add(columns[tap], load_weights(scratch.x_weights, first + tap, k), pixels)
            store(scratch.sums, 0, CHANNELS * k, pixels)


@kernel
def _resample(
    atlas: Light,
    layers: NDArray[Any],
    slots: NDArray[np.int64],
    geometry: Geometry,
    alpha: bool | None,
    area: tuple[int, int, int, int],
    scratch: _Scratch,
    transfer: Transfer,
    rows: NDArray[Any],
) -> None:
    """Does the work of `resample_projected`. Where `alpha` is None, numba leaves out the code for it."""
    for left in range(area[0], area[2], _RUN):
        width = min(_RUN, area[2] - left)
        for top in range(area[1], area[3], STACK):
            least, most = _locate(geometry, left, top, width, scratch.pixels)
            for layer in layers:
                taps = _taps(geometry, layer, least, most)
                if taps:
                    _add(atlas, slots[layer.slots :], taps, _weigh(geometry, layer, taps, width, scratch), scratch)
            lines = rows[top : min(top + STACK, area[3])]
            if alpha is None:
                encode(scratch.sums[0], width, left, top, transfer, lines)
            else:
                encode_with_alpha(scratch.sums[0], width, left, top, transfer, lines)
            for k in range(LANES * width, LANES * (-(-width // 4) * 4)):  # the pixels that filled the last vector
                scratch.sums[0, k] = 0


@kernel
def _find_tiles(
    layers: NDArray[Any],
    geometry: Geometry,
    area: tuple[int, int, int, int],
    scratch: _Scratch,
    used: NDArray[np.bool_],
) -> None:
    """Marks the tiles that `_resample` would read with any weight, and no others."""
    for k in range(len(used)):
        used[k] = False
    for left in range(area[0], area[2], _RUN):
        width = min(_RUN, area[2] - left)
        for top in range(area[1], area[3], STACK):
            least, most = _locate(geometry, left, top, width, scratch.pixels)
            for layer in layers:
                vectors = (
                    _weigh(geometry, layer, int64(1), width, scratch) if _taps(geometry, layer, least, most) else 0
                )
                for start in scratch.shown[:vectors]:
                    for k in range(start, start + LANES):
                        used[layer.slots + scratch.places[0, k]] |= scratch.y_weights[0, k] > 0
