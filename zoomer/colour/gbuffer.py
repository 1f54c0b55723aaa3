"""The G-buffer: what the shader needs of each sample. It is built once, and serves every palette, lamp and limit."""

import math
import threading
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour import textures
from zoomer.colour.albedo import WEIGHTS, AlbedoCache, pack_position
from zoomer.colour.curve import Curve, in_ticks, index_curve, new_index, on_curve
from zoomer.colour.looks import Texture
from zoomer.colour.pearls import pack_normals
from zoomer.colour.prefilter import Footprints, JuliaTable, new_scratch, prefilter
from zoomer.common.formulas import Formula
from zoomer.common.jit.compiler import inlined, kernel
from zoomer.common.jit.vector_type import LANES
from zoomer.escape.grid import EscapeData
from zoomer.escape.mixed_powers import even_out
from zoomer.escape.records import SIDE, TURN, Table

_NO_WORDS = np.empty(0, np.uint32)
_NO_FOOTPRINTS = Footprints(np.empty(0, np.float32), np.empty(0, np.float32), np.empty(0, np.uint8))
# In a look, a point's direction counts fully up to the first steepness and not at all from the second, where it says
# next to nothing of the sample's footprint. In iterations a sample. A rule of thumb: higher ones give more grain.
_RESOLVED, _UNRESOLVED = 2.0, 10.0
# In a prefiltered sample, so much of the rise across it counts too. A true footprint's spread would hold that rise,
# but one that was folded over 0, as in the rings round a deep minibrot, knows nothing of it.
_RISE = 0.27
_NONE_DENSE = np.zeros(SIDE * SIDE, np.uint8)
# A sample is noisy as far as its count differs from its neighbours' mean, by the sum of their spreads plus
# _LEAST_SPREAD. Clean footprints mostly stay below the first figure. Hard edges, as of bands or the inside, count as
# fairly noisy.
_CLEAN, _NOISY, _LEAST_SPREAD, _AT_EDGES = 0.6, 1.6, 0.3, 160
_NO_TABLE = np.empty((textures.ROWS, 0))


@dataclass(frozen=True)
class GBufferSpec:
    """All that decides which channels a G-buffer has, and their values."""

    method: str = "bands"
    curve: Curve | None = field(default=None, compare=False)  # only the smooth methods have one
    mapping: tuple[float | None, float] = (None, 1.0)  # the cycle and the density, which tell a film's curves apart
    with_slope: bool = False
    texture: Texture | None = None
    texture_scale: float = 1.0
    pearls: bool = False
    formula: Formula = field(default_factory=Formula)


class GBuffer(NamedTuple):
    """Flat channels with one element for each sample. Those that the spec does not need are empty or None."""

    counts: NDArray[Any]
    noise: NDArray[np.uint8] = _NO_FOOTPRINTS.dense  # in 255ths: how far a sample may be off its square's mean
    # In the palette: see `albedo.pack_position`. Prefiltered samples have a row for each component of their mixture.
    positions: NDArray[np.uint32] = _NO_WORDS.reshape(1, 0)
    normals: NDArray[np.uint32] = _NO_WORDS  # the mean direction of the count's gradient, as packed x and y
    surface: NDArray[np.uint32] = _NO_WORDS  # that gradient's steepness and the texture, packed likewise
    dense: NDArray[np.uint8] = _NO_FOOTPRINTS.dense  # see `Footprints`
    confetti: NDArray[np.uint8] = np.empty(0, np.uint8)  # in 256ths: how far colours change too fast to be seen
    pearls: NDArray[np.uint16] | None = None  # see `pearls.pack_normals`
    albedo: AlbedoCache | None = None

    @property
    def is_prefiltered(self) -> bool:
        return len(self.positions) > 1


class _Scratch(threading.local):
    """Each thread's own. New arrays for each grid would cost more than the work done in them."""

    def __init__(self) -> None:
        self.index, self.table = new_index(), np.zeros(textures.ROWS * SIDE * SIDE)
        self.prefilter = new_scratch()


_scratch = _Scratch()


def build_gbuffer(data: EscapeData, spec: GBufferSpec, limit: int) -> GBuffer:
    """Returns the G-buffer of point samples that were iterated up to `limit`."""
    positions = np.empty((1, data.counts.size if spec.curve else 0), np.uint32)
    return _build(data._replace(counts=_narrowed(data.counts, limit)), spec, positions, _NO_FOOTPRINTS)


def build_prefiltered(
    data: EscapeData, table: JuliaTable, spec: GBufferSpec, least_limit: int, limit: int
) -> tuple[GBuffer, float]:
    """Returns the G-buffer of samples that may have stopped early, and the share of it beyond the least limit."""
    assert spec.curve and data.slope is not None and data.stops is not None
    size, counts, smooth = data.counts.size, _narrowed(data.counts, limit + 2**15), data.smooth.flatten()
    slopes = (data.slope.ravel().view(np.uint32) & 0xFFFF0000).view(np.complex64)  # as the disk cache keeps them
    positions = np.empty((len(WEIGHTS), size), np.uint32)
    lit = whole_vectors(size) * spec.with_slope
    footprints = Footprints(np.zeros(size, np.float32), np.empty(lit, np.float32), np.zeros(lit, np.uint8))
    channels = counts.ravel(), smooth, slopes, positions, footprints
    beyond = prefilter(data.stops.ravel(), table, spec.curve, least_limit, *channels, _scratch.prefilter)
    return _build(data._replace(counts=counts, smooth=smooth, slope=slopes), spec, positions, footprints), beyond / size


def _narrowed(counts: NDArray[np.int64], limit: int) -> NDArray[Any]:
    return counts.astype(np.int32 if limit < 2**31 else np.int64)


def _build(data: EscapeData, spec: GBufferSpec, positions: NDArray[np.uint32], footprints: Footprints) -> GBuffer:
    counts, size = data.counts.ravel(), whole_vectors(data.counts.size)
    noise = np.full(data.counts.shape, _AT_EDGES, np.uint8)
    gbuffer = GBuffer(counts, noise.ravel(), positions)
    table = _scratch.table[: textures.ROWS * size].reshape(-1, size) if spec.with_slope else _NO_TABLE
    if spec.curve:
        _find_noise(data.smooth.reshape(noise.shape), footprints.spread, noise)
        _map_counts(data.smooth.ravel(), footprints.spread, spec.curve, _scratch.index, positions[0], table)
    if not spec.with_slope:
        return gbuffer
    assert data.slope is not None and data.angle is not None
    normals, surface = np.zeros((2, size), np.uint32)
    _describe_slopes(
        data.slope.ravel().view(np.uint32),
        data.angle.ravel(),
        gbuffer.noise,
        footprints,
        bool(spec.texture),
        table,
        normals,
    )
    if spec.texture:
        confetti = np.empty(data.counts.shape, np.uint8)
        textures.find_confetti(table, spec.formula.has_creases, confetti)
        gbuffer = gbuffer._replace(confetti=confetti.ravel(), albedo=AlbedoCache(size))
    if spec.texture == "stripes":
        textures.draw_stripes(table, spec.formula, spec.texture_scale)
    elif spec.texture:
        textures.terraces(table, spec.texture_scale)
    even_out(table[textures.STEEPNESS], table[textures.COUNT], spec.formula)  # textures need the count's own slope
    _pack_rows(table[textures.STEEPNESS], table[textures.TEXTURE], surface)
    if spec.pearls and (counts < 0).any():
        gbuffer = gbuffer._replace(pearls=pack_normals(np.where(counts < 0, data.slope.ravel(), 0)))
    return gbuffer._replace(
        normals=normals, surface=surface, dense=footprints.dense if len(footprints.dense) else _NONE_DENSE
    )


def blend_normals(gbuffer: GBuffer, x: NDArray[np.float32], y: NDArray[np.float32], spacing: float) -> None:
    """Moves normals towards those of a smooth field, where the set is further away than the field's `spacing`."""
    _blend_normals(x.ravel(), y.ravel(), gbuffer.surface, spacing, gbuffer.normals)


def whole_vectors(samples: int) -> int:
    """Rounds a number of samples up to a multiple of the lanes in a vector."""
    return -(-samples // LANES) * LANES


@inlined
def _packed(first: Any, second: Any) -> int:
    """Returns a word with the upper halves of two singles, which have a float's whole range and 8 bits of precision."""
    low, high = np.float32(first).view(np.uint32) + 0x8000, np.float32(second).view(np.uint32) + 0x8000
    return int(low >> 16 & 0xFFFF | high & 0xFFFF0000)


@kernel
def _pack_rows(first: NDArray[np.float64], second: NDArray[np.float64], packed: NDArray[np.uint32]) -> None:
    for k in range(len(packed)):
        packed[k] = _packed(first[k], second[k])


@kernel
def _blend_normals(
    x: NDArray[np.float32],
    y: NDArray[np.float32],
    surface: NDArray[np.uint32],
    spacing: float,
    normals: NDArray[np.uint32],
) -> None:
    for k in range(len(x)):
        # The set is about 1.4 / steepness samples away, so the field takes over between 1.2 and 3.5 of its spacings.
        share = min(max(1.5 - 1.25 * spacing * np.uint32(surface[k] << 16).view(np.float32), 0.0), 1.0)
        own_x, own_y = np.uint32(normals[k] << 16).view(np.float32), np.uint32(normals[k] & 0xFFFF0000).view(np.float32)
        normals[k] = _packed(own_x + (x[k] - own_x) * share, own_y + (y[k] - own_y) * share)


@kernel
def _find_noise(smooth: NDArray[np.float64], spread: NDArray[np.float32], noise: NDArray[np.uint8]) -> None:
    """Fills in the noise of each sample. One at the grid's border gets that of the next."""
    height, width = smooth.shape
    for y in range(1, height - 1 if width > 2 else 0):
        above, row, below, result = smooth[y - 1, 1:], smooth[y], smooth[y + 1, 1:], noise[y, 1:]
        up, own, down = spread[(y - 1) * width + 1 :], spread[y * width :], spread[(y + 1) * width + 1 :]
        for x in range(width - 2):
            upper, lower, left, right = in_ticks(above[x]), in_ticks(below[x]), in_ticks(row[x]), in_ticks(row[x + 2])
            difference = np.float32(abs(in_ticks(row[x + 1]) - 0.25 * (upper + lower + left + right)))
            if len(spread):
                rise = np.float32(abs(upper - lower) + abs(left - right)) * np.float32(_RISE)
                difference += rise if own[x + 1] else np.float32(0)
            spreads = up[x] + down[x] + own[x] + own[x + 1] + own[x + 2] if len(spread) else np.float32(0)
            ratio = difference / (spreads + np.float32(_LEAST_SPREAD))
            share = min(
                max((ratio - np.float32(_CLEAN)) * np.float32(255 / (_NOISY - _CLEAN)), np.float32(0)), np.float32(255)
            )
            result[x] = np.int32(share if ratio == ratio else np.float32(_AT_EDGES))
        noise[y, 0], noise[y, width - 1] = noise[y, 1], noise[y, width - 2]
    for x in range(width if height > 2 else 0):
        noise[0, x], noise[height - 1, x] = noise[1, x], noise[height - 2, x]


@kernel
def _map_counts(
    smooth: NDArray[np.float64],
    spread: NDArray[np.float32],
    curve: Curve,
    index: NDArray[np.uint32],
    positions: NDArray[np.uint32],
    table: Table,
) -> None:
    """Finds each point sample's palette position, and fills the curve's rows of the table, if that has columns."""
    least = index_curve(smooth, curve, index)
    for sample in range(len(smooth)):
        is_point = len(spread) == 0 or spread[sample] == 0
        if is_point or table.shape[1]:
            count = in_ticks(smooth[sample])
            position, gain = on_curve(curve, index, least, count)
            if is_point:
                positions[sample] = pack_position(position)
            if table.shape[1]:
                table[textures.COUNT, sample] = count if count == count else 0.0
                table[textures.POSITION, sample], table[textures.GAIN, sample] = position, gain


@kernel
def _describe_slopes(
    slopes: NDArray[np.uint32],
    angles: NDArray[np.uint16],
    noise: NDArray[np.uint8],
    footprints: Footprints,
    fades: bool,
    table: Table,
    normals: NDArray[np.uint32],
) -> None:
    """Finds each sample's normal, and fills the table's other rows. `slopes` holds the bits of x and y by turns."""
    for sample in range(len(angles)):
        # Only the bits that the disk cache keeps count.
        x = np.uint32(slopes[2 * sample] & 0xFFFF0000).view(np.float32)
        y = np.uint32(slopes[2 * sample + 1] & 0xFFFF0000).view(np.float32)
        square = x * x + y * y
        finite = square < 1e30
        steepness = np.float32(math.sqrt(square) if finite else 1e15)
        length = (
            min(max((_UNRESOLVED - float(steepness)) * (1 / (_UNRESOLVED - _RESOLVED)), 0.0), 1.0) if fades else 1.0
        )
        spread = footprints.spread[sample] if len(footprints.spread) else np.float32(0)
        if spread:
            # A noisy footprint was folded over 0 before its orbit stopped, so all of it is very near the set.
            length = footprints.coherence[sample] * (255 - noise[sample]) * (1 / 255)
            footprints.dense[sample] = max(footprints.dense[sample], noise[sample])
        scale = np.float32(length) / (steepness + np.float32(1e-20))
        normals[sample] = _packed(x * scale, y * scale) if finite else 0
        table[textures.STEEPNESS, sample], table[textures.SPREAD, sample] = steepness, spread
        table[textures.ANGLE, sample], table[textures.TEXTURE, sample] = angles[sample] * (1 / TURN), 0.0
