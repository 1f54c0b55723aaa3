"""On every screen the picture stays in view, and each control can be reached and is clear of the others."""

import pytest

from tests.studio.support import button, drop, expect, field, open_tab, song

FILM = """\
fractal: [burning-ship, perpendicular-mandelbrot]
video: {size: 64x36}
keyframes:
  - {caption: Far too much to read in the short time that this caption has got}
  - {time: 1, caption: Two, hold: 1}
  - {time: 2.1}
  - {time: 2.2}
  - {time: 60}
"""
FINGER = 44  # pixels

# Scrolls to each control in turn, as a user would, and says what is wrong with it.
FAULTS = """least => {
    const within = document.querySelector("dialog[open]") ?? document;
    const controls = [...within.querySelectorAll("button, input, select, textarea, summary, [role=slider]")];
    const isOnScreen = ({left, top, right, bottom}) =>
        left > -1 && top > -1 && right < innerWidth + 1 && bottom < innerHeight + 1;
    return controls.filter(control => control.checkVisibility()).flatMap(control => {
        control.scrollIntoView({block: "nearest", inline: "nearest"});
        const box = control.getBoundingClientRect(), picture = document.querySelector("#picture");
        const spots = [[0.5, 0.5], [0.1, 0.5], [0.9, 0.5], [0.5, 0.1], [0.5, 0.9]];
        const hits = spots.map(([x, y]) => document.elementFromPoint(box.x + x * box.width, box.y + y * box.height));
        const faults = {
            small: Math.min(box.width, box.height) < least - 0.5,
            covered: !hits.every(hit => control.contains(hit)),
            clipped: control.matches("button:not(#file-name)") && control.scrollWidth > control.clientWidth,
            "hides the picture": !isOnScreen(picture.getBoundingClientRect()) || picture.clientHeight < 120,
        };
        return Object.keys(faults).filter(name => faults[name]).map(name => `${name}: ${control.outerHTML}`);
    });
}"""


@pytest.fixture
def touch_screen():
    return True


def test_phones_and_tablets(open_page):
    page, _ = open_page(FILM, pictures=False)
    page.route("**/sketch", lambda route: None)
    drop(page, "tune.wav", song(0.5))
    expect(page.locator("#song-name")).to_have_text("tune.wav")
    expect(page.locator(".warning").first).to_be_visible()
    page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    page.get_by_label("Keyframe 1 at").tap()
    field(page, "Zoom").fill("2")
    page.keyboard.press("Enter")
    expect(button(page, "Use this view")).to_be_visible()

    for width, height in ((390, 844), (820, 1180), (360, 640), (844, 390), (1180, 820)):
        page.set_viewport_size({"width": width, "height": height})
        if button(page, "Menu").is_visible():
            button(page, "Menu").tap()
        for tab in ("Place", "Film", "Colour"):
            open_tab(page, tab)
            assert page.evaluate(FAULTS, FINGER) == [], (width, height, tab)
        button(page, "Edit the palette").tap()
        assert page.evaluate(FAULTS, FINGER) == [], (width, height, "palette")
        button(page, "Edit the palette").tap()
        button(page, "Open").tap()
        assert page.evaluate(FAULTS, FINGER) == [], (width, height, "Open")
        button(page, "Close").tap()
        open_tab(page, "Place")
        for dialog in ("Edit the steps", "Save a picture"):
            button(page, dialog).tap()
            assert page.evaluate(FAULTS, FINGER) == [], (width, height, dialog)
            page.keyboard.press("Escape")
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_one_key_hides_all_but_the_picture(open_page):
    page, _ = open_page(pictures=False)
    shown = "all => all.filter(each => each.checkVisibility()).map(each => each.id)"
    page.keyboard.press("f")
    expect(button(page, "Show the controls")).to_be_hidden()
    assert page.locator("button, input, p, canvas").evaluate_all(shown) == ["picture"]
    assert page.locator("#picture").bounding_box()["width"] == page.viewport_size["width"]
    page.locator("#picture").tap()
    button(page, "Show the controls").tap()
    expect(button(page, "Render")).to_be_visible()
