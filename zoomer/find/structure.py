"""Predicts the symmetry, detail and skew along a straight zoom to a point, from its orbit and without drawing anything.

A view's image grows along the orbit. Where it first covers 0, squaring folds it onto the start of the orbit. So the
picture is that of a shallower view with its symmetry doubled: what lay at depth h comes again at (size + h) / 2,
where `size` is the depth of the minibrot that this pass near 0 belongs to. A power p gives p-fold symmetry in the
same way. A depth is log2 of a zoom.
"""

import cmath
import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc

from zoomer.common.decimals import Point
from zoomer.common.formulas import QUADRATIC, Formula
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH, Stretch, unskewing
from zoomer.find.effort import Effort, ExhaustedError, multiplication_cost
from zoomer.find.precision import magnitude, to_mpc

SAMPLES_A_DOUBLING = 4
MOST_FOLDS = 12  # more cannot be told apart

_SHARE = 0.015  # of a search's allowance: a second or two
_STEP_COST, _GENERAL_STEP_COST = 4, 24  # beside the squaring, in multiplications: of z^2 + c, and of other formulas
_RUN = 64  # steps that are paid for at once
_TINY = 1e-150
_DEEPEST = 20_000  # beyond it, the allowance would end before the orbit told anything
_SPARE_BITS = 64
_LEAST_CLOSENESS = 1.5  # an image above 2^-1.5 holds so much of the Julia set that a fold does not stand out
_CENTRED = 1.5  # doublings; a fold that ends sooner lies off the middle of the view, and gives it no symmetry
_ATTRACTED = -200  # log2 of a derivative that only an attracting cycle gives


class Structure(NamedTuple):
    """What the view at one depth shows."""

    folds: int  # it has 2^folds-fold symmetry
    is_new: bool  # no earlier view was the same fold of the same picture
    density: float  # the orbit's steps for a doubling, before any fold: few on bare filaments, many in spirals
    stretch: Stretch = NO_STRETCH  # that unskews it


class _Pass(NamedTuple):
    """A close pass of the orbit by 0."""

    step: int
    power: int  # of the step that follows
    scale: float  # the depth at which a view's image, carried back from here to z_1, has radius 1
    stretch: Stretch
    spread: float  # the depth at which the view's image has radius 1 here
    end: float  # the depth at which 0 leaves that image


def structure_along(
    centre: Point, depth: float, monitor: Monitor | None = None, formula: Formula = QUADRATIC
) -> list[Structure]:
    """Returns SAMPLES_A_DOUBLING views a doubling, from zoom 1 down to `depth`.

    The list ends early if the orbit escapes, or a small allowance of arithmetic runs out.
    """
    found: list[Structure] = []
    steps: list[int] = []
    replayed, depth = -1, min(depth, _DEEPEST)
    for near in _passes(formula, centre, depth, monitor):
        replayed_before = replayed
        while (here := len(found) / SAMPLES_A_DOUBLING) < min(near.end, depth):
            steps.append(near.step)
            source = round((near.power * (here - near.spread) + near.scale) * SAMPLES_A_DOUBLING)
            if here - near.spread < _LEAST_CLOSENESS or near.end - here < _CENTRED or source < 0:
                earlier = steps[max(len(steps) - 1 - 2 * SAMPLES_A_DOUBLING, 0)]
                found.append(Structure(0, True, (near.step - earlier) / 2, near.stretch))
            elif source >= len(found):
                found.append(Structure(MOST_FOLDS, True, math.inf, near.stretch))  # the minibrot itself
            else:
                folds = min(found[source].folds + round(math.log2(near.power)), MOST_FOLDS)
                found.append(Structure(folds, source > replayed_before, found[source].density, near.stretch))
                replayed = max(replayed, source)
    return found


def _passes(formula: Formula, centre: Point, depth: float, monitor: Monitor | None) -> Iterator[_Pass]:
    """Yields each step whose image holds 0 down to a greater depth than those before it."""
    growth, deepest, is_folded = 0.0, -math.inf, formula.is_folded  # growth is log2 |dz/dz_1|
    across, up = 1 + 0j, 1j  # dz/dc along c's two axes, divided by |dz/dz_1|
    for n, direction, size in _orbit(formula, centre, math.ceil(max(depth, 0)) + _SPARE_BITS, monitor):
        if growth < _ATTRACTED or deepest >= depth:
            return
        step = formula.step_at(n)
        scale = math.log2(abs((across.conjugate() * up).imag) or 1) / 2 + 1  # a view's radius is 2 / zoom
        if growth + scale - size > deepest:
            deepest = growth + scale - size
            stretch = unskewing(across, up) if is_folded else NO_STRETCH
            yield _Pass(n, step.power, scale, stretch, growth + scale, deepest)
        growth += (step.power - 1) * size + math.log2(step.power)
        if is_folded:
            _, across, up = step.apply(direction, 0, across / step.power, up / step.power)
        else:
            across *= direction ** (step.power - 1)
            up = 1j * across
        added = 2 ** -max(growth, _ATTRACTED)
        across, up = across + added, up + 1j * added


def _orbit(formula: Formula, centre: Point, bits: int, monitor: Monitor | None) -> Iterator[tuple[int, complex, float]]:
    """Yields n, z_n / |z_n| and log2 |z_n| from n = 1 on, until it escapes or the allowance ends."""
    effort, is_quadratic = Effort(monitor, None, _SHARE), formula.is_quadratic
    with gmpy2.context(precision=bits):
        c, cost = to_mpc(centre), (_STEP_COST if is_quadratic else _GENERAL_STEP_COST) + multiplication_cost()
    x, y = a, b = c.real, c.imag  # apart, since gmpy2's complex square takes twice as long
    with suppress(ExhaustedError):
        for first in itertools.count(1, _RUN):
            effort.spend(_RUN, cost)
            run = []
            with gmpy2.context(precision=bits):  # not while the caller has its turn
                for n in range(first, first + _RUN):
                    rough = complex(float(x), float(y))
                    if (size := abs(rough)) > 2:
                        break
                    if size > _TINY:
                        run.append((n, rough / size, math.log2(size)))
                    else:
                        run.append((n, cmath.rect(1, float(gmpy2.atan2(y, x))), magnitude(mpc(x, y))))
                    if is_quadratic:
                        x, y = (x + y) * (x - y) + a, (x + x) * y + b
                    else:
                        (z,) = formula.step_at(n).apply(mpc(x, y), c)
                        x, y = z.real, z.imag
            yield from run
            if len(run) < _RUN:
                return
