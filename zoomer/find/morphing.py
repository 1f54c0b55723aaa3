"""Julia morphing: a route that turns off inside one shape after another, and so makes new ones.

The first shape is an embedded Julia set. A route that turns off inside a shape, towards a minibrot, meets that shape
again later, doubled about the place of the turn: a tip gives a line, a side arm a tree, and the middle a cross.
The way to every later minibrot shows these doubled shapes in order, and the route may turn off in any of them.

Turning off in the latest each time makes ever longer waits, ever more rings, and doubles the period. So the route
mostly turns off in early shapes, which come soon, and now and then goes on to see all that those turns have made.
"""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc

from zoomer.common.decimals import log2
from zoomer.find.effort import Effort
from zoomer.find.minibrot import minibrot_near
from zoomer.find.preimages import Cycle, NoPreimageError, Preimage
from zoomer.find.records import Target

_PLACE_WEIGHTS = (5, 4, 2, 1, 1, 2)  # of random places in a shape, from its middle outwards
_MOST_ROUNDS = 6  # of the small Julia set's map, from such a place to 0
_FIRST_TURNS = 4  # these are all in the latest shape
_RETURN_RATIO = 1.35  # the route goes on to its latest shape when that lies so many times deeper than the last time
_SOON = 1 / 4  # the most that a turn in an early shape adds to the depth
_FILAMENT_STEPS = 3  # at once; with more, the first guess is too poor for Newton's method
_MOST_MISSES = 12
_MOST_TRIES = 24  # for the places in a shape; a fold leaves many ways back without a preimage


class _Shape(NamedTuple):
    """A morphed Julia set. Its steps count from the pass near 0 that brings it into view."""

    steps: int  # until the orbit reaches the small Julia set
    folds: tuple[int, ...]  # the steps on the way that fold it
    gain: float  # how much deeper its minibrots lie than the one that the route was heading for


_JULIA_SET = _Shape(0, (), 0.0)


class Morphing:
    """Makes shapes from a Julia set of `parent`, one of whose valleys the route has passed through."""

    def __init__(self, parent: Target, chance: random.Random, effort: Effort) -> None:
        self._parent = parent
        self._formula = parent.formula
        self._chance = chance
        self._effort = effort
        self._shapes: list[_Shape] = []
        self._visits: Counter[_Shape] = Counter()
        self._latest_visited = 0.0

    def has_nodes(self, here: Target) -> bool:
        """Returns whether the Julia set holds minis to turn towards. A folded formula's need not."""
        with gmpy2.context(precision=53), suppress(NoPreimageError):
            return bool(self._node(Cycle(here, self._effort), self._parent.period, _MOST_ROUNDS))
        return False

    def along_filament(self, here: Target) -> Target:
        """Returns a minibrot a few doublings further along the filament that leads to this one, or else this one."""
        phases = len(self._formula.steps)
        with gmpy2.context(precision=53), suppress(NoPreimageError):
            cycle = Cycle(here, self._effort)
            return self._minibrot(cycle, self._node(cycle, phases, max(_FILAMENT_STEPS // phases, 1))) or here
        return here

    def turns(self, here: Target, deepest: float) -> Iterator[Target]:
        """Yields ever deeper minibrots, each in a shape on the way to the last, down to the depth `deepest`."""
        misses = 0
        while misses < _MOST_MISSES:
            depth = log2(here.zoom)
            shape = self._next_shape(depth, deepest - depth)
            found = None
            with gmpy2.context(precision=53), suppress(NoPreimageError):
                cycle = Cycle(here, self._effort)
                found = self._minibrot(cycle, self._place(cycle, shape, deepest - depth))
            if found is None or not depth < log2(found.zoom) <= deepest:
                misses += 1
                continue
            self._record(shape, here, found)
            yield (here := found)

    def _record(self, shape: _Shape, left: Target, found: Target) -> None:
        folds = (0, *(left.period + fold for fold in shape.folds))
        gain = (log2(found.zoom) - log2(self._parent.zoom)) / self._formula.steps[0].power
        made = _Shape(left.period + shape.steps, folds, gain)
        if shape in self._shapes[-1:]:
            self._latest_visited = made.gain
        self._visits[shape] += 1
        self._shapes.append(made)

    def _next_shape(self, depth: float, room: float) -> _Shape:
        fitting = [shape for shape in self._shapes if shape.gain + _MOST_ROUNDS < room]
        if not fitting:
            return _JULIA_SET
        latest = self._shapes[-1]
        if latest in fitting and (
            len(self._shapes) < _FIRST_TURNS or latest.gain > _RETURN_RATIO * self._latest_visited
        ):
            return latest
        early = [shape for shape in fitting if shape.gain < _SOON * depth] or fitting[:2]
        weights = [(len(shape.folds) / (1 + self._visits[shape])) ** 2 for shape in early]
        return self._chance.choices(early, weights)[0]

    def _place(self, cycle: Cycle, shape: _Shape, room: float) -> Preimage:
        """Chooses a node of the shape: a point near 0 whose orbit, on the small Julia set, lands on 0."""
        chance = self._chance
        most_rounds = max(1, min(_MOST_ROUNDS, int((room - shape.gain) / 2)))
        places: list[Preimage] = []
        for _ in range(_MOST_TRIES):
            with suppress(NoPreimageError):
                node = self._node(cycle, self._parent.period, chance.randint(min(2, most_rounds), most_rounds))
                if shape.steps and abs(node.z - cycle.at(shape.steps)) < 1e-6 * abs(node.z):
                    continue  # the node of the turn that made this shape is now its middle
                far = chance.uniform(0, 0.7)  # without flips, a place stays near the middle
                flips = {fold for fold in shape.folds if chance.random() < (far if fold else 0.5)}
                places.append(
                    cycle.preimages(node, shape.steps, flips)[-1 if 0 in flips else 0] if shape.steps else node
                )
            if len(places) == len(_PLACE_WEIGHTS):
                break
        if not places:
            raise NoPreimageError
        places.sort(key=lambda place: abs(place.z))
        return chance.choices(places, _PLACE_WEIGHTS[: len(places)])[0]

    def _node(self, cycle: Cycle, period: int, rounds: int, end: Preimage | None = None) -> Preimage:
        """Returns a random point that lands on 0, or on `end`, after so many periods, or raises NoPreimageError."""
        end = end or Preimage(mpc(0), 0)
        if not rounds:
            return end
        choices = cycle.preimages(end, period)
        first = self._chance.randrange(len(choices))
        for choice in choices[first:] + choices[:first]:
            with suppress(NoPreimageError):
                return self._node(cycle, period, rounds - 1, choice)
        raise NoPreimageError

    def _minibrot(self, cycle: Cycle, place: Preimage) -> Target | None:
        guess, reach = cycle.nucleus_through(place)
        return minibrot_near(self._formula, guess, cycle.period + place.steps, reach, self._effort)
