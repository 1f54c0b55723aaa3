"""All that decides a film's pixels. A frame is a pure function of this and its number."""

import math
from collections.abc import Sequence
from fractions import Fraction
from statistics import fmean
from typing import NamedTuple

import numpy as np

from zoomer.colour.curve import Curve
from zoomer.common.progress import Monitor
from zoomer.film.colourist import Colourist
from zoomer.film.exposure import Exposure, Sampling, expose
from zoomer.plan import Plan
from zoomer.sampling.references import References
from zoomer.scene.records import Scene
from zoomer.survey.path_survey import Survey
from zoomer.tiles.levels import Level, Pyramid

# For estimates: seconds of one core, on the machine of docs/performance.md.
_OUTPUT_SECONDS = {"draft": 25e-9, "standard": 45e-9, "high": 150e-9}  # to resample and encode a pixel
_SAMPLE_SECONDS = 15e-9  # to colour a sample
_PROBE_SHARE = 0.35  # what a sample costs in a frame, by its cost in a probe, where series help less
_ESTIMATED_FRAMES = 1000

# Frames that are planned together, in under a second. Each chapter computes its first tiles afresh.
_CHAPTER_FRAMES = 4096


class Limits(NamedTuple):
    """Of the frames that show a level."""

    least: int
    most: int


class Film:
    """It can be pickled, with the reference orbits that it has so far."""

    def __init__(
        self, plan: Plan, survey: Survey | None, curve: Curve | None, references: References, sampling: Sampling
    ) -> None:
        self.scene: Scene = plan.scene
        self.plan = plan
        self.survey = survey
        self.references = references
        self.sampling = sampling
        self.colourist = Colourist(self.scene, curve)
        self.pyramid = Pyramid(self.scene, sampling.density or 1)
        self._limits: dict[int, dict[Level, Limits]] = {}  # by chapter
        self.costs = np.empty(0)

    def expose(self, time: Fraction) -> Exposure:
        return expose(self.plan, time, self.sampling)

    def schedule(self, monitor: Monitor, wanted: Sequence[range] | None = None) -> None:
        """Finds the limit of each level and the seconds of one core for each frame, in the chapters that are wanted.

        A tile is iterated to the highest limit of any frame of its chapter that shows its level. So a changing
        limit only paints, and a part of the film gets the very tiles of the whole without planning the whole.
        """
        every = range(len(self.plan))
        ends = [(part[0] // _CHAPTER_FRAMES, part[-1] // _CHAPTER_FRAMES) for part in wanted or [every]]
        chapters = sorted({chapter for first, last in ends for chapter in range(first, last + 1)})
        frames = [frame for chapter in chapters for frame in every[chapter * _CHAPTER_FRAMES :][:_CHAPTER_FRAMES]]
        self._limits = {chapter: {} for chapter in chapters}
        costs = np.empty(len(frames))
        for index, frame in enumerate(frames):
            if index % 256 == 0:
                monitor.report("Planning", index, len(frames))
            exposure, limits = self.expose(frame / self.scene.video.fps), self._limits[frame // _CHAPTER_FRAMES]
            for view in exposure.views if exposure.shared else ():
                for level, _ in self.pyramid.blend(view):
                    known = *limits.get(level, ()), exposure.shot.limit
                    limits[level] = Limits(min(known), max(known))
            costs[index] = self._cost(exposure)
        monitor.report("Planning", len(frames), len(frames))
        self.costs = np.full(len(every), costs.mean())  # for the others, which only count as done
        self.costs[frames] = costs

    def limits_at(self, time: Fraction) -> dict[Level, Limits]:
        """The tiles' limits by level: one and the same object all through a chapter."""
        frame = min(math.floor(time * self.scene.video.fps), len(self.plan) - 1)
        return self._limits.setdefault(frame // _CHAPTER_FRAMES, {})

    def estimate(self) -> float:
        """The seconds of one core for the whole film, from some of its frames."""
        frames = range(0, len(self.plan), math.ceil(len(self.plan) / _ESTIMATED_FRAMES))
        return len(self.plan) * fmean(self._cost(self.expose(frame / self.scene.video.fps)) for frame in frames)

    def _cost(self, exposure: Exposure) -> float:
        video = self.scene.video
        probed = self.survey.seconds_a_point(exposure.shot.time) if self.survey else 0.0
        sampling_cost = exposure.new_samples * (_SAMPLE_SECONDS + _PROBE_SHARE * probed)
        return math.prod(video.size) * (_OUTPUT_SECONDS[video.quality] + sampling_cost)
