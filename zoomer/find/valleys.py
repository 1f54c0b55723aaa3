"""Random spots in the valleys of a wide view of z^2 + c, where the spirals are."""

import random
from decimal import Decimal

from zoomer.common.decimals import Point
from zoomer.common.formulas import QUADRATIC
from zoomer.find.effort import Effort
from zoomer.find.probing import escapes, random_places
from zoomer.plan import View

WHOLE_SET = View(Point(Decimal("-0.7"), Decimal(0)), Decimal("1.5"))

_DEEPEST = Decimal("1e8")
_SAMPLES = 6000
_SPOTS = 30


def valley_spots(view: View, counts: range, chance: random.Random, effort: Effort) -> list[tuple[complex, float]]:
    """Returns points with one of these escape counts, each with its distance from the set, in shorter sides.

    Of the points with like counts, those in valleys are farthest from the set. A deep view gives none.
    """
    if view.zoom > _DEEPEST:
        return []
    places = random_places(_SAMPLES, chance)
    found, distances = escapes(QUADRATIC, view, places, counts.stop - 1, effort)
    spots = list(zip(places[found >= counts.start].tolist(), distances[found >= counts.start].tolist(), strict=True))
    spots.sort(key=lambda spot: -spot[1])
    del spots[max(_SPOTS, len(spots) // 4) :]
    return chance.sample(spots, min(_SPOTS, len(spots)))
