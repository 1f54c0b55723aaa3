"""Finds many counts on a curve. In dense detail, a bisection for each would cost as much as iterating it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.curve import Curve
from zoomer.common.jit.compiler import inlined, routine

TICKS = 65536  # colour sees a smooth count only in these parts of an iteration, so a cache need keep no more

_BITS = 7  # a guide has 2^7 entries for each doubling of a count's excess over the least
_ENTRIES = 64 << _BITS
_ONE = 1023 << 52  # the bits of 1.0


class Guide(NamedTuple):
    entries: NDArray[np.uint16]  # of each sample
    pieces: NDArray[np.uint32]  # for each entry: the first piece of the curve that its counts can lie on


def new_guide(samples: int) -> Guide:
    return Guide(np.empty(samples, np.uint16), np.empty(_ENTRIES, np.uint32))


@inlined
def in_ticks(smooth: float) -> float:
    return float(np.floor(smooth * TICKS) * (1 / TICKS))


@inlined
def _entry(excess: float) -> int:
    """The leading bits of 1 + excess, which count as its logarithm does. 0 for NaN."""
    return min(int(np.float64(1 + excess if excess > 0 else 1.0).view(np.int64)) - _ONE >> 52 - _BITS, _ENTRIES - 1)


@routine
def fill_guide(smooth: NDArray[np.float64], curve: Curve, guide: Guide) -> None:
    least, most, piece = np.inf, -np.inf, 0
    for sample in range(len(smooth)):
        if smooth[sample] < least or smooth[sample] > most:  # never for NaN
            least, most = min(least, smooth[sample]), max(most, smooth[sample])
    least = in_ticks(least)
    for sample in range(len(smooth)):
        guide.entries[sample] = _entry(in_ticks(smooth[sample]) - least)
    for entry in range(_entry(most - least) + 1):
        count = least + (np.int64(_ONE + (entry << 52 - _BITS)).view(np.float64) - 1)
        while piece + 2 < len(curve.counts) and curve.counts[piece + 1] < count:
            piece += 1
        guide.pieces[entry] = piece


@inlined
def on_curve(curve: Curve, guide: Guide, sample: int, count: float) -> tuple[float, float]:
    """The position of a sample's count, which is NaN for NaN, and the curve's slope there."""
    counts, cycles = curve
    piece, one = np.uint64(guide.pieces[guide.entries[sample]]), np.uint64(1)
    while counts[piece + one] <= count and piece < np.uint64(len(counts) - 2):
        piece += one
    gain = (cycles[piece + one] - cycles[piece]) / (counts[piece + one] - counts[piece])
    return cycles[piece] + gain * (count - counts[piece]), gain
