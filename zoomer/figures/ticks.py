"""Where round values of Re and Im meet the edges of a picture."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import count
from typing import Literal, NamedTuple

from zoomer.common.decimals import ROUGH, Point
from zoomer.plan import View, shorter_side, turn
from zoomer.scene import Size

Edge = Literal["bottom", "left", "top", "right"]
OUTWARDS: dict[Edge, complex] = {"bottom": 1j, "left": -1, "top": -1j, "right": 1}

_PLAIN_EXPONENTS = range(-5, 4)  # of steps whose multiples are short enough to be written out
_MOST_PLAIN_DIGITS = 6


class Step(NamedTuple):
    """From one tick to the next: multiple x 10^exponent."""

    multiple: int
    exponent: int


class Tick(NamedTuple):
    """Places and directions are x + iy in pixels, with y running down from the picture's top left corner."""

    edge: Edge
    part: str  # Re or Im
    label: str
    place: complex
    direction: complex  # out of the picture, along the line on which the part is constant


def round_steps(view: View, size: Size, least_pixels: float) -> Iterator[Step]:
    """Steps of 1, 2 or 5 times a power of ten, rising from the first that is so many pixels long."""
    pitch = _widest_pitch(view, size)
    for exponent in count(pitch.adjusted()):
        for multiple in (1, 2, 5):
            if multiple >= least_pixels * _in_units(pitch, exponent):
                yield Step(multiple, exponent)


def step_pixels(view: View, size: Size, step: Step) -> float:
    """Returns the least distance from one tick to the next."""
    return step.multiple / _in_units(_widest_pitch(view, size), step.exponent)


def needs_offsets(centre: Point, step: Step) -> bool:
    """Whether labels give the distance from the centre, in units of 10^exponent, in place of the value itself."""
    return step.exponent not in _PLAIN_EXPONENTS or any(
        part and part.adjusted() - step.exponent >= _MOST_PLAIN_DIGITS for part in centre
    )


def parts_along(view: View) -> tuple[str, str]:
    """The part that changes most from left to right, and the other one."""
    heading = view.stretch.applied(turn(view.rotation))
    return ("Re", "Im") if abs(heading.real) >= abs(heading.imag) else ("Im", "Re")


def find_ticks(view: View, size: Size, flip: bool, step: Step) -> list[Tick]:
    offsets = needs_offsets(view.centre, step)
    centre = 0j if offsets else complex(*(_in_units(part, step.exponent) for part in view.centre))
    rightwards = turn(view.rotation) * _in_units(_pitch(view, size), step.exponent)
    downwards = rightwards * (1j if flip else -1j)
    rightwards, downwards = map(view.stretch.applied, (rightwards, downwards))
    corner = centre - (rightwards * size.width + downwards * size.height) / 2
    # Each part is a linear function of the place: its value at the top left corner, and its gradient.
    planes = {
        "Re": (corner.real, complex(rightwards.real, downwards.real)),
        "Im": (corner.imag, complex(rightwards.imag, downwards.imag)),
    }
    across, upright = parts_along(view)
    edges: list[tuple[Edge, str, complex, complex]] = [
        ("bottom", across, 1j * size.height, size.width),
        ("top", across, 0, size.width),
        ("left", upright, 0, 1j * size.height),
        ("right", upright, size.width, 1j * size.height),
    ]
    ticks = []
    for edge, part, start, span in edges:
        at_corner, gradient = planes[part]
        direction = 1j * gradient / abs(gradient)
        direction *= math.copysign(1, _dot(direction, OUTWARDS[edge]))
        for value, share in _multiples(step.multiple, at_corner + _dot(gradient, start), _dot(gradient, span)):
            label = str(value) if offsets or not value else f"{Decimal(value).scaleb(step.exponent, ROUGH):f}"
            ticks.append(Tick(edge, part, label, start + share * span, direction))
    return ticks


def _multiples(multiple: int, first: float, change: float) -> Iterator[tuple[int, float]]:
    """Each multiple from `first` to `first + change`, with the share of the way at which it lies."""
    low, high = sorted((first / multiple, (first + change) / multiple))
    slack = 1e-6  # keeps a tick that stands exactly on a corner
    for k in range(math.ceil(low - slack), math.floor(high + slack) + 1):
        yield k * multiple, (k * multiple - first) / change


def _pitch(view: View, size: Size) -> Decimal:
    return ROUGH.divide(shorter_side(view.zoom), min(size))


def _widest_pitch(view: View, size: Size) -> Decimal:
    return ROUGH.multiply(_pitch(view, size), Decimal(max(view.stretch.ratio, 1 / view.stretch.ratio) ** 0.5))


def _in_units(value: Decimal, exponent: int) -> float:
    return float(value.scaleb(-exponent, ROUGH))


def _dot(one: complex, other: complex) -> float:
    return one.real * other.real + one.imag * other.imag
