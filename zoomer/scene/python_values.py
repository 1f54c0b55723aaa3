"""Scenes from Python: a mapping with a scene's keys, or records that hold any value that a file could."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.stretch import Stretch
from zoomer.palette import Colour, Palette
from zoomer.scene import keys, kinds
from zoomer.scene.changes import check_scene
from zoomer.scene.checks import in_keyframe, require_keyframe_count
from zoomer.scene.document import read_document
from zoomer.scene.paths import names_font_file
from zoomer.scene.reader import parse_scene
from zoomer.scene.records import DEFAULT_SIZES, Colouring, Extent, Keyframe, Scene, Video
from zoomer.scene.soundtrack import rest_of_song
from zoomer.scene.timing import fitted
from zoomer.scene.value_text import value_text


def scene_of_mapping(mapping: Mapping[str, Any], warn: Callable[[str], None] | None = None) -> Scene:
    """Reads it as the text that it stands for. Paths are relative to the working folder."""
    lines = list(_lines(mapping))
    try:
        return parse_scene("\n".join(text for _, text in lines), warn=warn)
    except InputError as error:
        home = lines[min(error.line, len(lines)) - 1][0] if error.line and lines else ""
        raise _within(home, error) from None


def _within(home: str, error: InputError) -> InputError:
    """The error with a part of the mapping in place of a line."""
    key = ".".join(filter(None, dict.fromkeys((home, error.key))))
    return InputError(error.problem, error.remedy, key=key or None)


def completed(scene: Scene) -> Scene:
    """The checked scene, with every value in the type that reading a file gives, and fitted to its length."""
    for key, value, record in (("video", scene.video, Video), ("colouring", scene.colouring, Colouring)):
        if not isinstance(value, record):
            raise InputError(f"is a {type(value).__name__}", f"Use replace(scene.{key}, ...).", key=key)
    if not isinstance(scene.keyframes, tuple | list) or not all(isinstance(key, Keyframe) for key in scene.keyframes):
        raise InputError("needs a list of keyframes", "For mappings, give the scene to load_scene.", key="keyframes")
    require_keyframe_count(len(scene.keyframes))
    known: dict[tuple[str, int], Any] = {}
    video = _read_fields(scene.video, keys.VIDEO, known)
    if video.size is Video().size:  # none was given
        video = replace(video, size=DEFAULT_SIZES[video.projection])
    if video.length == kinds.SOUNDTRACK:
        try:
            video = replace(video, length=rest_of_song(video))
        except InputError as error:
            raise error.at(key="length") from None
    keyframes: list[Keyframe] = []
    for number, keyframe in reversed(list(enumerate(scene.keyframes))):
        try:
            keyframe = _read_fields(keyframe, keys.KEYFRAME, known)
            if keyframe.centre == kinds.NEXT:
                if not keyframes:
                    raise InputError("no later keyframe gives a centre", "Give it one of its own.", key="centre")
                keyframe = replace(keyframe, centre=keyframes[-1].centre)
        except InputError as error:
            raise in_keyframe(error, number, None) from None
        keyframes.append(keyframe)
    colouring = _read_fields(scene.colouring, keys.COLOURING, known)
    top = _read_fields(scene, keys.TOP, known)
    scene = fitted(replace(top, keyframes=tuple(keyframes[::-1]), video=video, colouring=colouring))
    check_scene(scene)
    return scene


def read_value(name: str, kind: kinds.Kind[Any], value: Any) -> Any:
    """What a scene that gave this value for this key would mean."""
    try:
        return kind.read(read_document(f"value: {value_text(value, name)}").children[1])
    except InputError as error:
        raise InputError(error.problem, error.remedy, key=name) from None


def _read_fields(record: Any, table: keys.Table, known: dict[tuple[str, int], Any]) -> Any:
    """`known` keeps what many keyframes share from being read again, and shared."""
    changes = {}
    for name, value in vars(record).items():
        if name in table:
            if (name, id(value)) not in known:
                known[name, id(value)] = _read_field(name, table[name].kind, value, getattr(type(record), name, 0))
            changes[name] = known[name, id(value)]
    return replace(record, **changes)


def _read_field(name: str, kind: kinds.Kind[Any], value: Any, default: Any) -> Any:
    if value is default or isinstance(value, Extent | Palette | Colour | Stretch):  # these are for `check_scene`
        return value
    if name in ("title", "caption") and isinstance(value, str):
        return value
    if kind is kinds.PATH:
        text = os.fsdecode(value) if isinstance(value, str | os.PathLike) else read_value(name, kind, value)
        is_installed_font = name == "font" and not isinstance(value, os.PathLike) and not names_font_file(text)
        return text if is_installed_font else Path(text)
    if name == "colouring" and isinstance(value, tuple) and all(_is_pair(change) for change in value):
        value = dict(value)
    return read_value(name, kind, value)


def _is_pair(change: Any) -> bool:
    return isinstance(change, tuple) and len(change) == 2 and isinstance(change[0], str)


def _lines(mapping: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each line of the text, after the part of the mapping that it comes from."""
    for name, value in mapping.items():
        if name == "keyframes" and isinstance(value, list | tuple):
            yield "", "keyframes:"
            for number, item in enumerate(value):
                try:
                    yield f"keyframes[{number}]", f"- {value_text(item, '')}"
                except InputError as error:
                    raise _within(f"keyframes[{number}]", error) from None
        else:
            yield name if name in keys.SECTIONS else "", f"{value_text(name, '')}: {value_text(value, name)}"
