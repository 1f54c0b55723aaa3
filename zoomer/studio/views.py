"""Views as the page names and moves them. The page holds their digits only as text."""

import math
from dataclasses import fields as record_fields
from dataclasses import replace
from decimal import Decimal

from zoomer.common.decimals import EXACT, ORIGIN, ROUGH, Point, context, exp2
from zoomer.common.stretch import Stretch
from zoomer.plan import View, displaced, shorter_side, turn
from zoomer.scene import Keyframe, Scene, SceneFractal, keys, kinds, limits, notation
from zoomer.studio.fields import Fields

VIEW_KEYS = tuple(field.name for field in record_fields(View))
KEYS = keys.KEYFRAME | {"centre": keys.Key(kinds.point(limits.MOST_CENTRE), "A view's centre is never `next`.")}

_ZOOM_DIGITS = context(6)
_CENTRE_PLACES = 7  # below the view's shorter side: a thousandth of a pixel at 4k
_FARTHEST_MOVE = 1e6  # view sides
_MOST_DOUBLINGS = 500


def view_from(fields: Fields) -> View:
    return View(
        **{name: fields.value(name, KEYS) for name in VIEW_KEYS if name in ("centre", "zoom") or name in fields}
    )


def view_texts(view: View) -> dict[str, str]:
    """Without a Julia constant or a stretch that it does not have."""
    values = {name: getattr(view, name) for name in VIEW_KEYS}
    if view.stretch.ratio == 1:
        del values["stretch"]
    return {name: keys.KEYFRAME[name].kind.write(value) for name, value in values.items() if value is not None}


def view_of(keyframe: Keyframe, scene: Scene) -> View:
    values = {name: getattr(keyframe, name) for name in VIEW_KEYS}
    return replace(View(**values), zoom=keyframe.zoom_for(scene.video.size))


def moved(view: View, move: Fields, flip: bool) -> View:
    """The view after a gesture, whose directions are the screen's.

    `x` and `y` (up) give the new middle in shorter sides of the old view, `doublings` zooms in, and `degrees`
    turns the camera anticlockwise.
    """
    mirror = -1 if flip else 1
    zoom = view.zoom
    if doublings := move.real("doublings", _MOST_DOUBLINGS):
        zoom = min(max(_ZOOM_DIGITS.multiply(zoom, exp2(doublings)), limits.LEAST_ZOOM), limits.MOST_ZOOM)
    rotation = view.rotation
    if degrees := move.real("degrees", limits.MOST_ROTATION):
        rotation = min(max(round(rotation + mirror * degrees, 2) + 0.0, -limits.MOST_ROTATION), limits.MOST_ROTATION)
    centre = view.centre
    if offset := complex(move.real("x", _FARTHEST_MOVE), mirror * move.real("y", _FARTHEST_MOVE)):
        step = view.stretch.applied(offset * turn(view.rotation))
        centre = _rounded(displaced(centre, step, shorter_side(view.zoom)), zoom, view.stretch)
    return replace(view, centre=notation.checked_point(centre, limits.MOST_CENTRE), zoom=zoom, rotation=rotation)


def tidied(view: View) -> View:
    """A view from between keyframes, without the digits that no pixel shows."""
    centre, zoom = _rounded(view.centre, view.zoom, view.stretch), _ZOOM_DIGITS.plus(view.zoom)
    return replace(view, centre=centre, zoom=zoom, rotation=round(view.rotation, 2), stretch=view.stretch.rounded())


def julia_view(scene: Scene, point: Point) -> View:
    """The whole Julia set that belongs to a point of the scene's set."""
    whole = keys.whole_set(plane_fractal(scene), scene.power, is_julia=True)
    return replace(view_of(whole, scene), julia=notation.checked_point(as_c(scene, point), limits.MOST_JULIA))


def plane_fractal(scene: Scene) -> SceneFractal:
    """The formula whose points are the constants of the scene's Julia sets, or the scene's own."""
    return "mandelbrot" if scene.fractal == "julia" else scene.fractal


def as_c(scene: Scene, point: Point) -> Point:
    """Between the scene's plane and that of z^2 + c, either way."""
    return ORIGIN.minus(point) if scene.fractal == "mandelbrot-minus" else point


def _rounded(point: Point, zoom: Decimal, stretch: Stretch) -> Point:
    places = _CENTRE_PLACES + round(abs(math.log10(stretch.ratio)) / 2)
    last_place = Decimal((0, (1,), ROUGH.divide(4, zoom).adjusted() - places))
    return Point(*(EXACT.plus(EXACT.quantize(part, last_place)) for part in point))
