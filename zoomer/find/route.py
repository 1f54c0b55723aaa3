"""The choice of a route through rich structure. A depth is log2 of a zoom.

On the way down to a minibrot, the second half of the way replays the first with twofold symmetry, then
fourfold, and so on: what lay at depth h comes again at (depth + h) / 2. A route passes through a valley of
a minibrot, which so comes again as an embedded Julia set, and `morphing` makes the rest of the way from that.
Where there is no room for this, or periods are too high, `turning` searches for the next minibrot instead.
Other formulas than z^2 + c take their first minis from `touring`.
"""

import math
from contextlib import suppress
from decimal import Decimal

from zoomer.common.decimals import ORIGIN, exp2, log2
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor
from zoomer.find.effort import ExhaustedError
from zoomer.find.minibrot import find_minibrot
from zoomer.find.morphing import Morphing
from zoomer.find.quadtree import Region
from zoomer.find.records import Target
from zoomer.find.route_search import LEAST_ADVANCE, RouteSearch, Waypoint
from zoomer.find.touring import tour
from zoomer.find.turning import turn_off
from zoomer.find.valleys import WHOLE_SET, valley_spots
from zoomer.plan import View
from zoomer.plan.geometry import displaced, shorter_side, turn

_STAGE = "Choosing a route"
_MOST_TURNS, _MOST_MISSES = 200, 8
_VERY_DEEP = 1000  # about 1e300
_OPENINGS = 12  # first minibrots to try
_VALLEY_COUNTS = range(12, 60)  # a higher one makes a fuller Julia set
_FAIR_COUNT = 18
_JULIA_PERIOD = 700  # in the first Julia set, and less for a very deep route, since all later periods are in proportion
_MOST_JULIA_PERIOD = 5000
_FILAMENT = 10.0  # the least depth to gain on a bare filament, which sets each shape off from what surrounds it
_PERIOD_PER_GAIN = 10  # a longer filament makes up for a higher period


class Route:
    """Chooses the way from a view to a minibrot near the depth `goal`."""

    def __init__(self, formula: Formula, start: View, goal: float, seed: int, monitor: Monitor) -> None:
        self._search = RouteSearch(formula, start, goal, seed, monitor)
        self._monitor = monitor
        self._julia_period = int(_JULIA_PERIOD * min(1.0, _VERY_DEEP / max(goal, 1)) ** 0.5)

    def end(self) -> Target:
        """Follows the route, and returns the minibrot that came nearest to the goal."""
        with suppress(ExhaustedError):
            self._follow()
        self._monitor.report(_STAGE, 1, 1)
        return self._search.nearest or self._largest().target

    def _follow(self) -> None:
        search = self._search
        here: Waypoint | None = self._opening() if search.formula.is_quadratic else self._tour()
        for _ in range(_MOST_TURNS):
            if here is None or search.arrived():
                break
            self._report(here.target)
            # The depth at which morphing turns off has to be inside the first view.
            may_morph = here.depth < search.goal / 2 or not search.formula.is_quadratic  # whose searches are slow
            if may_morph and log2(search.start.zoom) + LEAST_ADVANCE < here.depth / search.deepening:
                whole_set = Target(ORIGIN, Decimal(1), 0.0, len(search.formula.steps), formula=search.formula)
                here = self._morph(whole_set, here)
            if not search.arrived():
                here = turn_off(search, here)

    def _opening(self) -> Waypoint:
        """Chooses a first minibrot, and goes on through the shapes from one of its valleys if there is room."""
        search = self._search
        for left in reversed(range(_OPENINGS)):
            first = self._first()
            here = first or self._largest()
            if search.arrived() or 2 * here.depth > search.goal:  # a valley leads at least twice as deep
                break
            is_costly = search.goal > _VERY_DEEP and _FAIR_COUNT * here.target.period > self._julia_period
            if first and is_costly and left > _OPENINGS // 3:
                continue
            if inside := self._visit(here):
                return inside if search.arrived() else self._morph(here.target, inside)
            if first is None:
                break
        return here

    def _tour(self) -> Waypoint:
        """Passes a few minis, and goes on through the shapes from the last one's valley."""
        search = self._search
        *passed, here = tour(search) or [self._largest()]
        search.nearest = None  # the minis that the tour turned down do not count
        search.keep(here.target)
        return self._morph(passed[-1].target, here) if passed and not search.arrived() else here

    def _morph(self, parent: Target, here: Waypoint) -> Waypoint:
        search = self._search
        morphing = Morphing(parent, search.chance, search.effort)
        target, inside = here.target, Region(search.start).holds
        wanted = min(max(here.depth + _FILAMENT, target.period / _PERIOD_PER_GAIN), here.depth + search.goal / 20)
        misses = 0
        while log2(target.zoom) + LEAST_ADVANCE / 2 <= wanted and misses < _MOST_MISSES:
            further = morphing.along_filament(target)
            if further.zoom > target.zoom and inside(further.centre) and search.leads_on(further):
                target = further
            else:
                misses += 1
        for found in morphing.turns(target, search.goal + search.tolerance):
            if not inside(found.centre):
                break
            here = Waypoint(found, log2(found.zoom) / search.deepening)
            search.keep(found)
            self._report(found)
            if search.arrived():
                break
        return here

    def _report(self, reached: Target) -> None:
        self._monitor.report(_STAGE, min(max(log2(reached.zoom), 0) / max(self._search.goal, 1), 0.99) ** 2, 1)

    def _first(self) -> Waypoint | None:
        """Finds a minibrot on a bare filament, which shows off its Julia sets, or one among spirals."""
        search = self._search
        view = search.start
        filaments, spirals = range(least := search.chance.randrange(15, 30), least + 4), range(40, 100)
        for counts in [filaments, spirals] if search.chance.random() < 0.7 else [spirals, filaments]:
            for spot, distance in valley_spots(view, counts, search.chance, search.effort):
                centre = displaced(view.centre, spot, shorter_side(view.zoom))
                depth = log2(view.zoom) - math.log2(min(2 * distance, 0.5))
                found = search.look(View(centre, exp2(depth)), 500)
                if found and search.leads_on(found):
                    return Waypoint(found, depth)
        return None

    def _largest(self) -> Waypoint:
        search, view = self._search, self._search.start
        found = find_minibrot(view.centre, view.zoom, self._monitor, formula=search.formula, stretch=view.stretch)
        search.keep(found)
        return Waypoint(found, log2(search.start.zoom))

    def _visit(self, here: Waypoint) -> Waypoint | None:
        """Finds a minibrot in a valley of this one. Its period is about this one's times the count there."""
        search = self._search
        parent = here.target
        least = _VALLEY_COUNTS.start
        most_count = min(max(self._julia_period // parent.period, _FAIR_COUNT), _VALLEY_COUNTS.stop)
        most_period = most_count * parent.period
        if most_period > _MOST_JULIA_PERIOD:
            return None
        for spot, distance in valley_spots(
            WHOLE_SET, range(max(least, most_count // 2), most_count), search.chance, search.effort
        ):
            scale = float(WHOLE_SET.zoom)
            offset = (complex(WHOLE_SET.centre) / 4 + spot / scale) * turn(parent.rotation)
            centre = displaced(parent.centre, offset, shorter_side(parent.zoom))
            found = search.look(View(centre, exp2(here.depth - math.log2(distance / scale / 3))), 2 * most_period)
            if found and found.period % parent.period and search.leads_on(found):  # not the parent's own copy of one
                return Waypoint(found, here.depth)
        return None
