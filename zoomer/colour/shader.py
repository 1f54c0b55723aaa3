"""The shader, which turns a G-buffer into light: the albedo, the look's lighting, the inside, lines and pearls."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.colour import lighting
from zoomer.colour.albedo import POSITION_UNIT, PaletteTable, look_up_counts, look_up_positions, palette_table
from zoomer.colour.gbuffer import GBuffer, GBufferSpec, whole_vectors
from zoomer.colour.light import CHANNELS, WHITE, Light, Words, to_light
from zoomer.colour.pearls import pearl_tints, shade_pearls
from zoomer.common.jit.compiler import kernel
from zoomer.palette.records import Colour, Palette
from zoomer.palette.table import to_linear
from zoomer.scene.records import TRANSPARENT, LookName

_LIGHTING = {"ink": lighting.draw_in_ink, "neon": lighting.make_glow}
_NO_COUNT = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Shading:
    """The shader's parameters. With the limit, they decide a G-buffer's light."""

    palettes: tuple[Palette, Palette]
    share: float  # of the second palette
    inside: Colour
    spec: GBufferSpec = field(default_factory=GBufferSpec)
    offset: float = 0.0  # cycles
    line_width: float = 0.0  # of the filaments in the method `distance`, in samples
    look: LookName = "flat"
    lamp: lighting.Lamp | None = None
    weight: float = 1.0  # in a cross-fade from an earlier shading

    @cached_property
    def inside_light(self) -> Light:
        if self.inside == TRANSPARENT:
            return np.array([0, 0, 0, WHITE], np.uint16)
        return to_light(to_linear(np.array(self.inside)))

    @cached_property
    def table(self) -> PaletteTable:
        return palette_table(self.spec.method, self.palettes, self.share, self.look, False)

    @cached_property
    def table_with_blurs(self) -> PaletteTable:
        return palette_table(self.spec.method, self.palettes, self.share, self.look, True)


Shadings = tuple[Shading, ...]  # one, or two in a cross-fade
GBuffers = Mapping[GBufferSpec, GBuffer]


def shade(gbuffers: GBuffers, shadings: Shadings, limit: int, light: Light) -> range:
    """Fills the start of the flat array `light`, in whole vectors. Returns the limits that would give the same."""
    same = _shade_one(gbuffers[shadings[0].spec], shadings[0], limit, light)
    for shading in shadings[1:]:
        gbuffer = gbuffers[shading.spec]
        other = np.empty(CHANNELS * whole_vectors(len(gbuffer.counts)), np.uint16)
        also = _shade_one(gbuffer, shading, limit, other)
        _mix(other, shading.weight, light)
        same = range(max(same.start, also.start), min(same.stop, also.stop))
    return same


def _shade_one(gbuffer: GBuffer, shading: Shading, limit: int, light: Light) -> range:
    counts, lamp, by_ratio = gbuffer.counts, shading.lamp, shading.spec.method == "ratio"
    words = light[: CHANNELS * whole_vectors(len(counts))].view(np.uint64)
    table = shading.table_with_blurs if gbuffer.is_prefiltered else shading.table
    lookup = gbuffer.positions, gbuffer.confetti, table, int(shading.offset * POSITION_UNIT % 2**32)
    surface = lighting.Surface(gbuffer.normals, gbuffer.surface, gbuffer.dense)
    if gbuffer.albedo and lamp:
        _LIGHTING.get(shading.look, lighting.light_up)(surface, lamp, gbuffer.albedo.colours(*lookup), words)
    elif shading.spec.curve:
        look_up_positions(*lookup, words)
    else:
        look_up_counts(counts, shading.table.colours, limit if by_ratio else 0, words)
    same = _fill_inside(counts, int(shading.inside_light.view(np.int64)[0]), limit, words)
    relief = lamp.relief * complex(lamp.x, lamp.y) if lamp and not gbuffer.albedo else 0j
    if shading.line_width or relief:
        lighting.emboss(counts, surface, shading.line_width, relief, shading.inside_light, limit, light)
    if lamp and gbuffer.pearls is not None:
        shade_pearls(gbuffer.pearls, lamp, pearl_tints(shading.palettes, shading.share), words)
    return range(limit, limit + 1) if by_ratio else range(*same)


@kernel
def _fill_inside(counts: NDArray[Any], inside: int, limit: int, light: Words) -> tuple[int, int]:
    """Colours the samples that have no count up to `limit`.

    Returns the range of limits, without its end, that would leave the same samples inside.
    """
    highest_drawn, lowest_hidden = 0, _NO_COUNT
    for sample in range(len(counts)):
        count = int64(counts[sample])
        light[sample] = np.uint64(inside) if (count < 0) | (count > limit) else light[sample]
        highest_drawn = max(highest_drawn, count if count <= limit else 0)
        lowest_hidden = min(lowest_hidden, count if count > limit else _NO_COUNT)
    return highest_drawn, lowest_hidden


@kernel
def _mix(other: Light, share: float, light: Light) -> None:
    for k in range(len(other)):
        light[k] = np.int32(np.float32(light[k]) * np.float32(1 - share) + np.float32(other[k]) * np.float32(share))
