"""Decides how each frame gets its samples: how many, from shared tiles or afresh, and from how many moments."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from zoomer.common.decimals import log2
from zoomer.plan import Plan, Shot, View, offset_in_view
from zoomer.plan.geometry import turn
from zoomer.scene.records import Quality, Size, Video

_MOST_MOMENTS = 16  # of motion blur
_SLOW_ZOOM = 0.1  # of ln(zoom) a second; below it, the place that a zoom heads for moves too wildly to follow
_MOST_HELD = 2.6e8  # samples in memory, at 16 to 24 bytes each, or 33 to 41 in a look
_MOST_DENSITY = 64

# Frames' worth of samples, at density 1, that tiles cost for a doubling and for a move by the view's side.
_A_DOUBLING, _A_MOVE = 5.2, 4.0


class Sampling(NamedTuple):
    """How many samples a pixel a film gets."""

    density: float  # the least that tiles give, at the frame's very edge; 0 if none are to be used
    fresh: int  # in a frame that is computed on its own
    blur_step: float = 1.0  # pixels from one moment of motion blur to the next, in the frame's corner
    adaptive: bool = False  # whether calm parts may have fewer samples
    prefiltered: bool = False  # whether samples may stand for their footprints
    still: bool = False  # whether frames are single pictures


# `standard`'s density was chosen on clips like those of benchmarks/clean.py. A tenth more would gain 0.3 dB there,
# and cost a tenth more samples.
_PRESETS: dict[Quality, Sampling] = {
    "draft": Sampling(0.2, 1, 2.5),
    "standard": Sampling(0.5, 4, 1.75),
    "high": Sampling(2, 9),
}


class Exposure(NamedTuple):
    shot: Shot
    views: Sequence[View]  # one for each moment at which the shutter is open
    shared: bool
    side: int  # if not shared: each view has side x side samples a pixel
    prefiltered: bool
    focus: complex  # the pixel that the zoom heads for, from the frame's middle, y down


def sampling_for(size: Size, quality: Quality, samples: int | None, exact: bool, still: bool = False) -> Sampling:
    """Returns the quality's sampling, as the flags change it. Tiles are not used if memory could not hold them."""
    density, fresh, blur_step, *_ = Sampling(samples, _side(samples) ** 2) if samples else _PRESETS[quality]
    too_many = density > _MOST_DENSITY or 8 * density * math.prod(size) > _MOST_HELD
    adaptive, points = not (exact or still or samples), exact or (still and samples == 1)
    return Sampling(0 if exact or still or too_many else density, fresh, blur_step, adaptive, not points, still)


def expose(plan: Plan, time: Fraction, sampling: Sampling) -> Exposure:
    """Returns how the frame at a time is sampled. It shares tiles if that is cheaper than computing it afresh."""
    video, shot = plan.scene.video, plan.shot_at(time)
    neighbours = [
        plan.path.view(time + step / video.fps)
        for step in (-1, 1)
        if 0 <= time + step / video.fps <= plan.scene.duration
    ]
    moves = [_move(shot.view, other) for other in neighbours]
    costs = [
        sampling.density * (_A_DOUBLING * doublings + _A_MOVE * sides)
        for other, (doublings, sides, _) in zip(neighbours, moves, strict=True)
        if other.julia == shot.view.julia
    ]
    # A flat picture moves fastest in its corners, and a dome or a sphere at 90 degrees from the axis.
    reach = math.hypot(*video.size) / 2 if video.projection == "flat" else video.size.height / math.pi
    pixels = reach * min(map(_travel, moves), default=0)  # 0 at the ends of a hold
    if set_changes := bool(neighbours and not costs):
        pixels = math.inf
    moments = (
        max(1, math.ceil(min(pixels * video.motion_blur / sampling.blur_step, _MOST_MOMENTS)))
        if video.motion_blur
        else 1
    )
    shared = bool(sampling.density and costs) and min(costs) < max(sampling.fresh, moments)
    views = [shot.view]
    if moments > 1:
        shutter = Fraction(video.motion_blur) / video.fps
        views = [plan.path.view(time + shutter * Fraction(2 * k + 1 - moments, 2 * moments)) for k in range(moments)]
        shared = shared and all(view.julia == shot.view.julia and _move(shot.view, view)[0] < 1 for view in views)
    side = _side(sampling.fresh / moments)
    calmer = min(zip(map(_travel, moves), neighbours, strict=True), key=lambda pair: pair[0], default=None)
    focus = _focus(shot.view, calmer[1], video) if shared and calmer else 0j
    # A Julia set that changes would need a table for each moment, which costs more than a frame.
    prefiltered = sampling.prefiltered and all(view.julia == shot.view.julia for view in views)
    prefiltered &= sampling.still or not set_changes
    return Exposure(shot, views, shared, side, prefiltered, focus)


def _focus(view: View, other: View, video: Video) -> complex:
    """Returns the pixel that stays put between two frames, kept within the frame; the middle if they hardly zoom."""
    growth = (log2(other.zoom) - log2(view.zoom)) * math.log(2)
    shift = (offset_in_view(view, other.centre) / turn(view.rotation)).conjugate() * min(video.size)
    pixel = shift * growth / (growth**2 + (_SLOW_ZOOM / float(video.fps)) ** 2)
    right, down = (
        min(max(part, -side / 2), side / 2) for part, side in zip((pixel.real, pixel.imag), video.size, strict=True)
    )
    return complex(right, down)


def _travel(move: tuple[float, float, float]) -> float:
    """Returns how far a move takes the frame's corner, by its distance from the middle."""
    doublings, sides, radians = move
    return math.hypot(doublings * math.log(2), radians) + sides


def _side(samples: float) -> int:
    return math.ceil(math.sqrt(samples))


def _move(view: View, other: View) -> tuple[float, float, float]:
    """Returns the doublings, view sides and radians between two views. A change of stretch counts as doublings."""
    doublings = abs(log2(other.zoom) - log2(view.zoom)) + 2 * abs(other.stretch.logarithm - view.stretch.logarithm)
    return doublings, abs(offset_in_view(view, other.centre)), math.radians(abs(other.rotation - view.rotation))
