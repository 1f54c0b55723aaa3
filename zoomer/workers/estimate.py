"""Estimates how long a film takes on this machine, from a few of its tiles and two tiny clips."""

import math
import os
import sys
import time
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from zoomer.colour import Frame
from zoomer.common.machine import threads_a_core
from zoomer.common.progress import Monitor
from zoomer.common.threads import Threads
from zoomer.film import Film, InlineThreads, Renderer, Spot, along_film, time_spots
from zoomer.sampling import DiskStore, Sampler
from zoomer.scene import Size
from zoomer.video import Encoding, Recipe, encode_segment, film_recipe, split
from zoomer.workers.rendering import measured_frames
from zoomer.workers.sizing import START_SECONDS, Costs, process_count, room_for, wall_seconds

_MOST_SPOTS = 36
# In a run, where timing then takes 1% to 2% of the work. That is for 720p from tiles; costlier frames need fewer.
_FRAMES_A_SPOT, _USUAL_SAMPLES = 90, 1280 * 720
_FEWEST_SPOTS = 3
_CLIP_PIXELS, _CLIP_FRAMES = 640 * 360, 10  # larger clips are truer, and make `plan` slower
_SECOND_THREAD = 0.5  # of a core. It adds about 0.3, but tiles are timed side by side, which shows part of that.


class _FrameCosts(NamedTuple):
    """Seconds of one core that a frame takes beside its tiles."""

    view: float  # to resample one
    rest: float  # mostly to encode it


# For a pixel, on the machine of docs/performance.md. They only weigh a run's progress, for which no clip is made.
_USUAL = {"draft": _FrameCosts(5e-9, 10e-9), "standard": _FrameCosts(8e-9, 18e-9), "high": _FrameCosts(15e-9, 100e-9)}


def frame_costs(film: Film, missing: list[range], threads: Threads, store: DiskStore | None = None) -> Costs:
    """Returns the costs for a run that makes these segments. If they are very short, all frames count alike."""
    video, frames = film.scene.video, range(missing[0].start, missing[-1].stop)
    is_shared = film.expose(frames[len(frames) // 2] / video.fps).shared
    weight = max(1.0, math.prod(video.size) * (1 if is_shared else film.sampling.fresh) / _USUAL_SAMPLES)
    count = min(_MOST_SPOTS, int(sum(map(len, missing)) * weight / _FRAMES_A_SPOT)) if len(missing) > 1 else 0
    spots = time_spots(film, frames, count, threads, store) if count >= _FEWEST_SPOTS else [Spot(0, 0.0, 0.0, 1.0)]
    return _costs(film, spots, _FrameCosts(*(seconds * math.prod(video.size) for seconds in _USUAL[video.quality])))


def estimate_seconds(film: Film, threads: Threads, ending: str) -> float:
    """Returns the wall time of a run on these threads, with compiled kernels."""
    video, frames = film.scene.video, range(len(film.plan))
    spots = time_spots(film, frames, _MOST_SPOTS, threads)
    if not film.scene.duration:
        return START_SECONDS + wall_seconds(spots[0].tiles, spots[0].start, 1, threads.count)
    scale = min(1.0, math.sqrt(_CLIP_PIXELS / math.prod(video.size)))
    size = Size(*(max(64, 2 * round(side * scale / 2)) for side in video.size))
    recipe = film_recipe(Encoding(size, video.fps, video.quality, video.codec, video.bits), ending)
    # Typical frames, but none of the costliest, whose first tiles would take long.
    moving = sorted([spot for spot in spots if spot.views] or spots, key=lambda spot: spot.start)
    clips = [_time_clip(film, moving[len(moving) * k // 5].frame, recipe, threads.monitor) for k in (1, 3)]
    costs = _costs(film, spots, _FrameCosts(*map(fmean, zip(*clips, strict=True))))
    work, room = costs.of(frames), room_for(film, replace(recipe, size=video.size), threads.count)
    processes = process_count(work, costs.start, len(split(frames, video.fps)), threads.count, room, costs.fresh)
    sharing = threads_a_core()
    slowing = sharing / (1 + _SECOND_THREAD * (sharing - 1))
    return START_SECONDS + slowing * wall_seconds(work, costs.start, processes, threads.count, costs.fresh)


def _costs(film: Film, spots: list[Spot], each: _FrameCosts) -> Costs:
    frames = along_film(film, spots, [spot.tiles + spot.views * each.view + each.rest for spot in spots])
    starts = along_film(film, spots, [spot.start for spot in spots])
    fresh = along_film(film, spots, [0.0 if spot.start else spot.tiles for spot in spots])  # only tiles have a start
    timed = slice(spots[0].frame, spots[-1].frame + 1)
    return Costs(frames, float(starts[timed].mean()), float(fresh[timed].sum() / frames[timed].sum()))


def _time_clip(film: Film, first: int, recipe: Recipe, monitor: Monitor) -> _FrameCosts:
    """Makes a few frames at the recipe's size, and returns what all but their tiles would cost at the film's."""
    numbers = range(len(film.plan))[max(0, min(first, len(film.plan) - _CLIP_FRAMES)) :][:_CLIP_FRAMES]
    small, threads = film.clip(Size(*recipe.size), numbers), InlineThreads(monitor)
    frames = measured_frames(Renderer(small, Sampler(threads), recipe.dtype), numbers, threads.monitor, lambda *_: None)
    pictures, seconds = [next(frames)], threads.monitor.seconds
    recipe.pack(pictures[0])
    seconds.clear()  # the first frame has loaded kernels
    pictures += frames
    one, whole = (_encoding_seconds(recipe, pictures[:count], monitor) for count in (1, len(pictures)))
    later = [small.expose(number / film.scene.video.fps) for number in numbers[1:]]
    growth = math.prod(film.scene.video.size) / math.prod(recipe.size)
    view = seconds["resample"] / max(1, sum(len(exposure.views) for exposure in later))
    return _FrameCosts(growth * view, growth * (seconds["screen"] + max(0.0, whole - one)) / max(1, len(later)))


def _encoding_seconds(recipe: Recipe, pictures: list[Frame], monitor: Monitor) -> float:
    def clock() -> float:
        if sys.platform == "win32":  # which does not tell the time of ended children
            return time.perf_counter()
        times = os.times()
        return time.process_time() + times.children_user + times.children_system

    start = clock()
    encode_segment(recipe, range(len(pictures)), pictures, monitor)
    return clock() - start
