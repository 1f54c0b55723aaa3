"""The formulas. Each is a list of steps that take turns, and most have only one.

A step folds the two parts of z, raises it to a power, folds the two parts of the result, and adds c.
A new named formula needs a name in `StepName` and a line in `NAMED_STEPS`.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from zoomer.common.decimals import ORIGIN, Point

StepName = Literal[
    "mandelbrot",
    "burning-ship",
    "tricorn",
    "celtic",
    "buffalo",
    "heart",
    "perpendicular-mandelbrot",
    "perpendicular-ship",
]
Fractal = Literal[StepName, "julia", "mandelbrot-minus"]
Power = Literal[2, 3, 4, 5, 6, 7, 8]
MOST_STEPS = 16

# What a fold does to one part of a number. Kernels rely on these values: an even one takes the absolute value, and a
# negative one then negates.
KEEP, NEGATE, ABS, NEGATED_ABS = 1, -1, 2, -2
FOLD_NAMES = {"keep": KEEP, "negate": NEGATE, "abs": ABS, "-abs": NEGATED_ABS}


class Fold(NamedTuple):
    """What is done to each part of a complex number: KEEP, NEGATE, ABS or NEGATED_ABS."""

    real: int = KEEP
    imag: int = KEEP

    @property
    def creases(self) -> tuple[bool, bool]:
        """Whether it takes the absolute value of the real part, and of the imaginary part."""
        return abs(self.real) == ABS, abs(self.imag) == ABS

    def signs(self, real: Any, imag: Any) -> tuple[Any, Any]:
        """Returns the factors, 1 or -1, by which it multiplies these parts and those of their neighbours."""
        return _sign(self.real, real), _sign(self.imag, imag)

    def apply(self, z: Any, *tangents: Any) -> tuple[Any, ...]:
        """Folds z, and mirrors small changes of z in the same way."""
        values = (z, *tangents)
        if self == NO_FOLD:
            return values
        real, imag = self.signs(z.real, z.imag)
        if hasattr(z, "shape"):
            return tuple(real * value.real + 1j * (imag * value.imag) for value in values)
        if real != imag:
            values = tuple(type(value)(value.real, -value.imag) for value in values)
        return tuple(-value for value in values) if real < 0 else values


def _sign(fold: int, part: Any) -> Any:
    sign = 1 if fold > 0 else -1
    return sign - 2 * sign * (part < 0) if abs(fold) == ABS else sign


NO_FOLD = Fold()


class Step(NamedTuple):
    """z -> after(before(z)^power) + c"""

    power: int = 2
    before: Fold = NO_FOLD
    after: Fold = NO_FOLD

    @property
    def is_folded(self) -> bool:
        return self.before != NO_FOLD or self.after != NO_FOLD

    @property
    def has_creases(self) -> bool:
        return any(self.before.creases + self.after.creases)

    @property
    def name(self) -> StepName | None:
        """The named formula that folds in this way, whatever the power."""
        return next((name for name, step in NAMED_STEPS.items() if step[1:] == self[1:]), None)

    def apply(self, z: Any, c: Any, *tangents: Any) -> tuple[Any, ...]:
        """Returns the next z, and what becomes of small changes of z. For complex numbers, gmpy2's, or arrays."""
        z, *changes = self.before.apply(z, *tangents)
        lower = z
        for _ in range(self.power - 2):
            lower = lower * z
        raised, *changes = self.after.apply(lower * z, *(self.power * lower * change for change in changes))
        return raised + c, *changes


NAMED_STEPS: dict[StepName, Step] = {
    "mandelbrot": Step(),
    "burning-ship": Step(before=Fold(ABS, ABS)),
    "tricorn": Step(before=Fold(KEEP, NEGATE)),
    "celtic": Step(after=Fold(ABS, KEEP)),
    "buffalo": Step(after=Fold(ABS, ABS)),
    "heart": Step(before=Fold(ABS, KEEP)),
    "perpendicular-mandelbrot": Step(before=Fold(ABS, NEGATE)),
    "perpendicular-ship": Step(before=Fold(KEEP, NEGATED_ABS)),
}

# A step is a polynomial in each of 4 x power equal sectors. These points meet them all, and their powers are exact.
_TRIALS = [complex(x, y) for x in range(-13, 14, 2) for y in range(-13, 14, 2) if 13 in (abs(x), abs(y))]

FractalValue = Fractal | StepName | tuple[Step, ...]  # what a scene's `fractal` holds


@dataclass(frozen=True)
class Formula:
    """The Julia set of a constant, or else the set of all c, in which `mirrored` puts -c in the place of c.

    z_(n+1) comes from step n modulo the number of steps, which is called the phase. Build one with `formula_of`.
    """

    julia: Point | None = None
    mirrored: bool = False
    steps: tuple[Step, ...] = (Step(),)

    @property
    def is_hybrid(self) -> bool:
        return len(self.steps) > 1

    @property
    def power(self) -> int:
        """The highest power of any step."""
        return max(step.power for step in self.steps)

    @property
    def is_folded(self) -> bool:
        """Then z is no analytic function of the position: there are no series, and its derivative is a matrix."""
        return any(step.is_folded for step in self.steps)

    @property
    def has_creases(self) -> bool:
        """Then whole regions are chaotic but bounded, and minis are skewed."""
        return any(step.has_creases for step in self.steps)

    @property
    def is_quadratic(self) -> bool:
        """z^2 + c, whose bulbs and minibrots have shortcuts of their own."""
        return self.steps == (Step(),)

    @property
    def is_even(self) -> bool:
        """Whether the first step takes z and -z to the same point, so that each Julia set is its own half turn."""
        return all(self.step(z, 0) == self.step(-z, 0) for z in _TRIALS)

    def step_at(self, n: int) -> Step:
        """Returns the step that takes z_n to z_(n+1)."""
        return self.steps[n % len(self.steps)]

    def step(self, z: Any, c: Any, *tangents: Any, n: int = 0) -> tuple[Any, ...]:
        """Takes z_n to z_(n+1), as `Step.apply` does."""
        return self.step_at(n).apply(z, c, *tangents)


QUADRATIC = Formula()


def step_of(
    name: StepName = "mandelbrot", power: int = 2, before: Fold | None = None, after: Fold | None = None
) -> Step:
    """Returns a named formula's step. A fold that is given replaces the formula's own."""
    named = NAMED_STEPS[name]
    return Step(power, before or named.before, after or named.after)


def formula_of(fractal: FractalValue | Sequence[Step], power: int = 2) -> Formula:
    """Returns the formula of a name and a power, or of steps, which have powers of their own.

    Steps are put in their simplest form, so [mandelbrot, mandelbrot] gives the same as mandelbrot.
    """
    if fractal == "julia" or fractal == "mandelbrot-minus":
        return Formula(None, fractal == "mandelbrot-minus", (Step(power),))
    if isinstance(fractal, str):
        return Formula(steps=(step_of(fractal, power),))
    if not 1 <= len(fractal) <= MOST_STEPS:
        raise ValueError(f"A formula has 1 to {MOST_STEPS} steps, not {len(fractal)}.")
    steps = tuple(map(_simplest, fractal))
    period = next(n for n in range(1, len(steps) + 1) if steps[:n] * (len(steps) // n) == steps)
    return Formula(steps=steps[:period])


@functools.cache
def _simplest(step: Step) -> Step:
    """Returns the named step that has the same values as this one, or else this one."""
    named = () if step.name else (step_of(name, step.power) for name in NAMED_STEPS)
    return next((other for other in named if all(other.apply(z, 0) == step.apply(z, 0) for z in _TRIALS)), step)


def fractal_value(formula: Formula) -> FractalValue:
    """Returns the name of the formula's set of all c, which goes with `formula.power`, or its steps if it has none."""
    if formula.mirrored:
        return "mandelbrot-minus"
    return (None if formula.is_hybrid else formula.steps[0].name) or formula.steps


# The centre and the zoom that frame each whole set of power 2. They are part of the scene format.
_HOMES: dict[FractalValue, tuple[str, str, str]] = {
    "mandelbrot": ("-0.7", "0", "1.5"),
    "mandelbrot-minus": ("0.7", "0", "1.5"),
    "burning-ship": ("-0.45", "-0.55", "1.25"),
    "tricorn": ("-0.45", "0", "1.05"),
    "celtic": ("-0.7", "0", "1.05"),
}


def home_of(fractal: FractalValue, power: int = 2, is_julia: bool = False) -> tuple[Point, Decimal]:
    """Returns the centre and the zoom of a view of the whole set."""
    formula = formula_of(fractal, power)
    name, least = fractal_value(formula), min(step.power for step in formula.steps)
    if not (is_julia or name in _HOMES):
        return _framed(formula.steps)
    if least > 2:  # it lies within 2^(1 / (power - 1)) of 0
        return ORIGIN, Decimal("1.3" if least == 3 else "1.5")
    if is_julia or fractal == "julia":
        return ORIGIN, Decimal("1.1" if formula.is_folded else "1.5")
    re, im, zoom = map(Decimal, _HOMES[name])
    return Point(re, im), zoom


_CELLS = 64  # to a unit of c, in the search for the edges of a set
_TRIAL_STEPS = 24


@functools.cache
def _framed(steps: tuple[Step, ...]) -> tuple[Point, Decimal]:
    """Returns a view, in twentieths, whose shorter side holds every small cell of c that is not proved to escape.

    A disc round each cell's z holds the z of all its points, since no fold takes two points further apart.
    Like `_HOMES`, the result is part of the scene format.
    """
    import numpy as np

    side = np.arange(-2 * _CELLS, 2 * _CELLS + 1) / _CELLS
    c = (side + 1j * side[:, None]).ravel()
    z, radius = np.zeros_like(c), np.zeros(len(c))
    kept = []
    for n in range(_TRIAL_STEPS):
        step = steps[n % len(steps)]
        radius = (abs(z) + radius) ** step.power - abs(z) ** step.power + 0.71 / _CELLS
        (z,) = step.apply(z, c)
        stays, is_hopeless = abs(z) - radius <= 2, radius > abs(z) + 2
        kept.append(c[stays & (is_hopeless | (abs(z) > 1e3))])
        going = stays & ~is_hopeless & (abs(z) <= 1e3)
        c, z, radius = c[going], z[going], radius[going]
    c = np.concatenate([c, *kept])
    re, im = (round(10 * (part.min() + part.max())) for part in (c.real, c.imag))
    reach = max(abs(c.real - re / 20).max(), abs(c.imag - im / 20).max()) + 1 / _CELLS
    return Point(Decimal(re) / 20, Decimal(im) / 20), Decimal(math.floor(20 * 2 / (1.04 * reach))) / 20
