"""The plane as a map: levels of ever finer samples, cut into tiles, and where a view falls on them.

A frame shows two levels: the coarsest that gives it enough samples, and the next in a window that holds what the
frame will show when that level takes over. A dive needs those tiles anyway, so the window costs no samples.
"""

import functools
import math
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from zoomer.common.decimals import Point, context, log2
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.escape.grid import REACH, Grid
from zoomer.escape.records import SIDE
from zoomer.escape.reference import Reference
from zoomer.plan import View
from zoomer.plan.geometry import turn
from zoomer.sampling.adaptive import Layout
from zoomer.sampling.references import References, passing_reference
from zoomer.scene.records import Scene, Size

_FADE = 0.3  # the share of a doubling in which a window fades in; also that of the way between two stretches
_FEATHER = 0.09  # of a window's half side. A wider one hides its edge better, and leaves less of the frame finer.
_APRON = 1  # samples round a tile that only serve `convolve_grid`
_STRETCH_STEP = 0.25  # of its logarithm, from one map to the next; resampling makes up the rest
_FRACTION_BITS = 32  # of a position on a level
_CELL = REACH // SIDE  # tiles along the side of a square that shares a passing reference


class Level(NamedTuple):
    number: int  # higher is finer
    julia: Point | None
    stretch: Stretch = NO_STRETCH  # from its samples to the plane


class Tile(NamedTuple):
    """Its first sample is number (column, row) x stride of its level. At depth these are big integers."""

    level: Level
    column: int
    row: int

    def turned(self, quarters: int) -> "Tile":
        """Returns the tile to which some quarter turns to the left about the anchor take this one."""
        column, row = self.column, self.row
        for _ in range(quarters % 4):
            column, row = row, -column - 1
        return Tile(self.level, column, row)

    @property
    def quadrant(self) -> int:
        """The quarter turns that lead here from the tiles below and right of the anchor."""
        return (0 if self.row >= 0 else 1) if self.column >= 0 else (3 if self.row >= 0 else 2)


class Window(NamedTuple):
    """A rectangle of the frame, within which a layer's weight grows by `gain`. In pixels, as x + iy."""

    gain: float
    middle: complex
    edge: complex  # from the middle
    feather: complex  # the width over which the gain fades out, up to the edge


Area = tuple[int, int, int, int]  # left, top, right and bottom of some pixels


class Layer(NamedTuple):
    """One level's part in a frame. Positions count samples from the first of the tile at (column, row)."""

    level: Level
    weight: float
    window: Window
    areas: list[Area]  # outside these, its weight is 0
    column: int
    row: int
    first: complex  # the upper left corner of the footprint of pixel (0, 0), as x + iy with y down
    across: complex  # from one pixel to the next
    footprint: float  # the side of the square of samples that a pixel averages
    tiles: NDArray[np.bool_]  # by row and column: which are needed
    radius: float  # in tiles, of the circle that they would stay within if the picture turned
    down: complex  # from one row to the next: i times `across`, unless view and level differ in stretch

    @property
    def is_upright(self) -> bool:
        return self.across.imag == 0 and self.across.real > 0 and self.down == 1j * self.across


class Pyramid:
    """Every frame gets `density` to 4 x `density` samples a pixel from it, and four times as many in its window."""

    def __init__(self, scene: Scene, density: float) -> None:
        self._size = scene.video.size
        self._density = density
        taps = math.ceil(4 * math.sqrt(density)) + 1  # samples that a pixel can touch, along one axis
        # Tiles overlap, so that no pixel needs two. With an even stride, no sample lies on an axis through the anchor.
        self.stride = (SIDE - 2 * _APRON - max(taps, 2) + 1) // 2 * 2
        self.layout = Layout(self.stride, 2 * math.sqrt(density) * min(self._size))
        # Four tiles meet at the film's deepest point, so that a turn about it takes each tile to another.
        self.anchor = max(scene.keyframes, key=lambda key: key.zoom_for(self._size)).centre
        # The first and the last frame are the ones that stay on screen. Levels are spaced so that a window has just
        # filled each of them, which gives them most samples, and the same everywhere.
        first, last = (log2(key.zoom_for(self._size)) for key in (scene.keyframes[0], scene.keyframes[-1]))
        span = abs(last - first)
        self.doublings = span / math.ceil(span) if span >= 1 else 1.0  # from level to level
        self._base = first  # log2 of the zoom at which level 0 has just `density`
        self._stretches = _stretches_of(scene)
        self._logarithms = np.array([stretch.logarithm for stretch in self._stretches])

    def levels(self, view: View) -> list[Level]:
        """Returns the levels that a view shows."""
        number, progress = self._depth(view)
        numbers = (number, number + 1) if progress else (number,)
        return [Level(k, view.julia, stretch) for k in numbers for stretch, _ in self._maps(view.stretch)]

    def _depth(self, view: View) -> tuple[int, float]:
        """Returns the number of a view's outer level, and the share of the way to where the next takes over."""
        depth = round((log2(view.zoom) - self._base) / self.doublings, 7)
        return math.floor(depth) + 1, depth % 1

    def _maps(self, stretch: Stretch) -> list[tuple[Stretch, float]]:
        """Returns the nearest of the stretches that levels have; or, about midway between two, both."""
        if len(self._stretches) == 1:
            return [(self._stretches[0], 1.0)]
        distances = abs(self._logarithms - stretch.logarithm)
        nearest, other = np.argsort(distances, kind="stable")[:2].tolist()
        lead = float((distances[other] - distances[nearest]) / (distances[other] + distances[nearest])) / _FADE
        if lead >= 1:
            return [(self._stretches[nearest], 1.0)]
        return [(self._stretches[nearest], (1 + lead) / 2), (self._stretches[other], (1 - lead) / 2)]

    def samples_a_pixel(self, view: View, level: Level) -> float:
        """Returns how many of a level's samples a pixel of a view spans, along one axis."""
        return math.sqrt(self._density) * 2 ** (self._base + level.number * self.doublings - log2(view.zoom))

    def layers(self, view: View, weight: float = 1.0, focus: complex = 0j) -> list[Layer]:
        """Returns the layers of a view, whose weights add up to `weight` in every pixel.

        The window grows about `focus`, which counts pixels from the frame's middle, y down, and lies within the frame.
        """
        (number, progress), (width, height) = self._depth(view), self._size
        side, fade = 2 ** ((progress - 1) * self.doublings), min(progress / _FADE, 1.0)
        middle, corner = complex(width - 1, height - 1) / 2 + focus * (1 - side), complex(width, height) / 2
        edge, feather = corner * side, corner * max(min(_FEATHER * side, 1 - side), 1e-6)
        hole = _area_round(middle, edge - feather - (4 + 4j), self._size) if fade == 1 else None
        layers = []
        for stretch, share in self._maps(view.stretch):
            window = Window(weight * share * fade, middle, edge, feather)
            outer, inner = (Level(k, view.julia, stretch) for k in (number, number + 1))
            layers.append(self._layer(view, outer, weight * share, window._replace(gain=-window.gain), None, hole))
            if progress:
                layers.append(self._layer(view, inner, 0.0, window, _area_round(middle, edge, self._size), None))
        return layers

    def grid_of(self, tile: Tile, references: References) -> tuple[Reference, Grid]:
        """Returns a tile's grid and its reference, which do not depend on the frame that first needs it."""
        (mantissa, exponent), skew = self._spacing(tile.level), tile.level.stretch.skew
        for centre, reference in references.fine_enough(tile.level.julia, exponent):
            if (corner := self._corner(tile, centre)) is not None:
                return reference, Grid(complex(mantissa), exponent, corner, SIDE, SIDE, skew)
        x, y = ((index // _CELL * _CELL + _CELL // 2) * self.stride for index in (tile.column, tile.row))
        digits = context(30 + max(x.bit_length(), y.bit_length()) // 3)
        spacing = digits.multiply(Decimal(mantissa), digits.power(2, exponent))
        along, aslant = Decimal(skew.real), Decimal(skew.imag)  # w + skew conj(w), for w = x - iy
        re, im = digits.fma(along, x, digits.fma(aslant, -y, x)), digits.fma(along, y, digits.fma(aslant, x, -y))
        exact = context(30 + max(0, -exponent) // 3 + digits.prec)
        centre = Point(exact.fma(re, spacing, self.anchor[0]), exact.fma(im, spacing, self.anchor[1]))
        corner = self._corner(tile, centre)
        assert corner is not None
        reference = passing_reference(references.formula(tile.level.julia), centre, exponent)
        return reference, Grid(complex(mantissa), exponent, corner, SIDE, SIDE, skew)

    def _spacing(self, level: Level) -> tuple[float, int]:
        """Returns (m, e) for samples that lie m 2^e apart."""
        power = math.log2(4 / min(self._size) / math.sqrt(self._density)) - self._base - level.number * self.doublings
        power += math.log2(level.stretch.gain)
        return 2 ** (power % 1), math.floor(power)

    def _position(self, point: Point, level: Level) -> tuple[int, int]:
        """Returns a point's position in fixed point, y down. Sample k covers k to k + 1."""
        spacing = self._spacing(level)
        x, y = (_in_samples(a, *spacing) - _in_samples(b, *spacing) for a, b in zip(point, self.anchor, strict=True))
        if skew := level.stretch.skew:
            along, aslant = mpq(skew.real), mpq(skew.imag)
            area = 1 - along * along - aslant * aslant
            x, y = int((x - along * x - aslant * y) / area), int((y + along * y - aslant * x) / area)
        overlap = (SIDE - self.stride) // 2 - _APRON << _FRACTION_BITS
        return overlap + x, overlap - y

    def _corner(self, tile: Tile, centre: Point) -> complex | None:
        """Returns the way from a centre to a tile's first sample, y up; None if that is out of a reference's reach."""
        x, y = self._position(centre, tile.level)
        right, down = (tile.column * self.stride << _FRACTION_BITS) - x, (tile.row * self.stride << _FRACTION_BITS) - y
        if max(abs(right), abs(down)) > REACH << _FRACTION_BITS:
            return None
        return complex(right / 2**_FRACTION_BITS + 0.5 - _APRON, -down / 2**_FRACTION_BITS - 0.5 + _APRON)

    def place_of(self, point: Point, level: Level) -> tuple[int, int, complex]:
        """Returns the column and row of the tile that holds a point, and the point's position in it."""
        (column, x), (row, y) = (divmod(part, self.stride << _FRACTION_BITS) for part in self._position(point, level))
        return column, row, complex(x, y) / 2**_FRACTION_BITS

    def _layer(
        self, view: View, level: Level, weight: float, window: Window, area: Area | None, hole: Area | None
    ) -> Layer:
        """Returns a layer for an area of the frame, or for all of it, but for a hole."""
        scale, area = self.samples_a_pixel(view, level), area or (0, 0, *self._size)
        (across, down), footprint = steps_on(level, view, scale), max(scale, 1.0)
        column, row, centre = self.place_of(view.centre, level)
        middle = centre - footprint * (0.5 + 0.5j)
        origin = middle - across * (self._size.width - 1) / 2 - down * (self._size.height - 1) / 2
        pixel, half = _middle_and_reach(area)
        middle = origin + across * pixel.real + down * pixel.imag

        # Which tiles hold the corner of some pixel's footprint: two rectangles meet unless a side parts them.
        right, below = (complex(abs(step.real), abs(step.imag)) for step in (across, down))
        reach = right * half.real + below * half.imag + (0.25 + 0.25j)
        low, high = (middle - reach) / self.stride, (middle + reach) / self.stride
        columns, rows = (
            np.arange(math.floor(a), math.floor(b) + 1) for a, b in ((low.real, high.real), (low.imag, high.imag))
        )
        offsets = ((columns + 1j * rows[:, None] + (0.5 + 0.5j)) * self.stride - middle).conjugate()
        x_offsets, y_offsets = (offsets * down).imag / scale**2, -(offsets * across).imag / scale**2  # in pixels
        margin = (self.stride / 2 + 0.25) / scale**2 * complex(below.real + below.imag, right.real + right.imag)
        tiles = (abs(x_offsets) <= half.real + margin.real) & (abs(y_offsets) <= half.imag + margin.imag)
        areas = [area]
        if hole:
            centre, covered = _middle_and_reach(hole)
            shift, covered = centre - pixel, covered - margin
            tiles &= (abs(x_offsets - shift.real) >= covered.real) | (abs(y_offsets - shift.imag) >= covered.imag)
            (left, top, end, bottom), (width, height) = hole, self._size
            areas = [(0, 0, width, top), (0, top, left, bottom), (end, top, width, bottom), (0, bottom, width, height)]
        first = origin - complex(columns[0], rows[0]) * self.stride
        longest = (abs(across - 1j * down) + abs(across + 1j * down)) / 2
        column, row, radius = column + int(columns[0]), row + int(rows[0]), abs(half) * longest / self.stride + 1.5
        return Layer(level, weight, window, areas, column, row, first, across, footprint, tiles, radius, down)


def steps_on(level: Level, view: View, length: float) -> tuple[complex, complex]:
    """Returns a view's steps to the right and downwards as they fall on a level, y down, for a length in samples."""
    across = length * turn(-view.rotation)
    if view.stretch == level.stretch:
        return across, 1j * across
    right, down = (level.stretch.undone(view.stretch.applied(step.conjugate())) for step in (across, 1j * across))
    return right.conjugate(), down.conjugate()


def _area_round(middle: complex, reach: complex, size: Size) -> Area | None:
    """Returns the frame's pixels within reach of a point, in whole fours of rows; None if there are none."""
    low, high = middle - reach, middle + reach
    left, right = max(math.ceil(low.real), 0), min(math.floor(high.real) + 1, size.width)
    top, bottom = max(math.ceil(low.imag), 0), min(math.floor(high.imag) + 1, size.height)
    return (left, top // 4 * 4, right, min(-(-bottom // 4) * 4, size.height)) if left < right and top < bottom else None


def _middle_and_reach(area: Area) -> tuple[complex, complex]:
    """Returns an area's middle, and how far its outermost pixels lie from that."""
    left, top, right, bottom = area
    return complex(left + right - 1, top + bottom - 1) / 2, complex(right - 1 - left, bottom - 1 - top) / 2


def _stretches_of(scene: Scene) -> list[Stretch]:
    """Returns the keyframes' stretches, and some on the way from each to the next."""
    stretches = [key.stretch for key in scene.keyframes]
    for start, end in list(pairwise(stretches)):
        steps = math.ceil(abs(end.logarithm - start.logarithm) / _STRETCH_STEP)
        stretches += [start.towards(end, k / steps) for k in range(1, steps)]
    return list({stretch.logarithm: stretch for stretch in reversed(stretches)}.values())


@functools.lru_cache(maxsize=64)
def _in_samples(value: Decimal, mantissa: float, exponent: int) -> int:
    above, below = _ratio(value)
    shift = _FRACTION_BITS + 52 - exponent
    return int((above << max(shift, 0)) // (below * int(mantissa * 2**52) << max(-shift, 0)))


@functools.lru_cache(maxsize=16)
def _ratio(value: Decimal) -> tuple[mpz, mpz]:
    ratio = mpq(format(value, "f"))
    return ratio.numerator, ratio.denominator
