"""Turns a scene's colouring at some moment into the shader's parameters."""

import cmath
import math
from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from zoomer.colour.albedo import steepness
from zoomer.colour.curve import Curve, straight_curve
from zoomer.colour.gbuffer import GBufferSpec
from zoomer.colour.lighting import Lamp
from zoomer.colour.looks import LOOKS
from zoomer.colour.shader import Shading, Shadings
from zoomer.palette import Colour, Palette
from zoomer.plan import Shot
from zoomer.scene import SMOOTH_METHODS, Colouring, Scene

_LINE_WIDTH = 0.22  # pixels of a 720p frame; larger frames keep the proportion
_LAMP_STEP = 0.75  # degrees that the picture turns before tiles are lit again; it changes diffuse light by a level
_SLIDING = ("offset", "relief", "lamp", "texture")  # other keys cross-fade


def needs_curve(scene: Scene) -> bool:
    """Whether any part of the film is coloured by the survey's curve."""
    return any(colouring.method in SMOOTH_METHODS and not colouring.cycle for colouring in scene.colourings)


class Colourist:
    """Says how each moment of a film is shaded. `curve` is the survey's, if the scene needs one."""

    def __init__(self, scene: Scene, curve: Curve | None) -> None:
        self.curve = curve
        self._scene, self._formula = scene, scene.formula
        self._colourings = [_with_its_look(colouring) for colouring in scene.colourings]
        self._times = [key.time for key in scene.keyframes]
        # How much further the palette has moved at each keyframe than at the first one's `cycling`.
        self._drifts = [0.0]
        for leg, (_, end) in enumerate(pairwise(scene.keyframes)):
            self._drifts.append(self._drift(leg, end.time))

    @cached_property
    def steepness(self) -> dict[str, float]:
        """That of the film's steepest palette, for each method whose colours can change gently."""
        palettes = {key.palette for key in self._scene.keyframes}
        return {method: max(steepness(method, palette) for palette in palettes) for method in ("smooth", "ratio")}

    def shadings(self, shot: Shot, samples_a_pixel: float, rotation: float = 0.0) -> Shadings:
        """Returns the shader's parameters for a shot, and a second set during a cross-fade.

        `samples_a_pixel` counts along one axis, and `rotation` is that of the picture against the samples.
        """
        leg = max(bisect_right(self._times, shot.time) - 1, 0)
        x = self._progress(leg, shot.time)
        share = x * x * (3 - 2 * x)
        start, end = self._colourings[leg], self._colourings[leg + 1 if share else leg]
        between: dict[str, Any] = {name: _between(getattr(start, name), getattr(end, name), share) for name in _SLIDING}
        between["offset"] += self._colourings[0].cycling * float(shot.time) + self._drift(leg, shot.time)
        if not (start.is_transparent or end.is_transparent):  # which is no colour to slide to, and so cross-fades
            between["inside"] = Colour(*map(_between, start.inside, end.inside, [share] * 3))
        start, end = (replace(side, **between, cycling=0.0) for side in (start, end))
        fade = shot.fade
        mixable = fade.start.seed is fade.end.seed is None and fade.start.density == fade.end.density
        if start == end and (mixable or not fade.share):
            return (self._shading(start, (fade.start, fade.end), fade.share, samples_a_pixel, rotation),)
        first = self._shading(start, (fade.start, fade.start), 0.0, samples_a_pixel, rotation)
        return first, replace(self._shading(end, (fade.end, fade.end), 0.0, samples_a_pixel, rotation), weight=share)

    def _progress(self, leg: int, time: Fraction) -> float:
        """Returns the share of a leg that has passed, which stays 0 during the hold at its start."""
        start = self._scene.keyframes[leg].departure
        return (
            float((time - start) / (self._times[leg + 1] - start))
            if start < time and leg + 1 < len(self._times)
            else 0.0
        )

    def _drift(self, leg: int, time: Fraction) -> float:
        """Returns how many cycles further the palette has moved than at the first keyframe's `cycling`."""
        rate, x = self._colourings[leg].cycling, self._progress(leg, time)
        drift = self._drifts[leg] + (rate - self._colourings[0].cycling) * float(time - self._times[leg])
        if x:  # the integral of a smoothstep is x^3 - x^4 / 2
            seconds = float(self._times[leg + 1] - self._scene.keyframes[leg].departure)
            drift += (self._colourings[leg + 1].cycling - rate) * seconds * x**3 * (1 - x / 2)
        return drift

    def _shading(
        self, colouring: Colouring, palettes: tuple[Palette, Palette], share: float, scale: float, rotation: float
    ) -> Shading:
        colouring = replace(colouring, density=colouring.density * palettes[0].density)
        look, smooth, side = LOOKS[colouring.look], colouring.method in SMOOTH_METHODS, min(self._scene.video.size)
        line_width = _LINE_WIDTH * max(1, side / 720) * scale if colouring.method == "distance" else 0.0
        lamp = None
        if colouring.relief or colouring.pearls or look.texture:
            upwards = -1 if self._scene.flip and look.texture else 1  # in `flat`, the lamp flips with the picture
            degrees = upwards * colouring.lamp + round(rotation / _LAMP_STEP) * _LAMP_STEP
            direction = cmath.rect(1, math.radians(degrees))
            pixel = 2 ** (round(math.log2(scale) * look.reshadings) / look.reshadings) if look.texture else 1.0
            sizes = pixel, pixel / 2 * side / 720
            texture = look.strength * colouring.texture
            lamp = Lamp(direction.real, direction.imag, colouring.relief, look.gloss, texture, *sizes)
        spec = GBufferSpec(
            "smooth" if smooth else colouring.method,
            self._curve_for(colouring) if smooth else None,
            (colouring.cycle, colouring.density) if smooth else (None, 0.0),
            with_slope=bool(lamp or line_width),
            texture=look.texture,
            texture_scale=colouring.texture_scale,
            pearls=bool(colouring.pearls),
            formula=self._formula,
        )
        offset = colouring.offset + (0.0 if colouring.cycle else look.offset)
        return Shading(palettes, share, colouring.inside, spec, offset, line_width, colouring.look, lamp)

    def _curve_for(self, colouring: Colouring) -> Curve:
        if colouring.cycle:
            return straight_curve(colouring.cycle / colouring.density)
        assert self.curve
        return Curve(self.curve.counts, self.curve.cycles * colouring.density)


def _with_its_look(colouring: Colouring) -> Colouring:
    """Fills in the look's own values where the scene leaves them open. A pinned cycle is the same in every look."""
    look = LOOKS[colouring.look]
    return replace(
        colouring,
        relief=colouring.relief or look.relief,
        pearls=not colouring.is_transparent and (look.pearls if colouring.pearls is None else colouring.pearls),
        density=colouring.density * (1.0 if colouring.cycle else look.density),
    )


def _between(start: float, end: float, share: float) -> float:
    return start + (end - start) * share
