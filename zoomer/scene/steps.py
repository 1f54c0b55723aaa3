"""A scene's `fractal`: the name of a formula, or a list of steps that take turns."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import Any, TypedDict

from zoomer.common.errors import InputError
from zoomer.common.formulas import (
    FOLD_NAMES,
    MOST_STEPS,
    NAMED_STEPS,
    NO_FOLD,
    Fold,
    Formula,
    Fractal,
    Power,
    Step,
    StepName,
    formula_of,
    fractal_value,
    step_of,
)
from zoomer.common.messages import quoted
from zoomer.scene import kinds
from zoomer.scene.document import Node, read_document
from zoomer.scene.mappings import Schema, entries, mapping_schema
from zoomer.scene.records import ListedStep, SceneFractal, with_power

POWER = kinds.choice(Power)

_FRACTAL_NAME = kinds.choice(Fractal)
_STEP_NAME = kinds.choice(StepName)
_PART = kinds.choice(tuple(FOLD_NAMES))
_FOLD_WORDS = {fold: word for word, fold in FOLD_NAMES.items()}
_FOLD_FORM = f"Write [real part, imaginary part], each one of {', '.join(FOLD_NAMES)}, as in [keep, abs]."
_LIST_FORM = "Write the steps as a list, such as [mandelbrot, {fractal: burning-ship, power: 3}]."
_NO_STEPS = {
    "julia": "Write mandelbrot, and give the first keyframe a constant, such as julia: -0.8 + 0.156i.",
    "mandelbrot-minus": "Every step adds c. Write mandelbrot.",
}


class FormulaFields(TypedDict):
    fractal: SceneFractal
    power: int


def formula_fields(formula: Formula, is_julia: bool = False) -> FormulaFields:
    """Returns the `fractal` and the `power` with which a scene shows a formula's set, or one of its Julia sets."""
    name = fractal_value(formula)
    if isinstance(name, str):
        return {"fractal": "julia" if is_julia and not formula.is_folded else name, "power": formula.power}
    power = min(Counter(step.power for step in formula.steps).items(), key=lambda pair: (-pair[1], pair[0]))[0]
    steps = (ListedStep(None if step.power == power else step.power, step.before, step.after) for step in formula.steps)
    return {"fractal": tuple(steps), "power": power}


def formula_name(formula: Formula) -> str:
    """Names a formula for a message, as in "a hybrid of mandelbrot (2 times) and celtic of power 3"."""
    if formula.mirrored:
        return "mandelbrot-minus" + f" of power {formula.power}" * (formula.power != 2)
    runs = ((step, len(list(run))) for step, run in groupby(formula.steps))
    *names, last = (_step_name(step) + f" ({count} times)" * (count > 1) for step, count in runs)
    return f"a hybrid of {', '.join(names)} and {last}" if names else last


def _step_name(step: Step) -> str:
    return (step.name or step_text(ListedStep(None, *step[1:]))) + f" of power {step.power}" * (step.power != 2)


def parse_fractal(text: str) -> SceneFractal:
    """Reads a flag's text: a name, or steps as in a scene, whose outer brackets may be left out."""
    text = " ".join(text.split())
    if not text.startswith("[") and any(sign in text for sign in ",{"):
        text = f"[{text}]"
    try:
        return _read_fractal(read_document(text) if text.startswith("[") else Node("text", 0, text))
    except InputError as error:
        is_syntax = "YAML" in error.problem
        raise InputError(error.problem, _LIST_FORM if is_syntax else error.remedy) from None


def formula_adding_c(fractal: SceneFractal, power: int) -> Formula:
    """Returns the formula for a command that has no scene, and takes a Julia set's constant in another way."""
    if fractal in _NO_STEPS:
        raise InputError(f"cannot be {fractal} here", f"Choose from {', '.join(NAMED_STEPS)}, or list several.")
    return formula_of(with_power(fractal, power), power)


def _read_fractal(node: Node) -> SceneFractal:
    if node.shape == "text":
        if any(sign in node.text for sign in ",;+"):
            raise InputError(f"{quoted(node.text)} is not one name", _LIST_FORM)
        return _FRACTAL_NAME.read(node)
    items = node.children if node.shape == "list" else [node]
    if not items:
        raise InputError("has no steps", _LIST_FORM)
    if len(items) > MOST_STEPS:
        raise InputError(f"has {len(items):,} steps, more than the limit of {MOST_STEPS}", "Remove some.")
    return tuple(item.read(_read_step) for item in items)


def _read_step(node: Node) -> ListedStep:
    if node.shape == "list":
        remedy = "A step is a name or a mapping. Write a fold as in {before: [keep, abs]}."
        raise InputError("a list stands where a step belongs", remedy)
    values: dict[str, Any] = {}
    if node.shape == "text":
        values["fractal"] = _read_step_name(node)
    else:
        for name, (line, value) in entries(node, _STEP_READERS, {"julia": "in a keyframe"}).items():
            try:
                values[name] = value.read(_STEP_READERS[name])
            except InputError as error:
                raise error.at(line=line, key=name) from None
    step = step_of(values.get("fractal", "mandelbrot"), 2, values.get("before"), values.get("after"))
    return ListedStep(values.get("power"), step.before, step.after)


def _read_step_name(node: Node) -> StepName:
    if node.is_empty:
        raise InputError("a step is empty", "Name a formula, such as mandelbrot, or remove it.")
    if remedy := _NO_STEPS.get(node.name()):
        raise InputError(f"{node.name()} cannot be a step", remedy)
    if ":" in node.text:
        raise InputError(f"{quoted(node.text)} is not known", "Add a space after the colon.")
    return _STEP_NAME.read(node)


def _read_fold(node: Node) -> Fold:
    if node.shape != "list" or len(node.children) != 2:
        raise InputError("needs a list of two folds", _FOLD_FORM)
    return Fold(*(FOLD_NAMES[part.read(_PART.read)] for part in node.children))


_STEP_READERS: dict[str, Callable[[Node], Any]] = {
    "fractal": _read_step_name,
    "power": POWER.read,
    "before": _read_fold,
    "after": _read_fold,
}


def fold_words(fold: Fold) -> list[str]:
    """Returns the words for what a fold does to the real part and to the imaginary part."""
    return [_FOLD_WORDS[part] for part in fold]


def step_text(step: ListedStep | Step) -> str:
    """Writes a step as YAML, by its name if it has one."""
    name = Step(2, step.before, step.after).name
    if name and step.power is None:
        return name
    folds = {"before": step.before, "after": step.after}
    parts = [f"{when}: [{', '.join(fold_words(fold))}]" for when, fold in folds.items() if fold != NO_FOLD]
    parts = [f"fractal: {name}"] if name else parts
    return "{" + ", ".join(parts + [f"power: {step.power}"] * (step.power is not None)) + "}"


def _write_fractal(fractal: SceneFractal) -> str:
    return fractal if isinstance(fractal, str) else f"[{', '.join(map(step_text, fractal))}]"


def _schema() -> Schema:
    fold = {"type": "array", "items": _PART.schema, "minItems": 2, "maxItems": 2}
    mapping = mapping_schema(
        {
            "fractal": {"description": "The named formula that the step starts from.", **_STEP_NAME.schema},
            "power": {"description": "By default, the scene's power.", **POWER.schema},
            "before": {"description": "Folds the real and the imaginary part of z before the power.", **fold},
            "after": {"description": "Folds the real and the imaginary part after the power.", **fold},
        }
    )
    steps = {"type": "array", "items": {"anyOf": [_STEP_NAME.schema, mapping]}, "minItems": 1, "maxItems": MOST_STEPS}
    return {"anyOf": [_FRACTAL_NAME.schema, steps, mapping]}


FRACTAL = kinds.Kind(_read_fractal, _write_fractal, _schema())
