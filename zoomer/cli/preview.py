"""`zoomer preview`: one frame, its escape data, or a contact sheet."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zoomer.cli.options import (
    about,
    as_flags,
    default_output,
    keep_apart,
    means_all,
    scene_from,
    scene_options,
    soundtrack_option,
    work_options,
)
from zoomer.common.errors import InputError

if TYPE_CHECKING:
    from zoomer.escape import EscapeData
    from zoomer.scene import Scene


@click.command("preview")
@click.option("-o", "--output", metavar="PATH", help="A .png, .jpg, .webp, .tif or .exr, or an .npz for the counts.")
@click.option("--time", metavar="T", help="The moment to show, such as 12.5 or 1:30.")
@click.option("--frame", metavar="N", type=int, help="The frame to show, counted from 0.")
@click.option("--keyframe", metavar="K", type=int, help="The keyframe to show, counted from 0.")
@click.option("--axes", is_flag=True, help="Add Re and Im axes.")
@click.option(
    "--sheet",
    is_flag=True,
    help="Make a contact sheet of the whole film. --look all and --palette all make one of a single view.",
)
@scene_options
@soundtrack_option
@work_options
def command(
    file: Path,
    output: str | None,
    time: str | None,
    frame: int | None,
    keyframe: int | None,
    axes: bool,
    sheet: bool,
    size: str | None,
    fps: str | None,
    quality: str | None,
    soundtrack: Path | None,
    look: str | None,
    palette: str | None,
    samples: int | None,
    threads: int | None,
    stats: Path | None,
    quiet: bool,
) -> None:
    """Render one frame, by default the last keyframe, to output/<scene name>.png."""
    from zoomer.cli.console import console_monitor
    from zoomer.cli.summary import Summary
    from zoomer.common.files import require_writable
    from zoomer.scene import check_effort, moment_of, scene_text
    from zoomer.scene.notation import parse_time
    from zoomer.video import check_picture_path, picture_dtype, picture_has_alpha, write_picture

    if means_all(look) and means_all(palette):
        raise InputError("cannot be all as well as --look", "Choose a look first, and then a palette.", key="--palette")
    choices = "looks" if means_all(look) else "palettes" if means_all(palette) else ""
    look, palette = (None if means_all(text) else text for text in (look, palette))
    sheet |= bool(choices)
    target = output or str(default_output(file, f"-{choices or 'sheet'}.png" if sheet else ".png"))
    numbers_only, is_exr = (target.lower().endswith(ending) for ending in (".npz", ".exr"))
    if sheet and (axes or ((time, frame, keyframe) != (None, None, None) and not choices)):
        raise InputError("shows the whole film", "Leave out --axes, --time, --frame and --keyframe.", key="--sheet")
    if (numbers_only or is_exr) and (axes or sheet):
        raise InputError("holds the counts of one frame", "Write a .png, or leave out --axes and --sheet.", file=target)
    with console_monitor(quiet) as monitor:
        scene = scene_from(file, size, fps, quality, monitor, look, palette=palette, soundtrack=soundtrack)
        with about("--time"):
            seconds = None if time is None else parse_time(time)
        with as_flags(file):
            moment = moment_of(scene, seconds, frame, keyframe)
            check_effort(samples, threads)
            keep_apart(file, Path(target), stats)
            if numbers_only:
                require_writable(Path(target))
            else:
                check_picture_path(target, scene.video.size)
            summary = Summary(stats, quiet)
            from zoomer import job

            settings, frames = job.Settings(samples, threads=threads), 1
            if numbers_only:
                _write_counts(Path(target), job.escape_frame(scene, moment, settings, monitor))
            else:
                from zoomer.figures import contact_sheet, picture_of, sheet_of_looks, sheet_of_variants

                if choices == "looks":
                    picture, frames = sheet_of_looks(scene, moment, settings, monitor)
                elif choices == "palettes":
                    picture, frames = sheet_of_variants(_in_every_palette(scene), moment, settings, monitor)
                elif sheet:
                    picture, frames = contact_sheet(scene, settings, monitor)
                else:
                    posed, dtype = time is None and frame is None, picture_dtype(target, scene.video.bits)
                    if not (alpha := picture_has_alpha(target)) and scene.has_transparency:
                        remedy = "A .png, .tif, .webp or .exr keeps it."
                        monitor.warn(f"{target} cannot hold transparency, so the inside is black. {remedy}")
                    picture = picture_of(
                        scene, moment, settings, monitor, posed=posed, axes=axes, dtype=dtype, alpha=alpha
                    )
                with job.raw_data(scene, moment, settings, monitor) if is_exr else nullcontext() as raw:
                    is_sphere = scene.video.projection == "sphere" and not sheet
                    write_picture(target, picture, scene_text(scene), raw, is_sphere=is_sphere)
    summary.close(target, Path(target).stat().st_size, frames, monitor)


def _in_every_palette(scene: "Scene") -> dict[str, "Scene"]:
    """Returns the scene in each palette that `zoomer palettes` lists, by name."""
    from zoomer.palette import own_palettes
    from zoomer.scene import with_overrides

    names = [str(palette.name) for palette in own_palettes()]
    return {name: with_overrides(scene, palette=name) for name in names}


def _write_counts(path: Path, data: "EscapeData") -> None:
    import numpy as np

    from zoomer.common.files import replacing

    with replacing(path, precious=True) as draft, draft.open("wb") as file:
        np.savez(file, counts=np.maximum(data.counts, -1), smooth=data.smooth)
