"""The mini of lowest period in a view, for formulas other than z^2 + c.

A folded formula has no power series, so a square of the view has only a linear model of z_n, and a bound on
what that leaves out. Where the bound grows, or a crease runs through a large square, the square is split.
"""

import math
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc

from zoomer.common.formulas import Formula, Step
from zoomer.common.stretch import coordinates
from zoomer.find.effort import Effort, ExhaustedError, multiplication_cost
from zoomer.find.mini_shapes import mini_near
from zoomer.find.precision import bits_for, magnitude
from zoomer.find.quadtree import SAFETY, Region, Scan, Square, in_order
from zoomer.find.records import Target

_MOST_PERIOD = 1_000_000
_STRAIGHT, _BENT = 1e-6, 0.4  # the bound, by the square's image: for a model that is handed down; and for a split
_HARMLESS = 0.3  # an image that is smaller, by its distance from 0, may be bent as it likes
_LARGE = 1 / 20  # half side; smaller squares along a crease would be too many
_SETTLED = 1e-30  # of |dz/dz_1|: an orbit that has shrunk so much is inside the set
_STEP_COST = 120
_SQUARE_COST = 8000  # far above the true cost: a view that needs very many squares is mostly dust, and has no mini


class _Model(NamedTuple):
    """z_n at the square's middle, and its change for one side of the view, across and up."""

    n: int
    z: mpc
    across: mpc
    up: mpc
    growth: Any = 1.0  # |dz/dz_1|


def lowest_mini(formula: Formula, region: Region, effort: Effort, thorough: bool = True) -> Target | None:
    """Finds the mini of lowest period in a region, if there is one. Unless it is thorough, it may lie just outside."""
    bits = bits_for(region.view.zoom)
    rejected: list[tuple[int, complex]] = []
    with gmpy2.context(precision=53):
        zero = mpc(0)
        for candidate in in_order(_scan(formula, region, region.whole, _Model(0, zero, zero, zero), 1, effort)):
            effort.spend(1, len(rejected))
            if any(
                candidate.period % n == 0 and abs(candidate.place - at) < candidate.radius / 4 for n, at in rejected
            ):
                continue
            with gmpy2.context(precision=bits):
                guess = region.at(candidate.place)
                reach = magnitude(region.side * candidate.radius * 4 * region.view.stretch.gain)
                target = mini_near(formula, guess, candidate.period, reach, effort)
            if target and (not thorough or region.holds(target.centre)):
                return target
            rejected.append((candidate.length, candidate.place))
    return None


def _scan(formula: Formula, region: Region, square: Square, start: _Model, first: int, effort: Effort) -> Scan:
    """Tries the periods from `first` on."""
    precise, phases = gmpy2.context(precision=bits_for(region.view.zoom)), len(formula.steps)
    with gmpy2.context(precise):
        c, cost = region.at(square.middle), _STEP_COST + formula.power * multiplication_cost()
        pitches = [region.view.stretch.applied(unit) * region.side for unit in (1 + 0j, 1j)]
        meets_axis = abs(c.imag) < SAFETY * square.radius * max(map(abs, pitches))
    n, z, across, up, growth = handed_down = start
    bound = 2 ** (1 / (min(step.power for step in formula.steps) - 1))  # no orbit of the set goes beyond it
    bend, most_growth, straight = 0.0, growth, True
    size, spread = abs(z), max(abs(across), abs(up)) * square.radius
    while n < _MOST_PERIOD:
        effort.spend(1, cost)
        step, rough = formula.step_at(n), +z
        power, creased = step.power, n > 0 and _clearance(step, rough) < spread
        _, across, up = step.apply(rough, 0, across, up)
        with gmpy2.context(precise):
            (z,) = step.apply(z, c)
        slope = power * size ** (power - 1)
        if n:
            growth, most_growth = growth * slope, most_growth * power * (size + spread + bend) ** (power - 1)
        bend = slope * bend + power * (power - 1) / 2 * (size + spread) ** (power - 2) * spread**2
        n, across, up = n + 1, across + pitches[0], up + pitches[1]
        size, spread = abs(z), max(abs(across), abs(up)) * square.radius
        if size - spread - bend > bound or (growth if size > SAFETY * spread else most_growth) < _SETTLED:
            return
        unsure = bend > _BENT * spread or (creased and square.half_side > _LARGE)
        if unsure and spread + bend > _HARMLESS * size:
            for quarter in square.quarters(region):
                yield _later(
                    formula, region, quarter, handed_down, quarter.middle - square.middle, max(n, first), effort
                )
            return
        if straight := straight and not creased and bend <= _STRAIGHT * spread:
            handed_down = _Model(n, z, across, up, growth)
        # A return to 0 at another phase than the first makes a mini only where the steps agree: on the real axis.
        may_return = n >= first and (meets_axis or n % phases == 0)
        if may_return and size < SAFETY * spread * 2 and (root := coordinates(-z, across, up)) is not None:
            yield from square.candidate(region, math.lcm(n, phases), n, complex(root) / square.radius)
            yield n + 1
        elif n >= first and n % 16 == 0:
            yield n + 1
    raise ExhaustedError


def _later(
    formula: Formula, region: Region, quarter: Square, model: _Model, move: complex, first: int, effort: Effort
) -> Scan:
    yield first
    effort.spend(1, _SQUARE_COST)
    with gmpy2.context(precision=bits_for(region.view.zoom)):
        model = model._replace(z=model.z + model.across * move.real + model.up * move.imag)
    yield from _scan(formula, region, quarter, model, first, effort)


def _clearance(step: Step, z: mpc) -> float:
    """Estimates how far z is from the nearest crease."""
    distances = [abs(part) for part, folds in zip((z.real, z.imag), step.before.creases, strict=True) if folds]
    if z and any(step.after.creases):
        raised = step.before.apply(z)[0] ** step.power
        parts = zip((raised.real, raised.imag), step.after.creases, strict=True)
        distances += [abs(part * z / raised) / step.power for part, folds in parts if folds]
    return min(distances, default=math.inf)
