"""Renormalises a deep minibrot: treats it as a Mandelbrot set of its own, with a whole period as one step.

Over one period, z -> Z + a z^2 + (a + b) dc, where Z is the reference's pass near 0, and a and b are those of the
prefix BLA that ends there. With w = a z this is w -> w^2 + c', for c' = a Z + a (a + b) dc. In a deep minibrot the
terms left out are far below rounding, so its samples are iterated as those of a shallow view. For a power p, w is z
times a root of a, of degree p - 1. A folded formula has no such map: a would turn its folds.
"""

import math
from typing import NamedTuple

from zoomer.escape.bla import CUBIC, LINEAR
from zoomer.escape.records import SIDE, Grid, OrbitTable
from zoomer.escape.wide import Wide

EXIT_RADIUS = 4.0  # |w| at which a point goes back to the true orbit

_COARSEST = -3  # log2 of the spacing of c' beyond which a minibrot covers too few samples to repay its map
_ERROR = -13  # log2 of the most that the terms left out may move a sample by, in samples: as much as doubles may
_ROUGH = 20  # log2 of the largest |c'|, in samples, for which the c' from a rounded a is exact enough
_SET = complex(-2.1, -1.25), complex(0.6, 1.25)  # a box round the Mandelbrot set
_HIGHER_SETS = complex(-1.5, -1.5), complex(1.5, 1.5)


class Minibrot(NamedTuple):
    """The scales between a minibrot and its own Mandelbrot set, and the error of that map."""

    period: int
    z_scale: Wide  # w / z
    c_scale: Wide  # dc' / dc
    centre: Wide  # c' of the reference's point, roughly
    z_error: float  # log2 of the relative error of a period, for |w| = 1
    c_error: float  # the same, for |dc| = 1
    power: int

    @property
    def holds_centre(self) -> bool:
        return self.centre[1] <= 3

    @property
    def rough_centre(self) -> complex:
        return self.centre[0] * 2.0 ** min(self.centre[1], 1000)

    def is_rough_enough_for(self, inner: Grid) -> bool:
        return self.centre[1] <= inner.exponent + _ROUGH

    def inner_grid(self, grid: Grid) -> Grid | None:
        """Returns the grid in the plane of c'; None if it misses the minibrot, or is finer than the map is accurate."""
        step, exponent = _wide(grid.step * self.c_scale[0], grid.exponent + self.c_scale[1])
        if not self.z_error - _ERROR < exponent <= _COARSEST or self.centre[1] > 16:
            return None
        inner = grid._replace(step=step, exponent=exponent)
        width, height = (SIDE, SIDE) if grid.points else (grid.width, grid.height)
        corners = [grid.position(x, y) for x in (0, width) for y in (0, height)]
        reach = grid.exponent + math.log2(abs(grid.step) * max(map(abs, corners)))
        if (
            max(self.z_error, self.c_error + reach) + self.power * math.log2(EXIT_RADIUS)
            > exponent + math.log2(1 - abs(grid.skew)) + _ERROR
        ):
            return None
        points = [self.rough_centre + step * 2.0**exponent * corner for corner in corners]
        reals, imags = [point.real for point in points], [point.imag for point in points]
        low, high = _SET if self.power == 2 else _HIGHER_SETS
        meets = min(reals) < high.real and max(reals) > low.real and min(imags) < high.imag and max(imags) > low.imag
        return inner if meets and (self.holds_centre or self.is_rough_enough_for(inner)) else None


def minibrot_at(table: OrbitTable, power: int) -> Minibrot:
    """Returns the minibrot whose period is the table's last index."""
    prefix, step = table.prefixes[table.prefix_count - 1], table.steps[table.last]
    a, b = (complex(prefix["a"]), int(prefix["a_exponent"])), (complex(prefix["b"]), int(prefix["b_exponent"]))
    larger = max(a[1], b[1])
    derivative = a[0] * 2.0 ** (a[1] - larger) + b[0] * 2.0 ** (b[1] - larger)
    exponent, rest = divmod(a[1], power - 1)
    root = a if power == 2 else _wide((a[0] * 2**rest) ** (1 / (power - 1)), exponent)
    return Minibrot(
        table.last,
        root,
        _wide(root[0] * derivative, root[1] + larger),
        _wide(root[0] * complex(step["point"]), root[1] + int(step["exponent"])),
        CUBIC - float(prefix["z_radius"]) - power * (root[1] - 1),
        max(LINEAR - float(prefix["c_radius"]), CUBIC - float(prefix["z_radius"])),
        power,
    )


def _wide(value: complex, exponent: int) -> Wide:
    shift = math.frexp(abs(value))[1]
    return value * 2.0**-shift, exponent + shift
