"""Axes round every frame of a film: a margin that never changes, with ticks that glide and fade."""

import functools
import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from PIL import Image

from zoomer import job
from zoomer.colour import Frame
from zoomer.common.decimals import ROUGH
from zoomer.common.errors import InputError
from zoomer.figures.axes import MOST_STEPS, is_slanted, letter_size, line_width, on_paper, require_flat, tip_of
from zoomer.figures.lettering import TIMES, lettering
from zoomer.figures.ticks import (
    OUTWARDS,
    Edge,
    Step,
    Tick,
    find_ticks,
    needs_offsets,
    parts_along,
    round_steps,
    step_pixels,
)
from zoomer.plan import CameraPath, View
from zoomer.scene import Scene, Size

_FADE = Fraction(1, 5)  # seconds; a slower fade would keep the labels of a quick dive pale
_FINENESS = 4  # labels are set so many times larger, so that they can be reduced to any fraction of a pixel
_LEAST_PICTURE = 4  # ems

_Name = tuple[Edge, str, str]  # tells a tick from frame to frame: its edge, its axis' title and its label


class _Scale(NamedTuple):
    """What the axes of one frame show."""

    titles: dict[Edge, str]
    ticks: dict[_Name, Tick]


def with_film_axes(scene: Scene, settings: job.Settings) -> tuple[Scene, job.Settings]:
    """Returns what to render in their place, for a film of the scene's own size that has axes."""
    axes = FilmAxes(scene)
    return axes.scene, replace(settings, extras=settings.extras._replace(margin=axes))


class FilmAxes:
    """The film keeps its size, so its pictures shrink: `scene` is the one to render. It can be pickled."""

    def __init__(self, scene: Scene) -> None:
        require_flat(scene)
        self._page, self._em = scene.video.size, letter_size(scene.video.size)
        path, em = CameraPath(scene), self._em
        views = [path.view(key.time) for key in scene.keyframes]
        self._slanted = any(is_slanted(view) or view.rotation != views[0].rotation for view in views)
        # No picture, being smaller than the page, has finer steps than these, and so none has longer labels.
        steps = (next(round_steps(view, self._page, 2.5 * em)) for view in views)
        label = math.ceil(max(_label_width(view, step, em) for view, step in zip(views, steps, strict=True)))
        self._left, self._top = label + 3 * em, 2 * em if self._slanted else em
        right = label + 3 * em // 2 if self._slanted else max(em, label // 2 + em // 4)
        size = Size(self._page.width - self._left - right, self._page.height - self._top - 7 * em // 2)
        if min(size) < _LEAST_PICTURE * em:
            problem = f"leave no room for the picture in {self._page.width}x{self._page.height}"
            raise InputError(problem, "Choose a larger --size.", key="--axes")
        self.scene = replace(scene, video=replace(scene.video, size=size))
        self._path = CameraPath(self.scene)
        self._scales: dict[Fraction, _Scale] = {}

    def around(self, picture: Frame, time: Fraction) -> Frame:
        """Returns the picture with its axes. Each tick has faded in since it came, and fades out before it goes."""
        video, em = self.scene.video, self._em
        (width, height), reach = video.size, max(1, round(_FADE * video.fps))
        times = [min(max(time + k / video.fps, Fraction(0)), self.scene.duration) for k in range(-reach, reach + 1)]
        self._scales = {near: self._scales.get(near) or self._scale(near) for near in times}
        scales = [self._scales[near] for near in times]

        def opacity(shown: list[bool]) -> float:
            return min(abs(k - reach) if not there else reach + 1 for k, there in enumerate(shown)) / (reach + 1)

        ink, corner = np.zeros(self._page[::-1], np.uint8), complex(self._left, self._top)
        for name, tick in scales[reach].ticks.items():
            share = opacity([name in scale.ticks for scale in scales])
            tip = corner + tip_of(tick, em)
            _draw_line(ink, corner + tick.place, tip, line_width(em), share)
            mask, outwards = _mask(tick.label, em, False), OUTWARDS[tick.edge]
            half = mask.width / _FINENESS / 2 + 0.3 * em if outwards.real else 0.75 * em
            _draw_mask(ink, mask, tip + half * outwards, share)
        places: dict[Edge, complex] = {
            "bottom": complex(self._left + width / 2, self._page.height - em),
            "left": complex(1.1 * em, self._top + height / 2),
        }
        for edge, title in scales[reach].titles.items():
            share = opacity([scale.titles[edge] == title for scale in scales])
            _draw_mask(ink, _mask(title, round(1.1 * em), edge == "left"), places[edge], share)
        return on_paper(Image.fromarray(ink), picture, self._left, self._top, line_width(em))

    def _scale(self, time: Fraction) -> _Scale:
        """Returns the finest ticks that the longest label would fit between. So the choice does not waver in a pan."""
        view, size, em = self._path.view(time), self.scene.video.size, self._em
        least = max(2.5 * em, min(size) / MOST_STEPS)
        steps = round_steps(view, size, least)
        step = next(step for step in steps if step_pixels(view, size, step) >= _label_width(view, step, em) + em)
        offsets = needs_offsets(view.centre, step)
        titles = {part: f"{part} offset from the centre" if offsets else part for part in ("Re", "Im")}
        ticks = {}
        for tick in find_ticks(view, size, self.scene.flip, step):
            if self._slanted or tick.edge in ("bottom", "left"):
                label = _label(Decimal(tick.label).scaleb(step.exponent * offsets, ROUGH), offsets)
                ticks[tick.edge, titles[tick.part], label] = tick._replace(label=label)
        across, upright = parts_along(view)
        return _Scale({"bottom": titles[across], "left": titles[upright]}, ticks)


def _label(value: Decimal, offsets: bool) -> str:
    """Returns the same text for a value at any step, so that a tick keeps it while the zoom goes on."""
    value = value.normalize(ROUGH)
    return f"{value:e}".replace("e", f"{TIMES}10^").replace("+", "") if offsets and value else f"{value:f}"


def _label_width(view: View, step: Step, em: int) -> float:
    """Returns the most pixels that a label can take at this step."""
    if needs_offsets(view.centre, step):
        text = f"-0.0{TIMES}10^-" + "0" * len(str(abs(step.exponent) + 1))
    else:
        digits = max(1, step.exponent + 2, *(part.adjusted() + 1 for part in view.centre if part))
        text = "-" + "0" * digits + ("." + "0" * -step.exponent) * (step.exponent < 0)
    return _mask(text, em, False).width / _FINENESS


@functools.lru_cache(maxsize=96)  # the labels of a frame, twice over
def _mask(text: str, em: int, upright: bool) -> Image.Image:
    mask = lettering(text, _FINENESS * em)
    return mask.transpose(Image.Transpose.ROTATE_90) if upright else mask


def _draw_mask(ink: np.ndarray, mask: Image.Image, middle: complex, opacity: float) -> None:
    """Reduces a fine mask onto the ink, with its middle at any fraction of a pixel."""
    corner = middle - complex(mask.width, mask.height) / (2 * _FINENESS)
    left, top = math.floor(corner.real) - 1, math.floor(corner.imag) - 1
    width, height = (side // _FINENESS + 4 for side in mask.size)
    shift = (complex(left, top) - corner) * _FINENESS
    fine = _FINENESS * width, _FINENESS * height
    moved = mask.transform(
        fine, Image.Transform.AFFINE, (1, 0, shift.real, 0, 1, shift.imag), Image.Resampling.BILINEAR
    )
    _add(ink, np.asarray(moved.reduce(_FINENESS)) * opacity, left, top)


def _draw_line(ink: np.ndarray, start: complex, end: complex, width: int, opacity: float) -> None:
    reach = math.ceil(abs(end - start)) + width + 1
    left, top = math.floor(start.real) - reach, math.floor(start.imag) - reach
    steps = np.arange(2 * reach + 1) + 0.5
    along = (left + steps + 1j * (top + steps[:, None]) - start) * abs(end - start) / (end - start)
    cover = np.clip(width / 2 + 0.5 - abs(along.imag), 0, 1) * np.clip(abs(end - start) + 0.5 - along.real, 0, 1)
    _add(ink, cover * (along.real > 0) * 255 * opacity, left, top)


def _add(ink: np.ndarray, cover: np.ndarray, left: int, top: int) -> None:
    area = ink[max(top, 0) : max(top + cover.shape[0], 0), max(left, 0) : max(left + cover.shape[1], 0)]
    area[...] = np.maximum(area, cover[max(-top, 0) :, max(-left, 0) :][: area.shape[0], : area.shape[1]] + 0.5)
