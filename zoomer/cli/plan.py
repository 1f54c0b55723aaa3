"""`zoomer plan`: what a scene's film will be."""

import json
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zoomer.cli.console import console_monitor, duration_text, echo_table
from zoomer.cli.options import as_flags, scene_from, scene_options, soundtrack_option
from zoomer.common.messages import size_text

if TYPE_CHECKING:
    from zoomer.common.decimals import Point
    from zoomer.film import Film
    from zoomer.plan import Plan


@click.command("plan")
@scene_options
@soundtrack_option
@click.option("--json", "as_json", is_flag=True, help="Print a list with one object for each frame.")
def command(
    file: Path, size: str | None, fps: str | None, quality: str | None, soundtrack: Path | None, as_json: bool
) -> None:
    """Check a scene and describe its film."""
    with console_monitor() as monitor:
        scene = scene_from(file, size, fps, quality, monitor, soundtrack=soundtrack)
        from zoomer import job
        from zoomer.flashing import flashing_warning
        from zoomer.sampling import open_sampler

        width, height = scene.video.size
        if scene.duration and (width % 2 or height % 2):
            even = f"{width + width % 2}x{height + height % 2}"
            monitor.warn(
                f"A video needs an even width and height, such as {even}. {width}x{height} will do for pictures."
            )
        if warning := flashing_warning(scene):
            monitor.warn(warning)
        with as_flags(file):
            if as_json:
                plan = job.plan_scene(scene, monitor)
            else:
                with open_sampler(monitor) as sampler:
                    film = job.prepare_film(scene, job.Settings(), sampler)
                seconds = job.estimate_film(film, monitor)
    if as_json:
        _print_frames(plan)
    else:
        _describe(film, scene.title or file.stem, seconds)


def _print_frames(plan: "Plan") -> None:
    from zoomer.scene.notation import decimal_text

    is_stretched = any(key.stretch.ratio != 1 for key in plan.scene.keyframes)
    for frame in range(len(plan)):
        shot = plan.shot(frame)
        view = shot.view
        numbers = {"re": view.centre.re, "im": view.centre.im, "zoom": view.zoom}
        row = {"frame": frame, "time": float(shot.time), **{key: decimal_text(x) for key, x in numbers.items()}}
        stretch = {"stretch": view.stretch._asdict()} if is_stretched else {}
        text = json.dumps({**row, "iterations": shot.limit, "rotation": view.rotation, **stretch})
        click.echo(f"{' ' if frame else '['}{text}{',' if frame + 1 < len(plan) else ']'}")


def _describe(film: "Film", title: str, seconds: float) -> None:
    from zoomer.common.threads import core_count
    from zoomer.scene import doublings_between, formula_name
    from zoomer.scene.notation import fps_text
    from zoomer.video import likely_size

    scene, video = film.scene, film.scene.video
    still = not scene.duration
    length = (
        "a still"
        if still
        else f"{float(scene.duration):g} s, {scene.frame_count:,} frames at {fps_text(video.fps)} fps"
    )
    formula = formula_name(scene.formula)
    if scene.is_julia:
        formula = formula.replace("mandelbrot", "julia") if scene.fractal == "julia" else f"a Julia set of {formula}"
    frame = f"{video.size.width}x{video.size.height}"
    if video.size.paper:
        frame += f" ({video.size.paper} at {video.size.pixels_per_inch} pixels an inch)"
    if video.projection != "flat":
        frame += f" {video.projection}"
    click.echo(f"{title}: {formula}, {length}, {frame}, {video.quality}\n")
    rows = [("keyframe", "time", "centre", "zoom", "iterations", "rotation", "palette", "speed", "hold")]
    for number, key in enumerate(scene.keyframes):
        shot = film.plan.shot_at(key.time)
        limit = f"{shot.limit:,}" + ("" if key.iterations else " (auto)")
        zoom = f"{shot.view.zoom:.3g}".replace("e+", "e")
        palette = key.palette.name or f"{len(key.palette.colours)} colours"
        speed = ""
        if number:
            before = scene.keyframes[number - 1]
            speed = f"{doublings_between(before, key, video.size) / float(key.time - before.departure):.3g}"
        time, hold = _seconds(key.time), _seconds(key.hold) if key.hold else ""
        rows.append((str(number), time, _brief(key.centre), zoom, limit, f"{key.rotation:g}", palette, speed, hold))
    echo_table(rows)
    if len(scene.keyframes) > 1:
        click.echo("\nThe speed is how many times a second the zoom doubles or halves, on the way to that keyframe.")
    if not still:
        size = float(f"{likely_size(scene):.2g}")
        click.echo(f"Likely file size: about {size_text(size)}. `zoomer run --max-size` sets a limit.")
    cores = core_count()
    estimate = duration_text(seconds)
    click.echo("\n" * still + f"Estimated rendering time: about {estimate} on {cores} core{'s' * (cores > 1)}.")


def _seconds(time: Fraction) -> str:
    return f"{round(float(time), 2):.10g}"


def _brief(point: "Point") -> str:
    from zoomer.scene.notation import decimal_text

    re, im = (decimal_text(part.copy_abs()) for part in point)
    re, im = (
        text if len(text) <= 17 else f"{part.copy_abs():.12g}..." for text, part in zip((re, im), point, strict=True)
    )
    return f"{'-' * (point.re < 0)}{re} {'-' if point.im < 0 else '+'} {im}i"
