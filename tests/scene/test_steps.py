"""A scene's `fractal` as a list of steps."""

import random
from dataclasses import replace

import pytest

import zoomer
from tests.scene.support import random_steps, refusal, still
from tests.scene.test_reference import schema_errors
from zoomer.common.formulas import ABS, KEEP, NAMED_STEPS, NEGATE, QUADRATIC, Fold, Step, formula_of, step_of
from zoomer.scene import formula_fields, formula_name, parse_fractal, parse_scene, scene_text
from zoomer.scene.editing import Change, rewritten

SHIP = step_of("burning-ship")


def steps_of(text):
    return parse_scene(f"{text}\n{still()}").formula.steps


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("fractal: [mandelbrot, Burning Ship]", (Step(), SHIP)),
        ("power: 3\nfractal: [mandelbrot, {fractal: burning-ship, power: 2}]", (Step(3), SHIP)),
        ("fractal:\n- before:\n  - keep\n  - ABS\n- {}", (Step(before=Fold(KEEP, ABS)), Step())),
        ("fractal: {fractal: burning-ship, after: [negate, keep]}", (SHIP._replace(after=Fold(NEGATE, KEEP)),)),
        ("fractal: [{before: [keep, \u2212abs]}]", (NAMED_STEPS["perpendicular-ship"],)),
        ("fractal: [&m mandelbrot, *m]", QUADRATIC.steps),
    ],
)
def test_steps_as_people_write_them(text, steps):
    assert steps_of(text) == steps


@pytest.mark.parametrize(
    ("text", "line", "key", "words"),
    [
        ("fractal: []", 1, "fractal", "has no steps"),
        (f"fractal: [{'heart, ' * 17}]", 1, "fractal", "17 steps, more than the limit of 16"),
        ("fractal: mandelbrot, celtic", 1, "fractal", "as a list"),
        ("fractal: mandelbrot + celtic", 1, "fractal", "as a list"),
        ("fractal: bufalo", 1, "fractal", "'buffalo'"),
        ("fractal: perpendiclar-mandelbrot", 1, "fractal", "mean 'perpendicular-mandelbrot'"),
        ("fractal: Perpendicular Burning Ship", 1, "fractal", "mean 'perpendicular-ship'"),
        ("fractal:\n- heart\n- burning-shp", 3, "fractal", "'burning-ship'"),
        ("fractal:\n- heart\n- julia", 3, "fractal", "give the first keyframe a constant"),
        ("fractal:\n- heart\n-", 3, "fractal", "a step is empty"),
        ("fractal:\n- [abs, abs]", 2, "fractal", "{before: [keep, abs]}"),
        ("fractal:\n- power: 2\n  befor: [abs, abs]", 3, "fractal", "'before'"),
        ("fractal:\n- julia: i", 2, "fractal", "in a keyframe"),
        ("fractal:\n- heart\n- power: 9", 3, "power", "2, 3, 4"),
        ("fractal:\n- after: abs", 2, "after", "[keep, abs]"),
        ("fractal:\n- after:\n  - abs\n  - negated", 4, "after", "'negate'"),
    ],
)
def test_mistakes_have_a_line_a_key_and_a_remedy(text, line, key, words):
    error = refusal(steps_of, text)
    assert (error.line, error.key) == (line, key) and words in str(error) and error.remedy


def test_a_hybrid_shows_julia_sets_from_its_first_keyframe_or_never():
    assert parse_scene("fractal: [mandelbrot, {power: 3}]\n" + still("julia: i")).is_julia
    text = "fractal: [mandelbrot, {power: 3}]\n" + still() + "  - {time: 1, julia: i}\n"
    assert (refusal(parse_scene, text).line, refusal(parse_scene, text).key) == (4, "julia")


def test_random_hybrids_survive_the_writer_the_editor_and_python():
    rng, text = random.Random(1), "fractal:  # mine\n  - heart\n  - power: 3\n" + still("centre: 0", "zoom: 1")
    before = parse_scene(text)
    for _ in range(40):
        formula = formula_of(random_steps(rng))
        scene = replace(before, **formula_fields(formula))
        assert scene.formula == formula
        assert parse_scene(scene_text(scene)) == scene == zoomer.load_scene(scene)
        assert schema_errors(scene_text(scene)) == []
        assert parse_scene(rewritten(text, Change(scene, [0]), parse_scene)) == scene


def test_python_gives_steps_as_lists_and_mappings():
    steps = ["mandelbrot", {"fractal": "burning-ship", "power": 2}, {"before": ("keep", "abs")}]
    scene = zoomer.load_scene({"fractal": steps, "keyframes": [{"zoom": 1}]})
    assert zoomer.load_scene(replace(scene, fractal=steps)) == scene
    assert [step.power for step in replace(scene, power=5).formula.steps] == [5, 2, 5]


@pytest.mark.parametrize("text", ["mandelbrot,burning-ship", "[mandelbrot, burning-ship]", "{}, {before: [abs,abs]}"])
def test_a_flag_needs_no_outer_brackets(text):
    assert parse_fractal(text) == parse_scene("fractal: [mandelbrot, burning-ship]\n" + still()).fractal


def test_a_formula_is_named_briefly():
    formula = formula_of([Step(), Step(), step_of("celtic", 3), Step(before=Fold(KEEP, ABS))])
    assert formula_name(formula) == "a hybrid of mandelbrot (2 times), celtic of power 3 and {before: [keep, abs]}"
