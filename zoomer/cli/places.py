"""`zoomer places`: the names that stand for a view or a scene."""

import textwrap

import click

from zoomer.cli.console import echo_table


@click.command("places")
def command() -> None:
    """List the well-known places, with their credit."""
    from zoomer.scene import bundled, places

    rows = [
        (place.name, place.fractal, f"{place.zoom:.4g}".replace("e+", "e"), place.about, place.credit)
        for place in places.catalogue().values()
    ]
    echo_table([("place", "fractal", "zoom", "shows", "credit"), *rows])
    click.echo('\nUse one in a keyframe, as `place: elephant valley`, or dive to it: zoomer run "elephant valley"')
    click.echo(textwrap.fill(f"`run` also takes the name of a bundled scene: {', '.join(bundled.names())}.", 110))
