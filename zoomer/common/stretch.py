"""A stretch of the plane that keeps areas. It undoes the skew of a folded formula's deep places."""

import cmath
import math
from typing import Any, NamedTuple


def turn(degrees: float) -> complex:
    """The factor that takes a direction on the screen to the plane.

    It is exact for quarter turns, so that a line of samples can lie on an axis.
    """
    quarters, rest = divmod(degrees, 90)
    return (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest))


class Stretch(NamedTuple):
    """By sqrt(ratio) along the direction `angle`, and by its reciprocal across: w -> gain (w + skew conj(w))."""

    ratio: float = 1.0
    angle: float = 0.0  # degrees

    @property
    def gain(self) -> float:
        return (self.ratio + 1) / (2 * math.sqrt(self.ratio))

    @property
    def skew(self) -> complex:
        return (self.ratio - 1) / (self.ratio + 1) * turn(2 * self.angle)

    @property
    def logarithm(self) -> complex:
        """Equal stretches have equal logarithms, and a straight line between two is the shortest change."""
        return math.log(self.ratio) * turn(2 * self.angle)

    def applied(self, offset: complex) -> complex:
        return offset if self.ratio == 1 else self.gain * (offset + self.skew * offset.conjugate())

    def undone(self, offset: complex) -> complex:
        return offset if self.ratio == 1 else self.gain * (offset - self.skew * offset.conjugate())

    def towards(self, other: "Stretch", share: float) -> "Stretch":
        if share <= 0 or self.logarithm == other.logarithm:
            return self
        if share >= 1:
            return other
        between = self.logarithm + share * (other.logarithm - self.logarithm)
        return Stretch(math.exp(abs(between)), math.degrees(cmath.phase(between)) / 2 % 180)

    def rounded(self) -> "Stretch":
        """With as few digits as leave the picture as it is. The greater the ratio, the more its angle matters."""
        ratio, angle = (self.ratio, self.angle) if self.ratio >= 1 else (1 / self.ratio, self.angle + 90)
        ratio = float(f"{ratio:.5g}")
        return Stretch(ratio, round(angle % 180, 2 + int(math.log10(ratio))) % 180) if ratio > 1 else NO_STRETCH


NO_STRETCH = Stretch()


def coordinates(z: Any, across: Any, up: Any) -> Any:
    """The x + iy with z = x across + y up, or None if those lie on one line. For Python's numbers or gmpy2's."""
    area = across.real * up.imag - across.imag * up.real
    x, y = z.real * up.imag - z.imag * up.real, across.real * z.imag - across.imag * z.real
    return x / area + 1j * (y / area) if area else None


def parts_of(across: complex, up: complex) -> tuple[float, float, Stretch]:
    """The scale, the rotation in degrees and the stretch after it that take 1 and i to these, which are no mirror."""
    plain, mirrored = (across - 1j * up) / 2, (across + 1j * up) / 2
    area = (across.conjugate() * up).imag
    angle = math.degrees(cmath.phase(mirrored * plain)) / 2 % 180
    stretch = Stretch((abs(plain) + abs(mirrored)) ** 2 / area, angle)
    return math.sqrt(area), math.degrees(cmath.phase(plain)), stretch


def unskewing(across: complex, up: complex) -> Stretch:
    """Returns the stretch after which the map that takes 1 and i to these keeps angles. None helps a flat map."""
    area = (across.conjugate() * up).imag
    if not abs(area) > 1e-12 * (abs(across) ** 2 + abs(up) ** 2):
        return NO_STRETCH
    return parts_of(coordinates(1 + 0j, across, up), coordinates(math.copysign(1, area) * 1j, across, up))[2]
