"""Fraktaler 3's .f3.toml. It leaves out every key that has its default value."""

import math
import re
import tomllib
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula
from zoomer.common.messages import CUT_SHORT
from zoomer.exchange.fraktaler_formulas import formula_block, read_blocks, value_text
from zoomer.exchange.location import Location, Settings
from zoomer.palette.kalles import Field
from zoomer.scene.notation import decimal_text, parse_whole, parse_zoom
from zoomer.scene.records import Size

_SIGNS = re.compile(r"""(?im)^[ \t]*(program[ \t]*=[ \t]*["']fraktaler|location(\.\w+)?[ \t]*=|\[location\])""")
_FORMULA_START = re.compile(r"(?i)[\s[]*formula\s*[].=]")
_SHALLOW_DIGITS = 30  # the program writes only as many digits as the zoom needs


def is_f3(text: str) -> bool:
    return bool(_SIGNS.search(text))


def read_f3(text: str) -> Location:
    document = _parse_toml(text)
    settings = _settings(document, text)
    formula = _formula(document, text)
    if not is_f3(text) and "bailout.iterations" not in settings:
        raise InputError("holds no location", "Is it a file from Fraktaler 3 or rust-fractal, and is it whole?")
    if "location.zoom" not in settings and len(settings.text("location.real")) > _SHALLOW_DIGITS:
        raise InputError("has the centre of a deep view, but no location.zoom", CUT_SHORT)
    flip = settings.switch("transform.reflect")
    location = Location(
        centre=settings.centre("location.real", "location.imag"),
        zoom=settings.read("location.zoom", parse_zoom, "1"),
        iterations=settings.read("bailout.iterations", parse_whole, "1024"),
        rotation=settings.real("transform.rotate") * (-1 if flip else 1),
        flip=flip,
        size=settings.size("image.width", "image.height", Size(1024, 576)),
        formula=formula,
    )
    amount, angle = (settings.real(f"transform.stretch_{part}") for part in ("amount", "angle"))
    location.stretch = settings.stretch(
        "transform.stretch_amount", amount / 100, angle + location.rotation
    )  # it turns last
    if settings.switch("transform.exponential_map"):
        location.drop("The exponential map")
    if settings.text("colour.shader").strip():
        location.drop("The colouring shader")
    return location


def f3_text(location: Location) -> str:
    # At their defaults, the further limits would cut the picture short without a word.
    limits = ("iterations", "maximum_reference_iterations", "maximum_perturb_iterations", "maximum_bla_steps")
    fields = {
        "program": '"fraktaler-3"',
        "location.real": f'"{location.centre.re:f}"',
        "location.imag": f'"{location.centre.im:f}"',
        "location.zoom": f'"{decimal_text(location.zoom)}"',
        **{f"bailout.{limit}": location.iterations for limit in limits},
        "image.width": location.size.width,
        "image.height": location.size.height,
        "transform.reflect": str(location.flip).lower(),
        "transform.rotate": 0.0 + (-location.rotation if location.flip else location.rotation),  # always a TOML float
    }
    if location.stretch.ratio != 1:
        fields["transform.stretch_angle"] = (location.stretch.angle - location.rotation) % 180.0
        fields["transform.stretch_amount"] = 50 * math.log2(location.stretch.ratio)
    return "".join(f"{key} = {value}\n" for key, value in fields.items()) + formula_block(location.formula)


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        problem, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        raise InputError(
            f"is not valid TOML ({problem[:80]})", CUT_SHORT, line=int(line[1]) if line else text.count("\n") + 1
        ) from None


def _settings(document: dict[str, Any], text: str) -> Settings:
    """The values by dotted key. tomllib keeps no line numbers, so those are looked up in the text."""
    lines: dict[str, int] = {}
    table = ""
    for number, line in enumerate(text.lower().split("\n"), 1):
        if match := re.match(r"\s*\[+(\w+)", line):
            table = match[1] + "."
        elif match := re.match(r"\s*([\w.]+)\s*=", line):
            lines.setdefault(table + match[1], number)
    values = {
        f"{name}.{key}".lower(): value
        for name, keys in document.items()
        if isinstance(keys, dict)
        for key, value in keys.items()
    }
    return Settings({key: Field(key, value_text(value), lines.get(key, 0)) for key, value in values.items()})


def _formula(document: dict[str, Any], text: str) -> Formula:
    def line_of(block: int) -> int | None:
        lines = [number for number, line in enumerate(text.split("\n"), 1) if _FORMULA_START.match(line)]
        return lines[min(block, len(lines) - 1)] if lines else None

    return read_blocks(next((value for key, value in document.items() if key.lower() == "formula"), []), line_of)
