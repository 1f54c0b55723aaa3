"""Contact sheets: the whole film at a glance, or one view in every look or palette."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import get_args

import numpy as np

from zoomer import job
from zoomer.colour import Frame
from zoomer.common.progress import Monitor
from zoomer.film import Renderer, stamp, zoom_label
from zoomer.sampling import MemoryStore, open_sampler
from zoomer.scene import LookName, Scene, Size, with_overrides

_COLUMNS, _PICTURES = 4, 20
_LONGEST_SIDE = 400
_LOOK_COLUMNS, _LOOK_SIDE = 3, 640
_GAP, _PAPER = 4, 24
_STORE_BYTES = 100_000_000  # holds the samples that all variants of a picture share
_STAGE = "Contact sheet"


def contact_sheet(scene: Scene, settings: job.Settings, monitor: Monitor) -> tuple[Frame, int]:
    """Returns small frames at even times from the first keyframe to the last, and how many they are."""
    small, count = _shrunk(scene, _LONGEST_SIDE), min(_PICTURES, scene.frame_count)
    pictures = []
    with open_sampler(monitor, settings.threads) as sampler:
        times = tuple(scene.duration * number / max(count - 1, 1) for number in range(count))
        film = job.prepare_film(small, job.Settings(settings.samples, exact=True), sampler, times)
        renderer = Renderer(film, sampler)
        for number, time in enumerate(times):
            monitor.report(_STAGE, number, count)
            label = f"{float(time):.1f} s   {zoom_label(film.plan.path.view(time).zoom)}"
            pictures.append((label, film.overlay.in_film(renderer.frame_at(time), time)))
    monitor.report(_STAGE, count, count)
    return _laid_out(pictures, _COLUMNS), count


def sheet_of_looks(scene: Scene, time: Fraction, settings: job.Settings, monitor: Monitor) -> tuple[Frame, int]:
    """Returns one moment in every look, and how many those are."""
    looks = {look: with_overrides(scene, look=look) for look in get_args(LookName)}
    return sheet_of_variants(looks, time, settings, monitor)


def sheet_of_variants(
    variants: dict[str, Scene], time: Fraction, settings: job.Settings, monitor: Monitor
) -> tuple[Frame, int]:
    """Returns one moment of some labelled scenes that differ only in looks and palettes, and how many they are."""
    few = len(variants) <= 2 * _LOOK_COLUMNS
    scenes = {label: _shrunk(scene, _LOOK_SIDE if few else _LONGEST_SIDE) for label, scene in variants.items()}
    pictures: list[tuple[str, Frame]] = []
    with open_sampler(monitor, settings.threads, MemoryStore(_STORE_BYTES)) as sampler:
        first = next(iter(scenes.values()))
        film = job.prepare_film(first, job.Settings(settings.samples, still=True), sampler, (time,))
        for label, scene in scenes.items():
            monitor.report(_STAGE, len(pictures), len(scenes))
            pictures.append((label, Renderer(film.recoloured(scene), sampler).frame_at(time)))
    monitor.report(_STAGE, len(scenes), len(scenes))
    return _laid_out(pictures, _LOOK_COLUMNS if few else _COLUMNS), len(pictures)


def _shrunk(scene: Scene, longest_side: int) -> Scene:
    scale = min(1.0, longest_side / max(scene.video.size))
    size = Size(*(max(1, round(side * scale)) for side in scene.video.size))
    return replace(scene, video=replace(scene.video, size=size, counter=None, inset=None, fade=Fraction(0)))


def _laid_out(pictures: list[tuple[str, Frame]], most_columns: int) -> Frame:
    height, width, _ = pictures[0][1].shape
    columns = min(most_columns, len(pictures))
    shape = math.ceil(len(pictures) / columns) * (height + _GAP) + _GAP, columns * (width + _GAP) + _GAP, 3
    sheet = np.full(shape, _PAPER, np.uint8)
    for number, (label, picture) in enumerate(pictures):
        top, left = (_GAP + k * (side + _GAP) for k, side in zip(divmod(number, columns), (height, width), strict=True))
        area = sheet[top : top + height, left : left + width]
        area[...] = picture
        stamp(area, label, "bottom-left", 13)
    return sheet
