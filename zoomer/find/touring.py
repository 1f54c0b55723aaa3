"""The opening of a route for other formulas than z^2 + c: from one mini to the next, close by each.

The parts of such a set differ far more than the Mandelbrot set's: some are bare, some are badly skewed, and some are
chaos that looks like noise. So each mini is the best of several, by probes of the way to it. A depth is log2 of a zoom.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from zoomer.common.decimals import exp2, log2
from zoomer.find.morphing import Morphing
from zoomer.find.probing import DEEPEST_PROBE, detail_share, escapes, mini_escapes, random_places
from zoomer.find.records import Target
from zoomer.find.route_search import LEAST_ADVANCE, RouteSearch, Waypoint
from zoomer.plan import View, offset_in_view, point_in_view

_SAMPLES, _SPOTS = 1500, 40
_FIRST_CHOICES, _LATER_CHOICES = 10, 4  # minis to choose from; later ones have higher periods, and cost more to judge
_TRIES = 4  # first minis, of which some have no way on
_MOST_PERIOD = 3000  # of a mini on the tour, since the periods of all later ones are multiples of it
_MOST_PASSED = 30  # a mini of a higher period is the last that is passed, as each multiplies the period by about 5
_MOST_SKEW = 1.6  # the logarithm of the ratio by which the stretch may change from one mini to the next
_LUCK = 0.6  # in a mini's rating, so that seeds differ; it is as much as 1.8 times too much detail
_FIRST_DEPTH = 16.0  # below the view; each later mini lies over twice as deep, so a deeper one leaves room for few
_NEAR = 1 / 400, 1 / 25  # from the set, in shorter sides: the spots beside which to look for a mini

# The periods for which a spot's orbit stays with a mini. Higher counts make fuller shapes, but denser pictures.
_OUTSKIRTS, _VALLEYS = range(2, 5), range(6, 16)

# The share of pixels that touch the set, on the way to the first mini and to later ones. Each mini passed makes the
# pictures denser. From contact sheets: below 0.01 a picture is bare lines, and above 0.5 it is noise.
_FIRST_DETAIL, _LATER_DETAIL = 0.04, 0.12


def tour(search: RouteSearch) -> list[Waypoint]:
    """Returns a few minis, each beside the one before. The last lies in a valley if there was room."""
    start, tours = search.start, []
    if log2(start.zoom) <= DEEPEST_PROBE:
        for first in _ranked(search, start, islice(_minis_in(search, start), _FIRST_CHOICES), _FIRST_DETAIL)[:_TRIES]:
            stops, is_complete = _tour_from(search, first)
            if is_complete:
                return stops
            tours.append(stops)
    return max(tours, key=len, default=[])


def _tour_from(search: RouteSearch, first: Target) -> tuple[list[Waypoint], bool]:
    """Returns the minis from this one on, and whether they go as far as there is room."""
    stops, is_last = [Waypoint(first, log2(search.start.zoom))], False
    while not is_last:
        here = stops[-1]
        next_depth = 2 * here.depth + LEAST_ADVANCE  # at least
        if next_depth > search.goal or here.depth > DEEPEST_PROBE:
            break
        # Half of the way is kept for shapes, if two minis can be passed before.
        is_last = (2.5 if len(stops) == 1 else 4) * next_depth > search.goal or here.target.period > _MOST_PASSED
        counts = _VALLEYS if is_last and 1.5 * next_depth < search.goal else _OUTSKIRTS
        found = _beside(search, here.target, counts, is_morphed=counts == _VALLEYS)
        if found is None and counts == _VALLEYS:
            found = _beside(search, here.target, _OUTSKIRTS, is_morphed=False)
        if found is None:
            return stops, False
        stops.append(Waypoint(found, here.depth))
    return stops, True


def _minis_in(search: RouteSearch, view: View) -> Iterator[Target]:
    """Yields minis on the outer filaments of a view, where points near the set have the lowest counts."""
    places = random_places(_SAMPLES, search.chance)
    counts, distances = escapes(search.formula, view, places, _MOST_PERIOD)
    near = np.flatnonzero((distances > _NEAR[0]) & (distances < _NEAR[1]))
    outer = near[np.argsort(counts[near], kind="stable")][: max(_SPOTS, len(near) // 2)].tolist()
    seen = set()
    for k in search.chance.sample(outer, min(_SPOTS, len(outer))):
        found = search.look(_round(view, places[k], 3 * distances[k]), 2 * counts[k] + 4 * len(search.formula.steps))
        if found and found.centre not in seen and _suits(search, view, found):
            seen.add(found.centre)
            yield found


def _beside(search: RouteSearch, mini: Target, counts: range, is_morphed: bool) -> Target | None:
    """Finds the next mini in this one's view. If `is_morphed`, shapes will be made of the Julia set between the two."""
    view = View(mini.centre, mini.zoom, stretch=mini.stretch)
    counts = range(counts.start, min(counts.stop, _MOST_PERIOD // mini.period - 4))
    if not counts:
        return None
    places = random_places(_SAMPLES, search.chance)
    stays, distances = mini_escapes(mini.formula, view, places, counts.stop - 1, mini.period)
    # Of the points with like counts, those in valleys are farthest from the mini, and those in chaos nearest.
    fitting = np.flatnonzero((stays >= counts.start) & (distances > 0))
    clear = fitting[np.argsort(-distances[fitting] * stays[fitting] ** 2, kind="stable")][: len(fitting) // 2].tolist()

    def minis() -> Iterator[Target]:
        for misses, k in enumerate(search.chance.sample(clear, min(_SPOTS // 3, len(clear)))):
            side = min(distances[k] * (1 + misses) / 3, 0.1)  # ever wider, as the mini may have few filaments
            found = search.look(_round(view, places[k], side), (stays[k] + 10) * mini.period)
            if not (found and _suits(search, view, found)) or _belongs_to(found, mini, view):
                continue
            if not is_morphed or Morphing(mini, search.chance, search.effort).has_nodes(found):
                yield found

    return next(iter(_ranked(search, view, islice(minis(), _LATER_CHOICES), _LATER_DETAIL)), None)


def _belongs_to(found: Target, mini: Target, view: View) -> bool:
    """Returns whether a mini is a part of another, whose view this is. It would show no new Julia set."""
    periods, rest = divmod(found.period, mini.period)
    place = np.array([offset_in_view(view, found.centre)])
    return not rest and not mini_escapes(mini.formula, view, place, periods, mini.period)[0][0]


def _suits(search: RouteSearch, view: View, mini: Target) -> bool:
    return search.leads_on(mini) and mini.zoom > 4 * view.zoom and _skew(view, mini) < _MOST_SKEW


def _skew(view: View, mini: Target) -> float:
    return abs(mini.stretch.logarithm - view.stretch.logarithm)


def _round(view: View, place: complex, side: float) -> View:
    """Returns the part of a view that has this middle and side."""
    return replace(view, centre=point_in_view(view, complex(place)), zoom=exp2(log2(view.zoom) - math.log2(side)))


def _ranked(search: RouteSearch, view: View, minis: Iterable[Target], detail: float) -> list[Target]:
    """Sorts minis. The best is shallow, little skewed, and has about this much detail on the way from the view."""

    def fault(mini: Target) -> float:
        top, bottom = log2(view.zoom), log2(mini.zoom)
        depths = (top + (bottom - top) * share for share in (0.2, 0.45, 0.7))
        views = (View(mini.centre, exp2(depth), stretch=mini.stretch) for depth in depths)
        shares = [detail_share(search.formula, one, 2 * mini.period + 60) for one in views]
        clutter = max(abs(math.log((share + 0.005) / detail)) for share in shares)
        excess_depth = max(math.log((bottom - top) / max(top, _FIRST_DEPTH)), 0)
        return clutter + _skew(view, mini) / 2 + 2 * excess_depth + _LUCK * search.chance.random()

    return sorted(minis, key=fault)
