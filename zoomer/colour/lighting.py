"""The kernels that light a look: they turn the albedo into light, sixteen samples at a time.

Light is scaled, never mixed with white, so that colours keep their hue. Arrays are flat, and end with a whole vector.
The weights are a matter of taste, and no measurement stands behind them.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import WHITE, Words
from zoomer.colour.textures import smoothstep
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.lanes import Lanes, maximum, minimum, mul_add, sqrt
from zoomer.common.jit.pixels import load_channels, load_halves, load_pixels, store_channels
from zoomer.common.jit.vector_type import LANES

Colours = tuple[Lanes, Lanes, Lanes]

_MEAN_GLEAM = 0.156  # over all directions
_PAPER = 0.93, 0.87, 0.74


class Surface(NamedTuple):
    """The channels of a G-buffer that are lit."""

    normals: NDArray[np.uint32]
    surface: NDArray[np.uint32]
    dense: NDArray[np.uint8]


class Lamp(NamedTuple):
    x: float  # the direction that it shines from, in the grid
    y: float
    relief: float
    gloss: float
    texture: float
    pixel: float  # the samples along a pixel
    line: float  # the samples in the width of a line


@inlined
def _form(surface: Surface, lamp: Lamp, start: int) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """Returns how far the surface leans towards the lamp and to its left, its coherence, steepness and texture.

    The coherence is the share of a sample that leans so. The rest leans every way, and gets the mean of all light.
    """
    x, y = load_halves(surface.normals, start)
    steepness, texture = load_halves(surface.surface, start)
    length = sqrt(mul_add(x, x, y * y)) + 1e-9
    facing, aside = mul_add(x, -lamp.x, y * -lamp.y) / length, mul_add(x, lamp.y, y * -lamp.x) / length
    return facing, aside, minimum(length, 1.0), steepness * lamp.line, texture * lamp.texture


@inlined
def _dense(surface: Surface, start: int) -> Lanes:
    """Returns the share of each sample that is infinitely steep. `_form` gives the steepness of the rest."""
    return load_pixels(surface.dense, start) * (1 / 255)


@inlined
def _hue(colours: Words, start: int) -> tuple[Colours, Lanes]:
    """Returns the colours at full brightness, and how bright they are, from 0 to 1."""
    red, green, blue = load_channels(colours, start)
    top = maximum(maximum(red, green), blue) + 30.0
    scale = 1.0 / top
    return ((red + 30.0) * scale, (green + 30.0) * scale, (blue + 30.0) * scale), top * (1 / WHITE)


@inlined
def shoulder(x: Lanes) -> Lanes:
    """Bends what is brighter than 0.7 towards white, and scales to WHITE."""
    x = maximum(x, 0.0)
    over = minimum(maximum(x - 0.7, 0.0), 0.6)
    return mul_add(over * over, -WHITE / 1.2, minimum(x, 1.3) * WHITE)


@inlined
def _store(light: Words, start: int, hue: Colours, white: Lanes, linear: Lanes, square: Lanes) -> None:
    """Stores white + linear x hue + square x hue^2: the square is the same hue, more saturated."""
    red = shoulder(mul_add(mul_add(square, hue[0], linear), hue[0], white))
    green = shoulder(mul_add(mul_add(square, hue[1], linear), hue[1], white))
    store_channels(light, start, red, green, shoulder(mul_add(mul_add(square, hue[2], linear), hue[2], white)))


@inlined
def sixteenth_power(x: Lanes) -> Lanes:
    x = maximum(x, 0.1)  # keeps slow subnormal numbers away
    x = x * x * x * x
    return x * x * x * x


@kernel
def light_up(surface: Surface, lamp: Lamp, colours: Words, light: Words) -> None:
    """Lights samples by a diffuse lamp with a broad and a tight highlight, and a faint second lamp from behind."""
    for start in range(0, len(light), LANES):
        facing, aside, coherence, steepness, texture = _form(surface, lamp, start)
        hue, top = _hue(colours, start)
        far = (1.0 - _dense(surface, start)) * 3.0 / (steepness + 3.0)
        tone = maximum(texture + 1.0, 0.0) * mul_add(far, 0.28, 0.72)
        swing, half = 0.62 * lamp.relief, mul_add(facing, 0.5, 0.5)
        lit = mul_add(facing, swing, 1.0) * tone
        tight = sixteenth_power(half * half * half)
        gleam = mul_add(half * half * half * half * half, 0.3, tight * 0.7)
        gleam = mul_add(sixteenth_power(mul_add(aside - facing, 0.35, 0.5)), 0.2, gleam)
        gleam = mul_add(gleam - _MEAN_GLEAM, coherence, _MEAN_GLEAM)
        gleam = gleam * tone * tone * tone * mul_add(top, -0.62, mul_add(sqrt(top), 0.85, 0.14)) * lamp.gloss
        own = top * lit * lit * mul_add(top * lit, -0.17, 0.88) * coherence
        mean = (
            top
            * tone
            * tone
            * mul_add(top * tone, -0.17 - 0.255 * swing**2, 0.88 + 0.44 * swing**2)
            * (1.0 - coherence)
        )
        shadow = mul_add(own, maximum(1.0 - lit, 0.0), mean * maximum(1.0 - tone * (1 + 0.5 * swing**2), 0.13 * swing))
        _store(light, start, hue, gleam * 0.18, mul_add(gleam, 0.82, own + mean - shadow), shadow)


@kernel
def draw_in_ink(surface: Surface, lamp: Lamp, colours: Words, light: Words) -> None:
    """Draws filaments as lines on paper, with hatching on the slopes that face away and a thin wash of the palette."""
    for start in range(0, len(light), LANES):
        facing, _, coherence, steepness, texture = _form(surface, lamp, start)
        hue, top = _hue(colours, start)
        line, shade = steepness / (steepness + 2.2), facing * coherence * -lamp.relief
        room = smoothstep(steepness * (0.5 * lamp.pixel / lamp.line), 0.1, 0.01)  # for strokes that a pixel can resolve
        hatching = smoothstep(mul_add(shade, 0.2, texture), 0.12, 0.34) * room * 0.6
        clear = (1.0 - hatching) * minimum(1.0 - line * mul_add(shade, 0.25, 0.8), 1.0)
        dense, clear = _dense(surface, start), maximum(clear, 0.0) * clear
        in_dense = dense * (0.04 + 0.031 * lamp.relief**2)  # the mean of `clear` where `line` is 1
        wash = mul_add(mul_add(smoothstep(line, 0.0, 0.35), 0.4, 0.06), clear * (1.0 - dense), in_dense * 0.46)
        clear = mul_add(clear, 1.0 - dense, in_dense)
        ink = (1.0 - clear) * top * 0.122
        red = shoulder(mul_add(hue[0], ink, mul_add(sqrt(hue[0]), wash, clear - wash) * _PAPER[0]))
        green = shoulder(mul_add(hue[1], ink, mul_add(sqrt(hue[1]), wash, clear - wash) * _PAPER[1]))
        blue = shoulder(mul_add(hue[2], ink, mul_add(sqrt(hue[2]), wash, clear - wash) * _PAPER[2]))
        store_channels(light, start, red, green, blue)


@kernel
def make_glow(surface: Surface, lamp: Lamp, colours: Words, light: Words) -> None:
    """Draws filaments as lit tubes, whose light falls off with the distance."""
    for start in range(0, len(light), LANES):
        facing, _, coherence, steepness, texture = _form(surface, lamp, start)
        hue, top = _hue(colours, start)
        near, tone = steepness / (steepness + 1.1), maximum(texture + 1.0, 0.0)
        tube = near * near * mul_add(smoothstep(steepness, 2.0, 40.0), -0.45, 0.8)
        dense, lit = _dense(surface, start), mul_add(facing * coherence, 1.2 * lamp.relief, 1.0)
        glow = mul_add(sqrt(near), tone * tone * tone * 0.09, tube) * (1.0 - dense) * lit
        coloured = mul_add(dense * lit, 0.44, glow) * top * 1.575  # 0.44 is the glow where `near` is 1
        _store(light, start, hue, glow * near * near * (1.0 - near) * 0.3, coloured, coloured * 0.0)


@kernel
def emboss(
    counts: NDArray[Any],
    surface: Surface,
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
    transparency = np.float32(inside[3])
    for sample in range(len(counts)):
        x = np.uint32(surface.normals[sample] << 16).view(np.float32)
        y = np.uint32(surface.normals[sample] & 0xFFFF0000).view(np.float32)
        steepness = np.uint32(surface.surface[sample] << 16).view(np.float32)
        facing, mixed = -(x * lamp_x + y * lamp_y), max(one - x * x - y * y, zero) * strength * strength
        resolved = one - np.float32(surface.dense[sample]) * (np.float32(1 / 255) if line_width else zero)
        clear = resolved / (one + nearness * steepness * steepness)
        # The share of a prefiltered sample that leans every way gets the means of facing^3 and facing^2.
        gleam = np.float32(0.25) * max(facing, zero) ** 3 + np.float32(0.053) * mixed * strength
        dimming = one - shadow * ((strength - facing) ** 2 + np.float32(0.5) * mixed)
        drawn = (counts[sample] >= 0) & (counts[sample] <= limit)
        keep = clear * dimming * dimming * (one - gleam) if drawn else zero
        ink = one - clear if drawn else one
        white = clear * gleam * np.float32(WHITE) + np.float32(0.5) if drawn else zero
        light[4 * sample] = np.int32(np.float32(light[4 * sample]) * keep + red * ink + white)
        light[4 * sample + 1] = np.int32(np.float32(light[4 * sample + 1]) * keep + green * ink + white)
        light[4 * sample + 2] = np.int32(np.float32(light[4 * sample + 2]) * keep + blue * ink + white)
        light[4 * sample + 3] = np.int32(transparency * ink + np.float32(0.5))
