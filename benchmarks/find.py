"""Finding a minibrot or a dive, and pacing it, beside one reference orbit of its period; and in other formulas."""

import random
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

import gmpy2

from benchmarks.harness import Figure, report, side_by_side
from benchmarks.places import PLACES
from zoomer.common.decimals import Point
from zoomer.common.formulas import NAMED_STEPS, Formula, formula_of, home_of, step_of
from zoomer.find import NothingFoundError, Target, find_dive, find_minibrot
from zoomer.find.precision import bits_for, to_mpc
from zoomer.plan.geometry import displaced, shorter_side

# A place, a zoom some way above its minibrot, and how far to the side to look, in shorter sides.
_VIEWS = [
    ("seahorse-1e25", "1e28", 0),
    ("kf-5e113", "1e100", 0),
    ("flake-1e157", "1e150", 0),
    ("kf-4e533", "4e533", 0),
    ("seahorse-1e25", "1e12", 0.8),  # the hard case: dense detail, in which no minibrot stands out
]


def _reference_orbit(target: Target) -> list[complex]:
    """At the precision that a picture of the minibrot needs, kept as doubles."""
    with gmpy2.context(precision=bits_for(target.zoom)):
        c, z, orbit = to_mpc(target.centre), gmpy2.mpc(0), []
        for _ in range(target.period):
            z = z * z + c
            orbit.append(complex(z))
    return orbit


def _figure(name: str, zoom: str, aside: float) -> Figure:
    centre = Point(Decimal(PLACES[name].re), Decimal(PLACES[name].im))
    centre = displaced(centre, aside, shorter_side(Decimal(zoom)))
    kind = "in dense detail at" if aside else "from"
    target = find_minibrot(centre, Decimal(zoom))
    search, orbit = side_by_side(lambda: find_minibrot(centre, Decimal(zoom)), lambda: _reference_orbit(target))
    return Figure(
        f"find a minibrot of period {target.period:,} {kind} zoom {zoom}, against one gmpy2 orbit",
        search / orbit,
        at_most=40,
        detail=f"{search * 1000:,.0f} ms and {orbit * 1000:,.1f} ms",
    )


def _dive_figures(to: str) -> list[Figure]:
    def search() -> Target:
        return find_dive(Point(Decimal("-0.7"), Decimal(0)), Decimal("1.5"), to=Decimal(to), seed=1)

    target = search()
    searching, pacing, orbit = side_by_side(search, target.scene, lambda: _reference_orbit(target), rounds=1)
    return [
        Figure(
            f"{work} a dive to {to}, of period {target.period:,}, against one gmpy2 orbit",
            seconds / orbit,
            detail=f"{seconds:.2f} s and {orbit:.2f} s",
        )
        for work, seconds in (("find", searching), ("pace", pacing))
    ]


def _other_formulas() -> list[Formula]:
    """Returns the named folds, three higher powers, and 14 seeded hybrids of 2 to 5 steps."""
    chance, names = random.Random(1), list(NAMED_STEPS)
    formulas = [*map(formula_of, names[1:]), *(formula_of("mandelbrot", power) for power in (3, 5, 8))]
    while len(formulas) < 24:
        steps = [step_of(chance.choice(names), chance.choice([2, 2, 2, 3])) for _ in range(chance.randint(2, 5))]
        formulas += [formula] if (formula := formula_of(steps)).is_hybrid else []
    return formulas


def _mini_of(formula: Formula, _: int) -> bool:
    return bool(find_minibrot(*home_of(formula.steps), formula=formula))


def _dive_in(formula: Formula, seed: int) -> bool:
    target = find_dive(*home_of(formula.steps), to=Decimal("1e50"), seed=seed, formula=formula)
    return abs(target.zoom.log10() - 50) < 2


def _share_found(what: str, search: Callable[[Formula, int], bool]) -> Figure:
    formulas, found, seconds = _other_formulas(), 0, []
    for seed, formula in enumerate(formulas):
        start = time.process_time()
        with suppress(NothingFoundError):
            found += search(formula, seed)
        seconds.append(time.process_time() - start)
    times = f"{statistics.median(seconds):.1f} s of CPU at the median, {max(seconds):.1f} s at most"
    detail = f"{found} of {len(formulas)}; {times}"
    return Figure(f"other formulas and hybrids in which {what}", 100 * found / len(formulas), "%", detail=detail)


def measure() -> list[Figure]:
    return [
        *(_figure(*view) for view in _VIEWS),
        *_dive_figures("1e300"),
        *_dive_figures("1e1000"),
        _share_found("a mini is found", _mini_of),
        _share_found("a dive ends between 1e48 and 1e52", _dive_in),
    ]


if __name__ == "__main__":
    report(measure())
