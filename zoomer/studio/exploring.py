"""Requests that look at the set and change nothing: moves, searches and pictures."""

import io
import json
from dataclasses import replace
from fractions import Fraction
from typing import cast, get_args

from PIL import Image

from zoomer.colour import Frame
from zoomer.common.errors import InputError
from zoomer.film import Overlay
from zoomer.job import Settings, render_frame
from zoomer.plan import Shot, View
from zoomer.scene import Keyframe, LookName, Scene, Size, Video, limits, places
from zoomer.scene.notation import fraction_text, point_text
from zoomer.studio import edits, pacing, searches, views
from zoomer.studio.activity import Watched
from zoomer.studio.fields import Fields
from zoomer.studio.orbits import count_at, on_screen, orbit_at
from zoomer.studio.pasting import pasted
from zoomer.studio.pictures import MOST_PIXELS, Finish, flattened
from zoomer.studio.recolouring import with_look
from zoomer.studio.session import Answer, Session
from zoomer.studio.sketches import sketch_of

_LONGEST_SIDE = 4096
_MOST_GLIMPSE_PIXELS = 640 * 480
_MOST_SPEEDS = 4096


def locate(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """A view after a move, a paste or the choice of a place, with its numbers checked and tidied."""
    scene = session.file.scene
    view = _view(fields, scene)
    if "paste" in fields:
        view = pasted(view, fields.text("paste"), scene, monitor.warn)
    if "place" in fields:
        place = places.named(fields.text("place")[:100])
        view = View(place.centre, place.zoom)
    if fields.flag("julia"):
        view = views.julia_view(scene, view.centre)
    return {"view": views.view_texts(view), "warnings": monitor.warnings}


def minibrot(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """As the search for one, but the camera does not turn."""
    start = _view(fields, session.file.scene)
    found = searches.search("minibrot", session.file.scene, start, monitor)
    return {"view": views.view_texts(replace(found.view, rotation=start.rotation)), "name": found.name}


def search(session: Session, fields: Fields, monitor: Watched) -> Answer:
    scene = session.file.scene
    found = searches.search(fields.choice("kind", searches.KINDS), scene, _view(fields, scene), monitor)
    offer = found.film and session.uploads.offer(found.film)
    return {"view": views.view_texts(found.view), "name": found.name, "warnings": monitor.warnings, "offer": offer}


def point(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """The count and the first steps of the orbit, for the point to which a move leads."""
    scene, view = session.file.scene, views.view_from(fields.part("view"))
    pointed, limit = _view(fields, scene), fields.whole("limit", 1, limits.MOST_ITERATIONS)
    count, orbit = count_at(scene, pointed, limit, monitor), orbit_at(scene, pointed, limit, monitor)
    return {
        "point": point_text(pointed.centre),
        "count": count,
        "limit": limit,
        "orbit": [(float(z.re), float(z.im)) for z in orbit],
        "places": [on_screen(z, view, scene.flip) for z in orbit],
    }


def speeds(session: Session, fields: Fields, monitor: Watched) -> Answer:
    found = pacing.speeds_along(session.file.scene, fields.whole("count", 1, _MOST_SPEEDS), monitor)
    return {"speeds": [round(speed, 4) for speed in found]}


def picture(session: Session, fields: Fields, monitor: Watched) -> bytes:
    """The film at a `time`, or any `view`; with a `look`, as it would be in that one.

    An `overlay` adds captions and fades: as in the "film", or so that a "keyframe" shows its caption and is not dark.
    Only the film itself is shown in its projection.
    """
    scene, size = session.file.scene, _size(fields, MOST_PIXELS)
    finish = cast(Finish, fields.choice("finish", get_args(Finish)))
    if "look" in fields:
        scene = with_look(flattened(scene), fields.choice("look", get_args(LookName)))
    if "time" not in fields:
        return _packed(*session.pictures.of_view(scene, _view(fields, scene), size, finish, monitor))
    shot, frame = session.pictures.of_moment(scene, fields.value("time"), size, finish, monitor)
    if "overlay" in fields:
        frame = _overlaid(frame, scene, shot.time, fields.choice("overlay", ("film", "keyframe")) == "keyframe")
    return _packed(shot, frame)


def _overlaid(frame: Frame, scene: Scene, time: Fraction, at_rest: bool) -> Frame:
    times = [key.time for key in scene.keyframes]
    overlay = Overlay(scene)
    return overlay.at_keyframe(frame, times.index(time)) if at_rest and time in times else overlay.in_film(frame, time)


def julia(session: Session, fields: Fields, monitor: Watched) -> bytes:
    """The Julia set of the point to which a move leads."""
    scene = session.file.scene
    view = views.julia_view(scene, _view(fields, scene).centre)
    return _packed(*session.pictures.glimpse(scene, view, _size(fields, _MOST_GLIMPSE_PIXELS), monitor))


def postcard(session: Session, fields: Fields, monitor: Watched) -> bytes:
    """A named `place`, in the colours that the film ends in."""
    scene, place = session.file.scene, places.named(fields.text("place")[:100])
    keyframe = Keyframe(Fraction(0), place.centre, place.zoom, scene.keyframes[-1].palette)
    still = Scene((keyframe,), video=Video(_size(fields, _MOST_GLIMPSE_PIXELS)), colouring=scene.colourings[-1])
    still = replace(still, fractal=place.fractal, flip=place.fractal == "burning-ship")  # masts up
    frame = render_frame(still, keyframe.time, Settings(samples=1), monitor)
    return _packet({}, frame)


def sketch(session: Session, fields: Fields, monitor: Watched) -> bytes:
    """The whole set of a `fractal`, as the film would start if that were chosen."""
    scene = edits.change_formula(session.file.scene, **fields.formula(2)).scene
    return _packet({}, sketch_of(scene, _size(fields, _MOST_GLIMPSE_PIXELS), monitor))


def _view(fields: Fields, scene: Scene) -> View:
    view = views.view_from(fields.part("view"))
    return views.moved(view, fields.part("move"), scene.flip) if "move" in fields else view


def _size(fields: Fields, most_pixels: int) -> Size:
    size = Size(*(fields.whole(side, 1, _LONGEST_SIDE) for side in Size._fields))
    if size.width * size.height > most_pixels:
        raise InputError(f"The picture would have more than the limit of {most_pixels:,} pixels")
    return size


def _packed(shot: Shot, frame: Frame) -> bytes:
    return _packet({"view": views.view_texts(shot.view), "time": fraction_text(shot.time), "limit": shot.limit}, frame)


def _packet(facts: Answer, frame: Frame) -> bytes:
    """A line of JSON, then a JPEG. A deep centre would be too long for a header."""
    packet = io.BytesIO()
    Image.fromarray(frame).save(packet, "JPEG", quality=95, subsampling=0)
    return json.dumps(facts).encode() + b"\n" + packet.getvalue()
