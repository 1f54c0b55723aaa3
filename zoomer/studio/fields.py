"""Reads what the page sends. Scene values travel as text, and are read as they would be in a scene."""

import json
from collections.abc import Collection
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.messages import quoted
from zoomer.scene import FormulaFields, Node, formula_adding_c, formula_fields, keys, parse_fractal, read_document

_MAPPINGS = ("stretch",)


class Fields:
    """A JSON object. Whatever is missing, of the wrong type or out of range raises an InputError."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict):
            raise InputError("The request is not a JSON object")
        self._values = values

    @classmethod
    def from_json(cls, body: bytes) -> "Fields":
        try:
            return cls(json.loads(body or b"{}"))
        except (ValueError, RecursionError):
            raise InputError("The request is not JSON") from None

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def part(self, name: str) -> "Fields":
        return Fields(self._typed(name, dict))

    def text(self, name: str) -> str:
        return self._typed(name, str)

    def flag(self, name: str) -> bool:
        return name in self and self._typed(name, bool)

    def choice(self, name: str, options: Collection[str]) -> str:
        if self.text(name) not in options:
            raise InputError(f"{quoted(self.text(name))} is not known", f"Choose from {', '.join(options)}.", key=name)
        return self.text(name)

    def whole(self, name: str, least: int, most: int) -> int:
        return self._within(name, least, most, int)

    def real(self, name: str, bound: float) -> float:
        """A number from -bound to bound; 0 if it is left out."""
        return float(self._within(name, -bound, bound, int, float)) if name in self else 0.0

    def value(self, name: str, table: keys.Table = keys.KEYFRAME) -> Any:
        try:
            text = self.text(name)
            return table[name].kind.read(read_document(text) if name in _MAPPINGS else Node("text", 0, text))
        except InputError as error:
            raise error.at(key=name) from None

    def formula(self, usual_power: int) -> FormulaFields:
        """A `fractal`, which is a name or a list of steps, and its `power`. Steps come in their simplest form."""
        power = self.value("power", keys.TOP) if "power" in self else usual_power
        try:
            fractal = parse_fractal(self.text("fractal"))
            if fractal == "mandelbrot-minus":
                return {"fractal": fractal, "power": power}
            return formula_fields(formula_adding_c(fractal, power))
        except InputError as error:
            raise error.at(key="fractal") from None

    def rows(self, name: str, width: int, most: int) -> Node:
        """A list of short lists of words and numbers, as a scene would have it."""
        rows = self._typed(name, list)
        cells = [cell for row in rows if type(row) is list and len(row) == width for cell in row]
        if len(rows) > most or len(cells) != width * len(rows) or not all(type(c) in (str, int, float) for c in cells):
            raise InputError(f"needs at most {most} rows of {width} values", key=name)
        return Node(
            "list", 0, children=[Node("list", 0, children=[Node("text", 0, str(c)) for c in row]) for row in rows]
        )

    def values(self, table: keys.Table, allowed: Collection[str]) -> dict[str, Any]:
        for name in self._values.keys() - allowed:
            raise InputError(f"{quoted(name)} cannot be changed from the page", "Change it in a text editor.")
        return {name: self.value(name, table) for name in self._values}

    def _within(self, name: str, least: float, most: float, *types: type) -> Any:
        if not least <= self._typed(name, *types) <= most:
            raise InputError("is out of range", f"Use {least:g} to {most:g}.", key=name)
        return self._values[name]

    def _typed(self, name: str, *types: type) -> Any:
        if type(self._values.get(name)) not in types:
            raise InputError("is missing from the request, or of the wrong type", key=name)
        return self._values[name]
