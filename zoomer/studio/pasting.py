"""Pasted text to a view: a place as people post it, lines of a keyframe, or a point."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula
from zoomer.common.messages import quoted
from zoomer.exchange import read_place
from zoomer.plan import View
from zoomer.scene import Scene, formula_name, keys, mappings, notation, places, read_document
from zoomer.studio.views import KEYS, VIEW_KEYS

_NAMES = (*keys.KEYFRAME, "center")
_KEY = "|".join(_NAMES)
_KEYFRAME_LINE = re.compile(rf"[ \t-]*+(?:#.*|\{{ *(?:{_KEY}):.*|(?:{_KEY}):(?: *\{{.*|[^:#]*(?:#.*)?))?")
_ANY_KEY = re.compile(r"(?m)(?:^[ \t-]*+|[{,] *+)(\w++) *:")
_MORE_DIGITS = re.compile(r"(?<=[0-9])[ \t\r]*+\n\s*+([0-9]++)")


def pasted(view: View, text: str, scene: Scene, warn: Callable[[str], None]) -> View:
    """What the text leaves out stays."""
    place = None if _is_keyframe(text) else read_place(text)
    if place is None:
        result = _from_keyframe(view, text, scene)
        if digits := _MORE_DIGITS.search(text):  # a scene's numbers may be wrapped
            line = text.count("\n", 0, digits.end()) + 1
            warn(f"In line {line}, {quoted(digits[1])} is read as more digits of the number before it.")
        return result
    if place.formula:
        _require_formula(place.formula, scene)
    for warning in place.warnings:
        warn(warning)
    if place.zoom:  # a whole place, which is not in the Julia set or the stretch that the view happens to have
        view = View(place.centre, place.zoom, view.rotation)
    given = {name: getattr(place, name, None) for name in VIEW_KEYS}
    return replace(view, **{name: value for name, value in given.items() if value is not None})


def _require_formula(formula: Formula, scene: Scene) -> None:
    if formula != replace(scene.formula, mirrored=False):
        problem = f"The pasted place is in another formula, {formula_name(formula)}"
        raise InputError(problem, "Choose that formula first.")


def _is_keyframe(text: str) -> bool:
    """A post may say `Centre:` too, but among other words. Only a keyframe has a Julia constant or a window."""
    names = set(_ANY_KEY.findall(text.lower()))
    if names & {"julia", "window"} and names <= set(_NAMES):
        return True
    return all(map(_KEYFRAME_LINE.fullmatch, text.splitlines()))


def _from_keyframe(view: View, text: str, scene: Scene) -> View:
    node = read_document(re.sub(r"(?m)^[ \t]*+(?:- ++(?=[A-Za-z]{2}|\{))?", "", text))
    readers = {name: KEYS[name].kind.read for name in (*VIEW_KEYS, "window", "place")}
    if node.shape != "mapping":
        return replace(view, centre=node.read(readers["centre"]))
    given = mappings.entries(node, keys.KEYFRAME)
    values: dict[str, Any] = {name: value.read(readers[name]) for name, (_, value) in given.items() if name in readers}
    if "place" in values:
        place = places.named(values.pop("place"))
        _require_formula(place.formula, scene)
        values.setdefault("centre", place.centre)
        values.setdefault("zoom", place.zoom)
    if "window" in values:
        values["centre"], extent = values.pop("window")
        window = replace(scene.keyframes[0], zoom=extent)
        values["zoom"] = notation.checked_zoom(window.zoom_for(scene.video.size))
    if not values:
        raise InputError("The pasted text holds no place", "Paste a point, or lines with centre: and zoom:.")
    return replace(view, **values)
