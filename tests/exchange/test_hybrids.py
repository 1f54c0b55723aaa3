"""Hybrids and the whole family of folds, to and from Fraktaler 3 and Kalles Fraktaler."""

import random
import tomllib
from decimal import Decimal

import pytest

from tests.exchange.samples import CENTRE, F3, KFR
from tests.scene.support import random_steps
from zoomer.common.errors import InputError
from zoomer.common.formulas import formula_of
from zoomer.exchange.fraktaler import f3_text, read_f3
from zoomer.exchange.kalles import kfr_text, read_kfr
from zoomer.exchange.location import Location
from zoomer.scene import parse_scene

POINTS = [complex(x, y) for x in (-7, -2, 1, 5) for y in (-6, -1, 3, 4)]  # whose powers are exact
NOTHING = "0,0,0,0,0,0,0"
PLAIN, SHIP, CUBE = (f"{term},1,0;{NOTHING};0" for term in ("0,0,0,0,2", "1,1,0,0,2", "0,0,0,0,3"))


def formula(text):
    return parse_scene(f"fractal: {text}\nkeyframes: [{{centre: 0, zoom: 1}}]").formula


def from_opcodes(*steps):
    return read_f3(F3 + "".join(f'[[formula]]\nopcodes = "{step}"\n' for step in steps)).formula


def from_editor(text):
    return read_kfr(f"{KFR}UseHybridFormula: 1\nHybridFormula: {text}\n").formula


def run_opcodes(opcodes, z):
    """Does what Fraktaler 3's manual says of each opcode, with c = 0."""
    stored = z
    for opcode in opcodes.split():
        stored = z if opcode == "store" else stored
        folds = {"absx": complex(abs(z.real), z.imag), "absy": complex(z.real, abs(z.imag))}
        z = (folds | {"negx": -z.conjugate(), "negy": z.conjugate(), "sqr": z * z, "mul": z * stored}).get(opcode, z)
    return z


def run_block(block, z):
    switches = [name.replace("_", "") for name in ("abs_x", "abs_y", "neg_x", "neg_y") if block.get(name)]
    return run_opcodes(block.get("opcodes") or " ".join([*switches, "store", *["mul"] * (block["power"] - 1)]), z)


def test_random_hybrids_come_back_from_fraktaler_3_which_takes_the_same_steps():
    rng = random.Random(3)
    for _ in range(25):
        ours = formula_of(random_steps(rng))
        text = f3_text(Location(CENTRE, Decimal(1000), 100, formula=ours))
        assert read_f3(text).formula == ours
        for step, block in zip(ours.steps, tomllib.loads(text)["formula"], strict=True):
            assert [run_block(block, z) for z in POINTS] == [step.apply(z, 0)[0] for z in POINTS]


def test_random_hybrids_come_back_from_kalles_fraktaler():
    rng = random.Random(4)
    for _ in range(30):
        ours = formula_of([same for step in random_steps(rng, 4) for same in [step] * rng.randint(1, 4)])
        assert read_kfr(kfr_text(Location(CENTRE, Decimal(1000), 100, formula=ours))).formula == ours


def test_random_opcodes_are_refused_or_keep_their_values():
    rng, kept = random.Random(5), 0
    for _ in range(150):
        words = rng.choices(["sqr", "mul", "store", "absx", "absy", "negx", "negy"], k=rng.randint(1, 7))
        try:
            (step,) = from_opcodes(opcodes := " ".join([*words, "add"])).steps
        except InputError as error:
            assert "power" in error.problem
        else:
            kept += 1
            assert [step.apply(z, 0)[0] for z in POINTS] == [run_opcodes(opcodes, z) for z in POINTS]
    assert kept > 50


def test_blocks_take_turns_and_keep_their_folds_as_written():
    blocks = "[[formula]]\n[[formula]]\nneg_y = true\nabs_y = true\nabs_x = true\n[[formula]]\npower = 3\n"
    expected = formula("[mandelbrot, {before: [abs, -abs]}, {power: 3}]")
    assert read_f3(F3 + blocks).formula == read_f3(F3 + blocks * 7).formula == expected
    assert from_opcodes("sqr add", "negx absx absy negy sqr add", "sqr mul add") == expected


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (("sqr add", "sqr rot{-1} add"), r"line 11: formula: the opcode 'rot\{-1\}' cannot be carried over"),
        (("store absx absy mul sqr add",), "folds z in the middle of its power"),
        (("sqr sqr sqr sqr add",), "power 16"),
        (("absx add",), "power 1"),
        (("sqr ad",), "'ad' is not known"),
        (("sqr",), "does not end with its only add"),
        (("sqr add",) * 16 + ("absx sqr add",), "line 9: formula: .*more than 16 steps"),
    ],
)
def test_opcodes_that_cannot_be_carried_over_are_named(steps, cause):
    with pytest.raises(InputError, match=cause):
        from_opcodes(*steps)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"0/2|{PLAIN}/1|{SHIP}/1|{CUBE}", "[mandelbrot, mandelbrot, burning-ship, {power: 3}]"),
        (f"0/1|{PLAIN}|1,0,0,0,1,1,0;{NOTHING};0", "celtic"),
        (f"0/1|{PLAIN}|{CUBE}", "{power: 6}"),
        ("0/1|0,0,0,0,2,1,0;0,0,0,0,1,1.0,0.0;2", "{power: 3}"),
        (f"0/1|0,0,0,0,2,-1,0;{NOTHING};1", "{after: [negate, negate]}"),
        (f"0/1000000000|{SHIP}", "burning-ship"),
        (f"0/5|{PLAIN}/5|{SHIP}/5|{PLAIN}/5|{SHIP}", f"[{'mandelbrot, ' * 5}{'burning-ship, ' * 5}]"),
        # Whichever step comes first, it takes 0 to c.
        (f"1/1|{CUBE}/2|{PLAIN}/1|{SHIP}", "[burning-ship, mandelbrot, mandelbrot]"),
    ],
)
def test_the_hybrid_editors_text(text, expected):
    assert from_editor(text) == formula(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"0/1|0,0,0,0,2,0.5,0.25;{NOTHING};0", r"line 17: HybridFormula: .*factor of 0\.5\+0\.25i"),
        ("0/1|0,0,0,0,2,1,0;0,0,0,0,3,1,0;0", "combines two terms"),
        ("0/1|0,0,0,0,2,1,0;0,0,0,0,0,0,0;3", "a hybrid with a step"),
        (f"0/1|{PLAIN}|1,0,0,0,2,1,0;{NOTHING};0", "in the middle of its power"),
        (f"0/1|{CUBE}|{CUBE}", "power 9"),
        (f"1/2|{SHIP}/1|{PLAIN}", "run only once"),
        (f"0/16|{PLAIN}/1|{SHIP}", "more than 16 steps"),
        (f"0/99999999999|{PLAIN}/1|{SHIP}", "more than 16 steps"),
        *((text, "cut short") for text in ("", "0", f"1/1|{PLAIN}", f"0/0|{PLAIN}", f"0/1|{PLAIN}"[:-3])),
    ],
)
def test_an_editors_formula_that_cannot_be_carried_over_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        from_editor(text)


@pytest.mark.parametrize(
    ("kind", "image"),
    [
        (5, lambda x, y: complex(abs(x * x - y * y), -2 * x * y)),
        (8, lambda x, y: complex(abs(x * x - y * y), -2 * abs(x) * y)),
        (9, lambda x, y: complex(abs(x * x - y * y), -2 * x * abs(y))),
        (10, lambda x, y: complex(abs(x) * (x * x - 3 * y * y), -abs(y * (3 * x * x - y * y)))),
        (13, lambda x, y: complex(x * (x * x - 3 * y * y), abs(y * (3 * x * x - y * y)))),
    ],
)
def test_numbered_types_without_a_name_in_zoomer(kind, image):
    location = read_kfr(KFR.replace("FractalType: 0", f"FractalType: {kind}"))
    assert [location.formula.step(z, 0)[0] for z in POINTS] == [image(z.real, z.imag) for z in POINTS]
    assert f"FractalType: {kind}\r\n" in kfr_text(location) and "Hybrid" not in kfr_text(location)


def test_a_file_that_ends_between_two_groups_is_not_taken_for_a_shorter_hybrid():
    with pytest.raises(InputError, match="line 17: ends in the middle of a line"):
        read_kfr(f"{KFR}UseHybridFormula: 1\nHybridFormula: 0/1|{SHIP}")
