"""An automatic dive from a view to a minibrot at a given depth."""

from dataclasses import replace
from decimal import Decimal

from zoomer.common.decimals import Point, context, exp2, log2
from zoomer.common.errors import InputError
from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.find.records import Target
from zoomer.find.route import Route
from zoomer.find.song_timing import doublings_for
from zoomer.find.valleys import WHOLE_SET
from zoomer.music import Song
from zoomer.plan import View

_DEEPEST = Decimal("1e1000")
_LEAST_DOUBLINGS = 10  # below the view that is searched; a shorter way holds hardly any minibrot


def find_dive(
    centre: Point,
    zoom: Decimal,
    monitor: Monitor | None = None,
    *,
    to: Decimal,
    seed: int,
    formula: Formula = QUADRATIC,
    stretch: Stretch = NO_STRETCH,
) -> Target:
    """Finds a minibrot in the view, near the zoom `to`. A straight zoom to it shows the whole route."""
    if not zoom < to <= _DEEPEST:
        raise InputError("is out of range", "Use a zoom deeper than the view's, and at most 1e1000.", key="to")
    monitor = monitor or Monitor()
    target = Route(formula, View(centre, zoom, stretch=stretch), log2(to), seed, monitor).end()
    if abs(log2(target.zoom) - log2(to)) > max(10, 0.05 * log2(to)):
        monitor.warn(
            f"the dive ends at zoom {target.zoom:.1e}, the nearest that it came. Try another seed or a wider view."
        )
    return replace(target, seed=seed)


def zoom_for_song(song: Song, searched: Decimal = WHOLE_SET.zoom) -> Decimal:
    """Returns the zoom at which a dive to this song should end, when it searches a view of the zoom `searched`."""
    depth = max(log2(WHOLE_SET.zoom) + doublings_for(song), log2(searched) + _LEAST_DOUBLINGS)
    return min(context(2).plus(exp2(depth)), _DEEPEST)
