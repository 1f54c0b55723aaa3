"""Any ordinary Python value as the YAML that a scene would have for it."""

import numbers
import os
from collections.abc import Callable, Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.formulas import Step
from zoomer.palette import Colour, Palette
from zoomer.scene import kinds, limits, notation
from zoomer.scene.palettes import palette_text
from zoomer.scene.records import ListedStep
from zoomer.scene.steps import step_text

_AUTO = ("iterations", "cycle", "pearls")  # where None means auto
_RATIONAL = ("time", "duration", "hold", "length", "fade", "fps")  # these take any fraction exactly


def value_text(value: Any, key: object, depth: int = 0) -> str:
    """A value as one line of YAML."""
    if depth > limits.MOST_NESTING:
        raise InputError(f"is nested deeper than the limit of {limits.MOST_NESTING}", "Does it hold itself?")
    if isinstance(value, Palette):
        return palette_text(value)
    if isinstance(value, Colour):
        return kinds.INSIDE.write(value)
    if isinstance(value, ListedStep | Step):
        return step_text(value)
    if hasattr(value, "tolist"):  # numpy's arrays and numbers
        value = value.tolist()
    if key in ("palette", "inside"):
        value = _with_colours(value, depth)
    if isinstance(value, Mapping):
        pairs = (
            f"{value_text(name, '', depth + 1)}: {value_text(item, name, depth + 1)}" for name, item in value.items()
        )
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        value = value.real, value.imag
    if isinstance(value, list | tuple):
        parts = [value_text(part, "", depth + 1) for part in value]
        if key == "size" and all(isinstance(side, numbers.Real) for side in value):
            return kinds.yaml_text("x".join(map(str, value)))
        return f"[{', '.join(parts)}]"
    if value is None:
        return "auto" if key in _AUTO else '""' if key == "title" else "null"
    return kinds.yaml_text(_word(value, key))


def _with_colours(value: Any, depth: int) -> Any:
    """With each (red, green, blue) as a colour's text: from 0 to 1 as in matplotlib, or to 255 if any is above 1."""
    triples: list[Any] = []

    def mapped(part: Any, change: Callable[[Any], Any], depth: int) -> Any:
        part = part.tolist() if hasattr(part, "tolist") else part
        if depth > limits.MOST_NESTING or isinstance(part, Colour) or not isinstance(part, Mapping | list | tuple):
            return part
        if isinstance(part, Mapping):
            return {name: mapped(item, change, depth + 1) for name, item in part.items()}
        if len(part) in (3, 4) and all(isinstance(number, numbers.Real) for number in part):
            return change(part[:3])  # a fourth is matplotlib's alpha
        return [mapped(item, change, depth + 1) for item in part]

    mapped(value, triples.append, depth)
    scale = 1 if any(number > 1 for triple in triples for number in triple) else 255
    return mapped(value, lambda triple: f"rgb({', '.join(f'{scale * float(number):.6f}' for number in triple)})", depth)


def _word(value: Any, key: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta):
        value = Fraction(value // timedelta(microseconds=1), 10**6)
    if isinstance(value, numbers.Integral):
        return str(Decimal(int(value)))  # str itself refuses more than 4,300 digits
    if isinstance(value, Fraction):
        exact = notation.fps_text(value) if key == "fps" else notation.fraction_text(value)
        return exact if "/" not in exact or key in _RATIONAL else repr(float(value))
    if isinstance(value, Decimal | numbers.Real):
        return str(value)
    problem = f"this {type(value).__name__} is no value of a scene"
    raise InputError(problem, "Use numbers, text, lists and mappings.", key=str(key) or None)
