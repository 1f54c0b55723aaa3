"""What is laid over a film's pictures: captions, the counter, the inset and fades."""

import math
import sys
import zlib
from bisect import bisect_left
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from zoomer.colour.light import Frame
from zoomer.film.captions import brightness, captions_of
from zoomer.film.counter import Counter, set_counter
from zoomer.film.layers import Layer, bands, blend
from zoomer.plan import CameraPath, pulse_of
from zoomer.scene.records import Scene

if TYPE_CHECKING:
    from zoomer.film.inset import Inset
    from zoomer.sampling.sampler import Sampler

_Shape = tuple[int, ...]  # a frame's height and width
_POSTER_PIXELS = 2**25  # from A2 on


class Overlay:
    """Sets each text when it is first shown. Pickling sets all of them, so that a worker never needs a font."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._captions = captions_of(scene)
        self._starts = [caption.start for caption in self._captions]
        self._pulse = pulse_of(scene)
        self._layers: dict[tuple[str, bool, _Shape], Layer] = {}
        self._counters: dict[_Shape, Counter] = {}
        self.inset: Inset | None = None  # once `draw_inset` has drawn it

    def __getstate__(self) -> dict[str, Any]:
        self.set_all_text()
        return self.__dict__

    def set_all_text(self) -> int:
        """Sets every text at the film's size. Returns a checksum of the result, which changes when a font does."""
        shape = self._scene.video.size[::-1]
        parts = [self._layer(caption.text, caption.is_title, shape).pixels for caption in self._captions]
        if self._scene.video.counter:
            parts += [stencil.mask.tobytes() for stencil in self._counter(shape).stencils.values()]
        return zlib.crc32(b"".join(parts))

    def set_captions_at(self, time: Fraction) -> None:
        """Sets ahead of time what a picture of this moment may need."""
        for caption in self._captions:
            if caption.start <= float(time) <= caption.end:
                self._layer(caption.text, caption.is_title, self._scene.video.size[::-1])

    def draw_inset(self, path: CameraPath, sampler: "Sampler") -> None:
        """Draws the inset's map, if the scene has one, in a place that the captions and the counter leave free."""
        video = self._scene.video
        if not video.inset:
            return
        from zoomer.film.inset import draw_inset

        (width, height), shape = video.size, video.size[::-1]
        taken = [self._layer(caption.text, caption.is_title, shape).visible_box() for caption in self._captions]
        if video.counter == video.inset:
            strip = len(self._counter(shape).stencils["0"].mask)
            taken.append((0, 0, width, strip) if video.inset.startswith("top") else (0, height - strip, width, height))
        self.inset = draw_inset(self._scene, path, taken, sampler)

    def stamp_counter(self, frame: Frame, zoom: Decimal) -> None:
        """Writes the zoom into a corner of this very frame, if the scene has a counter."""
        if corner := self._scene.video.counter:
            self._counter(frame.shape[:2]).stamp(frame, zoom, corner)

    def in_film(self, picture: Frame, time: Fraction, *, in_place: bool = False) -> Frame:
        """Returns the film's frame at this time: `picture` itself if nothing is laid over it, or if `in_place`."""
        if not self._scene.duration:
            return self.at_keyframe(picture, 0, in_place=in_place)
        saturation = self._pulse.saturation(time) if self._pulse else 1
        caption = self._captions[begun - 1] if (begun := bisect_left(self._starts, float(time))) else None
        opacity, light = caption.opacity(float(time)) if caption else 0, brightness(self._scene, time)
        frame = picture if in_place or (saturation, opacity, light) == (1, 0, 1) else picture.copy()
        if saturation != 1:
            from zoomer.film.saturation import saturated

            for rows in bands(frame):
                frame[rows] = saturated(frame[rows], saturation)
        if caption and opacity:
            self._layer(caption.text, caption.is_title, frame.shape[:2]).lay_over(frame, opacity)
        for rows in bands(frame) if light != 1 else ():
            blend(frame[rows], 0.0, 1 - light)
        return frame

    def at_keyframe(self, picture: Frame, number: int, *, in_place: bool = False) -> Frame:
        """Returns a keyframe with its own caption in full and no fade. It is a copy, unless `in_place`."""
        if not (text := self._scene.keyframes[number].caption.strip()):
            return picture
        frame = picture if in_place else picture.copy()
        self._layer(text, not number and self._scene.duration > 0, frame.shape[:2]).lay_over(frame)
        return frame

    def _layer(self, text: str, is_title: bool, shape: _Shape) -> Layer:
        if (key := (text, is_title, shape)) not in self._layers:
            from zoomer.common.fonts import chosen_font
            from zoomer.film.typesetting import set_caption

            font, projection = chosen_font(self._scene.video.font), self._scene.video.projection
            self._layers[key] = set_caption(text, font, shape[1], shape[0], is_title, projection)
            if math.prod(shape) > _POSTER_PIXELS:
                _return_freed_memory()
        return self._layers[key]

    def _counter(self, shape: _Shape) -> Counter:
        if shape not in self._counters:
            video = self._scene.video
            self._counters[shape] = set_counter(video.font, shape[1], shape[0], video.projection)
        return self._counters[shape]


def _return_freed_memory() -> None:
    """Makes glibc give back what setting a caption has freed: up to 700 MB at A0, which the frame cannot reuse."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)
