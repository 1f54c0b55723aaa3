"""The formulas of Kalles Fraktaler: its numbered types, and the text that its hybrid editor writes.

That text is `loop start/group/group...`. A group is `repeats|line|line`, and makes one step: its lines are applied in
turn, and then c is added. A line is `term;term;operation`, and a term is `abs x,abs y,neg x,neg y,power,re,im`, which
stands for (re + i im) fold(z)^power.
"""

import operator
import re
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from zoomer.common.errors import InputError
from zoomer.common.formulas import (
    ABS,
    KEEP,
    MOST_STEPS,
    NEGATE,
    NEGATED_ABS,
    NO_FOLD,
    Fold,
    Formula,
    Step,
    StepName,
    formula_of,
    step_of,
)
from zoomer.common.messages import CUT_SHORT, quoted
from zoomer.exchange.formulas import (
    POWERS,
    fold_of,
    formula_of_steps,
    other_fractal,
    other_power,
    power_of,
    step_doing,
    switches_of,
    too_many_steps,
)
from zoomer.exchange.location import Settings

MOST_GROUPS = 4  # that the hybrid editor holds

_MOST_FOLDED_POWER = 5  # of the numbered types
_FAMILIES: dict[int, StepName] = {0: "mandelbrot", 1: "burning-ship", 2: "buffalo", 3: "celtic", 4: "tricorn"}
_ABS_REAL, _ABS_IMAG, _MIRROR = Fold(ABS, KEEP), Fold(KEEP, ABS), Fold(KEEP, NEGATE)
# Each of these types has one power, whatever the file's `Power` says.
_SINGLES = {
    5: Step(2, _MIRROR, _ABS_REAL),
    6: step_of("perpendicular-mandelbrot"),
    7: step_of("perpendicular-ship"),
    8: Step(2, Fold(ABS, NEGATE), _ABS_REAL),
    9: Step(2, Fold(KEEP, NEGATED_ABS), _ABS_REAL),
    10: Step(3, _ABS_REAL, Fold(KEEP, NEGATED_ABS)),
    11: step_of("heart", 3),
    12: Step(3, _ABS_IMAG),
    13: Step(3, NO_FOLD, _ABS_IMAG),
    15: Step(4, _ABS_IMAG),
    16: step_of("heart", 4),
    17: step_of("perpendicular-mandelbrot", 4),
    18: Step(4, _ABS_IMAG, _ABS_REAL),
    19: Step(4, _ABS_REAL, _ABS_REAL),
    20: Step(4, Fold(ABS, NEGATE), _ABS_REAL),
    21: Step(4, NO_FOLD, _ABS_IMAG),
    22: Step(4, _MIRROR, _ABS_REAL),
    27: step_of("heart", 5),
    28: step_of("perpendicular-mandelbrot", 5),
    29: Step(5, _MIRROR, _ABS_REAL),
    30: Step(5, _ABS_REAL, Fold(KEEP, NEGATED_ABS)),
}
# Types that are no step of zoomer's, by the names of their families.
_OTHERS = {
    **dict.fromkeys((14, 31, 32, *range(34, 40), *range(84, 91)), "Quasi Perpendicular or Quasi Heart"),
    **dict.fromkeys(range(23, 27), "False Quasi Perpendicular or False Quasi Heart"),
    **dict.fromkeys((33, 40, 51), "SimonBrot"),
    41: "HPDZ Buffalo",
    **dict.fromkeys(range(42, 51), "TheRedshiftRider"),
    **dict.fromkeys((52, 53, 69, 70), "General Quadratic"),
    **dict.fromkeys(range(54, 69), "Mothbrot"),
    **dict.fromkeys(range(97, 103), "Nova"),
}
_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.truediv)
_NUMBER = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_TERM = re.compile(rf"([01]),([01]),([01]),([01]),(-?[0-9]{{1,2}}),({_NUMBER}),({_NUMBER})")
_COUNT = re.compile(r"[0-9]{1,18}")
_MOST_CHARACTERS = 20_000  # of a hybrid's text; the editor's longest has under 1,000


class _Term(NamedTuple):
    fold: Fold
    power: int
    factor: complex

    def at(self, z: complex) -> complex:
        return self.factor and self.factor * self.fold.apply(z)[0] ** self.power


def is_hybrid_chosen(settings: Settings) -> bool:
    """Tells whether the hybrid editor's formula overrides the type and the power."""
    return settings.switch("UseHybridFormula")


def read_formula(settings: Settings) -> Formula:
    """Returns the file's formula, and refuses by name one that zoomer does not draw."""
    for key in ("SeedR", "SeedI"):
        if settings.real(key):
            raise settings.other_start(key, f"the start value {quoted(settings.text(key))}")
    if is_hybrid_chosen(settings):
        if "HybridFormula" not in settings:
            raise settings.placed("UseHybridFormula", InputError("is on, but there is no HybridFormula", CUT_SHORT))
        return settings.read("HybridFormula", _parse_hybrid)
    kind = settings.whole("FractalType")
    if kind in _SINGLES:
        return formula_of([_SINGLES[kind]])
    if kind not in _FAMILIES:
        raise settings.other_fractal("FractalType", f"the fractal type {kind} ({_OTHERS.get(kind, 'another formula')})")
    return settings.with_power("Power", _FAMILIES[kind], settings.real("Power", "2"))


def _parse_hybrid(text: str) -> Formula:
    if len(text) > _MOST_CHARACTERS:
        raise too_many_steps()
    start, *groups = "".join(text.split()).split("/")
    if not _COUNT.fullmatch(start) or int(start) >= len(groups):
        raise _damaged(text)
    runs = [_parse_group(group) for group in groups]
    opening, loop = ([step for run in part for step in run] for part in (runs[: int(start)], runs[int(start) :]))
    steps = [loop[(n - len(opening)) % len(loop)] for n in range(len(loop))]
    # Any step takes z_0 = 0 to c, so the very first makes no difference.
    if any(step != steps[n % len(steps)] for n, step in enumerate(opening) if n):
        remedy = "In zoomer all steps take turns from the start. Let the loop start at the first group."
        raise InputError("this hybrid has steps that run only once, before its loop", remedy)
    return formula_of_steps(steps)


def _parse_group(text: str) -> list[Step]:
    """Returns the group's step, repeated. A run too long for any hybrid is cut short, but stays too long."""
    repeats, *texts = text.split("|")
    if not (_COUNT.fullmatch(repeats) and int(repeats) and texts):
        raise _damaged(text)
    lines = [_parse_line(line) for line in texts]

    def image(z: complex) -> complex:
        try:
            for first, second, operation in lines:
                z = operation(first.at(z), second.at(z))
        except ArithmeticError:
            return complex("nan")
        return z

    power = power_of(image)
    if power is not None and power not in POWERS:
        raise other_power(str(power))
    first, last = lines[0][0], lines[-1][0]
    after = Fold(*(-part if last.factor == -1 else part for part in (last.fold if len(lines) > 1 else NO_FOLD)))
    if step := step_doing(image, Step(power or 2, first.fold, after)):
        return [step] * min(int(repeats), MOST_STEPS + 2)
    has_two_terms = any(second.factor for _, second, _ in lines)
    cause = "combines two terms" if has_two_terms else "folds z in the middle of its power"
    raise other_fractal(f"a hybrid with a step that {cause}")


def _parse_line(text: str) -> tuple[_Term, _Term, Callable[[complex, complex], complex]]:
    *terms, operation = text.split(";")
    if len(terms) != 2 or operation not in map(str, range(len(_OPERATIONS))):
        raise _damaged(text)
    return _parse_term(terms[0]), _parse_term(terms[1]), _OPERATIONS[int(operation)]


def _parse_term(text: str) -> _Term:
    if not (parts := _TERM.fullmatch(text)):
        raise _damaged(text)
    factor = complex(float(parts[6]), float(parts[7]))
    if factor not in (0, 1, -1):
        shown = f"{factor.real!r}{factor.imag:+}i" if factor.imag else repr(factor.real)
        remedy = "zoomer's steps fold z and raise it to a power, but do not turn or scale it."
        raise InputError(f"a step's factor of {shown} cannot be carried over", remedy)
    return _Term(fold_of(*(switch == "1" for switch in parts.groups()[:4])), int(parts[5]), factor)


def _damaged(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not as the hybrid editor writes it", CUT_SHORT)


def formula_keys(formula: Formula) -> dict[str, object]:
    """Returns a file's keys for a formula. A numbered type comes first, as the program draws those faster."""
    if not formula.is_hybrid and (kind := _type_of(formula.steps[0])) is not None:
        return {"Power": formula.power, "FractalType": kind}
    groups = [f"{len(list(run))}|{_lines(step)}" for step, run in groupby(formula.steps)]
    if len(groups) > MOST_GROUPS:
        problem = f"Kalles Fraktaler's hybrids have at most {MOST_GROUPS} runs of equal steps"
        raise InputError(f"{problem}, and this one has {len(groups)}", "Use .f3.toml, for Fraktaler 3.")
    # The type comes last, since a reader takes it as the sign of a whole formula.
    return {"UseHybridFormula": 1, "HybridFormula": "/".join(["0", *groups]), "Power": formula.power, "FractalType": 0}


def _type_of(step: Step) -> int | None:
    if step.is_folded and step.power > _MOST_FOLDED_POWER:
        return None
    types = {kind: step_of(name, step.power) for kind, name in _FAMILIES.items()} | _SINGLES
    return next((kind for kind, own in types.items() if own == step), None)


def _lines(step: Step) -> str:
    def line(fold: Fold, power: int) -> str:
        return f"{','.join(str(int(is_on)) for is_on in switches_of(fold))},{power},1,0;0,0,0,0,0,0,0;0"

    return line(step.before, step.power) + f"|{line(step.after, 1)}" * (step.after != NO_FOLD)
