"""The arguments that several commands share, and what is done with them."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from zoomer.common.errors import InputError

if TYPE_CHECKING:
    from zoomer.common.formulas import Formula
    from zoomer.common.progress import Monitor
    from zoomer.scene import Scene, Video

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
_OUTPUT_FOLDER = Path("output")


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


scene_options = together(
    click.argument("file", metavar="SCENE", type=PATH),
    click.option("--size", metavar="WxH", help="Such as 640x360, 1080p, 4k or A3; overrides the scene."),
    click.option("--fps", metavar="RATE", help="Such as 30 or 30000/1001; overrides the scene."),
    click.option("--quality", metavar="NAME", help="draft, standard or high; overrides the scene."),
)

soundtrack_option = click.option(
    "--soundtrack", metavar="SONG", type=PATH, help="Fit the film to this song: to its length, beats and loudness."
)

formula_options = together(
    click.option(
        "--fractal",
        metavar="NAME",
        default="mandelbrot",
        help="By default mandelbrot; or burning-ship, tricorn, celtic, buffalo, heart, perpendicular-mandelbrot or "
        "perpendicular-ship. Several make a hybrid, as in mandelbrot,burning-ship.",
    ),
    click.option("--power", metavar="P", default="2", help="Of z in the formula, from 2 to 8; by default 2."),
)

work_options = together(
    click.option("--look", metavar="NAME", help="flat, glossy, silk, carved, ink or neon; overrides the scene."),
    click.option("--palette", metavar="NAME", help="A name from `zoomer palettes`, or a file; overrides the scene."),
    click.option("--samples", metavar="N", type=int, help="At least N samples a pixel; overrides the quality's."),
    click.option("--threads", metavar="N", type=int, help="By default, one for each core."),
    click.option("--stats", metavar="FILE", type=PATH, help="Write frames, samples and seconds as JSON."),
    click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors."),
)


def scene_from(
    file: Path,
    size: str | None,
    fps: str | None,
    quality: str | None,
    monitor: "Monitor",
    look: str | None = None,
    *,
    palette: str | None = None,
    soundtrack: Path | None = None,
) -> "Scene":
    """Opens a file or a name, and applies the flags that override it."""
    from zoomer.exchange import open_file_or_name
    from zoomer.scene import with_overrides

    for flag, text in (("--look", look), ("--palette", palette)):
        if means_all(text):
            raise InputError("all makes a sheet to choose from", f"Use `zoomer preview SCENE {flag} all`.", key=flag)
    if soundtrack is None:
        scene = open_file_or_name(file, monitor)
    else:
        scene = fitted_to(soundtrack, file, lambda dress: open_file_or_name(file, monitor, dress=dress), monitor)
    return with_overrides(scene, size=size, fps=fps, quality=quality, look=look, palette=palette)


def fitted_to(
    song: Path, file: Path, opener: "Callable[[Callable[[Video], Video]], Scene]", monitor: "Monitor"
) -> "Scene":
    """Opens a file with `--soundtrack`. An error about the song names that flag, and not the file."""
    from zoomer.scene import opened_with_song

    try:
        return opened_with_song(opener, file, song, monitor.warn)
    except InputError as error:
        if error.key == "soundtrack":
            raise InputError(error.problem, error.remedy, key="--soundtrack") from None
        raise


def means_all(text: str | None) -> bool:
    return (text or "").strip().lower() == "all"


def formula_from(fractal: str, power: str) -> "Formula":
    """Reads --fractal, which is a name or a list of steps, and --power."""
    from zoomer.scene import Node, formula_adding_c, keys, parse_fractal

    with about("--power"):
        exponent = keys.TOP["power"].kind.read(Node("text", 0, power))
    with about("--fractal"):
        return formula_adding_c(parse_fractal(fractal), exponent)


def default_output(file: Path, ending: str) -> Path:
    """output/<scene name><ending>"""
    return _OUTPUT_FOLDER / (file.stem.removesuffix(".f3") + ending)


def film_path(file: Path, scene: "Scene") -> Path:
    """Where the film goes by default. An MP4 cannot hold ProRes."""
    return default_output(file, ".mov" if scene.video.codec == "prores" else ".mp4")


def require_scene_name(path: Path) -> None:
    """A scene under another format's ending might never open again."""
    from zoomer.exchange import FOREIGN_ENDINGS

    if path.suffix.lower() in FOREIGN_ENDINGS:
        raise InputError("is no name for a scene", "Let it end in .yaml.", file=path)


def keep_apart(file: Path, output: Path, stats: Path | None) -> None:
    """A picture or film can stand for a scene, and must not be replaced by what is made of it."""
    for path in filter(None, (output, stats)):
        if path.exists() and file.exists() and path.samefile(file):
            raise InputError("is the file that the scene comes from", "Choose another path.", file=path)
    if stats and os.path.realpath(stats) == os.path.realpath(output):
        raise InputError("is the output as well", "Choose another path with --stats.", file=stats)


@contextmanager
def about(flag: str) -> Iterator[None]:
    """Lets an error name the flag whose text is being read."""
    try:
        yield
    except InputError as error:
        raise error.at(key=flag) from None


@contextmanager
def as_flags(file: Path | None = None) -> Iterator[None]:
    """Lets an error name the flag, where it is about an argument, and else the scene's file."""
    try:
        yield
    except InputError as error:
        if error.key in ("time", "frame", "frames", "keyframe", "samples", "threads", "to", "max_size"):
            raise InputError(error.problem, error.remedy, key=f"--{error.key}".replace("_", "-")) from None
        flag = (error.key or "").removeprefix("video.")
        if flag in ("size", "fps") and click.get_current_context().params.get(flag):
            raise InputError(error.problem, error.remedy, key=f"--{flag}") from None
        if file and error.key != flag and file.is_file():
            from zoomer.scene import line_of_setting

            error = error.at(line=line_of_setting(file, error.key or ""))
        raise (error.at(file=file) if error.key else error) from None
