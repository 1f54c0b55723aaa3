"""Computes a reference orbit and its BLAs, only as far as some sample needs them."""

import math
import threading
from decimal import Decimal
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from zoomer.common.decimals import Point
from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula
from zoomer.common.jit.vector_type import LANES
from zoomer.common.progress import Monitor
from zoomer.escape import digits, fourier
from zoomer.escape.bla import SHORTEST_BLA, build_blas, new_scratch
from zoomer.escape.minibrot import Minibrot, minibrot_at
from zoomer.escape.orbit_steps import (
    FOUR,
    JULIA_CENTRE,
    MANDELBROT,
    ORBIT,
    ROWS,
    SUDDEN_RISE,
    WITH_FOURIER,
    C,
    Z,
    iterate_orbit,
)
from zoomer.escape.records import ZERO_EXPONENT, OrbitTable
from zoomer.escape.variants import for_formula, step_table, variant_of

_GUARD_BITS = 64  # roundings stay this far below the finest spacing, as those of millions of steps add up
_NEAR_BITS = 14  # an orbit ends where a point within 2^14 samples of its centre would land on 0
_FIRST_LAST = 2**10 + 1  # a rule of thumb: a longer first orbit may be wasted, a shorter one restarts more grids
# From so many bits on, products are taken by Fourier transform. With fewer, that saves less than compiling it takes.
_FOURIER_BITS = 6000
_STAGE = "Reference orbit"


class ReferenceOrbit:
    """The orbit of `start` under a formula from one phase on, exact enough for samples that lie 2^finest apart.

    One thread at a time makes it longer. The others meanwhile use what there is.
    """

    def __init__(
        self, formula: Formula, kind: int, start: Point, c: Point, finest: int, bits: int, phase: int = 0
    ) -> None:
        self.minibrots: list[Minibrot] = []  # those that it has passed, by period
        self._formula, self._start, self._c, self._phase = formula, start, c, phase
        step, bla = variant_of(formula).orbit_record, variant_of(formula).bla_record
        bits, deepest = max(bits, 0) + _GUARD_BITS, max(-finest, 0)
        self._state = np.zeros(1, ORBIT)
        state = self._state[0]
        state["kind"], state["bits"], state["deepest"] = kind, deepest + _GUARD_BITS, deepest
        self._with_fourier = bits >= _FOURIER_BITS
        state["digit_bits"] = digit_bits = (fourier if self._with_fourier else digits).digit_bits_for(bits)
        state["blocks"] = state["most_blocks"] = digits.blocks_for(bits, digit_bits)
        # The orbit of a Julia point may shrink its neighbourhood by `finest` on one pass near 0, and still escape.
        state["collapsed"] = -64 - ((formula.power - 1) * deepest if kind == JULIA_CENTRE else 0)
        state["collapsed_at"] = not formula.is_hybrid
        state["far"], state["growth"], state["derivative"] = (2 * escape_radius(complex(c), formula)) ** 2, 1, 1
        state["derivative_exponent"] = 0 if kind == JULIA_CENTRE else ZERO_EXPONENT
        self._digits, self._workspace = np.zeros((ROWS, 0)), np.zeros((0, 0))
        self._scratch = new_scratch(bla)
        self._marks = np.zeros((2, deepest + 68), np.int64)  # a rise for each bit, and each power of two
        self._exact: dict[int, tuple[mpz, mpz] | None] = {}  # Z at one and two periods of a minibrot
        prefixes, valid_prefixes = np.zeros(deepest + 68, bla), np.full(deepest + 128, -ZERO_EXPONENT)
        # What other threads see, replaced as a whole.
        self._whole = OrbitTable(np.zeros(1, step), np.zeros(1, bla), prefixes, valid_prefixes, 0, -1, False)
        self._lock = threading.Lock()

    def table(self, spacing: int, limit: int) -> OrbitTable:
        """Returns the part of the orbit that is computed so far, for samples that lie 2^spacing apart."""
        whole = self._whole
        indices, depths = self._marks[:, : whole.prefix_count]
        # Beyond this mark the orbit is not needed: points lose nothing by starting over on the critical orbit.
        mark = int(depths.searchsorted(-spacing - _NEAR_BITS, "right"))
        if mark < whole.prefix_count:
            return whole._replace(prefix_count=mark + 1, last=int(indices[mark]), complete=True)
        if whole.complete:
            return whole
        # No BLA of the tree reaches across an index 2^k + 1, so points move alike however long the orbit is.
        last = 2 ** ((whole.last - 1).bit_length() - 1) + 1 if whole.last > 1 else -1
        last = max(last, limit + 64) if whole.last >= limit + 64 else last
        return whole._replace(prefix_count=int(indices.searchsorted(last, "right")), last=last)

    def table_up_to(self, period: int) -> OrbitTable:
        """Returns the first period of a minibrot that the orbit has passed."""
        whole = self._whole
        prefix_count = int(self._marks[0, : whole.prefix_count].searchsorted(period, "right"))
        return whole._replace(prefix_count=prefix_count, last=period, complete=True)

    def extend(self, short: OrbitTable, spacing: int, limit: int, monitor: Monitor) -> None:
        """Makes the orbit twice as long as a table that proved too short."""
        wanted = 2 ** max(short.last - 1, 0).bit_length() + 1
        wanted = max(wanted, _FIRST_LAST)
        self._grow(min(wanted, limit + 64) if short.last < limit + 64 else wanted, -spacing - _NEAR_BITS, monitor)

    def parameter_in(self, minibrot: Minibrot, monitor: Monitor) -> Point | None:
        """Returns the centre as a parameter of a minibrot's own map, to the orbit's full precision.

        Returns None if the orbit ends within two periods, which puts that parameter next to 0.
        """
        self._grow(2 * minibrot.period, -ZERO_EXPONENT, monitor)
        once, twice = self._exact[minibrot.period], self._exact[2 * minibrot.period]
        if once is None or twice is None:
            return None
        with gmpy2.context(precision=max(part.bit_length() for part in once) + 64):
            parameter = gmpy2.mpc(*twice) / gmpy2.mpc(*once) - 1  # (c^p + c) / c - 1
            if (degree := minibrot.power - 1) > 1:  # of the roots, the one that the rough centre is near
                root = parameter ** (gmpy2.mpfr(1) / degree)
                roots = (root * gmpy2.root_of_unity(degree, k) for k in range(degree))
                parameter = min(roots, key=lambda root: abs(root - minibrot.rough_centre))
            return Point(Decimal(str(parameter.real)), Decimal(str(parameter.imag)))

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            whole = self._whole
            steps, bla_tree = whole.steps[: whole.last + 1], whole.bla_tree[: _tree_size(whole.last + 1)]
            whole = whole._replace(steps=steps, bla_tree=bla_tree)
            return {**vars(self), "_whole": whole, "_lock": None, "_workspace": np.zeros((0, 0))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: _writable(value) for name, value in state.items()}, _lock=threading.Lock())
        self._whole = OrbitTable(*map(_writable, self._whole))

    def _grow(self, last: int, depth: int, monitor: Monitor) -> None:
        """Extends the orbit until it reaches index `last`, exceeds `depth`, or ends."""
        grown = False
        while (whole := self._whole).last < last and not whole.complete:
            if whole.prefix_count and self._marks[1, whole.prefix_count - 1] > depth:
                break
            # The lock is held for one stretch, so a thread that needs less goes on as soon as it has that.
            if not self._lock.acquire(timeout=0.02):
                monitor.check()
                continue
            try:
                if self._whole is whole:
                    grown = True
                    monitor.report(_STAGE, whole.last + 1, None)
                    self._append(last + 1, depth)
            except MemoryError:
                raise self._too_long() from None
            finally:
                self._lock.release()
        if grown:
            monitor.report(_STAGE, self._whole.last + 1, self._whole.last + 1)

    def _append(self, length: int, depth: int) -> None:
        """Computes the next stretch of the orbit with its BLAs, and notes a minibrot if it ends at one's period."""
        state, old = self._state[0], self._whole
        if old.last < 0:
            self._write_digits()
        blocks, iterate = int(state["most_blocks"]), for_formula(iterate_orbit, self._formula)
        stretch = 1 + 2**19 // (blocks + 1) ** 2  # some 10 ms, for a prompt Ctrl-C
        if self._with_fourier:
            stretch, iterate = 1 + 2**16 // blocks, for_formula(WITH_FOURIER.twin(iterate_orbit), self._formula)
            if not len(self._workspace):
                self._workspace = fourier.new_workspace(2 * blocks)  # a gap can take twice the digits
        length = min(length, old.last + 1 + stretch, *(index + 1 for index in self._exact if index > old.last))
        table = self._with_room(old, length)
        self._write_steps(table.steps[old.last + 1 : length], old.last + 1)
        iterate(state, self._digits, self._workspace, table.steps, self._marks, length, depth)
        indices, depths = self._marks[:, : state["marked"]]
        table = table._replace(prefix_count=len(indices), last=int(state["length"]) - 1, complete=bool(state["ended"]))
        for_formula(build_blas, self._formula)(table, self._scratch, indices, old.prefix_count)
        sudden = len(indices) > 1 and indices[-1] == table.last and depths[-1] - depths[-2] >= SUDDEN_RISE
        is_period = self._phase == table.last % len(self._formula.steps) == 0
        if sudden and is_period and state["kind"] == MANDELBROT and not self._formula.is_folded:
            self.minibrots.append(minibrot_at(table, self._formula.steps[0].power))
            if self.minibrots[-1].holds_centre:
                self._exact[table.last] = self._exact[2 * table.last] = None
        if table.last in self._exact:
            count, digit_bits = LANES * int(state["most_blocks"]), int(state["digit_bits"])
            real, imag = (digits.read(row, count, digit_bits) for row in self._digits[Z : Z + 2])
            self._exact[table.last] = real, imag
        self._whole = table

    def _write_steps(self, records: NDArray[Any], first: int) -> None:
        """Notes in each of the orbit's records from index `first` on which step leaves it, if kernels read that."""
        if (steps := step_table(self._formula)) is not None:
            records["phase"] = phases = (self._phase + first + np.arange(len(records))) % len(steps)
            for name in steps.dtype.names or ():
                records[name] = steps[name][phases]

    def _write_digits(self) -> None:
        count, digit_bits = LANES * int(self._state["most_blocks"][0]), int(self._state["digit_bits"][0])
        self._digits = np.zeros((ROWS, digits.MARGIN + 2 * count + 8))  # a gap can take twice the digits
        self._digits[FOUR, digits.MARGIN] = 4
        bits = (count - 1) * digit_bits
        with gmpy2.context(precision=bits + 64):
            for row, part in zip((Z, Z + 1, C, C + 1), (*self._start, *self._c), strict=True):
                digits.write(self._digits[row], mpz(gmpy2.mul_2exp(gmpy2.mpfr(str(part)), bits)), count, digit_bits)

    def _with_room(self, table: OrbitTable, length: int) -> OrbitTable:
        """Returns the table with arrays for at least `length` steps. Raises InputError if memory is too small."""
        if length <= len(table.steps):
            return table
        # Pages that are never written take no memory, so much is reserved and seldom copied.
        step, bla = table.steps.dtype, table.bla_tree.dtype
        for capacity in ((16 if length < 2**17 else 64) * length, 4 * length, length + length // 4):
            if _fits_in_memory(capacity * (step.itemsize + 2 * bla.itemsize // SHORTEST_BLA)):
                steps, bla_tree = np.zeros(capacity, step), np.zeros(_tree_size(capacity), bla)
                _copy(table.steps[: table.last + 1], steps)
                _copy(table.bla_tree[: _tree_size(table.last + 1)], bla_tree)
                return table._replace(steps=steps, bla_tree=bla_tree)  # kernels that are running keep the old arrays
        raise self._too_long()

    def _too_long(self) -> InputError:
        length = self._whole.last + 1
        return InputError(
            f"this place needs a reference orbit of more than {length:,} steps, which does not fit in memory",
            f"Set a limit of at most {length:,}, or use a machine with more memory.",
            key="iterations",
        )


def escape_radius(c: complex, formula: Formula) -> float:
    """Returns 1.1 times a radius outside which every orbit runs away: for a square, 1/2 + sqrt(1/4 + |c|)."""
    if (power := min(step.power for step in formula.steps)) > 2:
        return 1.1 * max(2, math.pow(2 * abs(c), 1 / power))
    return 1.1 * (0.5 + math.sqrt(0.25 + max(abs(c), 2)))


def _fits_in_memory(size: int) -> bool:
    if size < 2**28:
        return True
    import psutil

    return size < psutil.virtual_memory().available


def _tree_size(length: int) -> int:
    return 2 * (length // SHORTEST_BLA) + 4


def _copy(records: Any, target: Any) -> None:
    """Copies records to the start of `target` as bytes, which numpy does far faster."""
    target[: len(records)].view(np.uint8)[:] = records.view(np.uint8)


def _writable(value: Any) -> Any:
    """Returns a copy of an unpickled array, which may be read-only or unaligned: another type to a kernel."""
    return np.array(value) if isinstance(value, np.ndarray) else value
