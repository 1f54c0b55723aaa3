"""The segments that nobody is making yet, and the order in which they start."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from zoomer.common.errors import WorkError
from zoomer.video import Recipe

_NEARLY = 0.8  # of the highest cost: estimates are no finer than this
_MOST_ATTEMPTS = 4
_PIECE_BYTES = 128_000_000  # of PNG frames before compression: five at 4K


class Backlog:
    """`costs` has an estimate for each frame of the film."""

    def __init__(self, segments: Iterable[range], costs: np.ndarray) -> None:
        self._costs = costs
        self._waiting = {segment: self.cost(segment) for segment in segments}
        self._failures: Counter[int] = Counter()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def cost(self, frames: range) -> float:
        return float(self._costs[frames.start : frames.stop].sum())

    def take(self, after: int | None = None) -> range:
        """The costliest, so that none is left to run alone at the end.

        One that is nearly as costly will do if it starts at `after`, since its worker has its first tiles.
        """
        enough = _NEARLY * max(self._waiting.values())
        segment = max(self._waiting, key=lambda s: (s.start == after and self._waiting[s] >= enough, self._waiting[s]))
        del self._waiting[segment]
        return segment

    def put_back(self, frames: range) -> None:
        """Frames that fell one worker after another must not go through the whole cluster."""
        self._failures[frames.start] += 1
        if self._failures[frames.start] >= _MOST_ATTEMPTS:
            raise WorkError(
                f"Frames {frames.start} to {frames[-1]} failed on {_MOST_ATTEMPTS} workers in turn. "
                "See the workers' logs: they may lack memory. The same command goes on from here."
            )
        self._waiting[frames] = self.cost(frames)


def first_piece(segment: range, recipe: Recipe) -> range:
    """As much of a segment as travels at once. PNG frames are large, and need not stay together."""
    if recipe.encoder:
        return segment
    return segment[: max(1, _PIECE_BYTES // recipe.frame_bytes)]
