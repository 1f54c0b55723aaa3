"""From a scene's records to short YAML that reads back as an equal scene."""

from collections import Counter
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from zoomer.scene import keys, kinds, limits
from zoomer.scene.paths import file_text
from zoomer.scene.records import Extent, Scene
from zoomer.scene.steps import step_text
from zoomer.scene.timing import pinned, unscaled
from zoomer.scene.wording import Fields, reworded

_LONG = 200  # characters; a longer value is written once, and then by an alias
_LONGEST_STEPS = 80  # characters; a longer list has a line for each step
_IMPORTED_CYCLE = "  # came with the palette below; remove it if you choose another"


def scene_text(scene: Scene, *, folder: str | PathLike[str] | None = None) -> str:
    """The scene as YAML that needs no palette file. Defaults and inherited values are left out.

    Other files, such as the soundtrack, are written relative to `folder`, or without one by their names alone.
    Such a text travels inside a picture or a film, without its song, so it also spells out the times of `sync`.
    """
    scene = pinned(scene) if folder is None else scene
    lines = [f"version: {limits.VERSION}"]
    for section, table, fields in stated_settings(scene, None if folder is None else Path(folder)):
        lines += [f"{section}:"] if section and fields else []
        indent = "  " if section else ""
        for name, value in fields.items():
            remark = _IMPORTED_CYCLE if name == "cycle" and scene.is_cycle_imported else ""
            text = table[name].kind.write(value)
            if name == "fractal" and len(text) > _LONGEST_STEPS:
                lines += ["fractal:", *(f"  - {step_text(step)}" for step in value)]
            else:
                lines.append(f"{indent}{name}: {text}{remark}")
    return "\n".join([*lines, "keyframes:", *_keyframe_lines(written_keyframes(scene)), ""])


def written_keyframes(scene: Scene) -> list[Fields]:
    """What a text says of each keyframe: with `speed`, `duration`, `place` and `next` wherever they still hold."""
    scene = unscaled(scene) if scene.video.length or scene.video.sync else scene
    return [_in_order(fields) for fields in reworded(scene, list(stated_keyframes(scene)))]


def _in_order(fields: Fields) -> Fields:
    return {name: fields[name] for name in keys.KEYFRAME if name in fields}


def stated_settings(scene: Scene, folder: Path | None) -> Iterator[tuple[str, keys.Table, Fields]]:
    """The top level and each section, with the values that differ from the defaults."""
    plain, song = Scene(()), scene.music if scene.video.soundtrack else None
    yield "", keys.TOP, _differences(scene, plain, keys.TOP)
    for section, table in keys.SECTIONS.items():
        fields = _differences(getattr(scene, section), getattr(plain, section), table)
        if folder and song and fields.get("length") == song.length:
            fields["length"] = kinds.SOUNDTRACK
        files = {name: file_text(name, path, folder) for name, path in fields.items() if isinstance(path, Path)}
        yield section, table, fields | files


def stated_keyframes(scene: Scene) -> Iterator[Fields]:
    """For each keyframe, the values that it cannot leave to the one before."""
    before = keys.whole_set(scene.fractal, scene.power, scene.is_julia)
    for number, keyframe in enumerate(scene.keyframes):
        fields = {"time": keyframe.time} | _differences(keyframe, keys.inherited(before), keys.KEYFRAME)
        if number == 0:  # spelt out, as the place to start editing
            fields |= {"centre": keyframe.centre, "zoom": keyframe.zoom}
        if isinstance(fields.get("zoom"), Extent):
            fields.pop("centre", None)
            fields["window"] = keyframe.centre, fields.pop("zoom")
        yield _in_order(fields)
        before = keyframe


def identity(name: str, value: Any) -> tuple[object, ...]:
    """Tells shared values apart without looking at their digits or colours, while the scene lives."""
    return (name, *map(id, value)) if name == "window" else (name, id(value))


def _differences(record: object, usual: object, table: keys.Table) -> Fields:
    pairs = ((name, getattr(record, name), getattr(usual, name)) for name in table if name in vars(record))
    return {name: value for name, value, other in pairs if value is not other and value != other}


def _keyframe_lines(keyframes: list[Fields]) -> Iterator[str]:
    values = {identity(name, value): (name, value) for fields in keyframes for name, value in fields.items()}
    texts = {which: keys.KEYFRAME[name].kind.write(value) for which, (name, value) in values.items()}
    written = [{name: texts[identity(name, value)] for name, value in fields.items()} for fields in keyframes]
    uses = Counter(text for fields in written for text in fields.values())
    anchors: dict[str, str] = {}
    for fields in written:
        for position, (name, text) in enumerate(fields.items()):
            if text in anchors:
                text = f"*{anchors[text]}"
            elif len(text) > _LONG and uses[text] > 1:
                anchors[text] = f"{name}{len(anchors) + 1}"
                text = f"&{anchors[text]} {text}"
            yield f"  {' ' if position else '-'} {name}: {text}"
