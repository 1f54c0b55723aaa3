"""All that decides a film's pixels. A frame is a pure function of this and its number."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from zoomer.colour.curve import Curve
from zoomer.common.progress import Monitor
from zoomer.film.colourist import Colourist
from zoomer.film.exposure import Exposure, Sampling, expose
from zoomer.film.extras import NO_EXTRAS, Extras
from zoomer.film.lens import FreshFrame, Lens
from zoomer.film.overlay import Overlay
from zoomer.plan import Plan
from zoomer.sampling.adaptive import Limits
from zoomer.sampling.references import References
from zoomer.scene.records import Scene, Size
from zoomer.survey.path_survey import Survey
from zoomer.tiles.levels import Level

# Frames that are planned together, in a third of a second. Each chapter computes its first tiles afresh, which costs
# about as much.
_CHAPTER_FRAMES = 2048


class Film:
    """It can be pickled, with the reference orbits and the chapters that it has so far."""

    def __init__(
        self,
        plan: Plan,
        survey: Survey | None,
        curve: Curve | None,
        references: References,
        sampling: Sampling,
        extras: Extras = NO_EXTRAS,
    ) -> None:
        self.scene: Scene = plan.scene
        self.plan = plan
        self.survey = survey
        self.references = references
        self.sampling = sampling
        self.extras = extras
        self.colourist = Colourist(self.scene, curve)
        self.overlay = Overlay(self.scene)
        self.lens = lens_for(self.scene, references)
        self.pyramid = self.lens.pyramid(sampling.density or 1)
        self._chapters: dict[int, dict[Level, Limits]] = {}

    def recoloured(self, scene: Scene) -> "Film":
        """Returns the film of a scene that differs from this one's in its looks and palettes alone."""
        plan = Plan(scene, lambda time: self.plan.shot_at(time).limit)
        return Film(plan, self.survey, self.colourist.curve, self.references, self.sampling)

    def expose(self, time: Fraction) -> Exposure:
        return expose(self.plan, time, self.sampling)

    def fresh_frame(self, exposure: Exposure) -> FreshFrame:
        """Returns what the lens needs of an exposure that shares no tiles."""
        shot, views, side = exposure.shot, exposure.views, exposure.side
        at_middles = side == len(views) == 1 and not self.sampling.prefiltered
        shadings = partial(self.colourist.shadings, shot)
        return FreshFrame(views, side, shot.limit, shadings, at_middles, on_average=self.sampling.adaptive)

    def clip(self, size: Size, frames: range) -> "Film":
        """Returns the film at another size, planned for only these few frames."""
        scene = replace(self.scene, video=replace(self.scene.video, size=size))
        film = self.recoloured(scene)
        limits = film._limits_of(frames)
        film._chapters = {frame // _CHAPTER_FRAMES: limits for frame in frames}
        return film

    def schedule(self, monitor: Monitor, wanted: Sequence[range] | None = None) -> None:
        """Plans the chapters of the wanted frames now, with progress."""
        ends = [(part[0] // _CHAPTER_FRAMES, part[-1] // _CHAPTER_FRAMES) for part in wanted or [range(len(self.plan))]]
        numbers = sorted({number for first, last in ends for number in range(first, last + 1)})
        frames = sum(len(self._frames_of(number)) for number in numbers)
        for done, number in enumerate(numbers):
            monitor.report("Planning", done * _CHAPTER_FRAMES, frames)
            self._chapter(number)
        monitor.report("Planning", frames, frames)

    def limits_at(self, time: Fraction) -> dict[Level, Limits]:
        """Returns the tiles' limits by level, as one and the same object all through a chapter."""
        return self._chapter(min(math.floor(time * self.scene.video.fps), len(self.plan) - 1) // _CHAPTER_FRAMES)

    def _frames_of(self, chapter: int) -> range:
        return range(len(self.plan))[chapter * _CHAPTER_FRAMES :][:_CHAPTER_FRAMES]

    def _chapter(self, number: int) -> dict[Level, Limits]:
        """Returns a chapter's limits, which are planned when they are first needed.

        A tile is iterated to the highest limit of any frame of its chapter that shows its level. So a changing
        limit only shades, and a part of the film gets the very tiles of the whole without planning the whole.
        """
        if number not in self._chapters:
            self._chapters[number] = self._limits_of(self._frames_of(number))
        return self._chapters[number]

    def _limits_of(self, frames: range) -> dict[Level, Limits]:
        """Returns, for each level, the limits of the frames that show it."""
        limits: dict[Level, Limits] = {}
        for frame in frames:
            exposure = self.expose(frame / self.scene.video.fps)
            for view in exposure.views if exposure.shared else ():
                for level in self.pyramid.levels(view):
                    known = *limits.get(level, ()), exposure.shot.limit
                    limits[level] = Limits(min(known), max(known))
        return limits


def lens_for(scene: Scene, references: References) -> Lens:
    """Returns the lens of the scene's projection."""
    if scene.video.projection == "flat":
        return Lens(scene, references)
    from zoomer.film.projected_lens import ProjectedLens

    return ProjectedLens(scene, references)
