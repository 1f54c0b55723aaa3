"""Knows one of zoomer's formulas in another program's description, by what that does to some points."""

import cmath
import itertools
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple, get_args

from zoomer.common.decimals import Point
from zoomer.common.errors import InputError
from zoomer.common.formulas import ABS, FOLD_NAMES, KEEP, MOST_STEPS, Fold, Formula, Power, Step, formula_of

POWERS = get_args(Power)

# A step of power 8 has 32 sectors between its creases, and one of these points lies in each.
_POINTS = [cmath.rect(1.1, 0.1 + 0.19 * k) for k in range(33)]
_C = 0.3 - 0.2j
_FAR = 1e6  # no start value that fits lies so far out, and a power of one could overflow
# Each fold before the power with each fold after it. Those that do least come first.
_FOLD_PAIRS = [
    (Fold(*parts[2:]), Fold(*parts[:2]))
    for parts in sorted(itertools.product(FOLD_NAMES.values(), repeat=4), key=lambda parts: -parts.count(KEEP))
]


class TypedFormula(NamedTuple):
    """One of zoomer's formulas, and how another program's version of it gets c from the pixel."""

    formula: Formula
    julia: Point | None = None  # c, if it does not depend on the pixel
    real_sign: int = 1  # otherwise c is the pixel with its parts multiplied by these
    imag_sign: int = 1

    def constant(self, pixel: complex) -> complex:
        return complex(self.julia) if self.julia else complex(self.real_sign * pixel.real, self.imag_sign * pixel.imag)

    def fits_start(self, start: Callable[[complex], complex]) -> bool:
        """Tells whether the orbits from z = start(pixel) run into zoomer's, at most a step ahead."""

        def joins(own_start: Callable[[complex], complex]) -> bool:
            pairs = ((start(pixel), own_start(pixel)) for pixel in _POINTS)
            return all(cmath.isclose(*(self.formula.step(z, _C)[0] for z in pair)) for pair in pairs)

        if not all(abs(start(pixel).real) + abs(start(pixel).imag) < _FAR for pixel in _POINTS):
            return False
        return joins(lambda pixel: pixel) if self.julia else joins(lambda _: 0j) or joins(self.constant)


def recognise(step: Callable[[complex, complex], complex]) -> TypedFormula | None:
    """Returns the formula whose next z is step(z, pixel), or None if zoomer has no such formula."""
    constant = step(0j, _C)
    own_step = step_doing(lambda z: step(z, _C) - constant) if cmath.isfinite(constant) else None
    if own_step is None:
        return None
    formula, julia = formula_of([own_step]), Point(*(Decimal(repr(x + 0.0)) for x in (constant.real, constant.imag)))
    trials = list(zip(_POINTS, (0.4 * point for point in _POINTS[5:] + _POINTS[:5]), strict=True))
    images = [step(z, pixel) for z, pixel in trials]
    by_pixel = (TypedFormula(formula, None, real, imag) for real in (1, -1) for imag in (1, -1))
    for typed in (*by_pixel, TypedFormula(formula, julia)):
        if all(map(cmath.isclose, (formula.step(z, typed.constant(pixel))[0] for z, pixel in trials), images)):
            return typed
    return None


def power_of(function: Callable[[complex], complex]) -> int | None:
    """Returns the whole power of |z| with which a function's size grows, or None if it grows in another way."""
    try:
        power = math.log2(abs(function(2 * _POINTS[0]) / function(_POINTS[0])))
        return round(power) if abs(power - round(power)) < 1e-9 else None
    except (ArithmeticError, ValueError):
        return None


def step_doing(function: Callable[[complex], complex], likeliest: Step | None = None) -> Step | None:
    """Returns a step that takes z to function(z) + c, or None. Of several, it takes `likeliest` or has fewest folds."""
    power = power_of(function)
    if power is None or power not in POWERS:
        return None
    images = [function(z) for z in _POINTS]
    candidates = itertools.chain(filter(None, [likeliest]), (Step(power, *folds) for folds in _FOLD_PAIRS))
    for step in candidates:
        if all(cmath.isclose(step.apply(z, 0)[0], image) for z, image in zip(_POINTS, images, strict=True)):
            return step
    return None


def formula_of_steps(steps: Sequence[Step]) -> Formula:
    """Returns the formula of any number of steps, if they repeat within as many as a hybrid may have."""
    simplest = {step: formula_of([step]).steps[0] for step in set(steps)}
    steps = [simplest[step] for step in steps]
    for period in range(1, min(len(steps), MOST_STEPS) + 1):
        if steps[:period] * (len(steps) // period) == steps:
            return formula_of(steps[:period])
    raise too_many_steps()


def fold_of(abs_x: bool, abs_y: bool, neg_x: bool, neg_y: bool) -> Fold:
    """Returns the fold of the switches that both Fraktalers have. They take the absolute value before they negate."""
    return Fold((ABS if abs_x else KEEP) * (-1 if neg_x else 1), (ABS if abs_y else KEEP) * (-1 if neg_y else 1))


def switches_of(fold: Fold) -> tuple[bool, bool, bool, bool]:
    """Returns the arguments for which `fold_of` gives this fold."""
    return *fold.creases, fold.real < 0, fold.imag < 0


def other_fractal(name: str) -> InputError:
    remedy = "zoomer draws formulas whose steps fold z, raise it to a power, fold it again and add c."
    return InputError(f"this is {name}", remedy)


def other_power(power: str) -> InputError:
    remedy = f"zoomer draws only whole powers from {POWERS[0]} to {POWERS[-1]}."
    return InputError(f"this is a formula of power {power.removesuffix('.0')}", remedy)


def too_many_steps() -> InputError:
    return InputError(f"this is a hybrid of more than {MOST_STEPS} steps", f"zoomer takes {MOST_STEPS} at most.")
