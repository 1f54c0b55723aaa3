"""Probes a view with many random points at once. Places and distances are in shorter sides, places from the middle.

The points follow the orbit of the view's centre by perturbation, without rebasing: too rough for a picture, but enough
to judge one, and it needs no compiled kernel.
"""

import random
from collections.abc import Iterator

import gmpy2
import numpy as np
from numpy.typing import NDArray

from zoomer.common.formulas import NO_FOLD, Fold, Formula
from zoomer.find.effort import Effort
from zoomer.find.precision import bits_for, to_mpc
from zoomer.plan import View

DEEPEST_PROBE = 900  # doublings of zoom; beyond, the offsets of a view's points leave a double's range

_DETAIL_SAMPLES, _NUCLEUS_SAMPLES = 400, 500
_PIXEL = 1 / 720  # of the shorter side
_MOST_BEND = 0.3  # the relative error of a derivative over a step of Newton's method that is still worth taking
_STEP_COST, _POINTS_A_MULTIPLICATION = 60, 10  # the cost of a step, as `Effort` counts it

Complexes = NDArray[np.complex128]
Escapes = tuple[NDArray[np.int64], NDArray[np.float64]]


def random_places(number: int, chance: random.Random) -> Complexes:
    return np.array([complex(chance.random() - 0.5, chance.random() - 0.5) for _ in range(number)])


def detail_share(formula: Formula, view: View, limit: int, effort: Effort) -> float:
    """Returns the share of a view's pixels that touch the set: near 0 if it is blank, near 1 for noise or black."""
    _, distances = escapes(formula, view, random_places(_DETAIL_SAMPLES, random.Random(0)), limit, effort)
    return float(np.mean(distances < _PIXEL))


def likely_nuclei(formula: Formula, view: View, most_period: int, effort: Effort) -> Iterator[tuple[int, complex]]:
    """Yields periods in rising order, each with a place from which Newton's method should reach such a nucleus."""
    places = random_places(_NUCLEUS_SAMPLES, random.Random(0))
    orbits, bends = _Orbits(formula, view, places, effort), np.zeros(len(places))
    for period in range(1, most_period + 1):
        with np.errstate(all="ignore"):  # a derivative may overflow in chaos
            orbits.advance(1)
            size, (across, up) = abs(orbits.z), orbits.slopes
            moves = ((orbits.z.conj() * up).imag + 1j * (across.conj() * orbits.z).imag) / (across.conj() * up).imag
            errors = np.nan_to_num(np.maximum(bends, 1) * abs(moves), nan=np.inf)
            bends += (formula.step_at(period).power - 1) / 2 * np.maximum(abs(across), abs(up)) / size
        if period % len(formula.steps) == 0 and errors[best := errors.argmin()] < _MOST_BEND:
            yield period, complex(places[orbits.numbers[best]] - moves[best])
        if not (kept := size <= 2).all():
            if not kept.any():
                return
            bends = bends[kept]
            orbits.keep(kept)


def escapes(formula: Formula, view: View, places: Complexes, limit: int, effort: Effort) -> Escapes:
    """Returns each place's escape count and its distance from the set, or zeros if it stays to the limit."""
    return _escapes(_Orbits(formula, view, places, effort), limit, 1, 4.0)


def mini_escapes(formula: Formula, view: View, places: Complexes, limit: int, period: int, effort: Effort) -> Escapes:
    """Returns the like for the view of a mini, as if it were a whole set: in periods, and without its surroundings."""
    nucleus = _Orbits(formula, view, np.zeros(1, complex), effort)
    nucleus.advance(period)
    # A side of the view spans 4 in the mini's own plane, where 4 is also the radius of escape.
    return _escapes(_Orbits(formula, view, places, effort), limit, period, float(abs(nucleus.slopes).mean()))


def _escapes(orbits: "_Orbits", limit: int, period: int, radius: float) -> Escapes:
    counts, distances = np.zeros(len(orbits.z), np.int64), np.zeros(len(orbits.z))
    with np.errstate(all="ignore"):  # an orbit may overflow within a period, and a derivative in chaos
        for count in range(1, limit + 1):
            orbits.advance(period)
            size = abs(orbits.z)
            if (gone := ~(size <= radius)).any():
                # Milnor's estimate, 2 |z| ln |z| / |dz/dc|, with the gradient of |z| in place of the derivative.
                gradient = np.hypot(*(orbits.slopes * (orbits.z / size).conj()).real)
                estimates = np.nan_to_num(2 * size * np.log(4 * size / radius) / gradient, posinf=0)
                counts[orbits.numbers[gone]], distances[orbits.numbers[gone]] = count, estimates[gone]
                orbits.keep(~gone)
            if not len(orbits.z):
                break
    return counts, distances


class _Orbits:
    """The orbits of some places in a view, with their derivatives along its two sides."""

    def __init__(self, formula: Formula, view: View, places: Complexes, effort: Effort) -> None:
        self._formula, self._effort, self._n = formula, effort, 0
        self._precise = gmpy2.context(precision=bits_for(view.zoom))
        with gmpy2.context(self._precise):
            self._c, self._reference = to_mpc(view.centre), gmpy2.mpc(0)
        self._pitches = np.array([[view.stretch.applied(unit) * 4 / float(view.zoom)] for unit in (1 + 0j, 1j)])
        self._offsets = places.real * self._pitches[0] + places.imag * self._pitches[1]  # of c
        self._deltas = np.zeros_like(places)  # of z
        self.numbers = np.arange(len(places))
        self.z, self.slopes = np.zeros_like(places), np.zeros((2, len(places)), complex)

    def advance(self, steps: int) -> None:
        self._effort.spend(steps, _STEP_COST + len(self.z) / _POINTS_A_MULTIPLICATION)
        near = complex(self._reference)
        for n in range(self._n, self._n + steps):
            step = self._formula.step_at(n)
            near = self._fold(step.before, near)
            z = near + self._deltas
            lower, factor, raised = z, z + near, near * near  # z^p - Z^p = (z - Z) x the sum of z^k Z^(p - 1 - k)
            for _ in range(step.power - 2):
                lower, factor, raised = lower * z, factor * z + raised, raised * near
            self._deltas *= factor
            self.slopes *= step.power * lower
            self._fold(step.after, raised)
            self._deltas += self._offsets
            self.slopes += self._pitches
            near = self._next_reference(n)
        self._n += steps
        self.z = near + self._deltas

    def keep(self, kept: NDArray[np.bool_]) -> None:
        self._offsets, self._deltas = self._offsets[kept], self._deltas[kept]
        self.numbers, self.z, self.slopes = self.numbers[kept], self.z[kept], self.slopes[:, kept]

    def _next_reference(self, n: int) -> complex:
        """Steps the centre's orbit. Once that escapes, the points go on in plain doubles, as offsets from 0."""
        if not self._c:
            return 0j
        with gmpy2.context(self._precise):
            (self._reference,) = self._formula.step_at(n).apply(self._reference, self._c)
        near = complex(self._reference)
        if abs(near) <= 2:
            return near
        self._deltas += near
        self._offsets += complex(self._c)
        self._c = self._reference = gmpy2.mpc(0)
        return 0j

    def _fold(self, fold: Fold, near: complex) -> complex:
        """Folds the points, which are offsets from `near`, and returns the fold of that."""
        if fold == NO_FOLD:
            return near
        own, positive, negative = fold.signs(near.real, near.imag), fold.signs(1, 1), fold.signs(-1, -1)
        for k, part in enumerate((np.real, np.imag)):
            deltas, slopes = part(self._deltas), part(self.slopes)
            signs = np.where(deltas < -part(near), negative[k], positive[k])
            deltas[:] = signs * deltas + (signs - own[k]) * part(near)
            slopes *= signs
        return complex(own[0] * near.real, own[1] * near.imag)
