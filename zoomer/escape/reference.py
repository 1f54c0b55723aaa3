"""Holds the point that grids of samples are measured from, with the orbits that perturbation needs there."""

import math
from decimal import Decimal

from zoomer.common.caches import fingerprint
from zoomer.common.decimals import ORIGIN, ROUGH, Point
from zoomer.common.formulas import Formula as Formula
from zoomer.common.formulas import Step
from zoomer.common.progress import Monitor
from zoomer.escape.handover import SAFE_SPACING, spread_for_julia, spread_near
from zoomer.escape.interior_detection import inside_segments
from zoomer.escape.minibrot import Minibrot
from zoomer.escape.orbit_steps import JULIA_CENTRE, JULIA_CRITICAL, MANDELBROT
from zoomer.escape.records import DIRECT_SPREAD, Box, Grid
from zoomer.escape.reference_orbit import ReferenceOrbit
from zoomer.escape.variants import for_formula, step_table

_NOWHERE = Box(complex(math.inf, math.inf), complex(-math.inf, -math.inf))
_ON_AXIS = 2.0**-32  # in samples: one that is so near to an axis counts as on it, which allows for rounding


class Reference:
    """Serves grids near `centre` whose samples lie at least 2^finest apart. It starts out empty, at no cost."""

    def __init__(self, formula: Formula, centre: Point, finest: int) -> None:
        self.identity = fingerprint(formula, centre, finest)
        self.formula = formula
        self.finest = finest
        self.centre = ORIGIN.minus(centre) if formula.mirrored else centre  # as a c that is added
        self.rough_centre = complex(self.centre)
        self.rough_julia = None if formula.julia is None else complex(formula.julia)
        # The orbits of 0 on which points start over, by the phase at which they do.
        phases = range(len(formula.steps))
        if formula.julia is None:
            self.critical = [
                ReferenceOrbit(formula, MANDELBROT, ORIGIN, self.centre, finest, -finest, phase) for phase in phases
            ]
            self.own = self.critical[0]
        else:
            # A pass near 0 raises the distance between samples to the formula's power.
            least = formula.power * finest
            self.own = ReferenceOrbit(formula, JULIA_CENTRE, centre, formula.julia, finest, -least)
            self.critical = [
                ReferenceOrbit(formula, JULIA_CRITICAL, ORIGIN, formula.julia, least, -least, phase) for phase in phases
            ]
        ends = inside_segments(formula, 100 + max(0, -finest))
        self._segments = [Point(*(ROUGH.plus(part) for part in end.minus(self.centre))) for end in ends]
        self._axes: dict[int, tuple[Box, Box]] = {}
        self._spreads: dict[object, float] = {}
        self._inner: dict[tuple[int, bool], Reference] = {}

    def unmirrored(self, grid: Grid) -> Grid:
        """Returns the same samples as values of c in z^p + c, for a formula that subtracts c."""
        return grid._replace(step=-grid.step) if self.formula.mirrored else grid

    def within(self, minibrot: Minibrot, inner: Grid, monitor: Monitor) -> "Reference":
        """Returns this reference in the plane of a minibrot's own Mandelbrot set, exact enough for the grid `inner`."""
        rough = minibrot.is_rough_enough_for(inner)
        if (minibrot.period, rough) not in self._inner:
            centre = None if rough else self.own.parameter_in(minibrot, monitor)
            centre = centre or Point(Decimal(minibrot.rough_centre.real), Decimal(minibrot.rough_centre.imag))
            finest = self.finest + minibrot.c_scale[1] - 1
            self._inner.setdefault(
                (minibrot.period, rough), Reference(Formula(steps=(Step(minibrot.power),)), centre, finest)
            )
        return self._inner[minibrot.period, rough]

    def direct_spread(self, exponent: int, limit: int, monitor: Monitor) -> float:
        """Returns how far samples that start 2^exponent apart must spread before plain doubles take over."""
        julia = self.formula.julia
        key = None if julia else (exponent, limit)
        if key not in self._spreads:
            self._spreads[key] = (
                self._julia_spread(complex(julia), 0) if julia else self._spread(exponent, limit, monitor)
            )
        return self._spreads[key]

    def _julia_spread(self, c: complex, first_phase: int) -> float:
        """Returns the most that the orbits of 0 from this phase and the later ones ask for."""
        formula, spread_for = self.formula, for_formula(spread_for_julia, self.formula)
        phases = range(first_phase, len(formula.steps))
        return max((spread_for(c, step_table(formula), phase, formula.power) for phase in phases), default=0.0)

    def _spread(self, exponent: int, limit: int, monitor: Monitor) -> float:
        while exponent < math.log2(SAFE_SPACING):
            # The answer must not depend on how much of the orbit happens to be there.
            table = self.own.table(exponent, limit)
            spread, final = for_formula(spread_near, self.formula)(
                table.steps, min(table.last, limit), self.formula.power
            )
            if final or table.complete or table.last >= limit:
                return max(spread, self._julia_spread(self.rough_centre, 1))
            self.own.extend(table, exponent, limit, monitor)
        return DIRECT_SPREAD

    def axes(self, exponent: int) -> tuple[Box, Box]:
        """Returns the segments of the axes that are inside, as offsets from the centre in units of 2^exponent."""
        if exponent not in self._axes:
            self._axes[exponent] = self._boxes(exponent) if self._segments else (_NOWHERE, _NOWHERE)
        return self._axes[exponent]

    def _boxes(self, exponent: int) -> tuple[Box, Box]:
        scale = ROUGH.power(2, -exponent)
        ends = [complex(*(float(ROUGH.multiply(part, scale)) for part in end)) for end in self._segments]
        real = Box(complex(ends[0].real, ends[0].imag - _ON_AXIS), complex(ends[1].real, ends[1].imag + _ON_AXIS))
        if len(ends) == 2:
            return real, _NOWHERE
        return real, Box(complex(ends[2].real - _ON_AXIS, ends[2].imag), complex(ends[3].real + _ON_AXIS, ends[3].imag))
