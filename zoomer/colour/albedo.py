"""The albedo, which is a sample's colour before any light: palettes as tables, and the kernels that read them."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import Words, to_light
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.maths import exponent_of
from zoomer.palette.journey import JOURNEY_CYCLES, whole_journey
from zoomer.palette.records import Colour, Palette
from zoomer.palette.table import Floats, colour_table, from_oklab, to_linear, to_oklab, to_srgb
from zoomer.scene.records import SMOOTH_METHODS, LookName

POSITION_UNIT = 65536  # parts of a palette's cycle

# A prefiltered sample is a mixture of Gaussians in the palette, with these weights. A fourth gains up to 1.6 dB where
# colours are densest, and up to 0.8 dB elsewhere; with two, up to 2.8 dB are lost.
WEIGHTS = 0.5, 0.34375, 0.15625

_BLACK, _WHITE = Colour(0.0, 0.0, 0.0), Colour(1.0, 1.0, 1.0)
_FIXED_COLOURS = {"binary": (_WHITE,), "parity": (_WHITE, _BLACK)}
# Entries of a cycle. A flat picture shows a palette's hard edges as they are; `auto` has none, but many cycles.
_FLAT_ENTRIES, _LOOK_ENTRIES, _JOURNEY_ENTRIES = 8192, 1024, 64
_BLURRED_ENTRIES = 256
# A position's word holds 2^11 cycles, then the number of its blur, then whether it is a component of a mixture.
_POSITION_BITS, _BLURS, _MIXTURE = 27, 16, 1 << 31
_LEAST_BLUR = 2.0**-8  # cycles; blur number k > 0 is 2^(k/2) times as wide
_WEIGHTS = tuple(np.uint64(256 * weight) for weight in WEIGHTS)
_EVEN = np.uint64(0x0000FFFF0000FFFF)  # the first and the third channel


class PaletteTable(NamedTuple):
    """Colours as words of light. In the smooth methods their number is a power of two."""

    colours: Words
    leading: Words  # in a look: the hue that stands for the colours round each, where they change too fast to be seen
    entries: int  # to a cycle
    blurred: Words  # for mixtures: the colours in a row for each blur
    blurred_entries: int


class AlbedoCache:
    """Keeps a tile's albedo in a look, where the light changes far more often than the palette does."""

    def __init__(self, samples: int) -> None:
        self._colours = np.zeros(samples, np.uint64)
        self._table: PaletteTable | None = None
        self._shift = 0

    def colours(self, positions: NDArray[np.uint32], confetti: Any, table: PaletteTable, shift: int) -> Words:
        """Returns what `look_up_positions` gives for these arguments."""
        if table is not self._table or shift != self._shift:
            look_up_positions(positions, confetti, table, shift, self._colours)
            self._table, self._shift = table, shift
        return self._colours


@functools.lru_cache(maxsize=4)
def palette_table(
    method: str, palettes: tuple[Palette, Palette], share: float, look: LookName, with_blurs: bool
) -> PaletteTable:
    """Returns the table for a mixture with `share` of the second palette. `auto` palettes cannot be mixed here."""
    rows = _mixed([linear_colours(method, palette, look) for palette in palettes[: 1 + bool(share)]], share)
    blurred = rows[:, :1]
    if with_blurs:
        blurred = _mixed([_blurs(palette, look) for palette in palettes[: 1 + bool(share)]], share)
    words, blurred_words = (to_light(colours).view(np.uint64)[..., 0] for colours in (rows, blurred))
    cycles = JOURNEY_CYCLES if palettes[0].seed is not None and method in SMOOTH_METHODS else 1
    return PaletteTable(words[0], words[-1], words.shape[1] // cycles, blurred_words, blurred.shape[1] // cycles)


def _mixed(tables: list[Floats], share: float) -> Floats:
    """Mixes the rows of one or two tables, which as lists of bands may differ in length."""
    if len(tables) == 1:
        return tables[0]
    length = math.lcm(*(table.shape[1] for table in tables))
    first, second = (np.tile(table, (1, length // table.shape[1], 1)) for table in tables)
    return (1 - share) * first + share * second


@functools.lru_cache(maxsize=2)
def _blurs(palette: Palette, look: LookName) -> Floats:
    """Returns a row of a palette's colours for each blur."""
    colours = linear_colours("smooth", palette, look)[0].astype(np.float32)
    length, entries = (_BLURRED_ENTRIES,) * 2 if palette.seed is None else (len(colours), _JOURNEY_ENTRIES)
    spectrum = np.fft.rfft(colours.T)[:, : length // 2 + 1] * (length / len(colours))
    widths = _LEAST_BLUR * 2 ** (np.arange(_BLURS) / 2) * entries
    gains = np.exp(-np.minimum(2 * (np.pi * widths[:, None] * np.fft.rfftfreq(length)) ** 2, 30)).astype(np.float32)
    return np.fft.irfft(spectrum * gains[:, None]).transpose(0, 2, 1)


def steepness(method: str, palette: Palette) -> float:
    """Returns the most that a channel changes along a palette, in levels of 255 for a cycle or for its length."""
    colours = linear_colours(method, palette, "flat")[0]
    entries = len(colours) if palette.seed is None or method not in SMOOTH_METHODS else _JOURNEY_ENTRIES
    step = max(1, entries // _LOOK_ENTRIES)  # near black, sRGB is steep over stretches too short to be seen
    levels = 255 * to_srgb(np.clip(colours[::step], 0, 1))
    ends = levels[:1] if method in SMOOTH_METHODS else levels[-1:]
    return float(abs(np.diff(levels, axis=0, append=ends)).max() * entries / step)


@functools.lru_cache(maxsize=8)
def linear_colours(method: str, palette: Palette, look: LookName) -> Floats:
    """Returns a row of colours in linear light and, in a look, a second row of leading hues."""
    if method == "bands" or method in _FIXED_COLOURS:
        return to_linear(np.array([_FIXED_COLOURS.get(method, palette.colours)]))
    if palette.seed is None or method == "ratio":
        entries = _FLAT_ENTRIES if look == "flat" else _LOOK_ENTRIES
        colours = colour_table(palette, entries, cyclic=method != "ratio")
    else:
        entries = _JOURNEY_ENTRIES
        colours = colour_table(whole_journey(palette.seed), entries * JOURNEY_CYCLES, cyclic=True)
    return colours[None] if look == "flat" else _toned(_for_textures(colours, entries), look)


def _toned(colours: Floats, look: LookName) -> Floats:
    """Returns the colours of ink or of glowing gas, which are deeper than the palette's and more even in brightness.

    That is done here and not in the lighting, so that a prefiltered sample gets the mean of the finished colours.
    """
    top = colours.max(axis=-1, keepdims=True).clip(0) + 5e-4
    hue = (colours.clip(0) + 5e-4) / top
    if look == "ink":
        return hue**2 * (0.9 * top + 0.1)
    return (hue + 1.1 * hue**2) / 2.1 * (2 * top + 1) / 3 if look == "neon" else colours


def _for_textures(colours: Floats, entries: int) -> Floats:
    """Returns the colours as a look uses them, and their leading hues."""
    lightness, a, b = to_oklab(colours).T
    chroma = a + 1j * b
    # The plain mean of two opposite hues is grey. Weighted by a high power, the stronger one wins.
    leading = _blurred(chroma * abs(chroma) ** 4, entries / 2)
    leading *= _blurred(abs(chroma), entries / 2).real / np.maximum(abs(leading), 1e-12)
    mean_lightness = _blurred(lightness, entries / 2).real
    # Texture needs some light to scale, and shadows need some hue: on pure white they are grey.
    chroma += 0.6 * _blurred(chroma, entries / 12) * np.maximum(1 - abs(chroma) / 0.1, 0)
    lightness += 0.24 * (1 - lightness) ** 3 - 0.04 * lightness**4
    rows = ((lightness, chroma), (mean_lightness, leading))
    return np.array([from_oklab(np.stack([light, tint.real, tint.imag], axis=1)) for light, tint in rows])


def _blurred(values: NDArray[np.generic], width: float) -> NDArray[np.complex128]:
    """Blurs values round their cycle, by a Gaussian whose deviation is `width` entries."""
    return np.fft.ifft(np.fft.fft(values) * np.exp(-2 * (np.pi * width * np.fft.fftfreq(len(values))) ** 2))


@inlined
def _between(one: int, other: int, share: Any) -> Any:
    """Mixes two words of light, with `share` 256ths of the other. Two channels at a time have room for the products."""
    rest, eight, sixteen = np.uint64(256) - share, np.uint64(8), np.uint64(16)
    even = ((one & _EVEN) * rest + (other & _EVEN) * share) >> eight & _EVEN
    return even | ((one >> sixteen & _EVEN) * rest + (other >> sixteen & _EVEN) * share) << eight & ~_EVEN


@inlined
def pack_position(position: float) -> int:
    """Returns the word for a position in cycles, which may be NaN."""
    units = np.floor(position * POSITION_UNIT) if abs(position) < 2.0**46 else 0.0  # beyond, it has no such digits
    return int(units) & (1 << _POSITION_BITS) - 1


@inlined
def pack_component(position: float, deviation: float) -> int:
    """Returns the word for one Gaussian of a mixture, in cycles."""
    blur = min(max(exponent_of(deviation**2 * (math.sqrt(2) / _LEAST_BLUR**2)) - 1, 0), _BLURS - 1)
    return pack_position(position) | blur << _POSITION_BITS | _MIXTURE


@inlined
def _colour_at(colours: Words, entries: int, position: int) -> Any:
    place, last = position * entries // (POSITION_UNIT // 256), len(colours) - 1
    entry, following = np.uint64(place >> 8 & last), np.uint64((place >> 8) + 1 & last)
    return _between(colours[entry], colours[following], np.uint64(place & 255))


@kernel
def look_up_positions(
    positions: NDArray[np.uint32], confetti: NDArray[np.uint8], table: PaletteTable, shift: int, light: Words
) -> None:
    """Colours samples by their positions, moved on by `shift`. The leading hue takes `confetti` 256ths, if given."""
    eight, sixteen = np.uint64(8), np.uint64(16)
    is_plain = len(positions) == 1 and len(table.colours) == table.entries == _FLAT_ENTRIES
    for sample in range(positions.shape[1] if is_plain else 0):  # so fine a table needs no interpolation
        entry = (positions[0, sample] + shift) // (POSITION_UNIT // _FLAT_ENTRIES) & _FLAT_ENTRIES - 1
        light[sample] = table.colours[np.uint64(entry)]
    for sample in range(0 if is_plain else positions.shape[1]):
        if positions[0, sample] < _MIXTURE:
            light[sample] = _colour_at(table.colours, table.entries, positions[0, sample] + shift)
            continue
        even = odd = np.uint64(0)
        for k in range(len(_WEIGHTS)):
            row = table.blurred[np.uint64(positions[k, sample] >> _POSITION_BITS & _BLURS - 1)]
            colour = _colour_at(row, table.blurred_entries, positions[k, sample] + shift)
            even, odd = even + (colour & _EVEN) * _WEIGHTS[k], odd + (colour >> sixteen & _EVEN) * _WEIGHTS[k]
        light[sample] = even >> eight & _EVEN | odd << eight & ~_EVEN
    for sample in range(len(confetti)):
        if confetti[sample]:
            entry = (positions[0, sample] + shift) * table.entries // POSITION_UNIT & len(table.leading) - 1
            light[sample] = _between(light[sample], table.leading[np.uint64(entry)], np.uint64(confetti[sample]))


@kernel
def look_up_counts(counts: NDArray[Any], colours: Words, limit: int, light: Words) -> None:
    """Colours samples by count / limit along the table or, if `limit` is 0, by the count modulo its length."""
    if limit:
        for sample in range(len(counts)):
            share = min(max(counts[sample] / limit, 0.0), 1.0)
            light[sample] = colours[np.uint64(np.int32(share * (len(colours) - 1) + 0.5))]
    else:
        for sample in range(len(counts)):
            light[sample] = colours[np.uint64(max(counts[sample], 0)) % np.uint64(len(colours))]
