"""The filter, which averages samples into pixels in linear light, and turns those into sRGB."""

import threading
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import CHANNELS, DITHER_SIDE, WHITE, Frame, Light, Transfer, transfer_for
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, floor, lane, load, maximum, minimum, mul_add, store
from zoomer.common.jit.pixels import load_pixels, load_weights, prefetch, store_pixels, transposed
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import SIDE, Record

# Elements from one grid's light to the next in an atlas. A vector may read past a grid's last sample, and
# the odd distance keeps the same row of neighbouring grids out of the same cache set.
SLOT = SIDE * SIDE * CHANNELS + 544
_RUN, _BLOCK_ROWS = 256, 16  # the block of pixels that is made at a time
STACK = LANES // CHANNELS  # rows whose pixels share vectors, one vector for each column
_LEAST_ALPHA = 4  # of WHITE; less is only the rounding of weights and cross-fades, and has no colour

# Grids that cover a picture, and their share in it. Positions count samples from the first grid's first, y down.
LAYER = np.dtype(
    [
        ("first", "c16"),  # the upper left corner of the footprint of pixel (0, 0)
        ("across", "c16"),  # from one pixel to the next
        ("down", "c16"),  # from one row to the next
        ("footprint", "f8"),  # the side of the square of samples that a pixel averages
        ("weight", "f8"),
        # Within a window round `middle`, the weight grows by `gain`. That fades out over `feather` up to its `edge`.
        ("gain", "f8"),
        *((name, "c16") for name in ("middle", "edge", "feather")),
        *((name, "i8") for name in ("left", "top", "right", "bottom")),  # the pixels that it adds to
        ("taps", "i8"),  # samples that a footprint can touch, along one axis
        ("stride", "i8"),  # samples from one grid to the next; grids overlap, so that no pixel needs two
        ("pitch", "i8"),  # elements from one row of a grid to the next
        ("slots", "i8"),  # where its table starts, which says where each grid's light is in the atlas
        ("columns", "i8"),  # of that table
    ],
    align=True,
)
NO_WINDOW = 0.0, 0j, 0j, 1 + 1j  # a layer's gain, middle, edge and feather
_LANE_NUMBERS = np.arange(LANES, dtype=np.float32).reshape(1, LANES)
_STACKED = np.array(np.divmod(np.arange(LANES), STACK), np.float32)  # x and y of each lane


class _Scratch(NamedTuple):
    sums: NDArray[np.float32]  # a row for each stack of the block's
    x_weights: NDArray[np.float32]  # a row for each tap
    y_weights: NDArray[np.float32]
    places: NDArray[np.int32]  # two rows: which grid, and the first tap's place in it
    starts: NDArray[np.int64]  # in the atlas, of the rows of a stack
    windows: NDArray[np.float32]  # two rows: the window's share in each column, and its gain in each row
    line: NDArray[np.float32]  # one row: a stack's samples, already averaged downwards


class _Workspace(threading.local):
    """Each thread's scratch arrays, for the most taps that there can be. Pages that stay unused cost nothing."""

    def __init__(self) -> None:
        weights = np.zeros((2, SIDE, STACK * _RUN + LANES), np.float32)
        sums = np.zeros((_BLOCK_ROWS // STACK, _RUN * LANES), np.float32)
        line = np.zeros((1, LANES * SIDE * (_RUN + 2 * LANES)), np.float32)
        places = np.zeros((2, STACK * _RUN + LANES), np.int32)
        windows = np.zeros((2, _RUN + LANES), np.float32)
        self.scratch = _Scratch(sums, weights[0], weights[1], places, np.zeros(STACK, np.int64), windows, line)


_work = _Workspace()


def resample(
    atlas: Light,
    layers: NDArray[Any],
    slots: NDArray[np.int64],
    turned: bool,
    rows: range,
    columns: range,
    frame: Frame,
) -> None:
    """Makes a rectangle of a frame's pixels. Each is the weighted mean of its footprints in the layers.

    Unless `turned`, the rows and columns of all layers must run along those of the frame. A layer must start and
    end a multiple of four rows below the rectangle's top, or end at its bottom.
    """
    area, lines = (columns.start, rows.start, columns.stop, rows.stop), frame.reshape(len(frame), -1)
    alpha, transfer = frame.shape[2] == CHANNELS or None, transfer_for(frame.dtype.name)
    _resample(atlas.ravel(), layers, slots, turned or None, alpha, area, _work.scratch, transfer, lines)


@inlined
def encode(sums: NDArray[np.float32], count: int, left: int, top: int, transfer: Transfer, rows: NDArray[Any]) -> None:
    """Writes `count` pixels to each of a stack of rows, and clears their sums."""
    rounded = sums.view(np.int32)
    for k in range(np.uint64(LANES * count)):
        rounded[k] = np.int32(min(sums[k] + np.float32(0.5), np.float32(WHITE)))
    for y in range(len(rows)):
        dither, pixels, lights = transfer.dither[(top + y) % DITHER_SIDE], rows[y, 3 * left :], rounded[CHANNELS * y :]
        for k in range(count):
            noise = dither[left + k & DITHER_SIDE - 1]
            for channel in range(3):
                level = transfer.levels[np.uint32(lights[np.uint64(LANES * k + channel)])] + noise
                pixels[3 * k + channel] = level >> 8 if pixels.itemsize == 1 else level
    for k in range(np.uint64(LANES * count)):
        sums[k] = 0


@inlined
def encode_with_alpha(sums: Any, count: int, left: int, top: int, transfer: Transfer, rows: NDArray[Any]) -> None:
    """Does what `encode` does, for pixels with straight alpha: their colour is that of their opaque share alone."""
    for y in range(len(rows)):
        dither, pixels = transfer.dither[(top + y) % DITHER_SIDE], rows[y, CHANNELS * left :]
        for k in range(count):
            light, noise = sums[LANES * k + CHANNELS * y :], dither[left + k & DITHER_SIDE - 1]
            alpha = WHITE - light[3] if light[3] < WHITE - _LEAST_ALPHA else 0.0
            stored = int(alpha * (255 / WHITE if pixels.itemsize == 1 else 1.0) + 0.5)
            pixels[CHANNELS * k + 3], gain = stored, WHITE / alpha if stored else 0.0
            for channel in range(3):
                level = transfer.levels[np.uint32(min(light[channel] * gain + 0.5, WHITE))] + noise
                pixels[CHANNELS * k + channel] = level >> 8 if pixels.itemsize == 1 else level
    for k in range(np.uint64(LANES * count)):
        sums[k] = 0


@inlined
def weigh_taps(start: Lanes, layer: Record, gain: Any, weights: Any, x: int) -> tuple[Lanes, Lanes]:
    """Weighs each tap by its overlap with footprints from `start`. Returns the grid, and the first tap in it."""
    first = floor(start)
    end, gain = start - first + layer.footprint, gain * (1 / layer.footprint)
    store(weights, 0, x, (minimum(end, 1.0) - (start - first)) * gain)
    for tap in range(1, layer.taps):
        store(weights, tap, x, maximum(minimum(end - tap, 1.0), 0.0) * gain)
    grid = floor((first + 0.5) * (1 / layer.stride))
    return grid, mul_add(grid, -layer.stride, first)


@inlined
def _window(offset: Lanes, edge: float, feather: float) -> Lanes:
    """Returns the share of a window along one axis, at offsets from its middle."""
    return minimum(maximum((edge - maximum(offset, 0.0 - offset)) * (1 / feather), 0.0), 1.0)


@inlined
def filter_down(atlas: Light, starts: Any, offset: int, layer: Record, weights: Any, k: int) -> Any:
    """Filters four samples from each of four starts downwards, by the weights from column k on.

    Returns a vector for each of the samples' columns, which holds the four results.
    """
    one = two = three = four = load(_LANE_NUMBERS, 0, 0) * 0.0
    for tap in range(layer.taps):
        row = weights[tap, k:]
        one = mul_add(load_pixels(atlas, starts[0] + offset), row[0], one)
        two = mul_add(load_pixels(atlas, starts[1] + offset), row[1], two)
        three = mul_add(load_pixels(atlas, starts[2] + offset), row[2], three)
        four = mul_add(load_pixels(atlas, starts[3] + offset), row[3], four)
        offset += layer.pitch
    for start in starts:  # the next stack of pixels reads further down, and the processor cannot guess so
        prefetch(atlas, start + offset + 4 * layer.pitch)
        prefetch(atlas, start + offset + 5 * layer.pitch)
    return transposed(one, two, three, four)


@inlined
def start_of(grids: Any, places: Any, k: int) -> int:
    return int(grids[np.uint32(places[0, np.uint64(k)])] + places[1, np.uint64(k)])


@inlined
def _add_turned(
    atlas: Light, grids: Any, layer: Record, corner: complex, width: int, height: int, sums: Any, scratch: _Scratch
) -> None:
    """Adds a layer to a block. Each pixel has its own grid and weights, which are kept in the order of its sums."""
    places, offset = scratch.places, corner - layer.middle
    origin = layer.first + layer.across * corner.real + layer.down * corner.imag
    for y in range(0, height, STACK):
        below = minimum(load(_STACKED, 1, 0) + y, height - 1)
        gain = _window(below + offset.imag, layer.edge.imag, layer.feather.imag) * layer.gain
        for x in range(0, width, 4):
            right = load(_STACKED, 0, 0) + x
            u = mul_add(right, layer.across.real, mul_add(below, layer.down.real, origin.real))
            v = mul_add(right, layer.across.imag, mul_add(below, layer.down.imag, origin.imag))
            column, u = weigh_taps(u, layer, 1.0, scratch.x_weights, STACK * x)
            weight = mul_add(_window(right + offset.real, layer.edge.real, layer.feather.real), gain, layer.weight)
            row, v = weigh_taps(v, layer, weight, scratch.y_weights, STACK * x)
            store(places, 0, STACK * x, mul_add(row, layer.columns, column))
            store(places, 1, STACK * x, mul_add(v, layer.pitch, u * CHANNELS))
        for k in range(0, STACK * width, STACK):
            pixels = load(sums, y // STACK, CHANNELS * k)
            upper = start_of(grids, places, k), start_of(grids, places, k + 1)
            starts = (*upper, start_of(grids, places, k + 2), start_of(grids, places, k + 3))
            for first in range(0, layer.taps, 4):
                columns = filter_down(atlas, starts, CHANNELS * first, layer, scratch.y_weights, k)
                for tap in range(4):
                    if first + tap < layer.taps:
                        pixels = mul_add(columns[tap], load_weights(scratch.x_weights, first + tap, k), pixels)
            store(sums, y // STACK, CHANNELS * k, pixels)


@inlined
def _add_upright(
    atlas: Light, grids: Any, layer: Record, corner: complex, width: int, height: int, sums: Any, scratch: _Scratch
) -> None:
    """Adds a layer that is not turned to a block, in less time: it filters downwards first, and then across."""
    origin, offset = layer.first + layer.across.real * corner, corner - layer.middle
    scale, places, taps, begin = layer.across.real, scratch.places, layer.taps, int(origin.real)
    for x in range(0, width, LANES):
        u = mul_add(load(_LANE_NUMBERS, 0, 0) + x, scale, origin.real - begin)
        weigh_taps(u, layer, 1.0, scratch.x_weights, x)
        store(places, 1, x, floor(u) * LANES)
        columns_offset = load(_LANE_NUMBERS, 0, 0) + (x + offset.real)
        store(scratch.windows, 0, x, _window(columns_offset, layer.edge.real, layer.feather.real))
    rows_offset = load(_LANE_NUMBERS, 0, 0) + offset.imag
    store(scratch.windows, 1, 0, _window(rows_offset, layer.edge.imag, layer.feather.imag) * layer.gain)
    v = mul_add(load(_LANE_NUMBERS, 0, 0), scale, origin.imag)
    rows, v = weigh_taps(v, layer, 1.0, scratch.y_weights, 0)
    last = begin + places[1, width - 1] // LANES  # the last pixel's first tap
    for y in range(0, height, STACK):
        for column in range(begin // layer.stride, last // layer.stride + 1):
            left, found = column * layer.stride, scratch.starts
            for k in range(STACK):
                row = min(y + k, height - 1)
                found[k] = grids[int(lane(rows, row)) * layer.columns + column] + int(lane(v, row)) * layer.pitch
            starts = found[0], found[1], found[2], found[3]
            for u in range(max(begin, left), min(last + taps, left + SIDE), 4):
                columns = filter_down(atlas, starts, CHANNELS * (u - left), layer, scratch.y_weights, y)
                for k in range(4):
                    store(scratch.line, 0, LANES * (u - begin + k), columns[k])
        gain, weight = load_weights(scratch.windows, 1, y), np.float32(layer.weight)
        for x in range(np.uint64(width)):
            pixels = load(scratch.line, 0, places[1, x]) * scratch.x_weights[0, x]
            for tap in range(1, taps):
                pixels = mul_add(load(scratch.line, 0, places[1, x] + LANES * tap), scratch.x_weights[tap, x], pixels)
            share = mul_add(gain, scratch.windows[0, x], weight)
            store(sums, y // STACK, LANES * x, mul_add(pixels, share, load(sums, y // STACK, LANES * x)))


@kernel
def _resample(
    atlas: Light,
    layers: NDArray[Any],
    slots: NDArray[np.int64],
    turned: bool | None,
    alpha: bool | None,
    area: tuple[int, int, int, int],
    scratch: _Scratch,
    transfer: Transfer,
    rows: NDArray[Any],
) -> None:
    """Does the work of `resample`. Where `turned` or `alpha` is None, numba leaves out the code for it."""
    for left in range(area[0], area[2], _RUN):
        for top in range(area[1], area[3], _BLOCK_ROWS):
            width, height = min(_RUN, area[2] - left), min(_BLOCK_ROWS, area[3] - top)
            for layer in layers:
                x, y = max(left, layer.left), max(top, layer.top)
                across, down = min(left + width, layer.right) - x, min(top + height, layer.bottom) - y
                if across <= 0 or down <= 0:
                    continue
                sums = scratch.sums[(y - top) // STACK :, LANES * (x - left) :]
                if turned is None:
                    _add_upright(atlas, slots[layer.slots :], layer, complex(x, y), across, down, sums, scratch)
                else:
                    _add_turned(atlas, slots[layer.slots :], layer, complex(x, y), across, down, sums, scratch)
            for y in range(top, top + height, STACK):
                stack, lines = scratch.sums[(y - top) // STACK], rows[y : min(y + STACK, area[3])]
                if alpha is None:
                    encode(stack, width, left, y, transfer, lines)
                else:
                    encode_with_alpha(stack, width, left, y, transfer, lines)


@kernel
def convolve_grid(light: Light, noise: NDArray[np.uint8], clean: float, noisy: float, result: Light) -> None:
    """Gives each sample of a whole grid a share of each of its four neighbours, which sharpens if it is negative.

    The share goes from `clean` to `noisy` with the sample's noise, which is one row of 255ths. The result lacks the
    grid's border, so it starts with sample (1, 1).
    """
    row = SIDE * CHANNELS
    for k in range(0, (SIDE - 2) * row - LANES + 1, LANES):
        own = load_pixels(light, k + row + CHANNELS)
        around = load_pixels(light, k + CHANNELS) + load_pixels(light, k + 2 * row + CHANNELS)
        around = around + (load_pixels(light, k + row) + load_pixels(light, k + row + 2 * CHANNELS))
        share = mul_add(load_weights(noise, 0, k // CHANNELS + SIDE + 1), (noisy - clean) / 255, clean)
        value = mul_add(mul_add(own, -4.0, around), share, own + 0.5)
        store_pixels(result, k, minimum(maximum(value, 0.0), WHITE))
