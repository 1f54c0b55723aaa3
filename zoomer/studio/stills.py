"""Requests about a single picture: how it is framed at a size, and writing it."""

import threading
from dataclasses import replace
from fractions import Fraction

from zoomer.figures import picture_of
from zoomer.job import Settings
from zoomer.plan import CameraPath
from zoomer.scene import Scene, has_shape, keys, scene_text
from zoomer.studio import edits, views
from zoomer.studio.activity import Watched
from zoomer.studio.fields import Fields
from zoomer.studio.overwriting import free_name
from zoomer.studio.session import Answer, Session
from zoomer.video import check_picture_path, picture_dtype, write_picture

# Keeps two pictures from taking one name. The session's lock would hold up edits while a poster is compressed.
_WRITING = threading.Lock()


def framing(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """Says what `still` would show for the same fields: its pixels, its paper, its projection and its view.

    The view differs from the film's only where a `window` is fitted to another shape.
    """
    scene, time = _pictured(session.file.scene, fields)
    size = scene.video.size
    return {
        **size._asdict(),
        "paper": size.paper,
        "pixelsPerInch": size.pixels_per_inch,
        "projection": scene.video.projection,
        "view": views.view_texts(CameraPath(scene).view(time)),
    }


def still(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """Writes the film at a `time`, or any `view`, as a new PNG of a `size`."""
    wanted = session.film_path(session.file.path, session.file.scene).with_suffix(".png")
    scene, time = _pictured(session.file.scene, fields)
    check_picture_path(free_name(wanted), scene.video.size)
    posed = any(key.time == time for key in scene.keyframes)
    frame = picture_of(scene, time, Settings(), monitor, posed=posed, dtype=picture_dtype(wanted, scene.video.bits))
    with _WRITING:
        path = free_name(wanted)
        write_picture(path, frame, scene_text(scene), is_sphere=scene.video.projection == "sphere")
        session.still = path
    return {"file": str(path), "name": path.name}


def _pictured(scene: Scene, fields: Fields) -> tuple[Scene, Fraction]:
    """Returns the picture's scene and its moment. Only a moment of the film, in the film's shape, is projected."""
    size, projection = fields.value("size", keys.VIDEO), scene.video.projection
    if "time" not in fields or not has_shape(projection, size):
        projection = "flat"
    if "time" in fields:
        time = min(fields.value("time"), scene.duration)
    else:
        scene = edits.add_keyframe(scene, views.view_from(fields.part("view"))).scene
        time = scene.duration
    return replace(scene, video=replace(scene.video, size=size, projection=projection, motion_blur=0.0)), time
