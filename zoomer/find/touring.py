"""The opening of a route for other formulas than z^2 + c: from one mini to the next, close by each.

The parts of such a set differ far more than the Mandelbrot set's: some are bare, some are badly skewed, and some are
chaos that looks like noise. So each mini is the best of several, by probes of the way to it. A depth is log2 of a zoom.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from zoomer.common.decimals import exp2, log2
from zoomer.find.effort import Effort
from zoomer.find.morphing import Morphing
from zoomer.find.probing import DEEPEST_PROBE, detail_share, escapes, mini_escapes, random_places
from zoomer.find.records import Target
from zoomer.find.route_search import LEAST_ADVANCE, RouteSearch, Waypoint
from zoomer.plan import View, offset_in_view, point_in_view

# These trade the time of a search against the choice that it has. They are rules of thumb, tried on the formulas in
# benchmarks/find.py.
_SAMPLES, _SPOTS = 1500, 40
_FIRST_CHOICES, _LATER_CHOICES = 10, 4  # minis to choose from; later ones have higher periods, and cost more to judge
_TRIES = 6  # first minis, of which some have no clear way on
_MOST_PERIOD = 3000  # of a mini on the tour, since the periods of all later ones are multiples of it
_MOST_PASSED = 30  # a mini of a higher period is the last that is passed, as each multiplies the period by about 5
_MOST_SKEW = 1.6  # the logarithm of the ratio by which the stretch may change from one mini to the next
_LUCK = 0.6  # in a mini's rating, so that seeds differ; it is as much as 1.8 times too much detail
_FIRST_DEPTH = 16.0  # below the view; each later mini lies over twice as deep, so a deeper one leaves room for few
_NEAR = 1 / 400, 1 / 25  # from the set, in shorter sides: the spots beside which to look for a mini
_CLOSER_AT_TIPS = 12  # so many times nearer, among as many times more points
_STEPS_A_DOUBLING = 100  # of the view's zoom: a limit far above the counts on outer filaments

# The periods for which a spot's orbit stays with a mini. Higher counts make fuller shapes, but denser pictures.
_OUTSKIRTS, _VALLEYS = range(2, 5), range(6, 16)

# The share of pixels that touch the set, on the way to the first mini and to later ones. Each mini passed makes the
# pictures denser. From contact sheets: below 0.01 a picture is bare lines, and above 0.5 it is noise.
_FIRST_DETAIL, _LATER_DETAIL, _MOST_DETAIL = 0.04, 0.12, 0.3
_CUT_SHORT = 0.4  # a tour that finds no way on counts as so much denser


class _Stop(NamedTuple):
    """A mini that a tour might head for."""

    mini: Target
    detail: float  # the greatest share on the way to it
    fault: float  # the lower the better


def tour(search: RouteSearch) -> list[Waypoint]:
    """Returns a few minis, each beside the one before. The last lies in a valley if there was room."""
    start = search.start
    tours: list[tuple[float, list[Target]]] = []
    if log2(start.zoom) > DEEPEST_PROBE:
        return []
    for first in islice(_first_stops(search), _TRIES):
        stops, is_complete = _tour_from(search, first, min((detail for detail, _ in tours), default=math.inf))
        detail = max(stop.detail for stop in stops)
        tours.append((detail + (0 if is_complete else _CUT_SHORT), [stop.mini for stop in stops]))
        if is_complete and detail < _MOST_DETAIL:
            break
    _, minis = min(tours, key=itemgetter(0), default=(0, []))
    turns = [start.zoom, *(mini.zoom for mini in minis)]
    return [Waypoint(mini, log2(turn)) for mini, turn in zip(minis, turns, strict=False)]


def _first_stops(search: RouteSearch) -> Iterator[_Stop]:
    """Yields the best few minis of the outer filaments, then of their very tips, and at last any that are too dense."""
    view, dense = search.start, []
    for at_tips in False, True:
        stops = _ranked(search, view, islice(_minis_in(search, view, at_tips), _FIRST_CHOICES), _FIRST_DETAIL)
        yield from [stop for stop in stops if stop.detail < _MOST_DETAIL / 2][: _TRIES // 2]
        dense += [stop for stop in stops if stop.detail >= _MOST_DETAIL / 2]
    yield from sorted(dense, key=attrgetter("detail"))


def _tour_from(search: RouteSearch, first: _Stop, best: float) -> tuple[list[_Stop], bool]:
    """Returns the stops from this one on, and whether they go as far as there is room.

    It gives up once it has more detail than `best`, that of an earlier tour.
    """
    stops, is_last = [first], False
    while not is_last:
        if stops[-1].detail > best:
            return stops, False
        here = stops[-1].mini
        next_depth = 2 * log2(here.zoom) + LEAST_ADVANCE  # at least
        if next_depth > search.goal or log2(here.zoom) > DEEPEST_PROBE:
            break
        # Half of the way is kept for shapes, if two minis can be passed before.
        is_last = (2.5 if len(stops) == 1 else 4) * next_depth > search.goal or here.period > _MOST_PASSED
        found = _beside(search, here, _VALLEYS) if is_last and 1.5 * next_depth < search.goal else []
        if not found or found[0].detail > _MOST_DETAIL:
            found += _beside(search, here, _OUTSKIRTS)
        if not found:
            return stops, False
        stops.append(min(found, key=attrgetter("fault")))
    return stops, True


def _minis_in(search: RouteSearch, view: View, at_tips: bool) -> Iterator[Target]:
    """Yields minis on the outer filaments of a view, where points near the set have the lowest counts."""
    closer = _CLOSER_AT_TIPS if at_tips else 1
    places = random_places(_SAMPLES * closer, search.chance)
    limit = min(_MOST_PERIOD, 100 + round(_STEPS_A_DOUBLING * max(log2(view.zoom) - 1, 0)))
    counts, distances = escapes(search.formula, view, places, limit, search.effort)
    near = np.flatnonzero((distances * closer > _NEAR[0]) & (distances * closer < _NEAR[1]))
    outer = near[np.argsort(counts[near], kind="stable")][: max(_SPOTS, 0 if at_tips else len(near) // 2)].tolist()
    seen = set()
    for k in search.chance.sample(outer, min(_SPOTS, len(outer))):
        found = search.look(_round(view, places[k], 3 * distances[k]), 2 * counts[k] + 4 * len(search.formula.steps))
        if found and found.centre not in seen and _suits(search, view, found):
            seen.add(found.centre)
            yield found


def _beside(search: RouteSearch, mini: Target, counts: range) -> list[_Stop]:
    """Returns some minis in this one's view, the best first. Those in valleys are fit to make shapes from."""
    is_morphed = counts == _VALLEYS
    view = View(mini.centre, mini.zoom, stretch=mini.stretch)
    counts = range(counts.start, min(counts.stop, _MOST_PERIOD // mini.period - 4))
    if not counts:
        return []
    places = random_places(_SAMPLES, search.chance)
    stays, distances = mini_escapes(mini.formula, view, places, counts.stop - 1, mini.period, search.effort)
    # Of the points with like counts, those in valleys are farthest from the mini, and those in chaos nearest.
    fitting = np.flatnonzero((stays >= counts.start) & (distances > 0))
    clear = fitting[np.argsort(-distances[fitting] * stays[fitting] ** 2, kind="stable")][: len(fitting) // 2].tolist()

    def minis() -> Iterator[Target]:
        for misses, k in enumerate(search.chance.sample(clear, min(_SPOTS // 3, len(clear)))):
            side = min(distances[k] * (1 + misses) / 3, 0.1)  # ever wider, as the mini may have few filaments
            found = search.look(_round(view, places[k], side), (stays[k] + 10) * mini.period)
            if not (found and _suits(search, view, found)) or _belongs_to(found, mini, view, search.effort):
                continue
            if not is_morphed or Morphing(mini, search.chance, search.effort).has_nodes(found):
                yield found

    return _ranked(search, view, islice(minis(), _LATER_CHOICES), _LATER_DETAIL)


def _belongs_to(found: Target, mini: Target, view: View, effort: Effort) -> bool:
    """Returns whether a mini is a part of another, whose view this is. It would show no new Julia set."""
    periods, rest = divmod(found.period, mini.period)
    place = np.array([offset_in_view(view, found.centre)])
    return not rest and not mini_escapes(mini.formula, view, place, periods, mini.period, effort)[0][0]


def _suits(search: RouteSearch, view: View, mini: Target) -> bool:
    return search.leads_on(mini) and mini.zoom > 4 * view.zoom and _skew(view, mini) < _MOST_SKEW


def _skew(view: View, mini: Target) -> float:
    return abs(mini.stretch.logarithm - view.stretch.logarithm)


def _round(view: View, place: complex, side: float) -> View:
    """Returns the part of a view that has this middle and side."""
    return replace(view, centre=point_in_view(view, complex(place)), zoom=exp2(log2(view.zoom) - math.log2(side)))


def _ranked(search: RouteSearch, view: View, minis: Iterable[Target], detail: float) -> list[_Stop]:
    """Sorts minis. The best is shallow, little skewed, and has about this much detail on the way from the view."""

    def rated(mini: Target) -> _Stop:
        top, bottom = log2(view.zoom), log2(mini.zoom)
        depths = (min(top + (bottom - top) * share, DEEPEST_PROBE) for share in (0.2, 0.45, 0.7))
        views = (View(mini.centre, exp2(depth), stretch=mini.stretch) for depth in depths)
        shares = [detail_share(search.formula, one, 2 * mini.period + 60, search.effort) for one in views]
        clutter = max(abs(math.log((share + 0.005) / detail)) for share in shares)
        excess_depth = max(math.log((bottom - top) / max(top, _FIRST_DEPTH)), 0)
        fault = clutter + _skew(view, mini) / 2 + 2 * excess_depth + _LUCK * search.chance.random()
        return _Stop(mini, max(shares), fault)

    return sorted(map(rated, minis), key=attrgetter("fault"))
