"""Runs the stages in order. The command line, the Python API, the studio and the cluster all call this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from zoomer.colour import Frame
from zoomer.common.caches import fingerprint, source_digest
from zoomer.common.errors import InputError
from zoomer.common.progress import Monitor
from zoomer.escape import EscapeData
from zoomer.film import (
    NO_EXTRAS,
    Extras,
    Film,
    Overlay,
    Rehearsal,
    Renderer,
    caption_advice,
    lens_for,
    needs_curve,
    raw_data_of,
    sampling_for,
)
from zoomer.flashing import CELL_BYTES, screening_warnings
from zoomer.plan import Plan
from zoomer.sampling import DiskStore, References, Sampler, open_sampler
from zoomer.scene import SMOOTH_METHODS, Scene
from zoomer.survey import Survey, advice, blank_stretches, survey_colours, survey_scene
from zoomer.video import Output, RawData, Work
from zoomer.workers import RENDERING as RENDERING
from zoomer.workers import estimate_seconds, render_missing


@dataclass(frozen=True)
class Settings:
    """How to render, beyond what the scene says."""

    samples: int | None = None
    exact: bool = False
    threads: int | None = None
    cache: Path | None = None
    still: bool = False  # whether frames are wanted one by one, so that they share nothing
    extras: Extras = NO_EXTRAS


class Outcome(NamedTuple):
    frames: int  # made in this run
    size: int  # of the output, in bytes


# Makes the missing segments of a film somewhere else.
RemoteRenderer = Callable[[Film, Output, Work, Monitor], None]


def plan_scene(scene: Scene, monitor: Monitor) -> Plan:
    """Surveys the path only if some limit is `auto`."""
    with open_sampler(monitor) as sampler:
        return _plan(scene, References(scene), sampler, survey_wanted=False)[0]


def prepare_film(
    scene: Scene, settings: Settings, sampler: Sampler, drawn: tuple[Fraction, ...] = (), dtype: str = "uint8"
) -> Film:
    """Plans and surveys a scene, and warns of what looks like a mistake.

    In a first run, the kernels for frames of `dtype` at the times `drawn` are compiled meanwhile.
    """
    references = References(scene)
    # In the textbook methods a low limit is the subject of the picture, and colours need no curve.
    smooth = any(colouring.method in SMOOTH_METHODS for colouring in scene.colourings)
    video = scene.video
    sampling = sampling_for(video.size, video.quality, settings.samples, settings.exact, settings.still)
    sampler.preparation.expect(lambda: Rehearsal(scene, smooth, sampling, drawn, dtype, settings.extras.alpha))
    plan, survey = _plan(scene, references, sampler, survey_wanted=smooth or settings.cache is not None)
    remarks = caption_advice(scene)
    if survey:
        remarks += advice(survey, plan) if smooth else blank_stretches(survey.times, survey.probes, plan)
    for remark in remarks:
        sampler.monitor.warn(remark)
    curve = survey_colours(scene, references, sampler) if needs_curve(scene) else None
    film = Film(plan, survey, curve, references, sampling, settings.extras)
    film.overlay.draw_inset(plan.path, sampler)
    return film


def render_frame(scene: Scene, time: Fraction, settings: Settings, monitor: Monitor, dtype: str = "uint8") -> Frame:
    with open_sampler(monitor, settings.threads) as sampler:
        film = prepare_film(
            scene, Settings(settings.samples, still=True, extras=settings.extras), sampler, (time,), dtype
        )
        return Renderer(film, sampler, dtype).frame_at(time, RENDERING)


def escape_frame(scene: Scene, time: Fraction, settings: Settings, monitor: Monitor) -> EscapeData:
    """Counts and smooth counts at the middle of each pixel."""
    references = References(scene)
    with open_sampler(monitor, settings.threads) as sampler:
        shot = _plan(scene, references, sampler, survey_wanted=False)[0].shot_at(time)
        data = lens_for(scene, references).escape(shot.view, shot.limit, sampler, RENDERING)
    return EscapeData(data.counts[::-1], data.smooth[::-1]) if scene.flip else data


@contextmanager
def raw_data(scene: Scene, time: Fraction, settings: Settings, monitor: Monitor) -> Iterator[RawData]:
    """Gives a frame's counts and distances, which are computed as they are read."""
    references = References(scene)
    with open_sampler(monitor, settings.threads) as sampler:
        shot = _plan(scene, references, sampler, survey_wanted=False)[0].shot_at(time)
        yield raw_data_of(scene, shot, references, sampler, "Counts and distances")


def estimate_film(film: Film, monitor: Monitor, ending: str = ".mkv") -> float:
    """Returns the seconds that rendering would take on this machine. An .mkv can hold any scene's codec."""
    with open_sampler(monitor) as sampler:
        return estimate_seconds(film, sampler.threads, ending)


def render_film(
    scene: Scene, output: Output, settings: Settings, monitor: Monitor, remote: RemoteRenderer | None = None
) -> Outcome:
    """Makes the frames that `output` still lacks, completes it, and warns if the film flashes."""
    pictured = replace(scene, title="", video=replace(scene.video, soundtrack=None, beats=None))  # `music` stays
    if settings.extras.margin and output.recipe.holds_escape_data:
        raise InputError("cannot go round the counts of EXR frames", "Write PNG frames.", key="--axes")
    extras = settings.extras._replace(alpha=output.recipe.alpha, escape_data=output.recipe.holds_escape_data)
    settings = replace(settings, extras=extras)
    key = fingerprint(source_digest(), pictured, Overlay(scene).set_all_text(), settings.samples, settings.exact)
    store = DiskStore(settings.cache, monitor) if settings.cache else None
    with output.open(key, monitor) as work, open_sampler(monitor, settings.threads, store) as sampler:
        missing = work.missing
        if missing:
            drawn = () if remote else tuple(part[len(part) // 2] / scene.video.fps for part in missing)
            film = prepare_film(scene, settings, sampler, drawn, output.dtype)
            with monitor.timing("plan"):
                film.schedule(monitor, missing)
            with monitor.timing("render and encode"):
                if remote:
                    remote(film, output, work, monitor)
                else:
                    render_missing(film, output, key, work, sampler, store)
        with monitor.timing("screen"):
            warnings = screening_warnings(scene, output.frames, work.measurements(CELL_BYTES))
        with monitor.timing("join"):
            size = work.finish()
    for warning in warnings:
        monitor.warn(warning)
    return Outcome(sum(map(len, missing)), size)


def _plan(scene: Scene, references: References, sampler: Sampler, survey_wanted: bool) -> tuple[Plan, Survey | None]:
    if survey_wanted or any(key.iterations is None for key in scene.keyframes):
        survey = survey_scene(scene, references, sampler)
        return Plan(scene, survey.limit_at), survey
    return Plan(scene, _never_asked), None


def _never_asked(time: Fraction) -> int:
    raise AssertionError("every keyframe states its limit")
