"""Values of a scene that are valid, but are probably not what was meant."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from zoomer.common.decimals import Point
from zoomer.common.messages import quoted
from zoomer.scene.document import Node
from zoomer.scene.kinds import yaml_text
from zoomer.scene.notation import fraction_text, parse_time, real_text
from zoomer.scene.records import Keyframe

_JUMP = Fraction(1, 3)  # seconds; at the default speed, a leg with less than half a doubling
_DIGITS_SLACK = 3  # decimal places: with so many too few, the place that was meant is hundreds of views away
# "Dive #3" and "We are # 1" read as text. After two spaces, or with a space before a word, # is meant as a comment.
_NO_COMMENT = re.compile(r" ?#(?:[^\s#]| [0-9])| *#[0-9]")
# What a number counts, where a percentage seems to be of something and is not.
_UNITS = {
    "speed": (
        "how many times a second the zoom doubles",
        "Write a number: 0.5 is slow, 1.5 is the usual speed, and 3 is fast.",
    ),
    "rotation": ("degrees", "Write degrees: 360 is a whole turn."),
}


class Doubt(NamedTuple):
    kind: str
    problem: str
    remedy: str


def about_time(text: str, time: Fraction) -> Doubt | None:
    """`time` is what the text has always meant in a keyframe."""
    if text.startswith("+"):
        problem = f"{quoted(text)} counts from the start of the film, as any time does"
        return Doubt("plus", problem, f"To count from the keyframe before, write duration: {text[1:41].strip()}.")
    if parse_time(text) != time:
        problem = f"{quoted(text)} is read as {fraction_text(time)} seconds"
        return Doubt("minutes", problem, "Write minutes and seconds as 1:30 or 1m30s.")
    return None


def about_percentage(key: str, node: Node, value: object) -> Doubt | None:
    """Returns a doubt if a key whose number has a unit was given a percentage."""
    if key not in _UNITS or not isinstance(value, float) or not value or not node.name().endswith("%"):
        return None
    unit, remedy = _UNITS[key]
    problem = f"{quoted(node.word())} is read as {real_text(value)}, and counts {unit}"
    return Doubt(f"{key} in percent", problem, remedy)


def about_comment(node: Node) -> Doubt | None:
    """Returns a doubt if a caption or a title seems to go on after a #, where YAML starts a comment."""
    if not _NO_COMMENT.match(node.comment):
        return None
    kept = f"is only {quoted(node.text)}" if node.text else "is empty"
    whole = (node.text + node.comment).strip()
    remedy = f"To keep it, put the text in quotes{f': {yaml_text(whole)}' if len(whole) <= 60 else '.'}"
    return Doubt(f"comment {node.line}", f"{kept}, since {quoted(node.comment.strip())} is read as a comment", remedy)


def about_leg(before: Keyframe, keyframe: Keyframe) -> Doubt | None:
    """A speed counts only the zoom, and so leaves no time for a turn or a pan where the zoom hardly changes."""
    seconds = keyframe.time - before.departure
    if not keyframe.speed or seconds >= _JUMP:
        return None
    problem = f"is left out, and at the last speed the move to this keyframe takes only {float(seconds):.2g} s"
    return Doubt("jump", problem, "Give this keyframe a duration.")


def missing_digits(centre: Point, zoom: Decimal) -> str:
    """Returns a remark if a centre has far too few digits for its zoom. A whole number, as on an axis, is exact."""
    places = [-int(part.as_tuple().exponent) for part in centre if part != part.to_integral_value()]
    if not places or min(places) > zoom.adjusted() - _DIGITS_SLACK:
        return ""
    return (
        f"The centre has only {min(places):,} decimal places, and this zoom needs about {zoom.adjusted() + 3:,}. "
        "Were digits lost when it was copied?"
    )
