"""Carries a change of a scene into its text, and leaves all else there as it was typed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from zoomer.common.errors import InputError
from zoomer.scene import Scene, keys, kinds, unscaled
from zoomer.scene.editing.spans import Source, Span, Splice
from zoomer.scene.editing.splices import Texts, rearranged, removed, set_section, set_top_values, set_values
from zoomer.scene.editing.statements import Statements
from zoomer.scene.paths import file_text
from zoomer.scene.soundtrack import rest_of_song

_Removals = dict[str | int, list[str]]  # names of keys, by section or by the number of a keyframe


class Change(NamedTuple):
    scene: Scene
    origins: Sequence[int | None]  # for each keyframe, its number before the change; None for a new one
    chosen: int | None = None  # the keyframe that the change was about


def rewritten(text: str, change: Change, parse: Callable[[str], Scene], folder: Path | None = None) -> str:
    """The text of the changed scene, which lies in `folder`. It is read back, so a wrong text is never returned."""
    before = parse(text)
    # Aliases are spelt out only if the change would reach through one, or take its anchor away.
    for prepare in (str, lambda text: Source(text).without_aliases()):
        with suppress(InputError, _AliasedError):
            result = _rewritten(Source(prepare(text)), before, change, folder)
            if parse(result) == change.scene:
                return result
    raise InputError("This change cannot be written into the scene as it is laid out", "Make it in a text editor.")


def song_length(scene: Scene) -> Fraction:
    return rest_of_song(scene.video)


def ends_with_song(scene: Scene) -> bool:
    """Whether the film's length is that of its soundtrack."""
    try:
        return bool(scene.video.length) and scene.video.length == song_length(scene)
    except InputError:
        return False


class _AliasedError(Exception):
    """What is to be changed is written somewhere else."""


def _rewritten(source: Source, before: Scene, change: Change, folder: Path | None) -> str:
    scene, old = unscaled(change.scene), unscaled(before).keyframes
    removals: _Removals = {}
    splices = list(_settings(source, before, scene, folder, removals))
    items = _keyframes(source).children
    order: list[int | Texts] = []
    statements = Statements(scene)
    for keyframe, origin in zip(scene.keyframes, change.origins, strict=True):
        if origin is None:
            order.append(statements.following(keyframe, None, {}).texts)
            continue
        order.append(origin)
        item = items[origin]
        stated = {name: value.target or value for name, (_, value) in (item.target or item).entries.items()}
        texts, renamed, removals[origin], colouring = statements.following(keyframe, old[origin], stated)
        if (item.target and (texts or removals[origin])) or (colouring and _is_aliased(item, "colouring")):
            raise _AliasedError
        splices += set_values(source, item, texts, renamed)
        splices += set_values(source, stated["colouring"], colouring) if colouring else ()
    text = _without(source.spliced(splices), removals)
    if order == list(range(len(items))):
        return text
    source = Source(text)
    return source.spliced([rearranged(source, _keyframes(source), order)])


def _keyframes(source: Source) -> Span:
    return source.root.entries["keyframes"][1]


def _is_aliased(mapping: Span, name: str) -> bool:
    return bool(mapping.target or mapping.entries[name][1].target)


def _without(text: str, removals: _Removals) -> str:
    """One key of each mapping at a time, since the text between two neighbours would be taken twice."""
    while removals := {part: names for part, names in removals.items() if names}:
        source, splices = Source(text), []
        for part, names in removals.items():
            mapping = _keyframes(source).children[part] if isinstance(part, int) else source.root.entries[part][1]
            name = names.pop()
            is_last = isinstance(part, str) and list(mapping.entries) == [name]
            splices.append(removed(source, source.root, str(part)) if is_last else removed(source, mapping, name))
        text = source.spliced(splices)
    return text


def _settings(
    source: Source, before: Scene, after: Scene, folder: Path | None, removals: _Removals
) -> Iterator[Splice]:
    yield from set_top_values(source, _texts(_differing(after, before, keys.TOP), keys.TOP))
    for name, table in keys.SECTIONS.items():
        values = _differing(getattr(after, name), getattr(before, name), table)
        if name == "video":
            if "projection" in values:  # which has another size by default
                values["size"] = after.video.size
            removals[name] = [key for key, value in values.items() if value is None]
            values = {key: value for key, value in values.items() if value is not None}
        values |= {key: file_text(key, path, folder) for key, path in values.items() if isinstance(path, Path)}
        if "length" in values and ends_with_song(after):
            values["length"] = kinds.SOUNDTRACK
        if values:
            yield from set_section(source, name, _texts(values, table))


def _differing(record: object, other: object, table: keys.Table) -> dict[str, object]:
    return {name: getattr(record, name) for name in table if getattr(record, name, None) != getattr(other, name, None)}


def _texts(values: dict[str, object], table: keys.Table) -> Texts:
    return {name: table[name].kind.write(value) for name, value in values.items()}
