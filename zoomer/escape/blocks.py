"""Splits a grid into a quadtree of blocks, which the kernels walk depth first with a stack of series."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import Lanes, complex_lanes, load, load_complex, mul_add, splat
from zoomer.common.jit.maths import pow2
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.interior_detection import in_main_bulbs
from zoomer.escape.records import INSIDE, SIDE, Record, Table, Task
from zoomer.escape.series_approximation import SERIES

LEAF = 8  # the side of the smallest block; a vector holds two of its rows
_RING = 1.1 * math.sqrt(0.5)  # a ring's radius over its block's side: a tenth more than reaches the corners
_LANE_POSITIONS = np.array([np.arange(LANES) % LEAF, np.arange(LANES) // LEAF], float)  # x and y of each lane


class Blocks(NamedTuple):
    """A stack of the blocks that are still to do, each with the series that gives its samples' z."""

    series: NDArray[Any]
    size: NDArray[np.int64]  # one number


def new_blocks() -> Blocks:
    return Blocks(np.zeros((SIDE // LEAF) ** 2, SERIES), np.zeros(1, np.int64))


def in_vector_order(points: NDArray[np.complex128]) -> Table:
    """Returns a row of real and one of imaginary parts, in which each 8 x 2 of height x width points follow in turn."""
    whole = np.pad(points, [(0, SIDE - side) for side in points.shape], "edge")
    ordered = whole.reshape(SIDE // 2, 2, SIDE // LEAF, LEAF).swapaxes(1, 2).ravel()
    return np.array([ordered.real, ordered.imag])


@inlined
def c_at(task: Task, offset: Lanes) -> Lanes:
    return splat(task.constant) if task.is_julia else mul_add(offset, pow2(task.exponent), task.centre)


@inlined
def samples_at(task: Task, left: int, top: int) -> tuple[Lanes, Lanes, int, int]:
    """Returns the positions and numbers of 8 x 2 samples, and masks of those in the grid and those known inside."""
    x, y = load(_LANE_POSITIONS, 0, 0) + left, load(_LANE_POSITIONS, 1, 0) + top
    where = complex_lanes(x + task.corner.real, task.corner.imag - y)
    if task.points.shape[1]:
        where = load_complex(task.points, 0, top * SIDE + 2 * left) + task.corner
    where = mul_add(complex_lanes(where.real, 0.0 - where.imag), task.skew, where)
    offset = where * task.step
    inside = 0 if task.is_julia else in_main_bulbs(c_at(task, offset))
    for box in task.axes:
        across = (offset.real >= box.low.real) & (offset.real <= box.high.real)
        inside |= across & (offset.imag >= box.low.imag) & (offset.imag <= box.high.imag)
    return where, mul_add(y, task.width, x), (x < task.width) & (y < task.height), inside


@routine
def known_inside(task: Task, block: Record) -> bool:
    """Returns whether all samples of a block are inside by their position alone."""
    for y in range(block.top, min(block.top + block.side, task.height), 2):
        for x in range(block.left, min(block.left + block.side, task.width), LEAF):
            _, _, lanes, inside = samples_at(task, x, y)
            if lanes & ~inside:
                return False
    return True


@routine
def mark_inside(task: Task, block: Record, counts: NDArray[np.int64]) -> None:
    for y in range(block.top, min(block.top + block.side, task.height)):
        for x in range(block.left, min(block.left + block.side, task.width)):
            counts[y * task.width + x] = INSIDE


@inlined
def ring_of(task: Task, block: Record) -> tuple[complex, float]:
    """Returns the centre and the radius of the ring round a block."""
    middle = (block.side - 1) / 2
    centre = task.corner + complex(block.left + middle, -block.top - middle)
    widest = 1 + math.sqrt(task.skew.real**2 + task.skew.imag**2)
    return centre + task.skew * centre.conjugate(), _RING * block.side * widest


@inlined
def pop(blocks: Blocks) -> Record:
    blocks.size[0] -= 1
    return blocks.series[blocks.size[0]]


@routine
def split(task: Task, blocks: Blocks) -> None:
    """Replaces the block that was popped last by its quarters."""
    first = blocks.size[0]
    block = blocks.series[first]
    left, top, side = block.left, block.top, block.side // 2
    for quarter in range(3, -1, -1):
        x, y = left + quarter % 2 * side, top + quarter // 2 * side
        if x < task.width and y < task.height:
            if blocks.size[0] > first:
                blocks.series[blocks.size[0]] = block
            part = blocks.series[blocks.size[0]]
            part.left, part.top, part.side = x, y, side
            blocks.size[0] += 1
