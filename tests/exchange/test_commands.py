import itertools
import tomllib
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.exchange.samples import KFR, LOCATIONS, offset, opened
from zoomer.cli import main
from zoomer.common.progress import Monitor
from zoomer.exchange import export_location, open_scene
from zoomer.job import plan_scene
from zoomer.palette.table import colour_table, to_srgb
from zoomer.scene import load_scene, parse_scene, scene_text, with_overrides

SCENE = f"""
keyframes:
  - {{time: 0, centre: -0.7, zoom: 1.5, iterations: 100}}
  - {{time: 9, centre: [-1.{"23456789" * 700}, 1e-30], zoom: 1.2345e5000, iterations: 5000000000, rotation: 400.25}}
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.yaml").write_text(SCENE)


def zoomer(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize("name", LOCATIONS)
def test_import_writes_the_scene_that_the_file_opens_as(tmp_path, name):
    scene, _ = opened(tmp_path, name, LOCATIONS[name])
    assert zoomer(f"import {name} -o new/a.yaml").exit_code == 0
    assert load_scene("new/a.yaml") == scene


def test_import_takes_an_entry_and_shows_warnings():
    Path("a.par").write_text("A { type=mandel }\nB { center-mag=0/1/5 colors=000zzz inside=bof60 }")
    assert "warning: a.par: " in zoomer("import a.par --entry B -o b.yaml").stderr
    assert load_scene("b.yaml").keyframes[-1].zoom == 10


@pytest.mark.parametrize(("line", "target"), [("import a.kfr -o", "s.yaml"), ("export s.yaml -o", "a.kfr")])
def test_a_file_is_replaced_only_on_request(line, target):
    Path("a.kfr").write_text(KFR)
    before = Path(target).read_bytes()
    result = zoomer(f"{line} {target}")
    assert (result.exit_code, Path(target).read_bytes()) == (2, before)
    assert "--force" in result.stderr
    assert zoomer(f"{line} {target} --force").exit_code == 0
    assert Path(target).read_bytes() != before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("import missing.kfr -o new/a.yaml", "cannot be read"),
        ("import s.yaml -o new/a.kfr", ".yaml"),
        ("export s.yaml -o new/a.par", ".f3.toml"),
        ("export s.yaml -o new/a.kfr --keyframe 2", "0 to 1"),
        ("export julia.par -o new/a.kfr", "Julia"),
    ],
)
def test_bad_input_writes_nothing(line, message):
    Path("julia.par").write_text("a { type=julia }")
    result = zoomer(line)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not Path("new").exists()


@pytest.mark.parametrize(
    ("name", "flip", "size"), list(itertools.product(["a.kfr", "a.f3.toml"], ["true", "false"], ["720p", "700x1200"]))
)
def test_a_round_trip_loses_nothing_of_the_view(name, flip, size):
    Path("s.yaml").write_text(f"flip: {flip}\nvideo: {{size: {size}}}{SCENE}")
    assert zoomer(f"export s.yaml -o {name}").exit_code == 0
    before, after = load_scene("s.yaml"), open_scene(name)
    last = before.keyframes[-1]
    assert replace(after.keyframes[-1], time=last.time, hold=last.hold, palette=last.palette) == last
    assert (after.flip, after.video.size) == (before.flip, before.video.size)


def test_a_kfr_comes_back_with_its_colours(tmp_path):
    scene, _ = opened(tmp_path, "a.kfr", KFR + "Slopes: 1\nRotateAngle: 12.5\n")
    assert zoomer("export a.kfr -o a.KFR --force").exit_code == 0
    assert open_scene("a.KFR") == scene


def test_an_imported_cycle_goes_with_its_palette_but_a_scenes_own_stays(tmp_path):
    scene, _ = opened(tmp_path, "a.kfr", KFR)
    assert (scene.colouring.cycle, scene.colouring.offset) == (512, 0.25)
    assert with_overrides(scene, palette="dusk").colouring == replace(scene.colouring, cycle=None, offset=0)
    assert "cycle: 512  # came with the palette" in scene_text(scene)
    assert with_overrides(parse_scene(scene_text(scene)), palette="dusk").colouring == scene.colouring


def test_our_palette_is_exported_to_the_nearest_level():
    scene = parse_scene("colouring: {cycle: 300, density: 2}" + SCENE)
    export_location(scene, 0, "a.kfr", 100)
    back = open_scene("a.kfr")
    tables = [to_srgb(colour_table(each.keyframes[0].palette, 1024, cyclic=True)) for each in (scene, back)]
    assert tables[1] == pytest.approx(tables[0], abs=0.501 / 255)
    assert back.colouring.cycle == 150


def test_fraktaler_gets_the_chosen_keyframe_with_all_limits_raised():
    zoomer("export s.yaml --keyframe 0 -o a.f3.toml")
    document = tomllib.loads(Path("a.f3.toml").read_text())
    assert document["location"] == {"real": "-0.7", "imag": "0", "zoom": "1.5"}
    assert list(document["bailout"].values()) == [100] * 4
    assert isinstance(document["transform"]["rotate"], float)


def test_z_squared_minus_c_is_exported_as_the_same_picture():
    scene = parse_scene("fractal: mandelbrot-minus\nkeyframes: [{time: 0, window: [0, 2, 0, 1], rotation: 20}]")
    export_location(scene, 0, "a.kfr", 100)
    back = open_scene("a.kfr")
    assert back.keyframes[-1].centre == (-1, Decimal("-0.5"))
    assert offset(back, 0.3, 0.2) == pytest.approx(-offset(scene, 0.3, 0.2))


def test_an_automatic_limit_is_the_plans():
    Path("s.yaml").write_text("keyframes: [{time: 0, centre: -0.7, zoom: 1.5}]")
    assert zoomer("export s.yaml -o a.kfr").exit_code == 0
    limit = plan_scene(load_scene("s.yaml"), Monitor()).shot_at(0).limit
    assert open_scene("a.kfr").keyframes[-1].iterations == limit


def test_plan_names_a_hybrid_and_its_paper(tmp_path, monkeypatch):
    monkeypatch.setattr("zoomer.job.estimate_film", lambda *_: 1.0)
    text = "fractal: [mandelbrot, heart]\nvideo: {size: A4}\nkeyframes: [{julia: i, iterations: 9}]\n"
    (tmp_path / "a.yaml").write_text(text + "colouring: {method: bands}\n")
    first_line = CliRunner().invoke(main, ["plan", str(tmp_path / "a.yaml")]).stdout.splitlines()[0]
    assert first_line == (
        "a: a Julia set of a hybrid of mandelbrot and heart, a still, 2480x3508 (A4 at 300 pixels an inch), standard"
    )
