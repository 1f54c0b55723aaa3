"""Finds out whether a grid's samples equal those a half or a quarter turn about the reference's centre away.

Take a minibrot of period p far less than a sample from the centre. While the first p steps are linear, z_p is D dc, so
u = z_p^2 is the same for dc and -dc, and all that follows is as well. After that pass the orbit shadows its own start,
at a distance of u. If it then meets another pass linearly, and so near to 0 that u and -u are alike, then so are dc and
i dc. Each term that this leaves out is bounded, as the distance by which it could move a sample.
"""

import math

from zoomer.common.decimals import ORIGIN
from zoomer.common.progress import Monitor
from zoomer.escape.minibrot import Minibrot
from zoomer.escape.records import DIRECT_SPREAD, SIDE, Grid
from zoomer.escape.reference import Reference
from zoomer.escape.wide import Wide

_TOLERANCE = 0.01  # in samples: the most by which a turned sample may lie off its place
# Each later step adds dc, which moves a sample by about the minibrot's size, or more if it crawls through a gate.
_SIZE_MARGIN = 5  # doublings


def symmetry_order(reference: Reference, grid: Grid, limit: int, monitor: Monitor) -> int:
    """Returns the greatest n of 1, 2 and 4 for which a turn by 360 / n degrees leaves a grid's escape data as they are.

    Of the grid it uses only the spacing and the greatest distance from the centre.
    """
    formula = reference.formula
    order = math.gcd(formula.steps[0].power, 4)
    if formula.is_folded or grid.skew or order == 1:
        return 1
    if formula.julia is not None:
        return order if reference.centre == ORIGIN else 1
    if grid.exponent >= math.log2(DIRECT_SPREAD):  # such a grid may need no orbit at all
        return 1
    while not (table := reference.own.table(grid.exponent, limit)).complete and table.last < limit:
        reference.own.extend(table, grid.exponent, limit, monitor)
    passed = [minibrot for minibrot in reference.own.minibrots[:] if minibrot.period <= min(table.last, limit)]
    if not passed:
        return 1
    # From here on, lengths are logarithms to base 2.
    spacing = grid.exponent + math.log2(abs(grid.step))
    samples = max(1, *(abs(grid.position(x, y)) for x in (0, grid.width - 1) for y in (0, grid.height - 1)))
    farthest = spacing + math.log2(samples)
    nearest = spacing + _log2(max(samples - SIDE * math.sqrt(2), 0))
    shifts = _first_pass_shifts(passed[-1], farthest)
    if not _is_tolerable(shifts, spacing):
        return 1
    both = (shifts + _second_pass_shifts(passed[-1], other, nearest, farthest) for other in passed)
    return 4 if order == 4 or any(_is_tolerable(each, spacing) for each in both) else 2


def _first_pass_shifts(minibrot: Minibrot, farthest: float) -> list[float]:
    """Returns the shifts from a minibrot's distance to the centre, from its size, and from the curvature of z_p."""
    size = -_size(minibrot.c_scale)
    return [1 + _size(minibrot.centre) + size, _SIZE_MARGIN + size, 2 + minibrot.c_error + 2 * farthest]


def _second_pass_shifts(first: Minibrot, second: Minibrot, nearest: float, farthest: float) -> list[float]:
    """Returns the same three shifts for the pass that lies `second.period` steps after that of `first`."""
    power = first.power
    # In the plane of the second minibrot's own map, a point arrives at its centre + gain dc^power.
    gain = power * (_size(first.c_scale) - _size(first.z_scale) + _size(second.z_scale))
    offset = 1 + _size(second.centre) - gain
    return [
        min(offset / power, offset - (power - 1) * nearest) if offset > -math.inf else offset,
        _SIZE_MARGIN + (_size(second.c_scale) - gain) / (power - 1),
        1 + second.z_error + gain + (power + 1) * farthest,
    ]


def _is_tolerable(shifts: list[float], spacing: float) -> bool:
    return sum(2.0 ** min(shift - spacing, 0) for shift in shifts) <= _TOLERANCE


def _size(number: Wide) -> float:
    return _log2(abs(number[0])) + number[1]


def _log2(value: float) -> float:
    return math.log2(value) if value else -math.inf
