"""`zoomer run`: a scene's film."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zoomer.cli.options import (
    PATH,
    as_flags,
    film_path,
    keep_apart,
    scene_from,
    scene_options,
    soundtrack_option,
    work_options,
)
from zoomer.common.errors import InputError

if TYPE_CHECKING:
    from zoomer.common.progress import Monitor
    from zoomer.job import RemoteRenderer
    from zoomer.video import Recipe


@click.command("run")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="An .mp4, .mov, .mkv, .webm or .gif; FOLDER/ for PNG frames, or FOLDER.exr for EXR frames in FOLDER/.",
)
@scene_options
@soundtrack_option
@click.option("--frames", metavar="A:B", help="Only frames A to B - 1, or a time such as 10s:20s.")
@click.option("--axes", is_flag=True, help="Add Re and Im axes, within the film's size.")
@click.option("--max-size", metavar="SIZE", help="Keep the file within this size, such as 10MB.")
@click.option("--exact", is_flag=True, help="Compute every frame afresh, sharing nothing between frames.")
@click.option("--cache", metavar="DIR", type=PATH, help="Keep escape data here, so that recolouring is quick.")
@click.option("--cluster", metavar="ADDRESS", help="Render on Dask: tcp://HOST:8786, or local:N for N workers.")
@work_options
def command(
    file: Path,
    output: str | None,
    size: str | None,
    fps: str | None,
    quality: str | None,
    soundtrack: Path | None,
    frames: str | None,
    axes: bool,
    max_size: str | None,
    exact: bool,
    cache: Path | None,
    cluster: str | None,
    look: str | None,
    palette: str | None,
    samples: int | None,
    threads: int | None,
    stats: Path | None,
    quiet: bool,
) -> None:
    """Render the film, by default to output/<scene name>.mp4.

    If it is interrupted, the same command goes on where it stopped.
    """
    from zoomer.cli.console import console_monitor
    from zoomer.cli.summary import Summary
    from zoomer.scene import check_effort, frames_of
    from zoomer.video import output_for

    with console_monitor(quiet) as monitor:
        scene = scene_from(file, size, fps, quality, monitor, look, palette=palette, soundtrack=soundtrack)
        target = output or str(film_path(file, scene))
        keep_apart(file, Path(target), stats)
        with as_flags(file):
            check_effort(samples, threads)
            destination = output_for(scene, target, None if frames is None else frames_of(scene, frames), max_size)
            summary = Summary(stats, quiet)
            from zoomer.job import Settings, render_film

            settings = Settings(samples, exact, threads, cache)
            if axes:
                from zoomer.figures import with_film_axes

                scene, settings = with_film_axes(scene, settings)
            with _remote(cluster, cache, threads, monitor, destination.recipe) as remote:
                outcome = render_film(scene, destination, settings, monitor, remote)
    summary.close(
        f"{destination.path}/" if destination.recipe.holds_escape_data else target,
        outcome.size,
        outcome.frames,
        monitor,
    )


def _remote(
    cluster: str | None, cache: Path | None, threads: int | None, monitor: "Monitor", recipe: "Recipe"
) -> "AbstractContextManager[RemoteRenderer | None]":
    if cluster is None:
        return nullcontext()
    if cache:
        raise InputError(
            "cannot serve a cluster, whose workers share no files",
            "Leave out one of --cache and --cluster.",
            key="--cache",
        )
    from zoomer.cluster import connect, parse_address

    return connect(parse_address(cluster), threads, monitor, recipe)
