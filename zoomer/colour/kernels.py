"""The kernels that turn escape data into light. All arrays are flat, with one element for each sample."""

import math
from typing import Any

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.colour.curve import Curve
from zoomer.colour.guide import Guide, fill_guide, in_ticks, on_curve
from zoomer.colour.light import WHITE
from zoomer.common.jit.compiler import inlined, kernel

PHASES = 65536  # positions round a palette's cycle
TABLE_SIZE = 8192

# How a sample finds its place in the table.
BY_PHASE, BY_REMAINDER, BY_RATIO = range(3)

_NO_COUNT = np.iinfo(np.int64).max
_EVEN = np.uint64(0x0000FFFF0000FFFF)
_CALM = 0.1  # cycles from one sample to the next


@kernel
def find_phases(smooth: NDArray[np.float64], curve: Curve, guide: Guide, phases: NDArray[np.uint16]) -> None:
    fill_guide(smooth, curve, guide)
    for sample in range(len(smooth)):
        position, _ = on_curve(curve, guide, sample, in_ticks(smooth[sample]))
        share = position - np.floor(position) if position == position else 0.0
        phases[sample] = np.int32(share * (PHASES - 0.001))


@kernel
def paint_inside(counts: NDArray[Any], inside: int, limit: int, light: NDArray[np.uint64]) -> tuple[int, int]:
    """Returns the range of limits, without its end, that would leave the same samples inside."""
    highest_drawn, lowest_hidden = 0, _NO_COUNT
    for sample in range(len(counts)):
        count = int64(counts[sample])
        light[sample] = np.uint64(inside) if (count < 0) | (count > limit) else light[sample]
        highest_drawn = max(highest_drawn, count if count <= limit else 0)
        lowest_hidden = min(lowest_hidden, count if count > limit else _NO_COUNT)
    return highest_drawn, lowest_hidden


@kernel
def paint(
    counts: NDArray[Any],
    phases: NDArray[np.uint16],
    lookup: int,
    table: NDArray[np.uint64],
    shift: int,
    inside: int,
    limit: int,
    light: NDArray[np.uint64],
) -> tuple[int, int]:
    """Returns what `paint_inside` does."""
    if lookup == BY_PHASE:
        for sample in range(len(counts)):
            light[sample] = table[np.uint64(phases[sample] + shift & PHASES - 1) // np.uint64(PHASES // TABLE_SIZE)]
    elif lookup == BY_REMAINDER:
        for sample in range(len(counts)):
            light[sample] = table[np.uint64(max(counts[sample], 0)) % np.uint64(len(table))]
    else:
        for sample in range(len(counts)):
            light[sample] = table[
                np.uint64(np.int32(min(max(counts[sample] / limit, 0.0), 1.0) * (len(table) - 1) + 0.5))
            ]
    return paint_inside(counts, inside, limit, light)


@inlined
def _between(one: int, other: int, share: Any) -> Any:
    """Two samples' light, mixed in 256ths. Two channels at a time have room for the products."""
    rest, eight, sixteen = np.uint64(256) - share, np.uint64(8), np.uint64(16)
    even = ((one & _EVEN) * rest + (other & _EVEN) * share) >> eight & _EVEN
    return even | ((one >> sixteen & _EVEN) * rest + (other >> sixteen & _EVEN) * share) << eight & ~_EVEN


@kernel
def paint_shades(
    phases: NDArray[np.uint32],
    terrain: NDArray[np.uint32],
    colours: NDArray[np.uint64],
    leading: NDArray[np.uint64],
    entries: int,
    shift: int,
    light: NDArray[np.uint64],
) -> None:
    """Looks positions up in Shades. Where the terrain, if any, makes them confetti, the leading colour takes over."""
    last = len(colours) - 1
    for sample in range(len(phases)):
        place = (phases[sample] + shift) * entries // (PHASES // 256)
        entry, following = np.uint64(place >> 8 & last), np.uint64((place >> 8) + 1 & last)
        light[sample] = _between(colours[entry], colours[following], np.uint64(place & 255))
    for sample in range(min(len(terrain), len(phases))):
        x = np.uint32(terrain[sample] << 16).view(np.float32)
        y = np.uint32(terrain[sample] & 0xFFFF0000).view(np.float32)
        if x * x + y * y > _CALM**2:
            share = np.uint64(min((math.sqrt(x * x + y * y) - _CALM) * 600, 200))
            entry = np.uint64((phases[sample] + shift) * entries // PHASES & last)
            light[sample] = _between(light[sample], leading[entry], share)


@kernel
def pack_halves(pairs: NDArray[np.uint64], packed: NDArray[np.uint32]) -> None:
    for k in range(len(pairs)):
        packed[k] = pairs[k] >> np.uint64(16) & np.uint64(0xFFFF) | pairs[k] >> np.uint64(32) & np.uint64(0xFFFF0000)


@kernel
def mix(other: NDArray[np.uint16], share: float, light: NDArray[np.uint16]) -> None:
    for k in range(len(other)):
        light[k] = np.int32(np.float32(light[k]) * np.float32(1 - share) + np.float32(other[k]) * np.float32(share))


@kernel
def shade(
    counts: NDArray[Any],
    slopes: NDArray[np.uint32],
    line_width: float,
    lamp: complex,
    inside: NDArray[np.uint16],
    limit: int,
    light: NDArray[np.uint16],
) -> None:
    """Draws the set's filaments `line_width` samples wide, and lights the slopes that face `lamp`.

    A sample lies about 1 / (|slope| ln 2) samples from the set. The length of `lamp` is its strength.
    """
    one, zero = np.float32(1), np.float32(0)
    nearness = np.float32((line_width * math.log(2)) ** 2)
    lamp_x, lamp_y, strength = np.float32(lamp.real), np.float32(lamp.imag), np.float32(abs(lamp))
    shadow = np.float32(0.15 / abs(lamp) if lamp != 0 else 0.0)
    red, green, blue = np.float32(inside[0]), np.float32(inside[1]), np.float32(inside[2])
    for sample in range(len(counts)):
        x = np.uint32(slopes[sample] << 16).view(np.float32)
        y = np.uint32(slopes[sample] & 0xFFFF0000).view(np.float32)
        steepness = x * x + y * y
        sound = (steepness > np.float32(1e-36)) & (steepness < np.float32(1e36))
        facing = -(x * lamp_x + y * lamp_y) / np.sqrt(steepness) if sound else zero
        clear = one / (one + nearness * (steepness if steepness < np.float32(1e36) else np.float32(1e36)))
        gleam = np.float32(0.25) * facing * facing * facing if facing > zero else zero
        dimming = one - shadow * (strength - facing) ** 2
        drawn = (counts[sample] >= 0) & (counts[sample] <= limit)
        keep = clear * dimming * dimming * (one - gleam) if drawn else zero
        ink = one - clear if drawn else one
        white = clear * gleam * np.float32(WHITE) + np.float32(0.5) if drawn else zero
        light[4 * sample] = np.int32(np.float32(light[4 * sample]) * keep + red * ink + white)
        light[4 * sample + 1] = np.int32(np.float32(light[4 * sample + 1]) * keep + green * ink + white)
        light[4 * sample + 2] = np.int32(np.float32(light[4 * sample + 2]) * keep + blue * ink + white)
