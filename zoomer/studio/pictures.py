"""Draws what the page shows, with the film's own plan, kernels and colouring."""

import threading
from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from zoomer.colour import Curve, Frame
from zoomer.common.progress import Monitor
from zoomer.film import Film, Overlay, draw_shot, sampling_for
from zoomer.palette import DEFAULT_PALETTE
from zoomer.plan import CameraPath, Fade, Plan, Shot, View
from zoomer.sampling import MemoryStore, References, Sampler, open_sampler
from zoomer.scene import Scene, Size
from zoomer.studio.activity import Activity, Watched
from zoomer.studio.edits import stage_for
from zoomer.survey import Calibration, LiveSurvey, Survey, probe_size, steps_between, still_curve, take_probe

# A draft is made as soon as can be, and a coarse picture is a draft with few pixels. The other two are kept
# for recolouring; a fine one waits for the survey, and is antialiased.
Finish = Literal["coarse", "draft", "sharp", "fine"]

MOST_PIXELS = 1920 * 1080
STORE_BYTES = 200_000_000  # holds the sharp and the fine picture of one view, at 26 bytes a sample

_HURRIED = ("coarse", "draft")
_COARSENESS = 8  # pixels to a sample, each way
_MOST_SAMPLES = 5_000_000
_BORROWING = 3  # steps over which a hurried picture borrows the calibration of the one before
_SURVEY_PATIENCE = 0.3  # seconds
_GLIMPSE_LIMIT = 2**12


class Pictures:
    """Several threads may draw at once."""

    def __init__(self, activity: Activity) -> None:
        self.store = MemoryStore(STORE_BYTES)
        self._activity = activity
        self._surveys: dict[bool, tuple[object, LiveSurvey]] = {}  # for Julia sets, and for the other
        self._latest: Calibration | None = None
        self._lock = threading.Lock()

    def of_moment(
        self, scene: Scene, time: Fraction, size: Size, finish: Finish, monitor: Monitor
    ) -> tuple[Shot, Frame]:
        """A moment of the film. Until the path is surveyed, only a fine picture has the film's limit and curve."""
        live = self._live_survey(scene)
        with self._sampling(finish, monitor) as sampler:
            if finish == "fine" or live.is_surveyed(_SURVEY_PATIENCE):
                survey, curve = live.survey(monitor)
                shot, references = Plan(scene, survey.limit_at).shot_at(time), live.references
                self._latest = Calibration(shot.view, survey.limit_at(shot.time), curve)
            else:
                calibration = self._calibrate(live, Plan(scene, lambda _: 1).shot_at(time).view, finish, sampler)
                curve = calibration.curve
                shot, references = Plan(scene, lambda _: calibration.limit).shot_at(time), live.exploring
            frame = _draw(scene, shot, curve, references, size, finish, sampler)
            if finish != "coarse":
                _stamp_counter_and_inset(scene, shot.view, frame, sampler)
        return shot, frame

    def of_view(self, scene: Scene, view: View, size: Size, finish: Finish, monitor: Monitor) -> tuple[Shot, Frame]:
        """A view as it would look as the next keyframe. It is flat, so that the pointer can steer it."""
        scene = flattened(stage_for(scene, view))
        live = self._live_survey(scene)
        if finish == "fine":
            live.survey(monitor)
        with self._sampling(finish, monitor) as sampler:
            calibration = self._calibrate(live, view, finish, sampler)
            shot = _shot(scene, view, calibration.limit)
            return shot, _draw(scene, shot, calibration.curve, live.exploring, size, finish, sampler)

    def glimpse(self, scene: Scene, view: View, size: Size, monitor: Monitor) -> tuple[Shot, Frame]:
        """A whole Julia set, with little enough work to follow the pointer."""
        scene = flattened(stage_for(scene, view))
        references = References(replace(scene, keyframes=scene.keyframes[:1]))
        with open_sampler(monitor) as sampler:
            probe = take_probe(view, probe_size(size), _GLIMPSE_LIMIT, references, sampler)
            survey = Survey([(Fraction(0), view)], [probe])
            curve = still_curve(view, _GLIMPSE_LIMIT, references, sampler)
            shot = _shot(scene, view, min(survey.limit_at(Fraction(0)), _GLIMPSE_LIMIT))
            return shot, _draw(scene, shot, curve, references, size, "draft", sampler)

    def film(self, scene: Scene, monitor: Monitor) -> Film:
        """The film as a render would prepare it, from the survey that the pictures have."""
        live = self._live_survey(scene)
        survey, curve = live.survey(monitor)
        sampling = sampling_for(scene.video.size, scene.video.quality, None, False)
        return Film(Plan(scene, survey.limit_at), survey, curve, live.references, sampling)

    def _sampling(self, finish: Finish, monitor: Monitor) -> AbstractContextManager[Sampler]:
        return open_sampler(monitor, store=None if finish in _HURRIED else self.store)

    def _calibrate(self, live: LiveSurvey, view: View, finish: Finish, sampler: Sampler) -> Calibration:
        latest = self._latest
        hurried = finish in _HURRIED or not live.is_surveyed(_SURVEY_PATIENCE)
        if hurried and latest and steps_between(latest.view, view) < _BORROWING:
            return latest
        self._latest = calibration = live.calibrate(view, Sampler(sampler.threads), finish in _HURRIED)
        return calibration

    def _live_survey(self, scene: Scene) -> LiveSurvey:
        kind = scene.is_julia
        keyframes = [replace(key, palette=DEFAULT_PALETTE, colouring=(), caption="") for key in scene.keyframes]
        path = scene.formula, scene.video.size, scene.video.pulse, scene.music, keyframes
        with self._lock:
            known_path, live = self._surveys.get(kind, (None, None))
            if live and known_path == path:
                return live
            if live:
                live.close()
            monitor = Watched()
            self._surveys[kind] = path, LiveSurvey(scene, monitor, self._activity.watching(monitor))
            return self._surveys[kind][1]


def flattened(scene: Scene) -> Scene:
    """Returns the scene without its projection."""
    return replace(scene, video=replace(scene.video, projection="flat"))


def _stamp_counter_and_inset(scene: Scene, view: View, frame: Frame, sampler: Sampler) -> None:
    overlay = Overlay(replace(scene, video=replace(scene.video, size=Size(frame.shape[1], frame.shape[0]))))
    overlay.stamp_counter(frame, view.zoom)
    if scene.video.inset and scene.video.projection == "flat":
        overlay.draw_inset(CameraPath(scene), sampler)
    if overlay.inset:
        overlay.inset.stamp(frame, view)


def _shot(scene: Scene, view: View, limit: int) -> Shot:
    palette = scene.keyframes[-1].palette
    return Shot(scene.duration, view, limit, Fade(palette, palette))


def _draw(
    scene: Scene, shot: Shot, curve: Curve, references: References, size: Size, finish: Finish, sampler: Sampler
) -> Frame:
    if finish == "coarse":
        size = Size(*(max(1, round(side / _COARSENESS)) for side in size))
    antialiased = finish == "fine" and scene.video.quality != "draft" and 4 * size.width * size.height <= _MOST_SAMPLES
    return draw_shot(scene, shot, curve, references, sampler, size, 2 if antialiased else 1)
