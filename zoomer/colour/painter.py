"""Colours escape data in two steps: one that a film does once, and one for each change of palette, lamp or limit."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour import kernels, lighting, textures
from zoomer.colour.curve import Curve
from zoomer.colour.guide import new_guide
from zoomer.colour.light import CHANNELS, Light, to_light
from zoomer.colour.looks import Texture
from zoomer.colour.tables import Shades, pearl_tint, plain_table, shades_of
from zoomer.common.formulas import NO_FOLD, Fold
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.grid import EscapeData
from zoomer.palette.records import Colour, Palette
from zoomer.palette.table import to_linear
from zoomer.scene.records import SMOOTH_METHODS, LookName

_FINISHES = {"ink": lighting.draw_in_ink, "neon": lighting.make_glow}
_NO_WORDS = np.empty(0, np.uint32)
_local = threading.local()


@dataclass(frozen=True)
class Surface:
    """All that decides what a canvas keeps of escape data."""

    curve: Curve | None = field(default=None, compare=False)  # only the smooth methods have one
    mapping: tuple[float | None, float] = (None, 1.0)  # the cycle and the density, which tell a film's curves apart
    with_slope: bool = False
    with_cycles: bool = False  # whether a position keeps its whole cycles
    texture: Texture | None = None
    texture_scale: float = 1.0
    pearls: bool = False
    power: int = 2  # of the formula
    fold: Fold = NO_FOLD


class Ground:
    """The palette's colours under a look. The light changes far more often than they do."""

    def __init__(self, samples: int) -> None:
        self._colours = np.zeros(samples, np.uint64)
        self._shades: Shades | None = None
        self._shift = 0

    def colours(
        self, phases: NDArray[np.uint32], terrain: NDArray[np.uint32], shades: Shades, shift: int
    ) -> NDArray[np.uint64]:
        if shades is not self._shades or shift != self._shift:
            kernels.paint_shades(phases, terrain, *shades, shift, self._colours)
            self._shades, self._shift = shades, shift
        return self._colours


class Canvas(NamedTuple):
    """What is kept of escape data, flat. Arrays that the surface does not need are empty."""

    counts: NDArray[Any]
    phases: NDArray[Any]
    slopes: NDArray[np.uint32] = _NO_WORDS
    relief: lighting.Relief | None = None
    pearls: NDArray[np.uint16] | None = None  # two rows: see `lighting.shade_pearls`
    ground: Ground | None = None


@dataclass(frozen=True)
class Coat:
    """All but the limit that decides a canvas's colours. Equal coats paint alike."""

    method: str
    palettes: tuple[Palette, Palette]
    share: float  # of the second palette
    inside: Colour
    surface: Surface = Surface()
    offset: float = 0.0  # cycles
    line_width: float = 0.0  # of the filaments, in samples
    look: LookName = "flat"
    lamp: lighting.Lamp | None = None
    weight: float = 1.0  # in a cross-fade between two coats

    @cached_property
    def inside_light(self) -> Light:
        return to_light(to_linear(np.array(self.inside)))

    @cached_property
    def table(self) -> NDArray[np.uint64]:
        return plain_table(self.method, self.palettes, self.share)

    @cached_property
    def shades(self) -> Shades:
        return shades_of(self.palettes, self.share, self.look != "flat")


Coats = tuple[Coat, ...]
Canvases = Mapping[Surface, Canvas]


def new_light(samples: int) -> Light:
    """Flat, with room for the vectors that reach past the end."""
    return np.empty((samples + LANES) * CHANNELS, np.uint16)


def prepare(data: EscapeData, surface: Surface, limit: int) -> Canvas:
    """`limit` is the one that the data were computed with."""
    counts: NDArray[Any] = data.counts.ravel().astype(np.int32 if limit < 2**31 else np.int64)
    phases: NDArray[Any]
    slopes, pearls = _NO_WORDS, None
    if surface.with_slope and data.slope is not None:
        slopes = pack_slopes(data.slope)
        if surface.pearls and (counts < 0).any():
            normals = _padded(np.where(counts < 0, data.slope.ravel(), 0))
            pearls = np.rint(np.stack([normals.real, normals.imag]) * lighting.NORMAL_UNIT + 2**15).astype(np.uint16)
    if not (surface.curve and surface.with_cycles):
        phases = np.empty(counts.size if surface.curve else 0, np.uint16)
        if surface.curve:
            kernels.find_phases(data.smooth.ravel(), surface.curve, new_guide(counts.size), phases)
        return Canvas(counts, phases, slopes, None, pearls)
    table = _scratch_table(counts.size)
    angles = np.empty(0, np.uint16) if data.angle is None else data.angle.ravel()
    textures.describe(data.smooth.ravel(), slopes, angles, surface.curve, new_guide(counts.size), table)
    positions, phases = table[textures.POSITION, : counts.size], np.empty(counts.size, np.uint32)
    textures.keep_positions(positions, phases)
    if not surface.texture:
        return Canvas(counts, phases, slopes, None, pearls)
    terrain, texture = np.zeros(table.shape[1], np.complex64), np.empty((1, table.shape[1]), np.uint16)
    textures.measure_terrain(positions, table[textures.GAIN], data.counts.shape[1], terrain.view(np.float32))
    if surface.texture == "stripes":
        textures.stripes(table, surface.power, surface.fold, surface.texture_scale, texture)
    else:
        textures.terraces(table, surface.texture_scale, texture)
    relief = lighting.Relief(_padded(slopes), pack_slopes(terrain), texture[0])
    return Canvas(counts, phases, relief.slopes, relief, pearls, Ground(table.shape[1]))


def paint(canvases: Canvases, coats: Coats, limit: int, light: Light) -> range:
    """Fills the flat array `light`. Returns the limits for which it would be the same."""
    same = _paint_coat(canvases[coats[0].surface], coats[0], limit, light)
    for coat in coats[1:]:
        canvas = canvases[coat.surface]
        other = new_light(len(canvas.counts))
        also = _paint_coat(canvas, coat, limit, other)
        kernels.mix(other[: CHANNELS * len(canvas.counts)], coat.weight, light)
        same = range(max(same.start, also.start), min(same.stop, also.stop))
    return same


def _paint_coat(canvas: Canvas, coat: Coat, limit: int, light: Light) -> range:
    inside, words = coat.inside_light, light[: CHANNELS * _whole_vectors(len(canvas.counts))].view(np.uint64)
    inside_word = int(inside.view(np.int64)[0])
    lookup = kernels.BY_PHASE if coat.method in SMOOTH_METHODS else kernels.BY_REMAINDER
    lookup = kernels.BY_RATIO if coat.method == "ratio" else lookup
    if coat.surface.with_cycles:
        shift = int(coat.offset % kernels.PHASES * kernels.PHASES)
        if canvas.relief and canvas.ground and coat.lamp:
            colours = canvas.ground.colours(canvas.phases, canvas.relief.terrain, coat.shades, shift)
            _FINISHES.get(coat.look, lighting.light_up)(canvas.relief, coat.lamp, colours, words)
        else:
            kernels.paint_shades(canvas.phases, _NO_WORDS, *coat.shades, shift, words)
        same = kernels.paint_inside(canvas.counts, inside_word, limit, words)
    else:
        shift = int(coat.offset % 1 * kernels.PHASES)
        same = kernels.paint(canvas.counts, canvas.phases, lookup, coat.table, shift, inside_word, limit, words)
    relief = coat.lamp.relief * complex(coat.lamp.x, coat.lamp.y) if coat.lamp and coat.look == "flat" else 0j
    if coat.line_width or relief:
        kernels.shade(canvas.counts, canvas.slopes, coat.line_width, relief, inside, limit, light)
    if coat.lamp and canvas.pearls is not None:
        lighting.shade_pearls(canvas.pearls, coat.lamp, pearl_tint(coat.palettes, coat.share), words)
    return range(limit, limit + 1) if lookup == kernels.BY_RATIO else range(*same)


def pack_slopes(slope: NDArray[np.complex64]) -> NDArray[np.uint32]:
    """Keeps the upper half of each part: a float's whole range, and 8 bits of its precision."""
    packed = np.empty(slope.size, np.uint32)
    kernels.pack_halves(slope.ravel().view(np.uint64), packed)
    return packed


def unpack_slopes(slopes: NDArray[np.uint32]) -> NDArray[np.complex64]:
    return np.stack([slopes << 16, slopes & 0xFFFF0000], axis=1).view(np.complex64).reshape(-1)


def _scratch_table(samples: int) -> NDArray[np.float64]:
    """This thread's. A new one each time would cost more than the work done in it."""
    size = textures.ROWS * _whole_vectors(samples)
    if len(getattr(_local, "scratch", ())) < size:
        _local.scratch = np.zeros(size)
    return _local.scratch[:size].reshape(textures.ROWS, -1)


def _whole_vectors(samples: int) -> int:
    return -(-samples // LANES) * LANES


def _padded(values: NDArray[Any]) -> NDArray[Any]:
    return np.pad(values, (0, -len(values) % LANES)) if len(values) % LANES else values
