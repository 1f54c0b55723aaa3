"""Requests that bring something new into the studio: a file, a named place or a bundled scene."""

import base64
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from zoomer.common.errors import InputError
from zoomer.common.files import read_text
from zoomer.exchange import open_scene
from zoomer.find import place_scene
from zoomer.palette import PALETTE_ENDINGS, read_entries, read_palette
from zoomer.scene import Scene, bundled, keys, limits, parse_scene, places, song_of
from zoomer.studio import views
from zoomer.studio.activity import Watched
from zoomer.studio.description import describe_scene
from zoomer.studio.fields import Fields
from zoomer.studio.fonts import FONT_ENDINGS, read_font
from zoomer.studio.scene_file import SCENE_ENDINGS, UNTITLED, SceneFile, blank_scene, new_file
from zoomer.studio.session import Answer, Session
from zoomer.studio.songs import PEAKS_A_SECOND, SONG_ENDINGS, require_song
from zoomer.studio.uploads import Uploads

_COLLECTIONS = (".par", ".upr", ".ugr")


class Opened(NamedTuple):
    """A scene that waits to become the studio's."""

    name: str
    scene: Scene
    text: str | None = None  # as it was typed, if that names no file


def upload(session: Session, file: Path, entry: str | None, monitor: Watched) -> Answer:
    """Reads a file that has arrived, and offers it as a song, a font, a palette or a scene. It changes nothing yet.

    Of a file with several entries it only lists the names, until one is chosen.
    """
    offer, ending = session.uploads.offer, file.suffix.lower()
    try:
        if ending in SONG_ENDINGS:
            require_song(file, monitor)
            return {"kind": "song", "offer": offer(file)}
        if ending in FONT_ENDINGS:
            return {"kind": "font", "offer": offer(read_font(file))}
        if entry is None and len(names := _entry_names(file)) > 1:
            return {"kind": "entries", "entries": names}
        if ending in PALETTE_ENDINGS:
            return {"kind": "palette", "offer": offer(read_palette(file, entry))}
        opened = _read_scene(file, entry, monitor)
    except InputError as error:
        file.unlink(missing_ok=True)  # so that no later scene can name what was refused
        raise InputError(_without_folder(str(error), file)) from None
    file.unlink(missing_ok=True)
    scene = opened.scene
    return {
        "kind": "scene",
        "offer": offer(opened),
        "fractal": keys.TOP["fractal"].kind.write(views.plane_fractal(scene)),
        "power": scene.power,
        "hasSameFormula": scene.formula == session.file.scene.formula,
        "view": views.view_texts(views.view_of(scene.keyframes[-1], scene)),
        "warnings": [_without_folder(warning, file) for warning in monitor.warnings],
    }


def _entry_names(file: Path) -> list[str]:
    entries = read_entries(read_text(file, limits.MOST_BYTES)) if file.suffix.lower() in _COLLECTIONS else []
    names = (entry.name for entry in entries if entry.closed and not re.match("(?i)comment$|frm:", entry.name))
    return list(dict.fromkeys(filter(None, names)))


def _read_scene(file: Path, entry: str | None, monitor: Watched) -> Opened:
    scene = open_scene(file, entry=entry, monitor=monitor, trusted=False)
    # Every file that the text names gets a warning. In the scene's own folder such a name would be trusted.
    is_plain = file.suffix.lower() in SCENE_ENDINGS and not monitor.warnings
    return Opened(file.stem, scene, read_text(file, limits.MOST_BYTES) if is_plain else None)


def _without_folder(message: str, file: Path) -> str:
    return message.replace(str(file.with_name("_"))[:-1], "")


def open_(session: Session, fields: Fields, monitor: Watched) -> Answer:
    """Starts a new scene in the current folder, from an `offer`, a bundled `scene` or a named `place`.

    A `blank` one starts from the whole set, beside the present scene.
    """
    if fields.flag("blank"):
        path = session.unused_name(session.file.path.with_name(UNTITLED.name))
        return _go_over(session, SceneFile(path, blank_scene()))
    name, scene, text = _chosen(session, fields, monitor)
    file = new_file(name, _with_own_files(scene, session.uploads), text)
    if "scene" in fields:
        file.opens_at = 0
    return _go_over(session, file)


def _with_own_files(scene: Scene, uploads: Uploads) -> Scene:
    """Copies the song and the font that came with a scene into the current folder. It can keep no other upload."""
    kept = {
        key: uploads.keep(path, Path()) if path.suffix.lower() in endings else None
        for key, endings in (("soundtrack", SONG_ENDINGS), ("font", FONT_ENDINGS), ("beats", ()))
        if isinstance(path := getattr(scene.video, key), Path)
    }
    return replace(scene, video=replace(scene.video, **kept))  # type: ignore[arg-type]


def _go_over(session: Session, file: SceneFile) -> Answer:
    with session.changing():
        session.go_over_to(file)
        return describe_scene(file)


def _chosen(session: Session, fields: Fields, monitor: Watched) -> Opened:
    if "scene" in fields:
        name = fields.choice("scene", bundled.names())
        return Opened(name, parse_scene(bundled.text(name)), bundled.text(name))
    if "place" in fields:
        place = places.named(fields.text("place")[:100])
        return Opened(place.name.replace(" ", "_"), place_scene(place, monitor))
    return session.uploads.offered(fields, Opened)


def waveform(session: Session, _: Fields, monitor: Watched) -> Answer:
    song = session.file.scene.video.soundtrack
    if song is None:
        raise InputError("The film has no song")
    return {"rate": PEAKS_A_SECOND, "peaks": base64.b64encode(session.player.peaks_of(song, monitor)).decode()}


def beats(session: Session, _: Fields, monitor: Watched) -> Answer:
    """Lists the song's beats in the film's time, with its tempo and a remark if it is hard to follow."""
    song = song_of(session.file.scene.video)
    changes = {change.time for change in song.changes}
    listed = [
        {"seconds": time, "strength": round(strength, 2), "startsSection": time in changes}
        for time, strength in zip(song.beats, song.strengths, strict=True)
    ]
    return {"beats": listed, "tempo": song.tempo, "remark": song.remark}
