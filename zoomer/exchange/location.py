"""One view from another program, in zoomer's terms, and the parts that all readers share."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

from zoomer.common.decimals import EXACT, ORIGIN, Point, context
from zoomer.common.errors import InputError
from zoomer.common.formulas import QUADRATIC, Formula, Fractal, formula_of
from zoomer.common.messages import quoted
from zoomer.common.stretch import NO_STRETCH, Stretch, parts_of
from zoomer.exchange.formulas import POWERS, TypedFormula, other_fractal, other_power
from zoomer.palette import Colour, Palette
from zoomer.palette.kalles import Field
from zoomer.scene import limits
from zoomer.scene.notation import checked_point, checked_zoom, parse_decimal, parse_real, parse_whole
from zoomer.scene.records import Colouring, Size, Video

Value = TypeVar("Value")

ZOOM_DIGITS = context(30)  # for a zoom that has to be worked out
_LONGEST_SIDE = 3840  # a larger picture was meant for print, and would make an endless film
_CALM_SWINGS = 2  # from dark to light and back, in one cycle of a palette


@dataclass
class Location:
    """A view. The pixel w from the middle, with i upwards, lies at centre + pitch stretch(e^(i rotation) w).

    With `flip`, conj(w) takes the place of w. As in the other programs, the frame's *height* spans 4 / zoom.
    """

    centre: Point
    zoom: Decimal
    iterations: int | None
    rotation: float = 0.0
    flip: bool = False
    julia: Point | None = None
    size: Size = field(default=Video().size)
    palette: Palette | None = None
    colouring: Colouring = field(default=Colouring())
    title: str = ""
    warnings: list[str] = field(default_factory=list)
    route: list[tuple[Fraction, "Location"]] = field(
        default_factory=list
    )  # an animation's views by time, this one last
    formula: Formula = QUADRATIC
    stretch: Stretch = NO_STRETCH

    def drop(self, what: str) -> None:
        self.warnings.append(f"{what} is left out, so the picture will differ.")

    def mirror(self) -> None:
        """Mirrors the view in the real axis, for a program whose formula subtracts Im c."""
        self.centre = Point(self.centre.re, EXACT.minus(self.centre.im))
        self.rotation, self.flip = -self.rotation, not self.flip
        self.stretch = self.stretch._replace(angle=-self.stretch.angle % 180)

    def adopt(self, typed: TypedFormula) -> None:
        """Takes a typed formula, and moves the view to where zoomer's version of it shows the same picture."""
        self.formula, self.julia = typed.formula, typed.julia
        if typed.real_sign != typed.imag_sign:
            self.mirror()
        if typed.real_sign < 0:
            self.centre, self.rotation = ORIGIN.minus(self.centre), self.rotation + 180

    def distort(self, across: complex, up: complex) -> None:
        """Takes the picture's unit steps to the right and upwards to these, before the view's rotation."""
        area = (across.conjugate() * up).imag
        if not (1e-100 < abs(area) < 1e100 and abs(across) ** 2 + abs(up) ** 2 < abs(area) * limits.MOST_STRETCH):
            self.drop("The stretch, which leaves next to no area,")
            return
        if area < 0:
            up, self.flip = -up, not self.flip
        scale, rotation, stretch = parts_of(across, up)
        self.zoom = checked_zoom(context(12).divide(self.zoom, Decimal(scale)))
        self.stretch = stretch._replace(angle=stretch.angle + self.rotation).rounded()
        self.rotation = round(self.rotation + rotation, 6)

    def spread_colours(self, palette: Palette, inside: Colour, mapping: str) -> None:
        """Takes the colours of a file whose way from counts to colours is not a straight line."""
        self.palette = replace(palette, density=_calm_density(palette))
        self.colouring = Colouring(inside=inside)
        self.warnings.append(f"The palette is kept, but zoomer spreads it in its own way, not by {mapping}.")


class PastedView(NamedTuple):
    """What a pasted text says of a view. None stands for what it leaves out."""

    centre: Point
    zoom: Decimal | None = None
    iterations: int | None = None
    rotation: float | None = None
    julia: Point | None = None
    warnings: tuple[str, ...] = ()
    stretch: Stretch | None = None
    formula: Formula | None = None

    def located(self) -> Location:
        if self.zoom is None:
            raise InputError("has a centre but no zoom", "Add a line such as `Zoom: 1e10`. Or is it cut short?")
        return Location(self.centre, self.zoom, self.iterations, self.rotation or 0.0, warnings=list(self.warnings))


class Settings:
    """A file's values by key, in any letter case. What cannot be read is refused with its line and key."""

    def __init__(self, fields: dict[str, Field]) -> None:
        self.fields = fields

    def __contains__(self, key: str) -> bool:
        return key.lower() in self.fields

    def text(self, key: str, default: str = "") -> str:
        return self.fields[key.lower()].text if key in self else default

    def read(self, key: str, parse: Callable[[str], Value], default: str = "") -> Value:
        try:
            return parse(self.text(key, default))
        except InputError as error:
            raise self.placed(key, error) from None

    def real(self, key: str, default: str = "0") -> float:
        return self.read(key, parse_amount, default)

    def whole(self, key: str, default: str = "0") -> int:
        return self.read(key, lambda text: parse_whole(text, 0), default)

    def switch(self, key: str) -> bool:
        return self.read(key, _parse_switch, "0")

    def centre(self, real_key: str, imaginary_key: str) -> Point:
        return Point(*(self.read(key, parse_coordinate, "0") for key in (real_key, imaginary_key)))

    def size(self, width_key: str, height_key: str, default: Size) -> Size:
        """The picture's size, as near as a film can have it."""
        if width_key not in self and height_key not in self:
            return Video().size
        keys = (width_key, height_key)
        return film_size(*(self.read(key, parse_whole, str(side)) for key, side in zip(keys, default, strict=True)))

    def stretch(self, key: str, doublings: float, angle: float) -> Stretch:
        """One axis is multiplied by 2^doublings, and the other divided by that."""
        if abs(doublings) < 1e-5:  # what is left over from turning the view
            return NO_STRETCH
        if abs(2 * doublings) > math.log2(limits.MOST_STRETCH):
            raise self.placed(
                key,
                InputError(f"stretches by more than a ratio of {limits.MOST_STRETCH:.0e}", "Undo some of the skew."),
            )
        return Stretch(float(f"{4**doublings:.14g}"), round(angle % 180, 12))

    def with_power(self, key: str, fractal: Fractal, power: complex) -> Formula:
        if power.imag:
            raise self.other_power(key, f"{power.real:g}{power.imag:+g}i, a complex power")
        if power not in POWERS:
            raise self.other_power(key, repr(power.real))
        return formula_of(fractal, int(power.real))

    def placed(self, key: str, error: InputError) -> InputError:
        found = self.fields.get(key.lower())
        return error.at(line=found.line, key=found.key) if found else error.at(key=key)

    def other_fractal(self, key: str, name: str) -> InputError:
        return self.placed(key, other_fractal(name))

    def other_power(self, key: str, power: str) -> InputError:
        return self.placed(key, other_power(power))

    def other_start(self, key: str, start: str, is_julia: bool = False) -> InputError:
        usual = "a Julia set's orbits at the pixel" if is_julia else "orbits at 0, or at c, which gives the same set"
        return self.placed(key, InputError(f"the set is perturbed by {start}", f"zoomer starts {usual}."))

    def other_plane(self, key: str, how: str) -> InputError:
        remedy = "zoomer shows only the plain plane. Switch that off, and save the file again."
        return self.placed(key, InputError(f"the plane {how}", remedy))

    def formula_elsewhere(self, key: str, name: str, file: str) -> InputError:
        problem = f"the formula {name}{f' from {quoted(file)}' * bool(file)} lies in another file"
        remedy = (
            "zoomer does not read files of formulas. If it has a `fractal` for this one, copy the view into a scene."
        )
        return self.placed(key, InputError(problem, remedy))

    def unread_formula(self, key: str, name: str, error: InputError) -> InputError:
        remedy = "In a typed formula, zoomer knows only sums, products, powers and absolute values of z and c."
        return self.placed(key, InputError(f"the formula {name} has {error.problem}", remedy))


def film_size(width: float, height: float) -> Size:
    """Returns the size nearest to a picture's that a film can have."""
    scale = min(1.0, _LONGEST_SIDE / max(width, height))
    return Size(*(2 * max(1, round(side * scale / 2)) for side in (width, height)))


def parse_amount(text: str) -> float:
    """An angle or a factor."""
    return parse_real(text, -limits.MOST_ROTATION, limits.MOST_ROTATION)


def parse_coordinate(text: str) -> Decimal:
    return checked_point(Point(parse_decimal(text), Decimal(0)), limits.MOST_CENTRE).re


def parse_numbers(words: list[str], least: int, most: int) -> list[Decimal]:
    if not least <= len(words) <= most:
        wanted = least if least == most else f"{least} to {most}"
        raise InputError(f"needs {wanted} numbers, but has {len(words)}", "Is the file whole?")
    return [parse_decimal(word) for word in words]


def _parse_switch(text: str) -> bool:
    words = {"true": True, "yes": True, "#t": True, "false": False, "no": False, "#f": False}
    return words[text.lower()] if text.lower() in words else bool(parse_decimal(text))


def _calm_density(palette: Palette) -> float:
    """zoomer's own spreading suits a palette with few swings; one with dozens would come out as confetti."""
    lightness = [sum(colour) / 3 for colour in (*palette.colours, palette.colours[0])]
    swings = sum(abs(after - before) for before, after in itertools.pairwise(lightness)) / 2
    return float(f"{_CALM_SWINGS / max(swings, _CALM_SWINGS):.2g}")
