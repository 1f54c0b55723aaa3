"""A turn of a route by searching beside it. It needs no known shape, but is slow, and about doubles the period."""

import cmath
import math

from zoomer.common.decimals import exp2, log2
from zoomer.find.route_search import LEAST_ADVANCE, RouteSearch, Waypoint
from zoomer.plan import View, point_in_view

_TRIES = 60  # places to look at for one turn
_PERIOD_PER_DOUBLING = 24  # about what well-known deep locations have
_DEEP = 660  # about 1e200


def turn_off(search: RouteSearch, here: Waypoint) -> Waypoint | None:
    """Leaves the way to this minibrot for a deeper one."""
    chance, period, stretch = search.chance, here.target.period, here.target.stretch
    earliest = max(here.turned, log2(search.start.zoom))
    turning = max(earliest, here.turned + (here.depth - here.turned) / search.deepening)
    if 2 * period > _allowed_period(search.goal, 1.5 * here.depth):
        turning -= (turning - earliest) * chance.uniform(0.1, 0.6)
    advance = max(LEAST_ADVANCE, here.depth / 16)
    narrowing = 0
    costly: list[Waypoint] = []  # their periods are high for the depth that they gain
    for attempt in range(_TRIES):
        offset = cmath.rect(chance.uniform(0.2, 0.6), chance.uniform(0, math.tau))
        centre = point_in_view(View(here.target.centre, exp2(turning), stretch=stretch), offset)
        found = search.look(View(centre, exp2(turning + 2 + narrowing), stretch=stretch), period * (1 + attempt / 4))
        if found is None:
            turning = max(earliest, turning + chance.uniform(-1, 1))
            narrowing = max(narrowing - 1, 0)
            continue
        waypoint = Waypoint(found, turning)
        if search.arrived():
            return waypoint
        if not search.leads_on(found):
            turning -= (waypoint.depth - search.goal) / search.deepening * chance.uniform(0.6, 1.2)
            narrowing //= 2
        elif waypoint.depth < here.depth + advance:
            turning += (here.depth + 2 * advance - waypoint.depth) / search.deepening
            if turning > here.depth - LEAST_ADVANCE:
                # Any nearer, periods multiply. A narrower look finds smaller minibrots too.
                turning, narrowing = here.depth - LEAST_ADVANCE, narrowing + 4
        elif found.period <= min(
            _allowed_period(search.goal, waypoint.depth), period * (waypoint.depth / max(here.depth, 1)) ** 2
        ):
            return waypoint
        else:
            costly.append(waypoint)
            if len(costly) == (4 if here.depth < _DEEP else 2):
                break
            turning -= (turning - earliest) * chance.uniform(0.1, 0.6)
        turning = max(turning, earliest - 2)
    return min(costly, key=lambda one: (one.target.period - period) / (one.depth - here.depth), default=None)


def _allowed_period(goal: float, depth: float) -> float:
    """Returns the highest period that suits a depth. It starts high enough for the first Julia set."""
    doublings = 0.1 * min(goal, _DEEP) + 0.9 * min(depth, goal)
    return 600 + _PERIOD_PER_DOUBLING * doublings * max(1, doublings / _DEEP) ** 0.5
