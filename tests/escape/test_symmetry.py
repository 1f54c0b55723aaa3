import functools
from dataclasses import replace

import numpy as np
import pytest

from tests.escape.places import SEAHORSE, Place, in_a_minibrot_of, point
from zoomer.common.formulas import Formula, Step, formula_of
from zoomer.common.progress import Monitor
from zoomer.escape.grid import Grid, escape_grid
from zoomer.escape.reference import Reference
from zoomer.escape.symmetry import symmetry_order


@functools.cache
def nucleus():
    return in_a_minibrot_of(2, Place(point("0", "1"), "1e40"), point("0"), "1")


def dive():
    """Returns a new reference at the nucleus of a deep minibrot, with a limit."""
    place = nucleus()
    return Reference(Formula(), place.centre, -int(place.zoom).bit_length() - 16), place.limit


def share_alike(reference, grid, turn, limit):
    """Returns the share of samples that equal their turned copies, but for a shift by a hundredth of a sample."""
    data = escape_grid(reference, grid, limit, True, Monitor())
    turned = escape_grid(reference, grid._replace(step=grid.step * turn), limit, False, Monitor())
    alike = abs(data.smooth - turned.smooth) <= 1e-6 + 0.01 * abs(data.slope)
    return np.mean(alike | (data.counts < 0) & (turned.counts < 0))


@pytest.mark.parametrize("corner", [-3.5 + 3.5j, 500 + 300j])
def test_what_is_proved_holds_all_along_a_dive(corner):
    (reference, limit), orders, missed = dive(), [], 0
    for exponent in range(-10, reference.finest, -1):
        grid = Grid(0.6 + 0.8j, exponent, corner, 8, 8)
        orders.append(symmetry_order(reference, grid, limit, Monitor()))
        shares = [share_alike(reference, grid, turn, limit) for turn in (-1, 1j)]
        assert all(share > 0.95 for share in shares[: orders[-1] // 2]), (exponent, orders[-1], shares)
        missed += orders[-1] < 4 and shares[orders[-1] // 2] == 1
    assert orders[0] == orders[-1] == 1
    assert min(orders.count(2), orders.count(4)) > 25
    assert missed < len(orders) / 5


def test_the_order_does_not_depend_on_how_much_orbit_there_is():
    (used, limit), grids = dive(), [Grid(1 + 0j, exponent, 90 + 50j, 128, 128) for exponent in range(-280, -20, 13)]
    symmetry_order(used, grids[0], limit, Monitor())
    for grid in grids:
        for lower in (limit, 60):
            assert symmetry_order(used, grid, lower, Monitor()) == symmetry_order(dive()[0], grid, lower, Monitor())


@pytest.mark.parametrize(
    ("formula", "centre", "order"),
    [
        (Formula(point("-0.8", "0.2")), point("0"), 2),
        (Formula(point("-0.8", "0.2"), steps=(Step(4),)), point("0"), 4),
        (Formula(point("-0.8", "0.2"), steps=(Step(3),)), point("0"), 1),
        (Formula(point("-0.8", "0.2")), point("1e-9"), 1),
        (replace(formula_of("burning-ship"), julia=point("-0.8", "0.2")), point("0"), 1),
        (Formula(), point("0"), 1),
        (Formula(), point(*SEAHORSE), 1),
    ],
)
def test_the_order_of_shallow_views(formula, centre, order):
    reference, grid = Reference(formula, centre, -30), Grid(1 + 0j, -6, 9 + 5j, 8, 8)
    assert symmetry_order(reference, grid, 1000, Monitor()) == order
    assert symmetry_order(reference, grid._replace(skew=0.1j), 1000, Monitor()) == 1


def test_a_high_limit_does_not_lengthen_an_orbit_that_never_passes_zero():
    reference = Reference(Formula(), point("0", "1"), -220)
    assert symmetry_order(reference, Grid(1 + 0j, -200, 9 + 5j, 8, 8), 10**9, Monitor()) == 1
    assert reference.own.table(-300, 10**9).last < 200
