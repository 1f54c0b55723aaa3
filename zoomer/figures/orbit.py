"""A point's orbit, drawn over the set."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import numpy as np
from PIL import Image, ImageDraw

from zoomer import job
from zoomer.colour import Frame
from zoomer.common.decimals import ORIGIN, Point
from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.orbit_trace import trace_orbit
from zoomer.common.progress import Monitor
from zoomer.figures.axes import with_axes
from zoomer.film import font_of
from zoomer.palette import Colour, Palette
from zoomer.plan import View
from zoomer.scene import Colouring, Scene, Size, Video, formula_fields, keys

_SIZE = Size(1000, 800)
_FINENESS = 2  # lines are drawn so many times larger, and then reduced
_MOST_DRAWN, _MOST_NUMBERED = 2000, 12  # steps
_MARGIN = 1.12
_WIDEST = 3.5  # from 0; a point beyond that has long escaped, and its line may leave the picture
_SET, _PAPER = Colour.from_bytes(160, 183, 222), Colour(1.0, 1.0, 1.0)
_LINE, _DOT, _ESCAPED, _CIRCLE = (214, 92, 20, 210), (150, 30, 20), (20, 20, 20), (110, 110, 110)


def orbit_picture(
    point: Point, julia: Point | None, limit: int, monitor: Monitor, formula: Formula = QUADRATIC
) -> Frame:
    """The steps up to the escape or the limit, numbered, with axes and the circle |z| = 2."""
    orbit, escaped = [], False
    steps = trace_orbit(ORIGIN, point, formula) if julia is None else trace_orbit(point, julia, formula)
    for step in islice(steps, min(limit, _MOST_DRAWN) + 1):
        orbit.append(complex(step.z))
        if escaped := step.escaped:
            break
    scene = _backdrop(orbit, escaped, julia, formula)
    keyframe = scene.keyframes[0]
    view = View(keyframe.centre, keyframe.zoom_for(_SIZE))
    picture = Image.fromarray(job.render_frame(scene, Fraction(0), job.Settings(), monitor))
    drawing = _drawing(orbit, escaped, view)
    picture.paste(drawing, mask=drawing)
    return with_axes(np.array(picture), view, flip=False)


def _backdrop(orbit: list[complex], escaped: bool, julia: Point | None, formula: Formula) -> Scene:
    """The set in pale colours, in a view that holds the orbit, and the circle too if that is crossed."""
    fields = formula_fields(formula, julia is not None)
    whole = keys.whole_set(**fields, is_julia=julia is not None)
    centre = ORIGIN if escaped else whole.centre
    offsets = [z - complex(centre) for z in orbit]
    reach = max(max(abs(z.real) * _SIZE.height / _SIZE.width, abs(z.imag)) for z in offsets)
    reach = _MARGIN * min(max(reach, 2 if escaped else 1.8 / float(whole.zoom_for(_SIZE))), _WIDEST)
    zoom = Decimal(f"{2 / reach:.3f}")
    keyframe = replace(whole, centre=centre, zoom=zoom, palette=Palette((_PAPER,)), iterations=1000, julia=julia)
    colouring = Colouring(inside=_SET, cycle=1.0, method="distance")
    return Scene((keyframe,), video=Video(_SIZE), colouring=colouring, **fields)


def _drawing(orbit: list[complex], escaped: bool, view: View) -> Image.Image:
    width, height = (_FINENESS * side for side in _SIZE)
    scale, em = float(view.zoom) / 4 * height, 20 * _FINENESS

    def on_page(z: complex) -> tuple[float, float]:
        offset = (z - complex(view.centre)) * scale
        offset /= max(1, abs(offset) / (10 * width))  # Pillow's coordinates are small whole numbers
        return width / 2 + offset.real, height / 2 - offset.imag

    layer = Image.new("RGBA", (width, height))
    draw = ImageDraw.Draw(layer)
    draw.circle(on_page(0j), 2 * scale, outline=_CIRCLE, width=_FINENESS)
    places = [on_page(z) for z in orbit]
    draw.line(places, _LINE, 2 * _FINENESS if len(places) <= 2 * _MOST_NUMBERED else _FINENESS)
    last = len(places) - 1
    for n, place in enumerate(places):
        radius = (5 if n < _MOST_NUMBERED or (escaped and n == last) else 2.5) * _FINENESS
        draw.circle(place, radius, _ESCAPED if escaped and n == last else _DOT)
    numbered: list[complex] = []
    for n in dict.fromkeys([last] * escaped + list(range(min(last + 1, _MOST_NUMBERED)))):
        x, y = places[n]
        if all(abs(complex(x, y) - other) > 1.2 * em for other in numbered):
            numbered.append(complex(x, y))
            corner = x + 0.25 * em, y - 0.3 * em
            draw.text(corner, str(n), _ESCAPED, font_of(em), "ls", stroke_width=em // 10, stroke_fill="white")
    return layer.reduce(_FINENESS)
