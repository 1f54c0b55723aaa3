"""Well-known places of the Mandelbrot set and the Burning Ship. Scenes name them, so a place never changes."""

import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from zoomer.common.decimals import Point
from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula, StepName, formula_of
from zoomer.common.messages import quoted, suggestion
from zoomer.scene.records import Scene


class Place(NamedTuple):
    name: str
    centre: Point
    zoom: Decimal
    about: str
    credit: str
    fractal: StepName

    @property
    def formula(self) -> Formula:
        return formula_of(self.fractal)

    def lies_in(self, scene: Scene) -> bool:
        """Returns whether the scene shows the fractal that this is a place of."""
        return scene.formula == self.formula and not scene.is_julia

    def require_in(self, formula: Formula, is_julia: bool) -> None:
        """Raises an InputError unless this is a place of the formula's set, which a Julia film does not show."""
        fractal = "Mandelbrot set of z^2 + c" if self.fractal == "mandelbrot" else f"fractal {self.fractal}"
        problem = f"{quoted(self.name)} is only for the {fractal}"
        if is_julia:
            raise InputError(f"{problem}, not for Julia sets", "Give centre and zoom.", key="place")
        if formula != self.formula:
            remedy = f"Use `fractal: {self.fractal}` with a power of 2, or give centre and zoom."
            raise InputError(problem, remedy, key="place")


@cache
def catalogue() -> dict[str, Place]:
    entries = tomllib.loads(Path(__file__).with_name("places.toml").read_text(encoding="utf-8"))
    return {name: _place(name, **entry) for name, entry in entries.items()}


def find(name: str) -> Place | None:
    """Letter case, spaces, hyphens and apostrophes do not matter."""
    return next((place for place in catalogue().values() if _letters(place.name) == _letters(name)), None)


def named(name: str) -> Place:
    if place := find(name):
        return place
    remedy = f"{suggestion(name, catalogue())}`zoomer places` lists them."
    raise InputError(f"there is no place named {quoted(name)}", remedy)


def _place(name: str, re: str, im: str, zoom: str, about: str, credit: str, fractal: StepName = "mandelbrot") -> Place:
    return Place(name, Point(Decimal(re), Decimal(im)), Decimal(zoom), about, credit, fractal)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())).removeprefix("the").replace("sceptre", "scepter")
