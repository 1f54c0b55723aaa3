"""The keys of a mapping in a scene: how they are read, what is said of an unknown one, and their schema."""

import re
from collections.abc import Collection, Mapping
from typing import Any, get_args

from zoomer.common.errors import InputError
from zoomer.common.messages import quoted, suggestion
from zoomer.scene import notation
from zoomer.scene.document import TEXT_KEYS, Node
from zoomer.scene.records import LookName

Schema = dict[str, Any]

OTHER_SPELLINGS = {"center": "centre", "coloring": "colouring", "colors": "colours"}
# What people look for in a scene, and only the command line has.
_FLAGS = {
    **dict.fromkeys(("max_size", "maxsize", "max_file_size", "file_size", "filesize"), "--max-size 25MB"),
    "output": "-o film.mp4",
    "samples": "--samples 16",
    "threads": "--threads 4",
    "frames": "--frames 100:200",
    "cache": "--cache DIR",
    "cluster": "--cluster ADDRESS",
    "exact": "--exact",
}


def entries(node: Node, known: Collection[str], homes: Mapping[str, str] | None = None) -> dict[str, tuple[int, Node]]:
    """The line and value of each key in a mapping, under the key's proper name.

    `homes` says where other keys belong, for one that has strayed here.
    """
    if node.is_empty:
        return {}
    if node.shape != "mapping":
        found = "a list" if node.shape == "list" else quoted(node.text)
        remedy = f"Write key: value, with a space after the colon. The keys are {', '.join(known)}."
        if "look" in known and node.text.lower() in get_args(LookName):
            remedy = f"Write colouring: {{look: {node.text.lower()}}}."
        raise InputError(f"{found} stands where keys belong", remedy, line=node.line)
    given: dict[str, tuple[int, Node]] = {}
    for key, value in node.pairs:
        name = re.sub("[ -]", "_", key.name()) if key.shape == "text" and not key.is_empty else ""
        name = OTHER_SPELLINGS.get(name, name)
        if name not in known:
            raise _unknown_key(key, value, name, known, homes or {}, given)
        if name in given:
            remedy = "Remove one of them" + (", or start a new keyframe with '- '." if "time" in known else ".")
            raise InputError(f"is given twice, first on line {given[name][0]}", remedy, line=key.line, key=name)
        given[name] = key.line, value
    return given


def _unknown_key(
    key: Node,
    value: Node,
    name: str,
    known: Collection[str],
    homes: Mapping[str, str],
    given: dict[str, tuple[int, Node]],
) -> InputError:
    """Returns the error for a key that has no place here, with its likeliest cause. `given` are the keys before it."""
    before, (line, _) = next(reversed(given.items()), ("", (0, None)))
    follows_text = before in TEXT_KEYS and line == key.line  # so both are within braces
    if follows_text and value.is_empty and ":" not in name:
        problem = f"a comma ends the {before} before {quoted(key.text)}"
        return InputError(problem, "Put a text with a comma in quotes.", line=key.line)
    if name[:1].isdigit() and value.is_empty:
        return InputError("a number seems to have a decimal comma", notation.DECIMAL_COMMA, line=key.line)
    if name == "<<":
        remedy = "Merge keys are not read; a keyframe inherits from the one before it anyway."
    elif name == "duration" and "length" in known:
        remedy = "The whole film's is `length`."
    elif name in homes:
        remedy = f"It belongs {homes[name]}; check its indent."
    elif homes and name in _FLAGS:
        remedy = f"It is no key of a scene, but a flag: `zoomer run SCENE {_FLAGS[name]}`."
    elif ":" in name:
        remedy = "Add a space after the colon."
    elif nearest := suggestion(name, known):
        remedy = nearest.strip()
    elif follows_text:
        remedy = "If it is part of a text with a comma, put that text in quotes."
    elif elsewhere := [other for other in homes if suggestion(name, [other])]:
        remedy = f"Did you mean {elsewhere[0]!r}? That belongs {homes[elsewhere[0]]}."
    else:
        remedy = f"Choose from {', '.join(known)}."
    return InputError(f"unknown key {quoted(key.text)}", remedy, line=key.line)


def mapping_schema(properties: Mapping[str, Any]) -> Schema:
    """A mapping with these keys, in either spelling, and no others."""
    others = {
        other: properties[name] | {"doNotSuggest": True}
        for other, name in OTHER_SPELLINGS.items()
        if name in properties
    }
    return {"type": "object", "properties": {**properties, **others}, "additionalProperties": False}
