"""The `[[formula]]` blocks of Fraktaler 3. Each is one step, given by switches and a power or by a list of opcodes."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from zoomer.common.errors import InputError
from zoomer.common.formulas import ABS, KEEP, NO_FOLD, QUADRATIC, Fold, Formula, Step
from zoomer.common.messages import CUT_SHORT, quoted
from zoomer.exchange.formulas import (
    POWERS,
    fold_of,
    formula_of_steps,
    other_fractal,
    other_power,
    step_doing,
    switches_of,
)

_SWITCHES = ("abs_x", "abs_y", "neg_x", "neg_y")
_FOLD_OPCODES = tuple(name.replace("_", "") for name in _SWITCHES)
_RAISING = ("sqr", "mul")
_NO_ROTATION = re.compile(r"rot\{[-+]?[0.]*\}")
_MOST_OPCODES = 64  # far more than any way to write a step; it bounds the power that they can reach

Block = Mapping[str, Any]


def read_blocks(blocks: Any, line_of: Callable[[int], int | None]) -> Formula:
    """Returns the formula of a file's `formula`. `line_of` gives the line of a block, by its number."""
    blocks = blocks if isinstance(blocks, list) else [blocks]
    steps = []
    for number, block in enumerate(blocks):
        try:
            if not isinstance(block, dict):
                raise other_fractal("a formula of an unknown kind")
            steps.append(_read_block({key.lower(): value for key, value in block.items()}))
        except InputError as error:
            raise error.at(line=line_of(number), key="formula") from None
    try:
        return formula_of_steps(steps) if steps else QUADRATIC
    except InputError as error:
        raise error.at(line=line_of(0), key="formula") from None


def _read_block(block: Block) -> Step:
    if opcodes := value_text(block.get("opcodes", "")).lower().split():  # they override the other keys
        return _read_opcodes(opcodes)
    power = value_text(block.get("power", 2))[:20].removesuffix(".0")
    if power not in map(str, POWERS):
        raise other_power(power)
    return Step(int(power), fold_of(*(_is_on(block, name) for name in _SWITCHES)))


def _is_on(block: Block, switch: str) -> bool:
    word = value_text(block.get(switch, False)).lower()
    if word not in ("true", "false", "1", "0"):
        raise InputError(f"{switch} is {quoted(word)}, which is neither true nor false", "Write one of these.")
    return word in ("true", "1")


def value_text(value: object) -> str:
    """Returns a TOML value as text."""
    try:
        return str(value)
    except ValueError:  # a whole number of thousands of digits, which TOML lets through in hex
        return "inf"


def _read_opcodes(words: list[str]) -> Step:
    name = f"the formula {quoted(' '.join(words))}"
    if len(words) > _MOST_OPCODES:
        raise other_fractal(name)
    *opcodes, last = [word for word in words if not _NO_ROTATION.fullmatch(word)] or [""]
    for opcode in (*opcodes, last):
        if opcode.startswith("rot"):
            remedy = "zoomer's steps fold z and raise it to a power, but do not turn it."
            raise InputError(f"the opcode {quoted(opcode)} cannot be carried over", remedy)
        if opcode not in ("add", "store", *_RAISING, *_FOLD_OPCODES):
            raise InputError(f"the opcode {quoted(opcode)} is not known", CUT_SHORT)
    if last != "add" or "add" in opcodes:
        raise InputError(f"{name} does not end with its only add", "Give each step a [[formula]] of its own.")
    if (power := _power(opcodes)) not in POWERS:
        raise other_power(str(power))
    raising = [place for place, opcode in enumerate(opcodes) if opcode in _RAISING]
    as_written = Step(power, _fold(opcodes[: raising[0]]), _fold(opcodes[raising[-1] :]))
    if step := step_doing(lambda z: _image(opcodes, z), as_written):
        return step
    raise other_fractal(f"{name}, which folds z in the middle of its power")


def _power(opcodes: Sequence[str]) -> int:
    power = stored = 1
    for opcode in opcodes:
        if opcode == "store":
            stored = power
        elif opcode in _RAISING:
            power += power if opcode == "sqr" else stored
    return power


def _fold(opcodes: Sequence[str]) -> Fold:
    """Returns the one fold that does what the folds among these opcodes do in turn."""
    parts = {"x": KEEP, "y": KEEP}
    for opcode in opcodes:
        if opcode in _FOLD_OPCODES:
            parts[opcode[-1]] = ABS if opcode.startswith("abs") else -parts[opcode[-1]]
    return Fold(*parts.values())


def _image(opcodes: Sequence[str], z: complex) -> complex:
    """Runs the opcodes before the `add`. `mul` multiplies by what is stored, or else by the first z."""
    stored = z
    for opcode in opcodes:
        if opcode == "store":
            stored = z
        elif opcode in _RAISING:
            z *= z if opcode == "sqr" else stored
        else:
            z = _fold([opcode]).apply(z)[0]
    return z


def formula_block(formula: Formula) -> str:
    """Writes the blocks that end a file. z^2 + c needs none."""
    return "" if formula.is_quadratic else "".join(map(_block, formula.steps))


def _block(step: Step) -> str:
    def names(fold: Fold, among: Sequence[str]) -> list[str]:
        return [name for name, is_on in zip(among, switches_of(fold), strict=True) if is_on]

    if step.after == NO_FOLD:  # in the form that versions before 3 read too
        lines = [f"power = {step.power}", *(f"{name} = true" for name in names(step.before, _SWITCHES))]
    else:
        opcodes = names(step.before, _FOLD_OPCODES) + ["store"] * (step.power.bit_count() > 1)
        for bit in f"{step.power:b}"[1:]:
            opcodes += ["sqr", "mul"] if bit == "1" else ["sqr"]
        lines = [f'opcodes = "{" ".join([*opcodes, *names(step.after, _FOLD_OPCODES), "add"])}"']
    return "".join(f"{line}\n" for line in ("[[formula]]", *lines))
