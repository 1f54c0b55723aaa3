"""Requests that write a film, and that say beforehand what it will cost."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from zoomer.common.errors import InputError
from zoomer.job import estimate_film
from zoomer.scene import Scene, Size, size_for
from zoomer.studio.activity import Watched
from zoomer.studio.choices import FORMATS
from zoomer.studio.fields import Fields
from zoomer.studio.filming import Filming
from zoomer.studio.overwriting import ConflictError, draft_path, free_name, stamp_of
from zoomer.studio.session import Answer, Session
from zoomer.video import Output, likely_size, output_for

_DRAFT_SIDE = 360  # the shorter one
_USUAL_CODECS: dict[str, Any] = {".webm": "vp9", ".mov": "prores"}


def render(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """Starts the film in a `format` and within a `maxSize`, or as a `draft` in a file of its own.

    A file that this film's renders did not make is kept, unless the request says to `replace` it or to make a `copy`.
    """
    with session.lock:
        latest, replaceable = session.filming, session.file.destination.films
        if latest and latest.state == "running":
            raise InputError("A film is being rendered already", "Wait for it, or cancel it.")
        scene, path = _film(session, fields)
        path = free_name(path) if fields.flag("copy") else path
        found = stamp_of(path)
        if found not in (None, replaceable.get(path)) and not fields.flag("replace"):
            raise ConflictError(f"{path} exists already")
        output = _output(scene, path, fields)
        replaceable[path] = found
        session.filming = Filming(scene, output, latest.number + 1 if latest else 1, replaceable)
        return session.filming.status


def cancel(session: Session, _: Fields, monitor: Watched) -> Answer:
    if session.filming:
        session.filming.cancel()
    return {}


def estimate(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """The likely seconds and bytes of what `render` would make of the same fields."""
    scene, path = _film(session, fields)
    most = _output(
        scene, session.uploads.scratch / path.name, fields
    ).encoding.max_size  # it refuses what `render` would
    codec = scene.video.codec or _USUAL_CODECS.get(path.suffix)
    size = min(likely_size(replace(scene, video=replace(scene.video, codec=codec))), most or math.inf)
    film = session.pictures.film(scene, monitor)
    return {"seconds": estimate_film(film, monitor, path.suffix), "bytes": None if path.suffix == ".gif" else size}


def _film(session: Session, fields: Fields) -> tuple[Scene, Path]:
    scene = session.file.scene
    if not scene.duration:
        raise InputError("A film needs two keyframes", "Zoom in somewhere, and choose Add keyframe here.")
    if fields.flag("draft"):
        scene = _draft_of(scene)
        return scene, draft_path(session.film_path(session.file.path, scene))
    path = session.film_path(session.file.path, scene)
    return scene, path.with_suffix("." + fields.choice("format", FORMATS)) if "format" in fields else path


def _output(scene: Scene, path: Path, fields: Fields) -> Output:
    try:
        return output_for(scene, str(path), max_size=fields.text("maxSize") if "maxSize" in fields else None)
    except InputError as error:
        raise InputError(error.problem, error.remedy, key="Size limit") if error.key == "max_size" else error from None


def _draft_of(scene: Scene) -> Scene:
    scale = min(_DRAFT_SIDE / min(scene.video.size), 1)
    size = Size(*(2 * round(scale * side / 2) for side in scene.video.size))
    size = size_for(scene.video.projection, size)
    return replace(scene, video=replace(scene.video, size=size, quality="draft", codec=None, bits=8, motion_blur=0.0))
