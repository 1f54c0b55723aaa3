"""Any file that can stand for a scene."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path

from zoomer.common.decimals import EXACT
from zoomer.common.errors import InputError
from zoomer.common.files import read_text
from zoomer.common.messages import quoted
from zoomer.common.progress import Monitor
from zoomer.exchange.formats import LOCATION_ENDINGS, WHAT_OPENS, read_location, refuse_entry
from zoomer.exchange.fractalshades import is_fractalshades, read_fractalshades
from zoomer.exchange.image_comments import picture_comments, png_size
from zoomer.exchange.location import ZOOM_DIGITS, Location
from zoomer.palette import PALETTE_ENDINGS
from zoomer.palette.entries import split_entry
from zoomer.scene import check_scene, dive_scene, formula_fields, keys, limits, parse_scene
from zoomer.scene.records import Keyframe, Scene, Video
from zoomer.video.metadata import embedded_scene, is_picture_or_film

_SCENE_ENDINGS = (".yaml", ".yml")
_PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".exr")
_FILM_ENDINGS = (".mp4", ".m4v", ".mov", ".webm", ".mkv")
_SCENE_SIGN = re.compile(r"""(?im)(?:^[ \t]*+|[{,] *+)["']?keyframes["']?[ \t]*:""")

FOREIGN_ENDINGS = tuple(dict.fromkeys((*LOCATION_ENDINGS, *PALETTE_ENDINGS, *_PICTURE_ENDINGS, *_FILM_ENDINGS)))

Dress = Callable[[Video], Video]


def open_scene(
    path: str | PathLike[str],
    *,
    entry: str | None = None,
    monitor: Monitor | None = None,
    trusted: bool = True,
    dress: Dress = lambda video: video,
) -> Scene:
    """Opens a scene, another program's location, a picture that holds one, or a picture or film made by zoomer.

    A location becomes a paced dive from the whole set. `entry`, or `FILE#ENTRY`, names an entry of a .par or .upr.
    What cannot be carried over is told to `monitor` as a warning. A scene that is inside a picture or a film,
    or that is not `trusted`, may name only files beside it. `dress` changes the scene's `video` before its times are
    worked out.
    """
    file, entry_in_path = split_entry(Path(path))
    warn = (monitor or Monitor()).warn

    def remark(message: str) -> None:
        warn(f"{file}: {message}")

    try:
        found = _open(file, entry or entry_in_path)
        if isinstance(found, str):
            is_own = trusted and file.suffix.lower() not in FOREIGN_ENDINGS and not _is_picture_or_film(file)
            scene = parse_scene(
                found, file=file, folder=file.parent, warn=warn, guest=None if is_own else remark, dress=dress
            )
            return scene if is_own else _without_missing_font(scene, remark)
        scene = _dive(found, found.title or file.stem.removesuffix(".f3"), monitor, dress)
    except InputError as error:
        raise error.at(file=file) from None
    for warning in found.warnings:
        remark(warning)
    return scene


def _without_missing_font(scene: Scene, remark: Callable[[str], None]) -> Scene:
    """Leaves out a font that only the scene's author has installed, so that a film can be made again from itself."""
    if isinstance(name := scene.video.font, str):
        from zoomer.common.fonts import named_font

        if not named_font(name):
            remark(f"The font {quoted(name)} is not installed, so zoomer uses its own.")
            return replace(scene, video=replace(scene.video, font=None))
    return scene


def _open(file: Path, entry: str | None) -> str | Location:
    """The text of a scene, or a location."""
    ending = file.suffix.lower()
    if ending in _PICTURE_ENDINGS + _FILM_ENDINGS or _is_picture_or_film(file):
        refuse_entry(entry)
        return _embedded(file)
    if ending in PALETTE_ENDINGS and ending not in LOCATION_ENDINGS:
        raise InputError("holds colours but no location", f"Use it in a keyframe, as `palette: {file.name}`.")
    text = read_text(file, limits.MOST_BYTES)
    if ending in _SCENE_ENDINGS or (ending not in LOCATION_ENDINGS and _SCENE_SIGN.search(text)):
        refuse_entry(entry)
        return text
    if not text.strip():
        raise InputError("is empty", "Save or fetch it again.")
    if location := read_location(text, file, entry):
        return location
    kind = f"a {ending} file" if ending else "a file"
    raise InputError(f"is {kind} that zoomer cannot open, as it finds no scene or place in it", WHAT_OPENS)


def _is_picture_or_film(file: Path) -> bool:
    with suppress(OSError, ValueError):
        if file.is_file():  # a pipe would lose what is read here
            with file.open("rb") as stream:
                return is_picture_or_film(stream.read(8))
    return False


def _embedded(file: Path) -> str | Location:
    if text := embedded_scene(file):
        return text
    if not _is_picture_or_film(file):
        problem = "is neither a PNG, JPEG, TIFF or EXR picture nor an MP4, MOV, MKV or WebM film"
        raise InputError(problem, "It is damaged, or has the ending of another format.")
    chunks = {}
    for keyword, comment in picture_comments(file):
        if "\nkeyframes:" in comment:  # one of our JPEGs, or a PNG that an editor has saved again
            return comment
        if location := read_location(comment, file):
            return location
        chunks[keyword] = comment
    if is_fractalshades(chunks):
        return read_fractalshades(chunks, png_size(file))
    remedy = "If an editor or a web site has stripped it, use the original file."
    raise InputError("holds no scene or location that zoomer can read", remedy)


def _dive(location: Location, title: str, monitor: Monitor | None, dress: Dress) -> Scene:
    scene = dive_scene(
        _keyframe(Fraction(0), location),
        title="".join(filter(str.isprintable, title))[: limits.MOST_TITLE].strip(),
        video=Video(size=location.size),
        colouring=location.colouring
        if location.palette or location.colouring.look != "flat"
        else keys.FINISHED_COLOURING,
        flip=location.flip,
        is_cycle_imported=location.colouring.cycle is not None,
        **formula_fields(location.formula, location.julia is not None),
    )
    if not location.route:
        from zoomer.find import paced  # here, since a scene's own file needs neither gmpy2 nor numpy

        return paced(replace(scene, video=dress(scene.video)), monitor)
    scene = replace(scene, keyframes=tuple(_keyframe(*stop) for stop in location.route))
    check_scene(scene)
    return scene


def _keyframe(time: Fraction, location: Location) -> Keyframe:
    width, height = location.size
    zoom = location.zoom
    if width < height:  # our zoom measures the shorter side
        zoom = ZOOM_DIGITS.divide(EXACT.multiply(zoom, height), width)
    return Keyframe(
        time=time,
        centre=location.centre,
        zoom=zoom,
        palette=location.palette or keys.FINISHED_PALETTE,
        iterations=location.iterations,
        rotation=location.rotation + 0.0,  # never -0.0
        julia=location.julia,
        stretch=location.stretch,
    )
