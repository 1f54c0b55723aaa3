"""Chooses the compiled variant of the kernels that serves a formula, and the records that this variant reads.

The most used formulas each have a variant with their step compiled in. All others, and so every hybrid, share two
GENERAL variants, with and without folds, which read their steps from a table.
"""

import functools
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import KEEP, NO_FOLD, Formula, Step
from zoomer.common.jit.compiler import Function
from zoomer.common.jit.specialising import Specialiser
from zoomer.escape.records import BLA, CREASE, FOLDED_BLA, STEP, STEP_FIELDS, extended

# The constants that kernels branch on. These values are for z^2 + c; `for_formula` puts in others.
GENERAL, QUADRATIC = False, True
POWER, BEFORE, AFTER = 2, (KEEP, KEEP), (KEEP, KEEP)  # None if GENERAL
FOLDS_BEFORE, FOLDS_AFTER, FOLDED, CREASED = False, False, False, False  # whether any step may do so

_COMPILED_IN = "mandelbrot", "burning-ship", "tricorn", "celtic"


class Variant(NamedTuple):
    step: Step | None  # None for a general one
    is_folded: bool

    @property
    def is_general(self) -> bool:
        return self.step is None

    @property
    def folds(self) -> tuple[bool, bool]:
        """Whether it can fold before the power, and after it."""
        if self.step is None:
            return self.is_folded, self.is_folded
        return self.step.before != NO_FOLD, self.step.after != NO_FOLD

    @property
    def has_creases(self) -> bool:
        return self.is_folded if self.step is None else self.step.has_creases

    @property
    def orbit_record(self) -> np.dtype[Any]:
        """The record for one point of a reference orbit."""
        creases = [(name, CREASE) for name, folds in zip(("before", "after"), self.folds, strict=True) if folds]
        return extended(STEP, [*creases * self.has_creases, *[("phase", "u1"), *STEP_FIELDS] * self.is_general])

    @property
    def bla_record(self) -> np.dtype[Any]:
        return FOLDED_BLA if self.is_folded else BLA


def variant_of(formula: Formula) -> Variant:
    return _variant(formula.steps)


@functools.lru_cache(maxsize=64)
def _variant(steps: tuple[Step, ...]) -> Variant:
    is_compiled_in = len(steps) == 1 and steps[0].name in _COMPILED_IN
    return Variant(steps[0] if is_compiled_in else None, any(step.is_folded for step in steps))


def step_table(formula: Formula) -> NDArray[Any] | None:
    """Returns a formula's steps as kernels read them, or None if its variant has them compiled in."""
    return _table(formula.steps) if variant_of(formula).is_general else None


@functools.lru_cache(maxsize=64)
def _table(steps: tuple[Step, ...]) -> NDArray[Any]:
    rows = [(step.power, *step.before, *step.after, (phase + 1) % len(steps)) for phase, step in enumerate(steps)]
    return np.array(rows, np.dtype(STEP_FIELDS, align=True))


def for_formula(kernel: Function, formula: Formula) -> Function:
    """Returns the kernel with a formula's values for the constants above. It is compiled when first called."""
    return kernel if formula.is_quadratic else cast(Function, _specialiser(variant_of(formula)).twin(kernel))


@functools.cache
def _specialiser(variant: Variant) -> Specialiser:
    step = variant.step
    constants: dict[str, object] = {
        "GENERAL": variant.is_general,
        "QUADRATIC": False,
        "POWER": step and step.power,
        "BEFORE": step and tuple(step.before),
        "AFTER": step and tuple(step.after),
        "FOLDS_BEFORE": variant.folds[0],
        "FOLDS_AFTER": variant.folds[1],
        "FOLDED": variant.is_folded,
        "CREASED": variant.has_creases,
    }
    name = f"{step.name}_{step.power}" if step else "general" + "_folded" * variant.is_folded
    return Specialiser(name.replace("-", "_"), constants)
