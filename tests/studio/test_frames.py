"""Papers in the picture's dialog, and the film's projection, inset and transparency."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.studio.support import button, expect, field, open_tab

FILM = "video: {size: 64x36}\nkeyframes:\n  - zoom: 1.5\n  - {time: 2, window: [-2, 1, -0.1, 0.1]}\n"
VIEW = {"centre": "0", "zoom": "2"}


def test_papers_show_what_they_crop_and_the_film_changes_its_shape(open_page):
    page, studio = open_page("colouring: {inside: navy}\n" + FILM, pictures=False)
    page.get_by_label("Keyframe 0 at").click()
    button(page, "Save a picture").click()
    note = page.locator("#crop-note")
    expect(note).to_have_text("64 × 36 pixels. Nothing is cropped.")  # noqa: RUF001
    page.get_by_role("combobox", name="Paper").select_option("A3")
    expect(note).to_contain_text("420 × 297 mm: 4961 × 3508 pixels")  # noqa: RUF001
    expect(field(page, "Size of the picture")).to_have_value("A3-landscape")
    button(page, "Portrait").click()
    expect(note).to_contain_text("The dim parts at the sides are cropped. It shows more above and below.")
    expect(field(page, "Size of the picture")).to_have_value("A3")
    field(page, "Size of the picture").fill("A9")
    expect(note).to_contain_text("is not a size")
    button(page, "Cancel").click()

    text = page.locator("#text")
    open_tab(page, "Film")
    button(page, "Sphere").click()
    expect(text).to_contain_text("size: 72x36, projection: sphere")
    button(page, "Dome").click()
    expect(button(page, "Dome")).to_have_attribute("aria-pressed", "true")
    expect(button(page, "Square")).to_have_attribute("aria-pressed", "false")
    button(page, "Wide").click()
    page.get_by_role("switch", name="Map of the whole set").check()
    expect(text).to_contain_text("size: 64x36, projection: flat, inset: top-right")

    open_tab(page, "Colour")
    page.get_by_text("Fine tuning").click()
    page.get_by_role("switch", name="Transparent").check()
    expect(text).to_contain_text("inside: transparent")
    assert studio.session.file.scene.has_transparency
    page.get_by_role("switch", name="Transparent").uncheck()
    expect(text).to_contain_text('inside: "#000080"')


def test_a_window_is_fitted_to_the_paper(start_studio):
    framing = start_studio(FILM).ask("framing", size="A5", time="2").json()
    assert (framing["width"], framing["height"], framing["paper"], framing["pixelsPerInch"]) == (1748, 2480, "A5", 300)
    assert float(framing["view"]["zoom"]) == pytest.approx(4 / 3)


def test_only_a_moment_of_the_film_in_its_own_shape_is_projected(start_studio):
    studio = start_studio(FILM.replace("size: 64x36", "projection: dome"))
    requests = [{"size": "90x90", "time": "0"}, {"size": "A4", "time": "0"}, {"size": "90x90", "view": VIEW}]
    assert [studio.ask("framing", **fields).json()["projection"] for fields in requests] == ["dome", "flat", "flat"]
    assert "Use 720x720" in studio.edit("settings", section="video", values={"size": "720p"}).json()["error"]
    # The dome's size is written out, since a flat film has another by default.
    assert studio.edit("settings", section="video", values={"projection": "flat"}).json()["pixels"] == [1024, 1024]


def picture(studio, **fields):
    packet = studio.ask("picture", **{"width": 64, "height": 64, "finish": "sharp"} | fields).content
    return np.asarray(Image.open(io.BytesIO(packet.split(b"\n", 1)[1])), int)


def test_a_moment_of_a_dome_is_round_and_a_view_is_flat(start_studio):
    studio = start_studio("video: {projection: dome}\nkeyframes: [{centre: 3, zoom: 8, palette: [white]}]")
    moment, view = picture(studio, time="0"), picture(studio, view={"centre": "3", "zoom": "8"})
    assert moment[0, 0].max() < 10 and moment[32, 32].min() > 245 and view.min() > 245
    assert picture(studio, time="0", width=3, height=2, finish="coarse").shape == (1, 1, 3)


def test_the_inset_is_shown_and_a_saved_picture_keeps_its_alpha(start_studio):
    studio = start_studio("video: {inset: true}\ncolouring: {inside: transparent}\nkeyframes: [{centre: 0, zoom: 40}]")
    shown = picture(studio, time="0", overlay="keyframe")
    assert shown[:24, 40:].max() > 100 and shown[32:].max() < 10
    alpha = np.asarray(Image.open(studio.ask("still", time="0", size="64x64").json()["file"]))[..., 3]
    assert alpha[:24, 40:].max() > 200 and alpha[32:].max() == 0
