"""The records and tables that the escape kernels share."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]  # a row for each field, a column for each point
Record = Any  # one element of a structured array

INSIDE = -1  # shown never to escape
UNDECIDED = -2  # has not escaped up to the limit

SIDE = 128  # samples along the side of the largest grid that one kernel call takes

# Once neighbouring samples are this far apart, doubles usually tell them apart for good: a later pass
# near 0 can at worst square the distance, which is still 2^13 roundings. `handover` finds the exceptions,
# such as higher powers.
DIRECT_SPREAD = 2.0**-20

# An orbit that comes back to within some dozen roundings is periodic. A wider tolerance would take the
# crawl through a narrow gate for a cycle.
RECURRENCE = 2.0**-48
# The same tolerance for perturbation, relative to |z|. It is wider, as rounding errors pile up over a long period.
RELATIVE_RECURRENCE = 2.0**-40

# Rows of a pool of points in plain doubles. D is the derivative of z by the position in the grid; SAVED is an
# earlier z. Only a folded formula's D has its last two rows.
SAVED_ROW, Z_ROW, C_ROW, N_ROW, SAMPLE_ROW, D_ROW, POOL_ROWS = 0, 2, 4, 6, 7, 8, 12

# With prefiltering, an orbit stops once its footprint d exceeds LARGE_FOOTPRINT |z| + LEAST_FOOTPRINT. Beyond that
# the next steps would bend it. Doubling both costs 3 dB in dense detail; halving the first makes tables 4 times dearer.
LARGE_FOOTPRINT, LEAST_FOOTPRINT = 0.15, 0.006

TURN = 2**16  # the units of an angle in a full circle

ZERO_EXPONENT = -(2**29)  # the exponent of 0

TINY_EXPONENT = -12  # a Z below 2^-12 is a pass near 0; a rule of thumb: each pass ends a run of plain steps


def extended(record: np.dtype[Any], fields: list[tuple[str, Any]]) -> np.dtype[Any]:
    """Returns a record with more fields. They go first: numba would mistake one that began with the record for it."""
    return np.dtype([*fields, *((name, record[name]) for name in record.names or ())], align=True)


# One step of a formula, as in `formulas.Step`, and the phase of the step that follows it.
STEP_FIELDS = [
    *((name, "i1") for name in ("power", "before_real", "before_imag", "after_real", "after_imag")),
    ("next_phase", "u1"),
]

# One point Z of a reference orbit, and the gap 4 - |Z|^2. Each is scaled by 2^(its exponent), which is 0
# unless it is tiny. `variants` adds what a formula needs besides.
STEP = np.dtype([("point", "c16"), ("gap", "f8"), ("exponent", "i4"), ("gap_exponent", "i4")], align=True)

# A number that a reference orbit folds. Near an axis one part is tiny alone, so each has an exponent.
CREASE = np.dtype([("value", "c16"), ("real_exponent", "i4"), ("imag_exponent", "i4")], align=True)

# Many steps in one: z -> a z (1 + square t + cube t^2) + b dc, with t = z / 2^floor(z_radius).
# It holds while |z| / 2^z_radius + |dc| / 2^c_radius <= 1.
BLA = np.dtype(
    [
        *((name, "c16") for name in ("a", "b", "square", "cube")),
        *((name, "f8") for name in ("z_radius", "c_radius")),
        *((name, "i4") for name in ("a_exponent", "b_exponent")),
        ("length", "i8"),
    ],
    align=True,
)

# Between its creases, a fold is a mirror at most. So b_mirror conj(dc) is added, and z may be mirrored first.
FOLDED_BLA = extended(BLA, [("b_mirror", "c16"), ("mirrors", "?")])

# Where a point left a minibrot's own map: its z and d there, after n steps of that map.
EXIT = np.dtype([("z", "c16"), ("d", "c16"), ("n", "f8")], align=True)


class OrbitTable(NamedTuple):
    """A reference orbit and its BLAs, in the form that kernels take."""

    steps: NDArray[Any]
    bla_tree: NDArray[Any]
    prefixes: NDArray[Any]  # ever longer BLAs from index 1, one to each mark of the orbit
    valid_prefixes: NDArray[np.int64]  # at k, how many of them hold for |z| = 2^-k
    prefix_count: int
    last: int  # the index at which points leave it
    complete: bool  # False if it should go on beyond `last`


class Box(NamedTuple):
    low: complex
    high: complex


class Grid(NamedTuple):
    """Sample (x, y) lies at the reference's centre + 2^exponent * step * position, with |step| near 1.

    Its position is w + skew conj(w), for w = corner + x - iy. A grid with `points` has its samples at those instead:
    they stand for x - iy, row by row, and lie within SIDE samples of the corner along each axis.
    """

    step: complex
    exponent: int
    corner: complex
    width: int  # at most SIDE
    height: int
    skew: complex = 0j
    points: bytes = b""  # of complex128

    def position(self, x: float, y: float) -> complex:
        w = self.corner + complex(x, -y)
        return w + self.skew * w.conjugate()

    def coarser(self, spacing: float, first: float, width: int, height: int) -> "Grid":
        """Returns a grid whose samples lie `spacing` of these apart, from the place of sample (first, first) on."""
        doublings = math.floor(math.log2(spacing))
        corner = (self.corner + first * (1 - 1j)) / spacing
        return Grid(self.step * spacing / 2**doublings, self.exponent + doublings, corner, width, height, self.skew)


class Task(NamedTuple):
    """A grid as kernels take it: `centre`, then a Grid's fields, then what they need to know of the set."""

    centre: complex
    step: complex
    exponent: int
    corner: complex
    width: int
    height: int
    skew: complex
    is_julia: bool
    constant: complex  # c, for a Julia set
    axes: tuple[Box, Box]  # stretches of the two axes that are inside, as offsets in units of 2^exponent
    points: Table  # a grid's, in the order of `blocks.in_vector_order`; without columns if it has none


class Rules(NamedTuple):
    """The parameters of iteration in plain doubles."""

    limit: int
    with_slope: bool
    pitch: complex  # what each step adds to the derivative
    is_julia: bool
    monotone: bool  # |c| <= 2 or z_0 = 0, so that an orbit which has left |z| <= 2 never returns
    radius: float  # |z| at which the results are taken
    skew: complex = 0j  # the grid's
    steps: Any = None  # the formula's `step_table`


class Results(NamedTuple):
    """Flat arrays with one element for each sample; all but the first two may be empty."""

    counts: NDArray[np.int64]
    smooth: NDArray[np.float64]
    slope: NDArray[np.complex64]
    angle: NDArray[np.uint16]
    stops: NDArray[np.complex64]  # z where an orbit stopped early, as it does if this is not empty
    exits: NDArray[Any]  # in place of `smooth`, for a minibrot's own map
    stop: NDArray[np.uint8]  # set from outside to abandon the work


class Exits(NamedTuple):
    """Where and when each sample left a minibrot's own map. The period is 0 if no such map was used."""

    period: int
    scale: complex  # 2^exponent scale turns the map's z into the true one
    exponent: int
    counts: NDArray[np.int64]
    points: NDArray[Any]
