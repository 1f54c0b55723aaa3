"""What programs may rely on. Add to these lists; never take from them."""

import dataclasses
import inspect
from pathlib import Path

import click
import pytest

import zoomer
from zoomer.cli import main
from zoomer.studio.routes import make_app

POSITIONAL_AND_KEYWORDS = {
    "load_scene": ("path", "size fps quality progress soundtrack"),
    "plan_scene": ("scene", "progress"),
    "render_frame": ("scene", "time frame keyframe samples threads progress axes size"),
    "render_sheet": ("scene", "samples threads progress"),
    "render_orbit": ("point", "julia iterations fractal power"),
    "show": ("what", "size"),
    "render_film": ("scene output", "frames samples exact cache threads progress max_size axes"),
    "escape_counts": ("points limit", "julia smooth fractal power"),
}
OVERRIDES, WORK = (
    "--size --fps --quality",
    "-o --output --look --palette --soundtrack --samples --threads --stats -q --quiet",
)
SEARCH = "--centre --center --zoom --fractal --power --json -o --output --force --soundtrack"
FLAGS = {
    "": "--version",
    "run": f"{OVERRIDES} {WORK} --frames --exact --cache --cluster --max-size",
    "preview": f"{OVERRIDES} {WORK} --time --frame --keyframe --axes --sheet",
    "plan": f"{OVERRIDES} --json --soundtrack",
    "new": "--like --force",
    "import": "-o --output --entry --force --soundtrack",
    "export": "-o --output --keyframe --force",
    "find minibrot": SEARCH,
    "find misiurewicz": SEARCH,
    "find dive": f"{SEARCH} --to --seed --length",
    "orbit": "--julia --fractal --power --iterations -o --output",
    "beats": "",
    "places": "",
    "palettes": "--all",
    "studio": "",
}
ROUTES = {
    "/": "film still sound",
    "/api/": "choices scene status edit save locate render cancel picture julia minibrot"
    " open upload search point speeds postcard swatches waveform estimate still advice beats leftovers recover"
    " sketch framing",
}
SCENE = Path(__file__).parents[1] / "scenes" / "julia_loop.yaml"


def field_names(record):
    return " ".join(field.name for field in dataclasses.fields(record))


def test_the_public_names():
    others = {"InputError", "WorkError", "ZoomerError", "Progress", "Scene", "__version__"}
    assert set(zoomer.__all__) == others | set(POSITIONAL_AND_KEYWORDS)
    assert all(getattr(zoomer, name) for name in zoomer.__all__)
    assert issubclass(zoomer.InputError, zoomer.ZoomerError)
    assert issubclass(zoomer.WorkError, zoomer.ZoomerError)
    assert set(vars(zoomer.InputError(""))) == {"file", "line", "key", "problem", "remedy"}


@pytest.mark.parametrize("name", POSITIONAL_AND_KEYWORDS)
def test_the_signatures(name):
    positional, keywords = (names.split() for names in POSITIONAL_AND_KEYWORDS[name])
    parameters = inspect.signature(getattr(zoomer, name)).parameters
    assert [key for key, parameter in parameters.items() if parameter.default is parameter.empty] == positional
    assert set(parameters) == {*positional, *keywords}


def test_the_records():
    scene = zoomer.load_scene(SCENE, size="32x18")
    assert field_names(zoomer.Progress) == "stage done total message frames"
    assert (
        field_names(zoomer.Scene)
        == "keyframes title video fractal colouring flip time_scale power music is_cycle_imported"
    )
    assert (
        field_names(scene.video) == "size fps quality codec bits motion_blur counter soundtrack length fade"
        " font soundtrack_start beats sync pulse projection inset"
    )
    assert (
        field_names(scene.colouring)
        == "method density offset inside cycle cycling relief look lamp texture texture_scale pearls"
    )
    assert (
        field_names(scene.keyframes[0])
        == "time centre zoom palette iterations rotation julia motion colouring hold caption wording stretch"
    )
    plan = zoomer.plan_scene(scene)
    shot = plan.shot(len(plan) - 1)
    assert plan.shot_at(shot.time) == shot
    assert shot.limit > 0
    assert field_names(shot.view) == "centre zoom rotation julia stretch"
    assert shot.view.stretch._fields == ("ratio", "angle")
    assert all(hasattr(scene.keyframes[0], name) for name in ("speed", "duration", "place"))
    assert shot.view.centre._fields == ("re", "im")


@pytest.mark.parametrize("words", FLAGS)
def test_the_flags(words):
    command = main
    for word in words.split():
        command = command.get_command(click.Context(command), word)
    flags = {flag for option in command.params if isinstance(option, click.Option) for flag in option.opts}
    assert flags >= set(FLAGS[words].split())


def test_the_routes_of_the_studio():
    (mount,) = make_app(None, "token", None, None)._app.routes
    promised = {folder + name for folder, names in ROUTES.items() for name in names.split()}
    assert {route.path for route in mount.routes} >= promised | {"/", "/{name}"}
