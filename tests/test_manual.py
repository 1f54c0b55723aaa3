"""The manual's examples work, and its links lead somewhere."""

import math
import re
import shlex
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import zoomer
from tests.music import sounds
from tests.test_promise import FLAGS
from zoomer.cli import main
from zoomer.exchange import export_location
from zoomer.plan import CameraPath
from zoomer.scene import parse_scene, with_overrides

ROOT = Path(__file__).parents[1]
PAGES = {file.name: file for file in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "scenes", "scenes")


@pytest.mark.parametrize("page", ["README.md", "tutorial.md", "colouring.md", "formulas.md"])
def test_scenes_render(workplace, page):
    (text,) = blocks(page, "yaml")
    Path("scene.yaml").write_text(text)
    remarks = []
    picture = zoomer.render_frame(zoomer.load_scene("scene.yaml", size="64x36"), progress=remarks.append)
    assert picture.std() > 20
    assert [remark for remark in remarks if remark.stage == "warning"] == []


@pytest.mark.parametrize("code", blocks("python-api.md", "python"), ids=lambda code: code.split()[-1][:20])
def test_python_examples_run(workplace, code):
    assert "assert" in code or "show" in code
    exec(code, {})


@pytest.mark.parametrize(
    "page",
    ["tutorial.md", "commands.md", "recipes.md", "classroom.md", "finding.md", "formulas.md", "other-programs.md"],
)
def test_command_lines_run(workplace, page):
    """Whole films are cut to two small frames."""
    place = zoomer.load_scene("scenes/seahorse_valley.yaml", size="64x36")
    export_location(place, 3, Path("place.kfr"), 1000)
    Path("many.par").write_text("Spiral { type=mandel center-mag=-0.74/0.13/100 maxiter=500 }")
    zoomer.render_film(zoomer.load_scene("scenes/rising_limit.yaml", size="16x16"), "film.mp4", frames=range(2))
    Path("mine.yaml").write_text(blocks("tutorial.md", "yaml")[0])
    sounds.write("song.mp3", sounds.drums(np.arange(0.5, 20, 0.5), 20))
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    assert lines
    for line in lines:
        program, *words = shlex.split(line, comments=True)
        shorter = ["--size", "64x36"] * (words[0] in ("run", "preview")) + ["--frames", "0:2"] * (words[0] == "run")
        result = CliRunner().invoke(main, words + shorter, catch_exceptions=False)
        assert (program, result.exit_code) == ("zoomer", 0), f"{line}: {result.output}"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        file = PAGES[page].parent / (target or page)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page_and_the_manual_every_flag():
    assert [page for page in PAGES if page != "README.md" and f"(docs/{page})" not in text_of("README.md")] == []
    manual = "".join(map(text_of, PAGES))
    assert {flag for flags in FLAGS.values() for flag in flags.split() if flag not in manual} == set()


def test_the_scene_in_the_page_on_music(workplace):
    sounds.write("song.mp3", sounds.drums(np.arange(0.5, 80, 0.5), 80))
    remarks = []
    scene = parse_scene(blocks("music.md", "yaml")[0], warn=remarks.append)
    assert (remarks, scene.duration, scene.keyframes[0].hold, scene.keyframes[1].time) == ([], 68, 4, 20)


def recipe(heading):
    text = re.search(rf"## {heading}\n.*?```yaml\n(.*?)```", text_of("recipes.md"), re.DOTALL)[1]
    remarks = []
    with_song = "soundtrack: song.mp3\n  length: soundtrack\n  sync: true\n  pulse: 0.3"
    scene = parse_scene(text.replace(with_song, "length: 3m"), warn=remarks.append)
    assert remarks == []
    return scene


def view(scene, time):
    return CameraPath(scene).view(Fraction(time))


def doublings(scene, time):
    """In the second that follows."""
    return math.log2(view(scene, time + 1).zoom / view(scene, time).zoom)


def test_the_recipe_for_a_hold():
    scene = recipe("A hold")
    assert view(scene, 0) == view(scene, 2) != view(scene, scene.duration - 3) == view(scene, scene.duration)


def test_the_recipe_for_a_change_of_speed():
    scene = recipe("A change of speed")
    assert doublings(scene, 5) < 0.6 < 3 < doublings(scene, scene.duration - 5)
    assert scene.keyframes[1].centre == scene.keyframes[2].centre


def test_the_recipe_for_a_zoom_out():
    assert doublings(recipe("A zoom out"), 8) < -2


def test_the_recipe_for_a_turn():
    scene = recipe("A turn on the spot, and a beat")
    assert view(scene, 20.5) == replace(view(scene, 12.5), rotation=360)


def test_the_recipe_for_a_loop():
    scene = recipe("A loop")
    assert view(scene, 0) == view(scene, scene.duration) != view(scene, scene.duration / 2)


def test_the_film_to_music_is_the_bundled_one():
    assert recipe("A film to music") == zoomer.load_scene("into_the_valley")


def test_the_recipe_for_a_counter():
    assert recipe("A zoom counter").video.counter == "top-left"


def test_the_recipe_for_flowing_colours_loops():
    scene = with_overrides(recipe("Flowing colours"), size="64x36")
    first, middle, last = (zoomer.render_frame(scene, time=time).astype(int) for time in (0, 5, 10))
    assert abs(first - last).max() <= 1 < 20 < abs(first - middle).mean()


@pytest.mark.parametrize(("heading", "projection"), [("A 360-degree film", "sphere"), ("A planetarium's dome", "dome")])
def test_the_recipes_for_projections_dive_slowly(heading, projection):
    scene = recipe(heading)
    assert scene.video.projection == projection
    assert 0.4 < doublings(scene, scene.duration / 2) < 1


def test_the_recipe_for_a_hybrid_ends_on_detail_of_its_own():
    scene = with_overrides(recipe("A hybrid"), size="64x36")
    hybrid, plain = (zoomer.render_frame(each).astype(int) for each in (scene, replace(scene, fractal="mandelbrot")))
    assert hybrid.any(axis=2).mean() > 0.7  # little of it is the black inside
    assert hybrid.std() > 20 and abs(hybrid - plain).mean() > 20


def test_the_recipe_for_16_bits():
    assert recipe("16 bits for editing").video.bits == 10


def test_the_recipe_for_an_overlay_ends_in_the_hole():
    scene = with_overrides(recipe("An overlay for a video editor"), size="64x36")
    assert scene.has_transparency
    assert zoomer.render_frame(scene, time=0)[..., :3].any() and not zoomer.render_frame(scene, time=3).any()


def test_the_recipe_for_a_vertical_short():
    scene = recipe("A vertical short")
    assert (scene.video.size, scene.duration) == ((1080, 1920), 30)
