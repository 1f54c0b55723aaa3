"""The kernels that give a look its texture, once for each tile. Brightness is later multiplied by 1 + texture.

Both textures are sums of layers, each a few times finer than the last. A layer fades out before the samples
would fail to resolve it, and has the mean 0, so a picture is equally bright however finely it is sampled.
"""

import math

import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import ABS, KEEP, NEGATE, OneFold
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, floor, load, maximum, minimum, mul_add, select, store
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import Table

# Rows of the table that describes the samples. GAIN is the curve's slope, in cycles an iteration.
# SPREAD is that of `prefilter.Footprints`.
COUNT, STEEPNESS, ANGLE, GAIN, POSITION, SPREAD, TEXTURE, ROWS = range(8)

_CONFETTI = 0.1  # cycles from one sample to the next, from which their mean begins to look grey
_STRIPE_STRENGTH = 0.17
_STRIPE_DOUBLINGS = 8  # from the widest stripes, about as wide as the way to the set, to the finest
_GOLDEN = (3 - math.sqrt(5)) / 2  # shifts each layer against the last, so that no pattern recurs
_TERRACE_RATIO = 4.0
_DEEPEST_SHADOW = 0.36  # where the steps of all sizes coincide, as at the count 0


@inlined
def smoothstep(x: Lanes, start: float, end: float) -> Lanes:
    """Returns 0 up to `start`, 1 from `end` on, and no crease. `end` may be the lesser."""
    t = minimum(maximum((x - start) * (1 / (end - start)), 0.0), 1.0)
    return t * t * mul_add(t, -2.0, 3.0)


@inlined
def wave(turns: Lanes) -> Lanes:
    """Returns a sine to within 6%, from two parabolas."""
    x = turns - floor(turns) - 0.5
    return x * mul_add(maximum(x, 0.0 - x), 16.0, -8.0)


@kernel
def find_confetti(table: Table, chaotic: bool, confetti: NDArray[np.uint8]) -> None:
    """Finds how far each sample's colours change too fast to be seen, in 256ths.

    A point sample goes by its neighbours' positions, or at an edge by those of the sample two further in.
    A prefiltered sample gets about the mean of what the points in its footprint would.
    In a `chaotic` formula whole regions are noise, which would look like gravel, so the leading hue comes sooner.
    """
    (height, width), positions = confetti.shape, table[POSITION]
    for y in range(height):
        row = 2 if y == 0 else y - 2 if y == height - 1 else y
        for x in range(width):
            sample, column = y * width + x, 2 if x == 0 else x - 2 if x == width - 1 else x
            across = positions[y * width + column + 1] - positions[y * width + column - 1] if width > 3 else 0.0
            up = positions[(row - 1) * width + x] - positions[(row + 1) * width + x] if height > 3 else 0.0
            change = 0.5 * math.sqrt(across * across + up * up) - _CONFETTI
            if chaotic and width > 3 and height > 3:
                own, beside, above = positions[sample], y * width + column, row * width + x
                steps = abs(own - positions[beside - 1]) + abs(own - positions[beside + 1])
                steps += abs(own - positions[above - width]) + abs(own - positions[above + width])
                change = (0.5 * steps - _CONFETTI) * min(table[STEEPNESS, sample] * 0.1, 1.0)
            if table[SPREAD, sample]:
                change = 0.6 * (2 * abs(table[GAIN, sample]) * table[SPREAD, sample] - _CONFETTI)
            confetti[y, x] = int(min(change * 600, 240 if chaotic else 210)) if change > 0 else 0


@inlined
def _folded(angle: Lanes, fold: OneFold) -> Lanes:
    """Returns the angle of a folded z, in turns."""
    angle = angle - floor(angle + 0.5)
    if fold.imag == ABS or fold.imag == NEGATE:
        angle = maximum(angle, 0.0 - angle) if fold.imag == ABS else 0.0 - angle
    if fold.real == ABS:
        return maximum(minimum(angle, 0.5 - angle), -0.5 - angle)
    return 0.5 - angle if fold.real == NEGATE else angle


@kernel
def stripes(table: Table, power: int, fold: OneFold, scale: float) -> None:
    """Draws waves across the field lines. Each further step would fold the last z's angle, and multiply it."""
    doublings = math.log2(power)  # of the frequency, from layer to layer
    start, end = max(0.0, -math.log2(scale)), _STRIPE_DOUBLINGS - math.log2(scale)
    for column in range(0, table.shape[1], LANES):
        count = load(table, COUNT, column) + 3 / doublings  # a whole number where |z| just reaches 256
        whole, angle, total = floor(count), load(table, ANGLE, column), count * 0.0
        rest = 1.0 - (count - whole)
        # ln |z| is ln 256 times power^rest, and the angle changes as fast as ln |z| does.
        frequency = load(table, STEEPNESS, column) * mul_add(rest * rest, power - 1, 1.0) * (0.61 * doublings)
        frequency = select(load(table, SPREAD, column) > 0.0, 1.0, frequency)  # its footprint covers many stripes
        shift = whole * _GOLDEN
        shift = shift - floor(shift)
        for layer in range(math.ceil(end / doublings)):
            if not frequency < 0.5:
                break
            fineness = (rest + layer) * doublings
            weight = smoothstep(fineness, start, start + 1.5) * smoothstep(fineness, end, end - 4)
            weight = weight * smoothstep(frequency, 0.5, 0.25) * _STRIPE_STRENGTH
            total = mul_add(weight, mul_add(weight, -0.25, wave(angle + shift)), total)  # light goes by the square
            if fold.real == KEEP and fold.imag == KEEP:
                angle = angle * power
            else:
                angle = _folded(angle * (power if fold.late else 1), fold) * (1 if fold.late else power)
            frequency, shift = frequency * power, shift + _GOLDEN
        store(table, TEXTURE, column, total)


@kernel
def terraces(table: Table, scale: float) -> None:
    """Draws steps in the count, each in the shadow of the next. The boldest are about a tenth of a palette's cycle."""
    for column in range(0, table.shape[1], LANES):
        count, steepness, gain = load(table, COUNT, column), load(table, STEEPNESS, column), load(table, GAIN, column)
        gain, spread = maximum(gain, 0.0 - gain), load(table, SPREAD, column)
        tone, step = count * 0.0 + 1.0, scale / _TERRACE_RATIO**2
        while step < 1e9 and not (steepness < 0.6 * step) | (gain * step > 0.008 * scale):
            step *= _TERRACE_RATIO  # none of its lanes would show
        while step < 1e9 and gain * step < 0.3 * scale:
            cycles, per_sample = gain * (step / scale), steepness * (1 / step)
            weight = smoothstep(cycles, 0.3, 0.15) * mul_add(smoothstep(cycles, 0.015, 0.09), 0.5, 0.42)
            # Steps that are wide in the palette stay, since `steepness` is then that of single filaments.
            weight = weight * maximum(smoothstep(per_sample, 0.6, 0.15), smoothstep(cycles, 0.008, 0.04))
            weight = weight * smoothstep(spread * (1 / step), 0.45, -0.1)
            if step < scale:
                weight = weight * smoothstep(per_sample, 0.2, 0.03) * (0.35 + 0.6 * step / scale)
            x = count * (1 / step)
            x, edge = x - floor(x), minimum(maximum(per_sample * 0.7, 0.001), 0.3)
            shadow = x * mul_add(x * x * x * x, 0.75, 0.25) * minimum((1.0 - x) / edge, 1.0)
            tone = tone * (1.0 - weight * (shadow - (1.0 - edge) * (1.0 - edge) * 0.25))
            step *= _TERRACE_RATIO
        store(table, TEXTURE, column, minimum(maximum(tone, _DEEPEST_SHADOW), 3.0) - 1.0)
