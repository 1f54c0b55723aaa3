"""The kernels that average samples into pixels, in linear light, and turn those into sRGB."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import CHANNELS, DITHER_SIDE, WHITE, Light, Transfer
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, floor, lane, load, maximum, minimum, mul_add, store
from zoomer.common.jit.pixels import add_weighted, load_pixels, load_weights, prefetch, transposed
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import SIDE, Record

# Elements from one tile to the next in the atlas. A vector may read past a tile's last sample, and
# the odd distance keeps the same row of neighbouring tiles out of the same cache set.
SLOT = SIDE * SIDE * CHANNELS + 544
_RUN, _BLOCK_ROWS = 256, 16  # the block of pixels that is made at a time
_ROW = SIDE * CHANNELS
_STACK = LANES // CHANNELS  # rows whose pixels share vectors, one vector for each column

# See pyramid.Layer. `slots` is where its table of tiles starts, and `columns` is that table's width.
LAYER = np.dtype(
    [
        *((name, "c16") for name in ("first", "across", "down")),
        ("footprint", "f8"),
        ("weight", "f8"),
        ("slots", "i8"),
        ("columns", "i8"),
    ],
    align=True,
)
_LANE_NUMBERS = np.arange(LANES, dtype=np.float32).reshape(1, LANES)
_STACKED = np.array(np.divmod(np.arange(LANES), _STACK), np.float32)  # x and y of each lane


class Scratch(NamedTuple):
    sums: NDArray[np.float32]  # a row for each stack of the block's
    x_weights: NDArray[np.float32]  # a row for each tap
    y_weights: NDArray[np.float32]
    places: NDArray[np.int32]  # two rows: which tile, and the first tap's place in it
    starts: NDArray[np.int64]  # in the atlas, of the rows of a stack
    line: NDArray[np.float32]  # one row: a stack's samples, already averaged downwards


def new_scratch(taps: int) -> Scratch:
    weights = np.empty((2, taps, _STACK * _RUN + LANES), np.float32)
    line = np.zeros((1, LANES * taps * (_RUN + 2 * LANES)), np.float32)
    sums, places = (
        np.zeros((_BLOCK_ROWS // _STACK, _RUN * LANES), np.float32),
        np.zeros((2, _STACK * _RUN + LANES), np.int32),
    )
    return Scratch(sums, weights[0], weights[1], places, np.zeros(_STACK, np.int64), line)


@inlined
def _encode(
    sums: NDArray[np.float32], pitch: int, count: int, left: int, top: int, transfer: Transfer, rows: NDArray[Any]
) -> None:
    """Writes `count` pixels to each of a stack of rows, and clears their sums. Columns lie `pitch` sums apart."""
    rounded = sums.view(np.int32)
    for k in range(np.uint64(pitch * count)):
        rounded[k] = np.int32(min(sums[k] + np.float32(0.5), np.float32(WHITE)))
    for y in range(len(rows)):
        dither, pixels, lights = transfer.dither[(top + y) % DITHER_SIDE], rows[y, 3 * left :], rounded[CHANNELS * y :]
        for k in range(count):
            noise = dither[left + k & DITHER_SIDE - 1]
            for channel in range(3):
                level = transfer.levels[np.uint32(lights[np.uint64(pitch * k + channel)])] + noise
                pixels[3 * k + channel] = level >> 8 if pixels.itemsize == 1 else level
    for k in range(np.uint64(pitch * count)):
        sums[k] = 0


@inlined
def _spread(start: Lanes, side: float, gain: float, taps: int, weights: Any, x: int) -> tuple[Lanes, Lanes]:
    """Weighs each tap by its overlap with start .. start + side. Returns the tile, and the first tap in it."""
    first, stride = floor(start), SIDE - taps + 1
    end = start - first + side
    store(weights, 0, x, (minimum(end, 1.0) - (start - first)) * gain)
    for tap in range(1, taps):
        store(weights, tap, x, maximum(minimum(end - tap, 1.0), 0.0) * gain)
    tile = floor((first + 0.5) * (1 / stride))
    return tile, mul_add(tile, -stride, first)


@inlined
def _down(atlas: Light, start: int, taps: int, weights: Any, x: int) -> Lanes:
    """Four neighbouring samples, each averaged with those below it."""
    # The next stack of pixels reads further down, and the processor cannot guess so.
    prefetch(atlas, start + _ROW * (taps + 4))
    prefetch(atlas, start + _ROW * (taps + 5))
    pixels = load_pixels(atlas, start) * weights[0, np.uint64(x)]
    for row in range(1, taps):
        pixels = mul_add(load_pixels(atlas, start + _ROW * row), weights[row, np.uint64(x)], pixels)
    return pixels


@inlined
def _start(tiles: Any, places: Any, k: int) -> int:
    return int(tiles[np.uint32(places[0, np.uint64(k)])] + places[1, np.uint64(k)])


@inlined
def _add_turned(
    atlas: Light, slots: Any, layer: Record, corner: complex, width: int, height: int, taps: int, scratch: Scratch
) -> None:
    """Adds a layer to a block. Each pixel has its own tile and weights, which are kept in the order of its sums."""
    side, places, weights, tiles = layer.footprint, scratch.places, scratch.y_weights, slots[layer.slots :]
    for y in range(0, height, _STACK):
        origin = layer.first + layer.across * corner.real + layer.down * (corner.imag + y)
        below = minimum(load(_STACKED, 1, 0), height - 1 - y)
        for x in range(0, width, 4):
            right = load(_STACKED, 0, 0) + x
            u = mul_add(right, layer.across.real, mul_add(below, layer.down.real, origin.real))
            v = mul_add(right, layer.across.imag, mul_add(below, layer.down.imag, origin.imag))
            column, u = _spread(u, side, 1 / side, taps, scratch.x_weights, _STACK * x)
            row, v = _spread(v, side, layer.weight / side, taps, weights, _STACK * x)
            store(places, 0, _STACK * x, mul_add(row, layer.columns, column))
            store(places, 1, _STACK * x, mul_add(v, _ROW, u * CHANNELS))
        for k in range(0, _STACK * width, _STACK):
            pixels = load(scratch.sums, y // _STACK, CHANNELS * k)
            for first in range(0, taps, 4):
                columns = transposed(
                    _down(atlas, _start(tiles, places, k) + CHANNELS * first, taps, weights, k),
                    _down(atlas, _start(tiles, places, k + 1) + CHANNELS * first, taps, weights, k + 1),
                    _down(atlas, _start(tiles, places, k + 2) + CHANNELS * first, taps, weights, k + 2),
                    _down(atlas, _start(tiles, places, k + 3) + CHANNELS * first, taps, weights, k + 3),
                )
                for tap in range(first, min(first + 4, taps)):
                    pixels = mul_add(columns[tap - first], load_weights(scratch.x_weights, tap, k), pixels)
            store(scratch.sums, y // _STACK, CHANNELS * k, pixels)


@inlined
def _add_upright(
    atlas: Light, slots: Any, layer: Record, corner: complex, width: int, height: int, taps: int, scratch: Scratch
) -> None:
    """The same for a picture that is not turned, in less time: first down, then across."""
    side, scale, places, stride = layer.footprint, layer.across.real, scratch.places, SIDE - taps + 1
    origin = layer.first + scale * corner
    begin = int(origin.real)
    for x in range(0, width, LANES):
        u = mul_add(load(_LANE_NUMBERS, 0, 0) + x, scale, origin.real - begin)
        _spread(u, side, 1 / side, taps, scratch.x_weights, x)
        store(places, 1, x, floor(u) * LANES)
    v = mul_add(load(_LANE_NUMBERS, 0, 0), scale, origin.imag)
    rows, v = _spread(v, side, layer.weight / side, taps, scratch.y_weights, 0)
    last_first = begin + places[1, width - 1] // LANES  # the last pixel's first tap
    starts, weights = scratch.starts, scratch.y_weights
    for y in range(0, height, _STACK):
        for column in range(begin // stride, last_first // stride + 1):
            left = column * stride
            for k in range(_STACK):
                row = min(y + k, height - 1)
                tile = slots[layer.slots + int(lane(rows, row)) * layer.columns + column]
                starts[k] = tile + int(lane(v, row)) * _ROW
            for u in range(max(begin, left), min(last_first + taps, left + SIDE), 4):
                columns = transposed(
                    _down(atlas, starts[0] + CHANNELS * (u - left), taps, weights, y),
                    _down(atlas, starts[1] + CHANNELS * (u - left), taps, weights, y + 1),
                    _down(atlas, starts[2] + CHANNELS * (u - left), taps, weights, y + 2),
                    _down(atlas, starts[3] + CHANNELS * (u - left), taps, weights, y + 3),
                )
                for k in range(4):
                    store(scratch.line, 0, LANES * (u - begin + k), columns[k])
        for x in range(np.uint64(width)):
            pixels = load(scratch.sums, y // _STACK, LANES * x)
            for tap in range(taps):
                pixels = mul_add(load(scratch.line, 0, places[1, x] + LANES * tap), scratch.x_weights[tap, x], pixels)
            store(scratch.sums, y // _STACK, LANES * x, pixels)


@kernel
def resample(
    atlas: Light,
    layers: NDArray[Any],
    slots: NDArray[np.int64],
    taps: tuple[int, ...],
    turned: bool | None,
    top: int,
    bottom: int,
    scratch: Scratch,
    transfer: Transfer,
    rows: NDArray[Any],
) -> None:
    """Makes some rows of a frame. Each pixel is the mean of a square of samples, in each layer.

    Only the length of `taps` counts: numba then knows it when it compiles, and unrolls the loops.
    Likewise, `turned` is None if all layers are upright, and then nothing else is compiled.
    """
    for left in range(0, rows.shape[1] // 3, _RUN):
        for y in range(top, bottom, _BLOCK_ROWS):
            width, height = min(_RUN, rows.shape[1] // 3 - left), min(_BLOCK_ROWS, bottom - y)
            for layer in layers:
                if turned is None:
                    _add_upright(atlas, slots, layer, complex(left, y), width, height, len(taps), scratch)
                else:
                    _add_turned(atlas, slots, layer, complex(left, y), width, height, len(taps), scratch)
            for k in range(0, height, _STACK):
                stack = rows[y + k : min(y + k + _STACK, bottom)]
                _encode(scratch.sums[k // _STACK], LANES, width, left, y + k, transfer, stack)


@kernel
def add_means(light: Light, side: int, weight: float, sums: NDArray[np.float32]) -> None:
    """Adds the mean of each square of side x side samples, times `weight`, to its pixel. Both arrays are rows."""
    gain = np.float32(weight / side**2)
    width = sums.shape[1] // CHANNELS
    for y in range(len(sums) * side):
        row = sums[y // side]
        for x in range(width):
            for k in range(side):
                add_weighted(row, CHANNELS * x, load_pixels(light, CHANNELS * ((y * width + x) * side + k)), gain)


@kernel
def encode_patch(sums: NDArray[np.float32], left: int, top: int, transfer: Transfer, rows: NDArray[Any]) -> None:
    for y in range(len(sums)):
        _encode(sums[y], CHANNELS, sums.shape[1] // CHANNELS, left, top + y, transfer, rows[top + y : top + y + 1])
