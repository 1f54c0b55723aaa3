"""What all ways of making a route share: its bounds, its chance, and the best end so far. A depth is log2 of a zoom."""

import random
from typing import NamedTuple

import gmpy2

from zoomer.common.decimals import log2
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor
from zoomer.find.effort import Effort, ExhaustedError
from zoomer.find.minibrot import lowest_minibrot, minibrot_near
from zoomer.find.precision import bits_for, magnitude
from zoomer.find.probing import DEEPEST_PROBE, likely_nuclei
from zoomer.find.quadtree import Region
from zoomer.find.records import Target
from zoomer.plan import View

LEAST_ADVANCE = 8.0  # doublings; there are few minibrots of nearly a neighbour's size
_LOOK_COST = 400  # multiplications for each step of the period
_GENERAL_COST = 8  # by so much the search is dearer for another formula than z^2 + c


class Waypoint(NamedTuple):
    """A minibrot, and the depth at which the route turned towards it."""

    target: Target
    turned: float

    @property
    def depth(self) -> float:
        return log2(self.target.zoom)


class RouteSearch:
    def __init__(self, formula: Formula, start: View, goal: float, seed: int, monitor: Monitor) -> None:
        self.formula = formula
        self.start = start
        self.goal = goal
        self.chance = random.Random(str(seed))  # as text, since -1 would be taken for 1
        self._cost = 1 if formula.is_quadratic else _GENERAL_COST
        self.effort = Effort(monitor, None, share=(0.25 + (goal / 3800) ** 2) * max(self._cost / 2, 1))
        power = formula.steps[0].power
        self.deepening = power / (power - 1)  # a turn leads about so many times as deep as itself
        self.tolerance = 3 + goal / 100
        self.nearest: Target | None = None

    def look(self, view: View, period: float) -> Target | None:
        """Finds a minibrot in this view, unless that takes more work than one of about this period should."""
        try:
            with self.effort.at_most(_LOOK_COST * self._cost * period * (1 + (max(log2(view.zoom), 0) / 2000) ** 1.6)):
                found = self._low_minibrot(view, period)
        except ExhaustedError:
            self.effort.spend(0, 0)  # raises again if the whole allowance is gone
            return None
        if found is None or not Region(self.start).holds(found.centre):
            return None
        self.keep(found)
        return found

    def _low_minibrot(self, view: View, period: float) -> Target | None:
        region = Region(view)
        if self.formula.is_quadratic or log2(view.zoom) > DEEPEST_PROBE:
            return lowest_minibrot(self.formula, region, self.effort, thorough=False)
        # Creases and skew make a search by squares slow, and a route can do without the very lowest period.
        for steps, place in likely_nuclei(self.formula, view, int(period), self.effort):
            with gmpy2.context(precision=bits_for(view.zoom)):
                guess = region.at(place)
            if found := minibrot_near(self.formula, guess, steps, magnitude(region.side), self.effort):
                return found
        return None

    def keep(self, found: Target) -> None:
        """Remembers a minibrot if it is the nearest to the goal so far."""
        if self.nearest is None or self._miss(found) < self._miss(self.nearest):
            self.nearest = found

    def _miss(self, target: Target) -> float:
        return abs(log2(target.zoom) - self.goal)

    def arrived(self) -> bool:
        return self.nearest is not None and self._miss(self.nearest) <= self.tolerance

    def leads_on(self, target: Target) -> bool:
        """Returns whether a minibrot is at the goal, or leaves room for another turn."""
        return self._miss(target) <= self.tolerance or log2(target.zoom) < 0.92 * self.goal - LEAST_ADVANCE
