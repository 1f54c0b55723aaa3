"""From a scene's text to its records."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.files import read_text
from zoomer.scene import keys, limits
from zoomer.scene.checks import DigitTally, check_rules, require_keyframe_count
from zoomer.scene.document import Node, read_document
from zoomer.scene.doubts import Doubt, about_comment, about_leg, about_percentage, about_time
from zoomer.scene.keyframes import KeyframeBuilder
from zoomer.scene.kinds import SOUNDTRACK
from zoomer.scene.mappings import entries
from zoomer.scene.palettes import PaletteReader
from zoomer.scene.paths import Folder
from zoomer.scene.records import DEFAULT_SIZES, Colouring, Scene, Video
from zoomer.scene.song_doubts import music_doubts
from zoomer.scene.soundtrack import rest_of_song
from zoomer.scene.timing import fitted

_Readers = Mapping[str, Callable[[Node], Any]]

_TOP_KEYS = (*keys.TOP, *keys.SECTIONS, "keyframes")
_HOMES = (
    dict.fromkeys(keys.KEYFRAME, "in a keyframe")
    | dict.fromkeys(_TOP_KEYS, "at the left margin")
    | {name: f"below {section}:" for section, table in keys.SECTIONS.items() for name in table}
)


def load_scene(path: str | PathLike[str], warn: Callable[[str], None] | None = None) -> Scene:
    """Reads a scene file. Anything wrong with it raises an InputError that names the line and the key."""
    return parse_scene(read_text(Path(path), limits.MOST_BYTES), file=path, folder=Path(path).parent, warn=warn)


def parse_scene(
    text: str,
    *,
    file: str | PathLike[str] | None = None,
    folder: str | PathLike[str] | None = None,
    warn: Callable[[str], None] | None = None,
    guest: Callable[[str], None] | None = None,
    dress: Callable[[Video], Video] | None = None,
) -> Scene:
    """Reads a scene's text. `file` is only for messages; paths in the scene are relative to `folder`.

    For somebody else's text, give `guest`: it may then name only files in `folder`, and `guest` hears of each.
    `dress` may change the settings before the keyframes are timed, as `--soundtrack` does. If so, remarks on the
    song are left to the caller.
    """
    reader = _SceneReader(Folder(None if folder is None else Path(folder), guest), dress)
    try:
        scene = read_document(text).read(reader.scene)
    except InputError as error:
        raise error.at(file=file) from None
    if warn:
        for doubt in reader.doubts.values():
            warn(str(doubt.at(file=file)))
    return scene


def line_of_setting(path: Path, key: str) -> int | None:
    """Finds the line of a key such as video.size in a scene file, for an error that shows only after reading."""
    section, _, name = key.partition(".")
    try:
        sections = entries(read_document(read_text(path, limits.MOST_BYTES)), _TOP_KEYS)
        return entries(sections[section][1], keys.SECTIONS[section])[name][0]
    except (InputError, KeyError):
        return None


def _readers(table: keys.Table) -> dict[str, Callable[[Node], Any]]:
    return {name: key.kind.read for name, key in table.items()}


class _SceneReader:
    def __init__(self, folder: Folder, dress: Callable[[Video], Video] | None) -> None:
        self._dress, self._is_dressed = dress, False
        self._video_readers = _readers(keys.VIDEO) | {
            "soundtrack": lambda node: folder.soundtrack(node.word()),
            "beats": lambda node: folder.beats(node.word()),
            "font": lambda node: folder.font(node.word()),
        }
        self._keyframe_readers = _readers(keys.KEYFRAME) | {"palette": PaletteReader(folder).read}
        self._tally = DigitTally()
        self.doubts: dict[str, InputError] = {}  # the first of each kind stands for all
        self._lines: dict[int | str, dict[str, int]] = {}

    def scene(self, root: Node) -> Scene:
        # A later version may have keys that are unknown here, so it is refused first.
        for key, value in root.pairs if root.shape == "mapping" else ():
            if key.text.lower() == "version":
                _value("version", key.line, value, keys.TOP["version"].kind.read)
        sections: _Readers = {
            "video": lambda node: self._fields("video", node, self._video_readers),
            "colouring": lambda node: Colouring(**self._fields("colouring", node, _readers(keys.COLOURING))),
            "keyframes": _keyframe_nodes,
        }
        fields = self._fields("top", root, {**_readers(keys.TOP), **sections})
        fields.pop("version", None)
        nodes = fields.pop("keyframes", [])
        require_keyframe_count(len(nodes))
        stated = [self._stated(number, node) for number, node in enumerate(nodes)]
        fields["video"] = self._video(fields.get("video", {}))
        settings = Scene((), **fields)
        builder, keyframes = KeyframeBuilder(settings, stated), []
        for number in range(len(stated)):
            try:
                keyframes.append(builder.build(number))
            except InputError as error:
                raise error.at(line=self._line_of(number, error.key or "")) from None
        for number in range(1, len(stated)):
            if "speed" not in stated[number]:
                self._doubt(number, about_leg(*keyframes[number - 1 : number + 1]))
        try:
            scene = fitted(replace(settings, keyframes=tuple(keyframes)))
        except InputError as error:
            raise error.at(line=self._line_of("video", error.key or "")) from None
        check_rules(scene, self._line_of)
        for number, doubt in enumerate(() if self._is_dressed else music_doubts(scene)):
            self.doubts[f"music {number}"] = doubt.at(line=self._lines.get("video", {}).get(doubt.key or ""))
        return scene

    def _doubt(self, part: int | str, doubt: Doubt | None, key: str = "time") -> None:
        if doubt:
            line = self._line_of(part, key)
            self.doubts.setdefault(doubt.kind, InputError(doubt.problem, doubt.remedy, line=line, key=key))

    def _line_of(self, part: int | str, key: str) -> int | None:
        lines = self._lines.get(part, {})  # `--soundtrack` sets keys of a section that the text may lack
        return lines.get(key, lines.get(""))

    def _video(self, fields: dict[str, Any]) -> Video:
        is_left_out = "soundtrack" in fields and not fields["soundtrack"]  # a guest's song that is missing
        ends_with_song = fields.get("length") == SOUNDTRACK
        fields = {"size": DEFAULT_SIZES[fields.get("projection", "flat")]} | fields
        video = Video(**fields | {"length": None} if ends_with_song else fields)
        if self._dress and (dressed := self._dress(video)) is not video:
            self._is_dressed = True
            return dressed
        if is_left_out or not (ends_with_song or (video.soundtrack and video.soundtrack_start)):
            return video
        try:
            rest = rest_of_song(video)
        except InputError as error:
            key = error.key or ("length" if ends_with_song else "soundtrack")
            raise error.at(line=self._line_of("video", key), key=key) from None
        return replace(video, length=rest) if ends_with_song else video

    def _stated(self, number: int, node: Node) -> dict[str, Any]:
        if node.is_empty:
            raise InputError("a keyframe is empty", "Fill it in, or remove its dash.", line=node.line, key="keyframes")
        fields = self._fields(number, node, self._keyframe_readers)
        for name, value in fields.items():
            try:
                self._tally.add(value)
            except InputError as error:
                raise error.at(line=self._lines[number][name], key=name) from None
        if number and "time" in fields:
            self._doubt(number, about_time(entries(node, fields)["time"][1].word(), fields["time"]))
        return fields

    def _fields(self, part: int | str, node: Node, readers: _Readers) -> dict[str, Any]:
        given = entries(node, readers, _HOMES)
        self._lines[part] = {"": node.line} | {name: line for name, (line, _) in given.items()}
        fields = {name: _value(name, line, value, readers[name]) for name, (line, value) in given.items()}
        for name, (_, value) in given.items():
            self._doubt(part, about_comment(value) or about_percentage(name, value, fields[name]), name)
        return fields


def _value(name: str, line: int, node: Node, reader: Callable[[Node], Any]) -> Any:
    try:
        return node.read(reader)
    except InputError as error:
        raise error.at(line=line, key=name) from None


def _keyframe_nodes(node: Node) -> list[Node]:
    if node.shape != "list" and not node.is_empty:
        raise InputError("needs a list", "Start each keyframe with a dash and a space, as in '- time: 0'.")
    require_keyframe_count(len(node.children))
    return node.children
