"""The kernels that give a look its texture, once for each tile. Brightness is later multiplied by 1 + texture.

Both textures are sums of layers, each a few times finer than the last. A layer fades out before the samples
would fail to resolve it, and has the mean 0, so a picture is equally bright however finely it is sampled.
"""

import math

import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import ABS, KEEP, Formula
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, floor, load, maximum, minimum, mul_add, select, store
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.records import Table

# Rows of the table that describes the samples. GAIN is the curve's slope, in cycles an iteration.
# SPREAD is that of `prefilter.Footprints`.
COUNT, STEEPNESS, ANGLE, GAIN, POSITION, SPREAD, TEXTURE, ROWS = range(8)

# Columns of the table of a formula's steps. DOUBLINGS is log2 of the power, and each fold takes two.
_POWER, _DOUBLINGS, _BEFORE, _AFTER = 0, 1, 2, 4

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
def _folded(angle: Lanes, real: int, imag: int) -> Lanes:
    """Returns the angle of z after a `Fold`, in turns."""
    if real == KEEP and imag == KEEP:
        return angle
    angle = angle - floor(angle + 0.5)
    if abs(imag) == ABS:
        angle = maximum(angle, 0.0 - angle)
    if abs(real) == ABS:
        angle = maximum(minimum(angle, 0.5 - angle), -0.5 - angle)
    angle = 0.0 - angle if imag < 0 else angle
    return 0.5 - angle if real < 0 else angle


@inlined
def _stripe_layers(
    table: Table, column: int, count: Lanes, lanes: int, steps: Table, phase: int, start: float
) -> Lanes:
    """Returns the sum of the layers for some lanes, whose last z was made by the step at this phase."""
    whole, angle, total = floor(count), load(table, ANGLE, column), count * 0.0
    rest, power, doublings = 1.0 - (count - whole), steps[phase, _POWER], steps[phase, _DOUBLINGS]
    # ln |z| is ln 256 times power^rest, and the angle changes as fast as ln |z| does.
    frequency = load(table, STEEPNESS, column) * mul_add(rest * rest, power - 1, 1.0) * (0.61 * doublings)
    frequency = select(load(table, SPREAD, column) > 0.0, 1.0, frequency)  # its footprint covers many stripes
    shift = whole * _GOLDEN
    shift = shift - floor(shift)
    fineness, end = rest * doublings, start + _STRIPE_DOUBLINGS
    start = max(start, 0.0)
    while lanes & (frequency < 0.5) & (fineness < end):
        weight = smoothstep(fineness, start, start + 1.5) * smoothstep(fineness, end, end - 4)
        weight = weight * smoothstep(frequency, 0.5, 0.25) * _STRIPE_STRENGTH
        total = mul_add(weight, mul_add(weight, -0.25, wave(angle + shift)), total)  # light goes by the square
        phase = phase + 1 if phase + 1 < len(steps) else 0
        angle = _folded(angle, int(steps[phase, _BEFORE]), int(steps[phase, _BEFORE + 1])) * steps[phase, _POWER]
        angle = _folded(angle, int(steps[phase, _AFTER]), int(steps[phase, _AFTER + 1]))
        frequency, fineness = frequency * steps[phase, _POWER], fineness + steps[phase, _DOUBLINGS]
        shift = shift + _GOLDEN
    return total


@kernel
def _stripes(table: Table, steps: Table, scale: float) -> None:
    start = -math.log2(scale)
    for column in range(0, table.shape[1], LANES):
        count = load(table, COUNT, column) + 3 / steps[0, _DOUBLINGS]  # a whole number where |z| just reaches 256
        before = floor(count) - 1.0
        phases, total = before - floor((before + 0.5) * (1 / len(steps))) * len(steps), count * 0.0
        for phase in range(len(steps)):
            lanes = (phases > phase - 0.5) & (phases < phase + 0.5)
            if lanes:
                total = select(lanes, _stripe_layers(table, column, count, lanes, steps, phase, start), total)
        store(table, TEXTURE, column, total)


def draw_stripes(table: Table, formula: Formula, scale: float) -> None:
    """Draws waves across the field lines. Each further step would fold the last z's angle, and multiply it."""
    steps = [(step.power, math.log2(step.power), *step.before, *step.after) for step in formula.steps]
    _stripes(table, np.array(steps), scale)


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
