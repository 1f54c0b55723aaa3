"""Iterates sixteen points as differences z from a reference orbit Z: for z^2 + c, z -> (2Z + z) z + dc.

The lanes share one index into the orbit and one binary exponent, so depth has no limit while all vector work stays in
plain doubles. Folded formulas have bounded chaos, also within a tiny mini. There d grows without end while the samples
stay together, so it is trusted no further than z itself.

A hybrid has an orbit of 0 for each phase, and lanes that rebase take the one for the phase that they have reached.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from zoomer.common.jit.addresses import array_at
from zoomer.common.jit.compiler import inlined, routine
from zoomer.common.jit.lanes import ALL, Lanes, extent, largest, maximum, minimum, mul_add, norm, reflected, smallest
from zoomer.common.jit.maths import exponent_of, pow2
from zoomer.escape.bla import CUBIC, LINEAR, SHORTEST_BLA, bla_index
from zoomer.escape.records import ZERO_EXPONENT, OrbitTable, Record
from zoomer.escape.step import as_derivative, image_of, perturbed, power_of
from zoomer.escape.variants import CREASED, FOLDED, GENERAL, POWER
from zoomer.escape.wide import times

MAX_D_RATIO = 2.0**256  # the most that |d| / |z| counts for in rescaling; a sample is chaotic long before
_MAX_CHAOTIC_D_RATIO = 2.0**100  # with creases, |d| / |z| is cut back to this, or z would be rescaled to 0
SIZE_RANGE = 400  # log2 of the widest ratio among the lanes a step after rebasing; its square still fits a double
REBASE_SLACK = 2.0**24  # the largest |Z + z| / |d| at rebasing, whose rounding then moves a sample by 2^-29 spacings
_MIRROR = 1 - 1j  # the sides that give a conjugate
_LINEAR_MARGIN = 32  # so many doublings inside its radius, a BLA's terms in z^2 and z^3 are negligible
# Rules of thumb for speed. At a pass near 0 with log2 |z / Z| below _SMALL_DELTA, the tree may skip further than a
# prefix BLA, but takes several moves to enter and leave. So it is tried only after _PREFIX_MOVES moves.
_SMALL_DELTA = -24
_PREFIX_MOVES = 8
_LONGEST_RUN = 88  # single steps without rescaling; each can shrink a z of z^2 + c by 2^-11 at most
_LARGE_DELTA = 2.0**-6  # a rule of thumb: a larger z may soon escape, which plain doubles deal with more cheaply
_EARLY_REBASE_SLACK = 2.0**16  # the slack of a rebasing that only saves time; smaller, as it magnifies a BLA's error


OWN = 0

# An OrbitTable, with its arrays by address. A kernel sets `is_short` if it needs more of that orbit.
_LISTED_ORBIT = np.dtype(
    [
        ("addresses", "i8", (4,)),
        ("lengths", "i8", (4,)),
        ("prefix_count", "i8"),
        ("last", "i8"),
        ("complete", "?"),
        ("is_short", "?"),
    ],
    align=True,
)


def orbit_directory(tables: list[OrbitTable]) -> NDArray[Any]:
    """Returns the tables in a form in which a kernel can choose one by number. They must outlive it."""
    rows = [([part.ctypes.data for part in table[:4]], [*map(len, table[:4])], *table[4:], False) for table in tables]
    return np.array(rows, _LISTED_ORBIT)


class Perturbation(NamedTuple):
    """The reference orbits and the constants that all deltas of one grid share."""

    own: OrbitTable  # the orbit of the centre
    critical: OrbitTable  # the orbit of 0, on which points start over; the same for the Mandelbrot set
    c: complex  # of the reference, roughly
    pitch: complex  # dc from one sample to the next; 0 for a Julia set
    c_exponent: int  # scales `pitch` and each dc
    c_size: int  # log2 of a bound on |dc|
    least_exponent: int  # what is smaller than this may round to 0
    monotone: bool  # as in Rules
    far: float  # |z|^2 beyond which escape is certain and plain doubles will do
    direct_spread: float  # the distance between samples from which plain doubles will do
    limit: int
    skew: complex  # the grid's
    power: int  # the formula's highest
    orbits: Any  # for the GENERAL variants, the `orbit_directory` of `own` and of each phase's `critical`


class Deltas(NamedTuple):
    """Sixteen points, each stored as its difference z from the reference orbit."""

    z: Lanes
    d: Lanes  # the derivative of z by the position in the grid: how far apart neighbouring samples are
    exponent: int  # scales z and d, so that the largest z is just below 1
    ref_index: int  # the index into the reference orbit
    n: int  # steps made
    orbit: int  # OWN, or 1 + the phase at which the critical orbit that it follows starts


@inlined
def orbit_of(perturbation: Perturbation, deltas: Deltas) -> OrbitTable:
    if GENERAL:
        entry, like = perturbation.orbits[np.uint64(deltas.orbit)], perturbation.own
        addresses, lengths = entry.addresses, entry.lengths
        return OrbitTable(
            array_at(like.steps, addresses[0], lengths[0]),
            array_at(like.bla_tree, addresses[1], lengths[1]),
            array_at(like.prefixes, addresses[2], lengths[2]),
            array_at(like.valid_prefixes, addresses[3], lengths[3]),
            entry.prefix_count,
            entry.last,
            entry.complete,
        )
    return perturbation.critical if deltas.orbit else perturbation.own


@inlined
def next_orbit(table: OrbitTable, deltas: Deltas) -> int:
    """Returns the number of the orbit that the deltas would follow if they were rebased now."""
    return int64(1 + table.steps[np.uint64(deltas.ref_index)].phase if GENERAL else 1)


@inlined
def highest_power(perturbation: Perturbation) -> int:
    return int64(perturbation.power if GENERAL else POWER)


@inlined
def needs_longer_orbit(perturbation: Perturbation, deltas: Deltas) -> bool:
    table = orbit_of(perturbation, deltas)
    return deltas.ref_index >= table.last and not table.complete


@inlined
def _point(step: Record) -> complex:
    return times(step.point, pow2(int64(step.exponent)))


@inlined
def sizes_of(z: Lanes, d: Lanes) -> Lanes:
    """Returns the size by which each lane is rescaled: that of z, unless d is vastly larger."""
    return maximum(extent(z), extent(d) * (1 / MAX_D_RATIO))


@inlined
def rescaled(z: Lanes, d: Lanes, exponent: int, least_exponent: int) -> tuple[Lanes, Lanes, int]:
    """Returns z, d and their shared exponent, scaled so that the largest lane is just below 1."""
    shift = max(exponent_of(largest(sizes_of(z, d))), least_exponent - exponent, -1000)
    scale = pow2(-shift)
    return z * scale, d * scale, exponent + shift


@inlined
def similar_in_size(z: Lanes, d: Lanes, power: int) -> bool:
    """Returns whether rescaled lanes are near enough in size to share an exponent without underflow."""
    return (sizes_of(z, d) < pow2(-SIZE_RANGE // power)) in (0, ALL)


@inlined
def position(perturbation: Perturbation, deltas: Deltas) -> Lanes:
    """Returns Z + z in plain doubles."""
    return mul_add(
        deltas.z, pow2(deltas.exponent), _point(orbit_of(perturbation, deltas).steps[np.uint64(deltas.ref_index)])
    )


@inlined
def separated(perturbation: Perturbation, deltas: Deltas) -> int:
    """Returns the lanes that are far enough from their neighbouring samples for plain doubles to take over."""
    apart = extent(deltas.d) * pow2(deltas.exponent) > perturbation.direct_spread
    if CREASED:  # a mini that holds so large a z is still resolved by doubles
        apart &= extent(deltas.z) * pow2(deltas.exponent) > math.sqrt(perturbation.direct_spread)
    return apart


@inlined
def outside(step: Record, z: Lanes, exponent: int) -> int:
    """Returns the lanes with |Z + z| > 2, also where the excess is less than a double can show."""
    point = _point(step)
    # |Z + z|^2 - |Z|^2 = 2 Re(conj(Z) z) + |z|^2. The last term must not vanish, as the first can be 0.
    rise = mul_add(z.real, 2 * point.real, z.imag * (2 * point.imag))
    rise = mul_add(norm(z), pow2(max(exponent, -900)), rise)
    return rise > step.gap * pow2(step.gap_exponent - exponent)


@inlined
def rebase(table: OrbitTable, deltas: Deltas, slack: float) -> tuple[int, int, Lanes, Lanes, int]:
    """Computes a rebasing: a restart on the critical orbit, with Z + z as the new z. The caller may discard it.

    Returns the lanes that need it, the lanes in which it is accurate (it adds no rounding, or |Z + z| <= slack |d|),
    and the new z, d and exponent.
    """
    step = table.steps[np.uint64(deltas.ref_index)]
    exponent = max(int64(step.exponent), deltas.exponent)
    scale = pow2(deltas.exponent - exponent)
    z, d, point = deltas.z * scale, deltas.d * scale, times(step.point, pow2(step.exponent - exponent))
    whole = z + point
    apart = extent(d)
    if CREASED:
        d, apart = d * minimum(extent(whole) * _MAX_CHAOTIC_D_RATIO / apart, 1.0), minimum(apart, extent(z))
    if deltas.ref_index == table.last:
        return ALL, ALL, whole, d, exponent
    needed = (norm(whole) < norm(z)) | (extent(z) > 2 * max(abs(point.real), abs(point.imag)))
    accurate = extent(whole) <= maximum(extent(z) * 4.0, apart * slack)
    return needed if deltas.ref_index else 0, accurate, whole, d, exponent


@inlined
def _extent_of(step: Record) -> float:
    return max(abs(step.point.real), abs(step.point.imag))


@inlined
def _longest_bla(table: OrbitTable, ref_index: int, exponent: int, c_size: int, room: int) -> int:
    """Returns the level of the tree's longest valid BLA from this index, or -1."""
    level = -1
    while (ref_index - 1) & (SHORTEST_BLA << level + 1) - 1 == 0 and SHORTEST_BLA << level + 1 <= room:
        bla = table.bla_tree[np.uint64(bla_index(ref_index, level + 1))]
        if exponent + 1.5 > bla.z_radius or c_size + 1 > bla.c_radius:
            break
        level += 1
    return level


@inlined
def _end_of_run(table: OrbitTable, ref_index: int, exponent: int, room: int, power: int) -> int:
    """Returns the index up to which single steps are taken: the next at which a BLA of the tree is likely to hold."""
    end = ref_index + SHORTEST_BLA - (ref_index - 1) % SHORTEST_BLA
    while end + SHORTEST_BLA <= ref_index + min(room, _LONGEST_RUN // (power - 1)):
        if exponent <= table.bla_tree[np.uint64(bla_index(end, int64(0)))].z_radius:
            break
        end += SHORTEST_BLA
    return min(end, ref_index + room)


@inlined
def _longest_prefix(table: OrbitTable, step: Record, exponent: int, c_size: int) -> tuple[int, int]:
    """Returns the longest prefix BLA that is valid after the step from a tiny Z, or -1, and log2 of a bound on z.

    After that step the reference itself is Z^power away from the orbit's start, so the BLA must hold for it too.
    In a hybrid the pass must also come at the phase at which the orbit starts.
    """
    power = power_of(step)
    if GENERAL and step.phase != table.steps[0].phase:
        return -1, exponent
    size = max(power * max(int64(step.exponent), exponent) + (3 * power + 1) // 2, c_size + 2)
    index = (
        min(table.valid_prefixes[np.uint64(min(max(-size, 0), len(table.valid_prefixes) - 1))], table.prefix_count) - 1
    )
    if index < 0 or table.prefixes[index].length == 0:
        return -1, size
    if step.exponent == ZERO_EXPONENT:
        return index, size
    # The reference's own offset changes b by a part of itself, which is dropped.
    prefix = table.prefixes[index]
    share_of_c = min(c_size + prefix.b_exponent - prefix.a_exponent - exponent - (power - 1) * step.exponent, 0)
    offset = power * step.exponent + (power + 1) // 2
    return index if offset - prefix.z_radius + CUBIC + share_of_c <= LINEAR else -1, size


@inlined
def _step_from_tiny(
    step: Record, z: Lanes, d: Lanes, exponent: int, dc: Lanes, pitch: Lanes, c_exponent: int
) -> tuple[Lanes, Lanes, int]:
    """Returns z, d and their exponent after one step from a Z so tiny that it has an exponent of its own."""
    shared = max(int64(step.exponent), exponent)
    point, scale = times(step.point, pow2(step.exponent - shared)), pow2(exponent - shared)
    from_z = exponent + (power_of(step) - 1) * shared
    after = max(from_z, c_exponent)
    gain, c_scale = pow2(from_z - after), pow2(c_exponent - after)
    z, d = perturbed(step, point, z, d, (exponent, after), scale, gain, dc * c_scale, pitch * c_scale)
    return z, d, after


@inlined
def _plain_steps(
    table: OrbitTable, deltas: Deltas, end: int, dc_term: Lanes, pitch: Lanes, direct_spread: float
) -> tuple[Lanes, Lanes, int]:
    """Takes single steps up to `end`, a tiny Z, a possible rebasing or the handover, whichever comes first."""
    z, d, ref_index, scale = deltas.z, deltas.d, deltas.ref_index, pow2(deltas.exponent)
    # While |z| < |Z| / 2, no lane needs rebasing. And z grows as d does, so it also tells when all have spread out.
    step, safe = table.steps[np.uint64(ref_index)], 0.35 * pow2(-deltas.exponent)
    spread = 4 * direct_spread * pow2(-exponent_of(smallest(extent(d))))
    if CREASED:
        spread = max(spread, 2 * math.sqrt(direct_spread))
    spread = max(min(spread, _LARGE_DELTA) * pow2(-deltas.exponent), 4.0)
    while True:
        z, d = perturbed(step, step.point, z, d, (deltas.exponent, deltas.exponent), scale, 1.0, dc_term, pitch)
        ref_index += 1
        step = table.steps[np.uint64(ref_index)]
        if ref_index == end or step.exponent or extent(z) > min(safe * _extent_of(step), spread):
            return z, d, ref_index


@inlined
def _higher_terms(bla: Record, z: Lanes, d: Lanes, exponent: int, offset: complex) -> tuple[Lanes, Lanes]:
    """Applies a BLA's terms in z^2 and z^3 to z and d, where the reference itself starts at t = offset."""
    t = z * pow2(exponent - math.floor(bla.z_radius))
    linear, square, triple = 1 + 0j, bla.square, times(bla.cube, 3.0)
    if offset:
        square += triple * offset
        linear += (bla.square + square) * offset
    d = mul_add(mul_add(t, triple, square + square), t, linear) * d
    return mul_add(mul_add(t, bla.cube, square), t, linear) * z, d


@inlined
def _move(perturbation: Perturbation, deltas: Deltas, dc: Lanes, most: int, moves: int) -> Deltas:
    """Makes one move: a prefix BLA, a BLA of the tree, a step from a tiny Z, or a run of single steps.

    It takes at most `most` steps, and does not rescale the result.
    """
    table, c_exponent, c_size = orbit_of(perturbation, deltas), perturbation.c_exponent, perturbation.c_size
    z, d, exponent, ref_index = deltas.z, deltas.d, deltas.exponent, deltas.ref_index
    pitch = as_derivative(perturbation.pitch, perturbation.skew)
    step, room = table.steps[np.uint64(ref_index)], min(most, table.last - ref_index)
    prefix, size, offset = -1, exponent, 0j
    if step.exponent and (exponent > step.exponent + _SMALL_DELTA or not ref_index or moves < _PREFIX_MOVES):
        prefix, size = _longest_prefix(table, step, exponent, c_size)
        if prefix >= 0 and table.prefixes[prefix].length >= room:
            if not table.complete and room < most and table.last < perturbation.limit:
                return Deltas(z, d, exponent, table.last, deltas.n, deltas.orbit)  # to ask for more of the orbit
            prefix = -1
    level = -1 if prefix >= 0 else _longest_bla(table, ref_index, exponent, c_size, room)
    if level < 0 and step.exponent:
        z, d, exponent = _step_from_tiny(step, z, d, exponent, dc, pitch, c_exponent)
        ref_index += 1
    elif level < 0:
        c_scale, end = (
            pow2(c_exponent - exponent),
            _end_of_run(table, ref_index, exponent, room, highest_power(perturbation)),
        )
        z, d, ref_index = _plain_steps(table, deltas, end, dc * c_scale, pitch * c_scale, perturbation.direct_spread)
    if prefix >= 0 or level >= 0:
        bla = table.prefixes[prefix] if prefix >= 0 else table.bla_tree[bla_index(ref_index, level)]
        if FOLDED and bla.mirrors:
            z, d = reflected(z, _MIRROR), reflected(d, _MIRROR)
        if bla.z_radius < (size if prefix >= 0 else exponent) + _LINEAR_MARGIN:
            if prefix >= 0 and deltas.ref_index:
                offset = times(
                    image_of(step, step.point), pow2(power_of(step) * step.exponent - math.floor(bla.z_radius))
                )
                if FOLDED and bla.mirrors:
                    offset = offset.conjugate()
            z, d = _higher_terms(bla, z, d, exponent, offset)
        from_z, from_c = exponent + bla.a_exponent, c_exponent + bla.b_exponent
        exponent = max(from_z, from_c)
        a, b = times(bla.a, pow2(from_z - exponent)), times(bla.b, pow2(from_c - exponent))
        z, d = mul_add(z, a, dc * b), mul_add(d, a, pitch * b)
        if FOLDED:
            b = bla.b_mirror * pow2(from_c - exponent)
            z, d = mul_add(reflected(dc, _MIRROR), b, z), mul_add(reflected(pitch, _MIRROR), b, d)
        ref_index += bla.length
    return Deltas(z, d, exponent, ref_index, deltas.n + ref_index - deltas.ref_index, deltas.orbit)


@inlined
def _normalised(perturbation: Perturbation, deltas: Deltas, may_rebase: bool) -> Deltas:
    """Rescales the deltas. At a pass near 0 it also rebases them if that is accurate, as prefix BLAs start there."""
    table = orbit_of(perturbation, deltas)
    if (
        may_rebase
        and table.steps[np.uint64(deltas.ref_index)].exponent
        and not needs_longer_orbit(perturbation, deltas)
    ):
        _, accurate, z, d, exponent = rebase(table, deltas, _EARLY_REBASE_SLACK)
        if accurate == ALL:
            z, d, exponent = rescaled(z, d, exponent, perturbation.least_exponent)
            if similar_in_size(z, d, highest_power(perturbation)):
                return Deltas(z, d, exponent, int64(0), deltas.n, next_orbit(table, deltas))
    z, d, exponent = rescaled(deltas.z, deltas.d, deltas.exponent, perturbation.least_exponent)
    return Deltas(z, d, exponent, deltas.ref_index, deltas.n, deltas.orbit)


@inlined
def _can_continue(perturbation: Perturbation, deltas: Deltas) -> bool:
    """Returns whether no lane needs rebasing, is near escape, or is ready for plain doubles."""
    table = orbit_of(perturbation, deltas)
    step = table.steps[np.uint64(deltas.ref_index)]
    size = step.exponent + exponent_of(_extent_of(step)) if deltas.ref_index else 0
    return deltas.ref_index < table.last and deltas.exponent < size - 3 and not separated(perturbation, deltas)


@routine
def advance(
    perturbation: Perturbation, deltas: Deltas, dc: Lanes, unescaped: int, most_moves: int, rebasing_moves: int
) -> tuple[Deltas, int, int]:
    """Moves until a lane needs attention, and never beyond the step at which an `unescaped` lane leaves |z| <= 2.

    Returns the deltas, the lanes that left, and the number of moves. The first `rebasing_moves` may rebase all lanes.
    """
    most, known, moves = int64(1 << 62 if perturbation.monotone or not unescaped else 1), 0, int64(0)
    while True:
        ahead = _move(perturbation, deltas, dc, most, moves)
        ahead, moves = _normalised(perturbation, ahead, moves < rebasing_moves), moves + 1
        if needs_longer_orbit(perturbation, ahead):
            return ahead, 0, moves
        crossed, steps = 0, ahead.n - deltas.n
        if unescaped and (ahead.ref_index or ahead.exponent >= 0):
            crossed = (
                outside(orbit_of(perturbation, ahead).steps[np.uint64(ahead.ref_index)], ahead.z, ahead.exponent)
                & unescaped
            )
        if crossed and steps > 1:
            # A bisection finds the step, which is `known` to be within so many. Near -2 it is often the one after 0.
            most, known = steps // 2 if deltas.ref_index else 1, steps
        elif known > steps and not crossed and ahead.ref_index:
            deltas, known = ahead, known - steps
            most = (known + 1) // 2
        elif crossed or known or moves >= most_moves or not _can_continue(perturbation, ahead):
            return ahead, crossed, moves
        else:
            deltas = ahead
