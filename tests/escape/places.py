"""Views to test at, and the comparison of their pixels with plain high-precision iteration."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np

from tests.escape.naive import precise_count
from zoomer.common.decimals import ROUGH, Point
from zoomer.common.formulas import formula_of
from zoomer.common.progress import Monitor
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.escape.grid import EscapeData, escape_grid
from zoomer.palette import DEFAULT_PALETTE
from zoomer.plan import View
from zoomer.plan.geometry import displaced
from zoomer.sampling.patches import patches_of
from zoomer.sampling.references import References
from zoomer.scene import Keyframe, Scene, Size, formula_fields

SEAHORSE = "-0.743643887037158704752191506114774", "0.131825904205311970493132056385139"


def point(re, im="0"):
    return Point(Decimal(re), Decimal(im))


@dataclass(frozen=True)
class Place:
    centre: Point
    zoom: Decimal | str
    limit: int = 100_000
    size: tuple = (160, 96)
    rotation: float = 0.0
    julia: Point | None = None
    mirrored: bool = False
    fractal: str | tuple = "mandelbrot"  # a name, or steps
    power: int = 2
    stretch: Stretch = NO_STRETCH

    @property
    def formula(self):
        return formula_of("mandelbrot-minus" if self.mirrored else self.fractal, self.power)

    def references(self):
        key = Keyframe(Fraction(0), self.centre, Decimal(self.zoom), DEFAULT_PALETTE, julia=self.julia)
        return References(Scene((key,), **formula_fields(self.formula)))

    def escape(self, with_slope=False, references=None):
        view = View(self.centre, Decimal(self.zoom), self.rotation, self.julia, self.stretch)
        whole = EscapeData(*(np.zeros(self.size[::-1], kind) for kind in (int, float, np.complex64, np.uint16)))
        for rows, columns, reference, grid in patches_of(view, Size(*self.size), references or self.references()):
            for target, part in zip(
                whole, escape_grid(reference, grid, self.limit, with_slope, Monitor()), strict=True
            ):
                if part is not None:
                    target[rows, columns] = part
        return whole

    def precise(self, x, y):
        """The count and the smooth count at a pixel's middle; x and y may have fractions."""
        width, height = self.size
        digits = 40 + max(0, Decimal(self.zoom).adjusted())
        with gmpy2.context(
            precision=int(3.33 * digits * (self.formula.power if self.julia or not self.centre.im else 1))
        ):
            turn = gmpy2.exp(gmpy2.mpc(0, gmpy2.radians(gmpy2.mpfr(self.rotation)))) if self.rotation else 1
            pitch = 4 / gmpy2.mpfr(str(self.zoom)) / min(self.size)
            offset = pitch * turn * gmpy2.mpc(x + 0.5 - width / 2, height / 2 - y - 0.5)
            if self.stretch.ratio != 1:
                along = gmpy2.exp(gmpy2.mpc(0, gmpy2.radians(gmpy2.mpfr(self.stretch.angle))))
                factor, offset = gmpy2.sqrt(self.stretch.ratio), offset / along
                offset = along * gmpy2.mpc(offset.real * factor, offset.imag / factor)
            where, julia = _mpc(self.centre) + offset, self.julia and _mpc(self.julia)
            return precise_count(-where if self.mirrored else where, self.limit, julia, self.fractal, self.power)


def _mpc(value):
    return gmpy2.mpc(gmpy2.mpfr(str(value.re)), gmpy2.mpfr(str(value.im)))


def judge(place, data, x, y):
    """Asserts that a pixel is right and returns True, or returns False if it is too chaotic to be judged.

    A pixel is right if it is within 0.001 of the truth, plus twice what a shift by 0.001 pixel changes.
    """
    count, smooth = place.precise(x, y)
    got_count, got_smooth = max(int(data.counts[y, x]), -1), float(data.smooth[y, x])
    if got_count == count and (abs(got_smooth - smooth) <= 0.001 if count >= 0 else math.isnan(got_smooth)):
        return True
    shifts = [(0.001, 0), (0, 0.001), (-0.001, 0), (0, -0.001)]
    if count < 0 and place.formula.has_creases:  # chaos that leaks lets few neighbours out
        shifts += [(k * 1e-9, 0) for k in range(1, 40)]
    change, counts_nearby = 0.0, {count}
    for dx, dy in shifts:
        other_count, other_smooth = place.precise(x + dx, y + dy)
        if (other_count < 0) != (count < 0) or abs(other_smooth - smooth) > 1:
            return False  # nearby values say nothing about the one in between
        change = max(change, abs(other_smooth - smooth))
        counts_nearby.add(other_count)
    is_right = (got_count == count or len(counts_nearby) > 1) and abs(got_smooth - smooth) <= 0.001 + 2 * change
    assert is_right, f"pixel ({x}, {y}) is {got_count, got_smooth}, and should be {count, smooth}"
    return True


def assert_right(place, seed=0, pixels=24, also=(), data=None):
    """Judges `pixels` random pixels, a third as many with high counts, where errors would hide, and those in `also`.

    Another pixel is drawn for each that is too chaotic, so that just so many are really judged, or the test fails.
    """
    data, random = data or place.escape(), np.random.default_rng(seed)
    order = np.argsort(data.counts, axis=None)
    spare = 12 if place.formula.has_creases else 4  # draws for each pixel; in their dust, four in five are chaotic
    for wanted, highest in ((pixels, len(order)), (pixels // 3, len(order) // 20)):
        judged = chaotic = 0
        while judged < wanted:
            y, x = divmod(int(random.choice(order[-min(highest, len(order)) :])), place.size[0])
            if judge(place, data, x, y):
                judged += 1
            else:
                chaotic += 1
                highest += highest // 2  # the very highest counts may all be chaotic
                assert chaotic <= 12 + spare * wanted, f"only {judged} of {wanted} pixels could be judged"
    for x, y in also:
        assert judge(place, data, x, y), f"pixel ({x}, {y}) could not be judged"
    return data


def boundary_place(seed, zoom, julia=None, **formula):
    """Zooms in on random points next to the set. It prefers low counts, so that plain iteration stays quick."""
    random = np.random.default_rng(seed)
    place = Place(
        point("0" if julia else "-0.6"), Decimal("1.3"), 2000 if formula else 200_000, (64, 64), julia=julia, **formula
    )
    while place.zoom < Decimal(zoom):
        data = place.escape(with_slope=True)
        steepness = np.where(data.counts >= 0, np.nan_to_num(abs(data.slope)), 0).ravel()
        near = np.argsort(steepness)[-40:]
        y, x = divmod(int(random.choice(near[np.argsort(data.counts.ravel()[near])[:10]])), 64)
        centre = displaced(place.centre, complex(x - 31.5, 31.5 - y) / 64, ROUGH.divide(4, place.zoom))
        place = replace(place, centre=centre, zoom=min(ROUGH.multiply(place.zoom, 20), Decimal(zoom)))
    return replace(place, size=(160, 96), rotation=float(random.uniform(0, 360)))


def in_a_minibrot_of(power, near, where, magnified):
    """A view of a point of the own plane of a minibrot that is near a place, for z^power + c."""
    with gmpy2.context(precision=2000):
        c, reach = _mpc(near.centre), 1 / gmpy2.mpfr(str(near.zoom))
        z, slope, period = c, 1, 1
        while abs(z) > 4 * reach * abs(slope):
            z, slope, period = z**power + c, power * z ** (power - 1) * slope + 1, period + 1
        for _ in range(30):
            z, slope, scale = c, 1, 1
            for _ in range(period - 1):
                factor = power * z ** (power - 1)
                z, slope, scale = z**power + c, factor * slope + 1, factor * scale
            c -= z / slope
        size = 1 / (slope * scale ** (gmpy2.mpfr(1) / (power - 1)))
        c += _mpc(where) * size
        zoom = Decimal(f"{1 / abs(size):.6g}") * Decimal(magnified)
        return Place(point(str(c.real), str(c.imag)), zoom, 300 * period, (64, 48), power=power)
