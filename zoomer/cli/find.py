"""`zoomer find`: places worth a film."""

import json
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from zoomer.cli.options import (
    PATH,
    about,
    as_flags,
    formula_from,
    formula_options,
    require_scene_name,
    soundtrack_option,
    together,
)

if TYPE_CHECKING:
    from zoomer.common.decimals import Point
    from zoomer.common.progress import Monitor
    from zoomer.find import Target
    from zoomer.scene import Video

Search = Callable[["Point", Decimal, "Monitor"], "Target"]

_USUAL_ZOOM = "1e50"


@click.group("find")
def command() -> None:
    """Find a minibrot, the centre of a spiral, or a whole deep dive."""


_search_options = together(
    click.option("--centre", "--center", metavar="C", help="Of the view, such as -0.75+0.1i."),
    click.option("--zoom", metavar="Z", help="The view spans 4 / Z; by default the whole set."),
    formula_options,
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    click.option("-o", "--output", metavar="SCENE", type=PATH, help="Write a scene that zooms to the result."),
    soundtrack_option,
    click.option("--force", is_flag=True, help="Replace SCENE if it exists."),
)


@command.command()
@_search_options
def minibrot(**options: Any) -> None:
    """The minibrot of lowest period in a view, or the mini of another formula."""
    from zoomer.find import find_minibrot

    _find(partial(find_minibrot, formula=formula_from(options["fractal"], options["power"])), **options)


@command.command()
@_search_options
def misiurewicz(**options: Any) -> None:
    """The centre of a spiral, a branch point or a tip in a view."""
    from zoomer.find import find_misiurewicz

    _require_quadratic(options)
    _find(find_misiurewicz, **options)


@command.command()
@click.option(
    "--to", metavar="Z", help=f"The zoom near which to end; by default {_USUAL_ZOOM}, or what suits the song."
)
@click.option("--seed", metavar="N", type=int, help="The same seed gives the same dive; by default a new one.")
@click.option("--length", metavar="T", help="Of the film in SCENE, such as 90 or 3:20; by default as its shapes need.")
@_search_options
def dive(to: str | None, seed: int | None, length: str | None, **options: Any) -> None:
    """A route through ever new shapes to a deep minibrot."""
    import secrets

    from zoomer.find import find_dive, zoom_for_song
    from zoomer.scene import song_of
    from zoomer.scene.notation import parse_zoom

    formula = formula_from(options["fractal"], options["power"])
    with about("--to"):
        depth = parse_zoom(_USUAL_ZOOM if to is None else to)
    with about("--length"):
        seconds = None if length is None else _film_length(length, options["output"], options["soundtrack"])
    chosen = secrets.randbelow(10**9) if seed is None else seed

    def search(centre: "Point", zoom: Decimal, monitor: "Monitor") -> "Target":
        video = _video_for(options["soundtrack"]) if to is None else None
        end = zoom_for_song(song_of(video), zoom) if video else depth
        return find_dive(centre, zoom, monitor, to=end, seed=chosen, formula=formula)

    if seed is None:
        click.echo(f"The seed is {chosen}.", err=True)
    _find(search, length=seconds, **options)


def _require_quadratic(options: dict[str, Any]) -> None:
    from zoomer.common.errors import InputError

    formula = formula_from(options["fractal"], options["power"])
    if not formula.is_quadratic:
        remedy = "`zoomer find minibrot` and `zoomer find dive` work with every formula."
        key = "--fractal" if formula.is_folded or formula.is_hybrid else "--power"
        raise InputError("Misiurewicz points are found only for z^2 + c", remedy, key=key)


def _film_length(text: str, output: Path | None, soundtrack: Path | None) -> Fraction:
    from zoomer.common.errors import InputError
    from zoomer.scene import Video, limits, notation

    seconds, longest = notation.parse_time(text), int(limits.MOST_FRAMES / Video().fps)
    if not 1 <= seconds <= longest:
        raise InputError("is out of range", f"Use 1 to {longest:,} seconds.")
    if output is None:
        raise InputError("is the length of the scene that -o writes", "Add -o dive.yaml.")
    if soundtrack:
        raise InputError("is the song's when there is a --soundtrack", "Leave out one of the two.")
    return seconds


def _video_for(soundtrack: Path | None) -> "Video | None":
    """Returns the settings of a film to this song. A song that cannot be used is refused here, before any search."""
    from zoomer.common.errors import InputError
    from zoomer.scene import Video, song_of, song_video

    if soundtrack is None:
        return None
    try:
        video = song_video(Video(), soundtrack)
        song_of(video)
    except InputError as error:
        raise InputError(error.problem, error.remedy, key="--soundtrack") from None
    return video


def _find(
    search: Search,
    centre: str | None,
    zoom: str | None,
    fractal: str,
    power: str,
    as_json: bool,
    output: Path | None,
    soundtrack: Path | None,
    force: bool,
    length: Fraction | None = None,
) -> None:
    from zoomer.cli.console import console_monitor
    from zoomer.common.files import refuse_to_replace, require_writable, write_bytes
    from zoomer.common.formulas import fractal_value, home_of
    from zoomer.scene import limits, notation, scene_text

    formula = formula_from(fractal, power)
    point, magnification = home_of(fractal_value(formula), formula.power)
    with about("--centre"):
        point = point if centre is None else notation.checked_point(notation.parse_point(centre), limits.MOST_CENTRE)
    with about("--zoom"):
        magnification = magnification if zoom is None else notation.parse_zoom(zoom)
    if output:
        require_scene_name(output)
        refuse_to_replace(output, force)
        require_writable(output)
    video = _video_for(soundtrack)
    with console_monitor() as monitor, as_flags():
        target = search(point, magnification, monitor)
        scene = target.scene(length, video, monitor) if output else None
        if scene and scene.music and scene.music.remark:
            monitor.warn(scene.music.remark)
        if scene and length:
            from zoomer.flashing import flashing_warning  # which loads numba

            if warning := flashing_warning(scene):
                monitor.warn(warning)
    click.echo(_json(target) if as_json else _description(target))
    if output and scene:
        text = scene_text(scene, folder=output.parent)
        refuse_to_replace(output, force)  # again, since a search can be long
        write_bytes(output, text.encode())
        click.echo(f"Wrote {output}.", err=True)


def _json(target: "Target") -> str:
    from zoomer.scene.notation import decimal_text

    texts = {"re": target.centre.re, "im": target.centre.im, "zoom": target.zoom}
    fields = {name: decimal_text(value) for name, value in texts.items()}
    orbit = {"period": target.period} | ({"preperiod": target.preperiod} if target.preperiod else {})
    seed = {} if target.seed is None else {"seed": target.seed}
    stretch = {"stretch": target.stretch._asdict()} if target.formula.is_folded else {}
    return json.dumps({**fields, "rotation": target.rotation, **stretch, **orbit, **seed})


def _description(target: "Target") -> str:
    """Lines that can be pasted into a keyframe."""
    from zoomer.scene import kinds
    from zoomer.scene.notation import decimal_text, point_text, real_text

    lines = [f"# {target.name}", f"centre: {point_text(target.centre)}", f"zoom: {decimal_text(target.zoom)}"]
    lines += [f"rotation: {real_text(target.rotation)}"] * bool(target.rotation)
    return "\n".join(lines + [f"stretch: {kinds.STRETCH.write(target.stretch)}"] * (target.stretch.ratio != 1))
