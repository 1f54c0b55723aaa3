"""Scenes that are made or changed in Python, held to the same limits as those in files."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from zoomer.common.decimals import log2
from zoomer.common.errors import InputError
from zoomer.palette import Palette
from zoomer.scene import keys, kinds, limits, notation
from zoomer.scene.checks import DigitTally, check_rules, in_keyframe, require_keyframe_count
from zoomer.scene.document import Node, read_document
from zoomer.scene.records import Keyframe, LookName, Scene, Video
from zoomer.scene.song_doubts import music_advice
from zoomer.scene.soundtrack import song_video
from zoomer.scene.timing import fitted, loosened
from zoomer.scene.writer import identity, stated_keyframes, stated_settings

_SHORTEST_DIVE = 10  # seconds


def with_overrides(
    scene: Scene,
    *,
    size: str | None = None,
    fps: str | None = None,
    quality: str | None = None,
    look: str | None = None,
    palette: str | None = None,
) -> Scene:
    """The scene with the text of these flags applied."""
    for name, text in {"size": size, "fps": fps, "quality": quality, "look": look, "palette": palette}.items():
        if text is None:
            continue
        try:
            is_list = name == "palette" and text.lstrip().startswith(("[", "{"))
            node = read_document(f"{name}: {text}").children[1] if is_list else Node("text", 0, str(text))
            value = (keys.VIDEO | keys.COLOURING | keys.KEYFRAME)[name].kind.read(node)
            if name == "palette":
                scene = _in_one_palette(scene, value)
            elif name == "look":
                scene = _in_one_look(scene, value)
            else:
                scene = replace(scene, video=replace(scene.video, **{name: value}))
            check_rules(scene)
        except InputError as error:
            raise InputError(error.problem, error.remedy, key=f"--{name}") from None
    return scene


def with_song(scene: Scene, path: Path, warn: Callable[[str], None] | None = None) -> Scene:
    """Returns the scene fitted to a song, as `--soundtrack` does. `warn` hears of what did not fit."""
    scene = fitted(replace(scene, video=song_video(scene.video, path)))
    check_rules(scene)
    if warn:
        for remark in music_advice(scene):
            warn(remark)
    return scene


def opened_with_song(
    opener: Callable[[Callable[[Video], Video]], Scene], source: Path, song: Path, warn: Callable[[str], None]
) -> Scene:
    """Opens a scene with all that `--soundtrack` means. `opener` applies its argument to the scene's settings.

    In a scene file, a `time` is its author's choice, and stays, unless it was in sync with another song. Any other
    `source`, such as a name or a film, cannot be edited, so its keyframes are set free unless they fit the song.
    """
    was_for_another_song = False

    def dress(video: Video) -> Video:
        nonlocal was_for_another_song
        was_for_another_song = bool(video.sync and video.soundtrack and video.soundtrack.name != song.name)
        return song_video(video, song)

    scene = with_song(opener(dress), song)
    is_scene_file = source.suffix.lower() in (".yaml", ".yml")
    if was_for_another_song or not (is_scene_file or scene.duration == scene.video.length):
        scene = loosened(scene)
    return with_song(scene, song, warn)


def _in_one_palette(scene: Scene, palette: Palette) -> Scene:
    if scene.is_cycle_imported:
        scene = replace(scene, colouring=replace(scene.colouring, cycle=None, offset=0.0), is_cycle_imported=False)
    return replace(scene, keyframes=tuple(replace(key, palette=palette) for key in scene.keyframes))


def _in_one_look(scene: Scene, look: LookName) -> Scene:
    keyframes = (
        replace(key, colouring=tuple(change for change in key.colouring if change[0] != "look"))
        for key in scene.keyframes
    )
    return replace(scene, colouring=replace(scene.colouring, look=look), keyframes=tuple(keyframes))


def check_scene(scene: Scene) -> None:
    """Raises an InputError for anything that a scene file could not say."""
    require_keyframe_count(len(scene.keyframes))
    for _, table, fields in stated_settings(scene, None):
        for name, value in fields.items():
            _check_value(name, table[name], value)
    checked = set()
    tally = DigitTally()
    for number, fields in enumerate(stated_keyframes(scene)):
        for name, value in fields.items():
            try:
                if identity(name, value) not in checked and not (name == "julia" and value is None):
                    checked.add(identity(name, value))
                    _check_value(name, keys.KEYFRAME[name], value)
                tally.add(value)
            except InputError as error:
                raise in_keyframe(error.at(key=name), number, None) from None
    check_rules(scene)


def _check_value(name: str, key: keys.Key, value: Any) -> None:
    """A value is sound if it can be written and read back."""
    try:
        for part in (*value[0], *value[1]) if name == "window" else ():  # before any exact sum is tried
            notation.parse_decimal(notation.decimal_text(part))
        same = key.kind.read(read_document(f"{name}: {key.kind.write(value)}").children[1]) == value
    except InputError as error:
        raise InputError(error.problem, error.remedy, key=name) from None
    except (TypeError, ValueError, AttributeError, LookupError, ArithmeticError, StopIteration):
        same = False
    may_hold_file_name = key.kind is kinds.PATH or name in ("title", "caption")  # which need not be Unicode
    if not same and not may_hold_file_name:
        raise InputError(f"this {type(value).__name__} is not a value that it can have", key.meaning, key=name)


def dive_scene(last: Keyframe, **scene_fields: Any) -> Scene:
    """A film from the whole set down to `last`, whose time is replaced. The other arguments are Scene's."""
    scene = Scene((replace(last, time=Fraction(0)),), **scene_fields)
    check_scene(scene)
    first = replace(keys.whole_set(scene.fractal, scene.power, scene.is_julia), palette=last.palette, julia=last.julia)
    doublings = abs(log2(last.zoom_for(scene.video.size)) - log2(first.zoom_for(scene.video.size)))
    speed = 1.5 + doublings / (doublings + 200)  # doublings a second: a long dive goes faster
    longest = math.floor(limits.MOST_FRAMES / scene.video.fps)
    seconds = min(max(_SHORTEST_DIVE, round(doublings / speed)), longest)
    scene = replace(scene, keyframes=(first, replace(last, time=Fraction(seconds))))
    check_rules(scene)
    return scene
