"""The minibrot of lowest period in a view, with its size and orientation.

The estimates of size and shape are those of Dolotin and Morozov, in the form that Claude Heiland-Allen gives them.
"""

import math
from decimal import Decimal
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc

from zoomer.common.decimals import Point, context, exp2
from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.find.derivative import advance
from zoomer.find.effort import Effort, ExhaustedError
from zoomer.find.mini_shapes import mini_near
from zoomer.find.minis import lowest_mini
from zoomer.find.periods import PeriodSearch
from zoomer.find.precision import bits_for, magnitude, to_point
from zoomer.find.quadtree import SQUARE, Region
from zoomer.find.records import NothingFoundError, Target
from zoomer.plan import View
from zoomer.scene import Size

_NEWTON_STEPS = 30
_SPARE_BITS = 72  # of working precision, below the minibrot's size
_SPARE_PLACES = 15  # of the result, likewise


class _Component(NamedTuple):
    """A minibrot's cardioid or a bulb. A minibrot is near to nucleus + size x the whole set."""

    nucleus: mpc
    period: int
    size: mpc
    is_minibrot: bool


def find_minibrot(
    centre: Point,
    zoom: Decimal,
    monitor: Monitor | None = None,
    *,
    rotation: float = 0.0,
    shape: Size = SQUARE,
    formula: Formula = QUADRATIC,
    stretch: Stretch = NO_STRETCH,
) -> Target:
    """Finds the minibrot of lowest period whose nucleus is in the view, or raises NothingFoundError.

    The view is a square unless `shape` gives the frame's size. Bulbs and the whole set do not count.
    """
    region = Region(View(centre, zoom, rotation, stretch=stretch), shape)
    try:
        target = lowest_minibrot(formula, region, Effort(monitor, "Searching"))
    except ExhaustedError:
        raise NothingFoundError(
            "found no minibrot within the bound on a search: the periods here are too high, or the view is nearly "
            "all inside the set. Aim at filaments further from the black, or zoom out."
            + " In a folded formula, loose dust may hold no mini at all."
            * formula.has_creases
        ) from None
    if target is None:
        raise NothingFoundError(
            "found no minibrot in this view. They lie on the edge of the set: aim at some detail, or zoom out."
        )
    return target


def lowest_minibrot(formula: Formula, region: Region, effort: Effort, thorough: bool = True) -> Target | None:
    """Finds the minibrot of lowest period in a region.

    Unless it is thorough, the search is much quicker, but may give a higher period or a place just outside.
    """
    if not formula.is_quadratic or region.view.stretch.ratio != 1:
        return lowest_mini(formula, region, effort, thorough)
    rejected: list[tuple[int, complex]] = []
    with gmpy2.context(precision=53):
        for candidate in PeriodSearch(region, effort, thorough).candidates():
            # A nucleus is also a root for each multiple of its period, and neighbouring squares see it too.
            effort.spend(1, len(rejected))
            if any(
                candidate.period % period == 0 and abs(candidate.place - place) < candidate.radius / 4
                for period, place in rejected
            ):
                continue
            with gmpy2.context(precision=bits_for(region.view.zoom)):
                guess = region.at(candidate.place)
            component = _component(guess, candidate.period, magnitude(region.side * candidate.radius) + 1, effort)
            if component is None:
                continue
            if component.is_minibrot:
                target = _framed(component)
                if not thorough or region.holds(target.centre):
                    return target
            with gmpy2.context(precision=bits_for(region.view.zoom)):
                rejected.append((component.period, complex((component.nucleus - region.at(0j)) / region.side)))
    return None


def minibrot_near(formula: Formula, guess: mpc, period: int, reach: float, effort: Effort) -> Target | None:
    """Finds the minibrot of this period whose nucleus is within about 2^reach of the guess, if there is one."""
    if not formula.is_quadratic:
        return mini_near(formula, guess, period, reach, effort)
    with gmpy2.context(precision=53):
        component = _component(guess, period, reach, effort)
        return _framed(component) if component and component.is_minibrot else None


def _component(c: mpc, period: int, reach: float, effort: Effort) -> _Component | None:
    """Solves z_period(c) = 0 by Newton's method. The precision grows with the digits that are already right."""
    least_bits = bits = max(c.precision)
    last_step = error = reach
    for attempt in range(_NEWTON_STEPS):
        with gmpy2.context(precision=bits):
            # A step is as small as the error, so it needs that many bits fewer.
            z, slope = advance(c, mpc(0), mpc(0), period, effort, max(bits + math.ceil(min(error, 0)), _SPARE_BITS))
            if not gmpy2.is_finite(z) or not slope or not magnitude(z) - magnitude(slope) < reach:
                return None
            c -= z / slope
        step = magnitude(z) - magnitude(slope)
        size = min(-2 * magnitude(slope), 0)  # as logarithms, like the steps; this is within a few bits
        # Each step squares the error, which shows how much is left after this one.
        error = max(min(step, 3 * step - 2 * last_step) if attempt else step, -bits)
        if error < size - 32:
            with gmpy2.context(precision=max(bits, math.ceil(_SPARE_BITS - size))):
                return _measured(c, period, effort)
        bits = max(least_bits, math.ceil(_SPARE_BITS - max(size, 3 * error - 2 * reach)))
        last_step = max(step, -bits)
    return None


def _measured(c: mpc, period: int, effort: Effort) -> _Component | None:
    """Measures the component whose nucleus is almost c. On the way it takes one more of Newton's steps."""
    precise = gmpy2.get_context()
    add, square, one = precise.add, precise.square, mpc(1)
    z = c
    # The derivatives of z_n by c and by z_1, and the second ones by c and c, and by c and z_1.
    by_c, by_z, by_cc, by_cz = one, one, mpc(0), mpc(0)
    for batch in effort.batches(1, period, 2):
        with gmpy2.context(precision=64):
            for n in batch:
                if period % n == 0 and abs(z * by_c) < 1e-6:  # the nucleus of a lower period
                    return _Component(c, n, one, False)
                twice = +z
                twice += twice
                twice_by_c = by_c + by_c
                by_cc = twice * by_cc + twice_by_c * by_c
                by_cz = twice * by_cz + twice_by_c * by_z
                by_c = twice * by_c + one
                by_z = twice * by_z
                z = add(square(z), c)
    if not abs(z * by_c) < 1e-3 * abs(by_c / by_z):
        return None
    size = 1 / (by_c * by_z)
    shape = -(by_cc / (2 * by_c) + by_cz / by_z) * size  # near 0 for a cardioid, near 1 for a disc
    return _Component(c - z / by_c, period, size, period > 1 and shape.real < 0.5)


def _framed(component: _Component) -> Target:
    """Returns the view that shows a minibrot as zoom 1 about the origin shows the whole set."""
    zoom = context(4).plus(exp2(-magnitude(component.size)))
    rotation = round(math.degrees(gmpy2.phase(component.size)), 2) + 0.0
    return Target(to_point(component.nucleus, zoom.adjusted() + _SPARE_PLACES), zoom, rotation, component.period)
