"""Flight in the studio, in Chromium: how often a picture comes, how evenly the page moves, and what memory it takes."""

import shutil
import statistics
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import httpx
import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.browser import OFFLINE
from benchmarks.harness import Figure, report
from benchmarks.studio import SCENE, Visitor
from zoomer.cli.options import film_path
from zoomer.scene import parse_scene
from zoomer.studio.scene_file import SceneFile
from zoomer.studio.server import serving
from zoomer.studio.session import Session

FLIGHT_MILLISECONDS = 2000  # about five doublings
TIMED_FLIGHTS = 5
DISPLAY_MILLISECONDS = 1000 / 60

# While the picture is flown, notes when a new one has been decoded, and when the canvas is painted.
SPY = """
window.times = { pictures: [], paints: [] };
const note = (list) => document.querySelector(".flying") && times[list].push(performance.now());
const [decode, clear] = [createImageBitmap, CanvasRenderingContext2D.prototype.clearRect];
window.createImageBitmap = (blob) => decode(blob).finally(() => note("pictures"));
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
  if (this.canvas.id === "picture") note("paints");
  clear.apply(this, area);
};
"""


class Gaps(NamedTuple):
    """In milliseconds."""

    pictures: list[float]
    paints: list[float]


def fly(page: Page, button: str = "left") -> Gaps:
    """From the keyframe, towards its centre."""
    page.locator(".card").click()
    page.wait_for_selector("#picture[aria-busy=false]", timeout=0)
    page.locator("#picture").hover()
    page.mouse.down(button=button)
    page.wait_for_selector(".flying")
    page.wait_for_timeout(FLIGHT_MILLISECONDS)
    page.mouse.up(button=button)
    times = page.evaluate("Object.values(times).map((list) => list.splice(0))")
    return Gaps(*([after - before for before, after in pairwise(each)] for each in times))


def pace(page: Page, visitor: Visitor) -> list[Figure]:
    """Flights take turns with full frames at their start, which have one sample a pixel and keep nothing."""
    fly(page)
    pictures, paints, frames = [], [], []
    for _ in range(TIMED_FLIGHTS):
        gaps = fly(page)
        pictures += gaps.pictures
        paints += gaps.paints
        page.wait_for_selector("#picture[aria-busy=false]", timeout=0)
        visitor.look("draft")
        frames.append(1000 * visitor.look("draft"))
    full, usual = statistics.median(frames), statistics.fmean(pictures)
    slow_picture, slow_paint = (statistics.quantiles(gaps, n=20)[-1] for gaps in (pictures, paints))
    return [
        Figure(
            "flight: time between fresh pictures, by the full frame",
            usual / full,
            at_most=1,
            detail=f"{usual:.0f} ms, 95% within {slow_picture:.0f} ms; full frame {full:.0f} ms",
        ),
        Figure(
            "flight: time between moves of the page, 95% within, by a 60 Hz display's",
            slow_paint / DISPLAY_MILLISECONDS,
            at_most=2,
            detail=f"{slow_paint:.0f} ms",
        ),
    ]


def memory(page: Page, flights: int) -> Figure:
    """Of the server and the browser together."""
    server, sizes = psutil.Process(), []
    for number in range(flights):
        fly(page, "right" if number % 2 else "left")
        sizes.append(sum(each.memory_full_info().uss for each in (server, *server.children(recursive=True))) / 1e6)
    early, late = max(sizes[: flights // 4]), max(sizes)
    name = f"flight: peak memory in {flights} flights, by the first quarter's"
    return Figure(name, late / early, at_most=1.2, detail=f"{late:.0f} MB against {early:.0f} MB")


def measure(flights: int = 24) -> list[Figure]:
    """In a window of 1440x900."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        session = Session(SceneFile(Path(folder, "scene.yaml"), parse_scene(SCENE)), film_path)
        with serving(session) as address, httpx.Client(base_url=address, timeout=None, trust_env=False) as client:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.add_init_script(SPY)
            page.goto(address)
            page.wait_for_selector("#picture[aria-busy=false]", timeout=0)
            visitor = Visitor(client, *page.locator("#picture").evaluate("({ width, height }) => [width, height]"))
            return [*pace(page, visitor), memory(page, flights)]


if __name__ == "__main__":
    report(measure())
