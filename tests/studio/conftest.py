"""A studio on loopback in a folder of its own, and Chromium to look at it."""

import functools
import os
import shutil
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import httpx
import pytest

from benchmarks.browser import OFFLINE
from tests.studio.support import withhold_pictures
from zoomer.cli.options import film_path
from zoomer.common.progress import Monitor
from zoomer.studio.scene_file import open_file
from zoomer.studio.server import serving
from zoomer.studio.session import Session

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
CLIPBOARD = ["clipboard-read", "clipboard-write"]
PATIENCE = 180  # seconds; the first picture may have to wait for the compiler
# Chromium's features that no page needs. Spare processes, and those for its own address bar, double a test's cost.
UNUSED = (
    *("SpareRendererForSitePerProcess", "PreloadTopChromeWebUI", "InitialWebUI", "WebUIReloadButton"),
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"),
    # This list replaces Playwright's, which has these.
    *("DialMediaRouteProvider", "GlobalMediaControls", "HttpsUpgrades", "LensOverlay", "MediaRouter"),
    *("OptimizationHints", "PaintHolding", "RenderDocument", "Translate"),
)

_BROWSER_PARTS = ExitStack()


class Studio(NamedTuple):
    session: Session
    address: str
    client: httpx.Client

    def ask(self, name, /, **fields):
        return self.client.post(f"api/{name}", json=fields)

    def upload(self, name, content, **query):
        return self.client.post("api/upload", params={"name": name, **query}, content=content)

    def edit(self, action, **fields):
        return self.ask("edit", action=action, revision=self.session.file.revision, **fields)


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    """Keeps the tests' unsaved edits out of the user's folder, also those of a studio in another process."""
    folder = str(tmp_path_factory.mktemp("state"))
    monkeypatch.setenv("XDG_STATE_HOME", folder)
    monkeypatch.setattr("platformdirs.user_state_dir", lambda *_: folder)


@pytest.fixture
def start_studio(tmp_path, monkeypatch):
    """Starts a studio on film.yaml with this text, or without a scene."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def start(text=None):
            if text is not None:
                Path("film.yaml").write_text(text, encoding="utf-8")
            session = Session(open_file(None if text is None else Path("film.yaml"), Monitor()), film_path)
            address = stack.enter_context(serving(session))
            client = stack.enter_context(httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False))
            return Studio(session, address, client)

        yield start


def _no_browser(reason):
    (pytest.fail if "ZOOMER_REQUIRE_BROWSER" in os.environ else pytest.skip)(reason)


@pytest.fixture
def browser():
    return _running_browser()


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown(nextitem):
    """Ends the browser after a run of this folder's tests. Playwright's event loop would be in the way of others."""
    if nextitem is None or nextitem.path.parent != Path(__file__).parent:
        _BROWSER_PARTS.close()


@functools.cache
def _running_browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        _no_browser("the studio's page is tested in Chromium, and there is no `chromium` on PATH")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _no_browser("the studio's page is tested with Playwright, which is not installed")
    expect.set_options(timeout=1000 * PATIENCE)
    _BROWSER_PARTS.callback(_running_browser.cache_clear)
    playwright = _BROWSER_PARTS.enter_context(sync_playwright())
    return playwright.chromium.launch(
        executable_path=program, args=[*OFFLINE, f"--disable-features={','.join(UNUSED)}"]
    )


@pytest.fixture
def touch_screen():
    return False


@pytest.fixture
def open_page(browser, start_studio, touch_screen):
    """Opens a studio's page. A script error, or a request to anywhere else, fails the test."""
    # The picture is 640x360.
    context = browser.new_context(viewport={"width": 928, "height": 574}, permissions=CLIPBOARD, has_touch=touch_screen)
    context.set_default_timeout(1000 * PATIENCE)
    faults = []

    def open_(text=None, pictures=True):
        from playwright.sync_api import expect

        studio, page = start_studio(text), context.new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda request: is_own(request.url, studio) or faults.append(request.url))
        if not pictures:
            withhold_pictures(page)
        page.goto(studio.address)
        expect(page.locator(".card").first).to_be_attached()
        if pictures:
            expect(page.locator("#picture")).to_have_attribute("aria-busy", "false")
        return page, studio

    def is_own(url, studio):
        return url.startswith((studio.address, "data:"))  # the video player's own icons are data

    yield open_
    context.close()
    assert not faults
