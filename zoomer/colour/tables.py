"""Palettes as the tables of light that the kernels look colours up in."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.kernels import TABLE_SIZE
from zoomer.colour.light import to_light
from zoomer.palette.journey import JOURNEY_CYCLES, whole_journey
from zoomer.palette.records import Colour, Palette
from zoomer.palette.table import Floats, colour_table, from_oklab, to_linear, to_oklab, to_srgb

_BLACK, _WHITE = Colour(0.0, 0.0, 0.0), Colour(1.0, 1.0, 1.0)
_FIXED_COLOURS = {"binary": (_WHITE,), "parity": (_WHITE, _BLACK)}
_ENTRIES = 1024  # of one cycle
_JOURNEY_ENTRIES = 64
_PEARL = 1.0, 0.62, 0.3  # the tint of pearls, where no one colour leads


class Shades(NamedTuple):
    """Some cycles of colours that are joined by straight lines. Their number is a power of two."""

    colours: NDArray[np.uint64]
    leading: NDArray[np.uint64]  # what stands for the colours round each, where they change too fast to be seen
    entries: int  # to a cycle


@functools.lru_cache(maxsize=4)
def plain_table(method: str, palettes: tuple[Palette, Palette], share: float) -> NDArray[np.uint64]:
    colours = _colours(method, palettes[0])
    if share:
        other = _colours(method, palettes[1])
        shape = math.lcm(len(colours), len(other)), 3  # lists of bands may differ in length
        colours = (1 - share) * np.resize(colours, shape) + share * np.resize(other, shape)
    return _words(colours)


@functools.lru_cache(maxsize=4)
def shades_of(palettes: tuple[Palette, Palette], share: float, for_a_look: bool) -> Shades:
    """Only palettes of one cycle can be mixed here."""
    tables = _shades(palettes[0], for_a_look)
    if share:
        tables = (1 - share) * tables + share * _shades(palettes[1], for_a_look)
    return Shades(_words(tables[0]), _words(tables[1]), _ENTRIES if palettes[0].seed is None else _JOURNEY_ENTRIES)


@functools.lru_cache(maxsize=4)
def pearl_tint(palettes: tuple[Palette, Palette], share: float) -> tuple[float, float, float]:
    """The palette's most colourful light tone, at full brightness."""
    red, green, blue = ((1 - share) * _tint(palettes[0]) + share * _tint(palettes[1])).tolist()
    return red, green, blue


def steepness(palette: Palette) -> float:
    """The most that a channel changes along the palette, in levels of 255 a cycle."""
    colours = to_srgb(np.clip(_shades(palette, False)[0], 0, 1))
    entries = _ENTRIES if palette.seed is None else _JOURNEY_ENTRIES
    return float(abs(colours - np.roll(colours, 1, axis=0)).max() * 255 * entries)


def _tint(palette: Palette) -> Floats:
    if palette.seed is not None:
        return np.array(_PEARL)
    colours = _shades(palette, True)[0]
    lightness, a, b = to_oklab(colours).T
    best = colours[np.argmax((np.hypot(a, b) + 0.01) * lightness**2)] + 0.02
    return best / best.max()


def _words(colours: Floats) -> NDArray[np.uint64]:
    return to_light(colours).view(np.uint64).reshape(-1)


@functools.lru_cache(maxsize=8)
def _colours(method: str, palette: Palette) -> Floats:
    if method == "bands" or method in _FIXED_COLOURS:
        return to_linear(np.array(_FIXED_COLOURS.get(method, palette.colours)))
    return colour_table(palette, TABLE_SIZE, cyclic=method != "ratio")


@functools.lru_cache(maxsize=4)
def _shades(palette: Palette, for_a_look: bool) -> Floats:
    if palette.seed is None:
        entries, colours = _ENTRIES, colour_table(palette, _ENTRIES, cyclic=True)
    else:
        entries = _JOURNEY_ENTRIES
        colours = colour_table(whole_journey(palette.seed), entries * JOURNEY_CYCLES, cyclic=True)
    lightness, a, b = to_oklab(colours).T
    chroma = a + 1j * b
    # The plain mean of two opposite hues is grey. Weighted by a high power, the stronger one wins.
    leading = _blurred(chroma * abs(chroma) ** 4, entries / 2)
    leading *= _blurred(abs(chroma), entries / 2).real / np.maximum(abs(leading), 1e-12)
    mean_lightness = _blurred(lightness, entries / 2).real
    if for_a_look:
        # Texture needs some light to scale, and shadows need some hue: on pure white they are grey.
        chroma += 0.6 * _blurred(chroma, entries / 12) * np.maximum(1 - abs(chroma) / 0.1, 0)
        lightness += 0.24 * (1 - lightness) ** 3 - 0.04 * lightness**4
    rows = ((lightness, chroma), (mean_lightness, leading))
    return np.array([from_oklab(np.stack([light, tint.real, tint.imag], axis=1)) for light, tint in rows])


def _blurred(values: NDArray[np.generic], width: float) -> NDArray[np.complex128]:
    """Round the cycle, by a Gaussian."""
    return np.fft.ifft(np.fft.fft(values) * np.exp(-2 * (np.pi * width * np.fft.fftfreq(len(values))) ** 2))
