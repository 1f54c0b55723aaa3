"""The steps of a hybrid are chosen by eye, and the rest of the studio works with them."""

import io
import json

import numpy as np
import pytest
from PIL import Image

from tests.studio.support import button, drag, expect, field
from zoomer.scene import parse_scene

HYBRID = "fractal:\n  - mandelbrot\n  - burning-ship\nvideo: {size: 64x36}\nkeyframes:\n  - time: 0\n"


@pytest.fixture
def touch_screen():
    return True


def formula(fractal):
    return parse_scene(f"fractal: {fractal}\nkeyframes: [{{centre: 0, zoom: 1}}]").formula


def test_steps_are_added_changed_moved_and_removed(open_page):
    page, studio = open_page(pictures=False)
    tiles = page.locator("#steps button")

    def shows(*names):
        for number, name in enumerate(names):
            expect(tiles.nth(number)).to_have_accessible_name(f"Step {number + 1}: {name}")
        expect(tiles).to_have_count(len(names))

    field(page, "Formula").select_option("hybrid")
    shows("Mandelbrot, z²", "Burning ship, z²")
    expect(page.locator("#steps-result")).to_have_attribute("aria-busy", "false")
    page.route("**/sketch", lambda route: None)  # the others would only take time
    button(page, "Add a step").click()
    button(page, "Heart").tap()
    field(page, "Power of the step").select_option("3")
    shows("Mandelbrot, z²", "Burning ship, z²", "Heart, z³")

    drag(page, tiles.nth(2), -2 * tiles.first.bounding_box()["width"])
    shows("Heart, z³", "Mandelbrot, z²", "Burning ship, z²")
    for key in ("ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
    shows("Heart, z³", "Burning ship, z²", "Mandelbrot, z²")
    start, end = ({"x": box["x"] + 20, "y": box["y"] + 20} for box in (tiles.nth(n).bounding_box() for n in (0, 1)))
    finger = page.context.new_cdp_session(page)
    for kind, points in (("touchStart", [start]), ("touchMove", [end]), ("touchEnd", [])):
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    shows("Burning ship, z²", "Heart, z³", "Mandelbrot, z²")
    field(page, "Imaginary part after the power").select_option("-abs")
    tiles.first.tap()
    page.keyboard.press("Delete")
    shows("Own folds, z³", "Mandelbrot, z²")

    button(page, "Use these steps").click()
    expect(page.locator("#text")).to_contain_text("fractal: [{before: [abs, keep], after: [keep, -abs], power: 3}, man")
    expect(field(page, "Formula")).to_have_value("hybrid")
    button(page, "Edit the steps").click()
    button(page, "Remove the step").click()
    expect(button(page, "Remove the step")).to_be_disabled()
    button(page, "Cancel").click()
    assert len(studio.session.file.scene.formula.steps) == 2


def test_a_sketch_shows_the_set_and_changes_nothing(start_studio):
    studio = start_studio(HYBRID)
    facts, picture = studio.ask("sketch", fractal="[heart, tricorn]", width=90, height=60).content.split(b"\n", 1)
    sketch = np.asarray(Image.open(io.BytesIO(picture)).convert("L"))
    assert json.loads(facts) == {} and sketch.shape == (60, 90)
    assert sketch.max() > 150 and sketch[[0, -1]].max() < 150 and sketch[:, [0, -1]].max() < 150  # its edge is within
    assert not studio.session.file.is_edited
    assert "Did you mean 'heart'" in studio.ask("sketch", fractal="[hart]", width=9, height=9).json()["error"]


def test_steps_that_have_a_name_get_it_and_undo_brings_the_hybrid_back(start_studio):
    studio = start_studio(HYBRID)
    ship = "{power: 3, before: [abs, abs], after: [keep, keep]}"
    scene = studio.edit("formula", fractal=f"[{ship}, {ship}]").json()
    assert (scene["fractal"], scene["power"], scene["flip"]) == ("burning-ship", 3, True)
    assert studio.edit("undo").json()["text"] == HYBRID


def test_a_hybrid_has_julia_sets_and_knows_its_own_places(start_studio):
    studio = start_studio(HYBRID)
    place = 'location.zoom = "8"\n[[formula]]\n[[formula]]\nabs_x = true\n'
    answers = [studio.upload("a.f3.toml", text.encode()).json() for text in (place + "abs_y = true", place)]
    assert [answer["hasSameFormula"] for answer in answers] == [True, False]
    for text, name in (("place: seahorse valley", "mandelbrot."), (place, "a hybrid of mandelbrot and heart.")):
        assert (
            f"another formula, {name}"
            in studio.ask("locate", view={"centre": "0", "zoom": "1"}, paste=text).json()["error"]
        )
    view = studio.ask("locate", view={"centre": "-0.75 + 0.2i", "zoom": "1"}, julia=True).json()["view"]
    assert studio.edit("add", view=view).json()["planeFractal"] == "[mandelbrot, burning-ship]"
    scene = studio.session.file.scene
    assert scene.is_julia and scene.formula == formula("[mandelbrot, burning-ship]")
