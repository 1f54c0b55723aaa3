"""Adding, changing and deleting keyframes and settings.

An edit never changes what a keyframe that it does not name shows, unless that one's centre is `next`.
"""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from zoomer.common.decimals import ROUGH, Point, log2
from zoomer.common.errors import InputError
from zoomer.palette import Palette
from zoomer.plan import CameraPath, View, offset_in_view
from zoomer.scene import DEFAULT_SPEED, Keyframe, Scene, SceneFractal, Wording, keys
from zoomer.scene.editing import Change
from zoomer.scene.notation import fraction_text
from zoomer.studio.arranging import Stop, arranged, at_time, reworded, stops_of, with_leg, with_values
from zoomer.studio.recolouring import change_colouring

_DEGREES_A_SECOND = 45
_SHORTEST_LEG = 2  # seconds
_TIME_PLACES = 3
_NOTICEABLE_GAIN = 1.1  # of speed; for less, `motion: flow` would only be one more line in the scene
_INSTANT = Fraction(1, 1000)  # seconds, to measure a speed over


def stage_for(scene: Scene, view: View) -> Scene:
    """The scene in which this view could be a keyframe: a film is all Julia sets, or has none."""
    if (view.julia is None) == (scene.keyframes[0].julia is None):
        return scene
    if scene.fractal in ("mandelbrot", "mandelbrot-minus", "julia"):
        return _afresh(scene, "mandelbrot" if view.julia is None else "julia", view.julia)
    return _afresh(scene, scene.fractal, view.julia)


def change_formula(scene: Scene, fractal: SceneFractal, power: int = 2) -> Change:
    """Starts afresh from that formula's whole set."""
    flip = fractal == "burning-ship" if "burning-ship" in (fractal, scene.fractal) else scene.flip  # masts up
    fresh = _afresh(replace(scene, power=power, flip=flip), fractal, None)
    return Change(fresh, [None], 0)


def follow_route(scene: Scene, route: Scene) -> Change:
    """Replaces the keyframes with those of another film, in this one's last colours. Its settings stay."""
    palette, colouring = scene.keyframes[-1].palette, scene.colourings[-1]
    stops = [with_values(stop, palette=palette, colouring=()) for stop in stops_of(route)]
    stops = [stop._replace(origin=None, colouring=colouring) for stop in stops]
    return arranged(
        replace(scene, fractal=route.fractal, power=route.power, colouring=colouring), stops, len(stops) - 1
    )


def _afresh(scene: Scene, fractal: SceneFractal, julia: Point | None) -> Scene:
    last = scene.keyframes[-1]
    whole = keys.whole_set(fractal, scene.power, julia is not None)
    first = replace(whole, palette=last.palette, julia=julia, motion="flow")
    settings = replace(scene, fractal=fractal, colouring=scene.colourings[-1], video=replace(scene.video, length=None))
    return replace(settings, keyframes=(first,), time_scale=Fraction(1))


def add_keyframe(scene: Scene, view: View, time: Fraction | None = None) -> Change:
    """Adds a view at a moment on one of the film's legs, or else at its end. Another kind of set starts a new film."""
    stage = stage_for(scene, view)
    stops = [stop if stage is scene else stop._replace(origin=None) for stop in stops_of(stage)]
    if (
        stage is not scene and CameraPath(stage).view(stage.duration) == view
    ):  # a second keyframe would only stand still
        return arranged(stage, stops, 0)
    number = sum(time is None or key.time <= time for key in stage.keyframes)
    if time is not None and number < len(stops) and time > stage.keyframes[number - 1].departure:
        if stage.video.sync and time < stage.keyframes[number].time:
            return _splitting_synced(stage, stops, number, view, time)
        leg = round((time - stage.keyframes[number - 1].departure) / stage.time_scale, _TIME_PLACES)
        if 0 < leg < stops[number].leg:
            return _splitting(stage, stops, number, view, leg)
    last = stops[-1]
    leg = Fraction(_leg_seconds(CameraPath(stage).view(stage.duration), view))
    added = _stop_after(last, view, leg, last.keyframe.wording)
    # So short a way is not timed well by a speed. With `sync`, only a keyframe without a time finds its beat.
    if leg == _SHORTEST_LEG if last.keyframe.speed else stage.video.sync:
        added = reworded(added, speed=None, duration=leg)
    return _flowing(stage, [*stops, added], len(stops))


def _flowing(scene: Scene, stops: list[Stop], chosen: int) -> Change:
    """Arranges the stops, with `motion: flow` where the dive would slow down for a turn at or beside the chosen one."""
    change = arranged(scene, stops, chosen)
    for number in range(max(chosen - 1, 1), min(chosen + 2, len(stops) - 1)):
        if stops[number].keyframe.motion != "smooth":
            continue
        trial = list(stops)
        trial[number] = with_values(stops[number], motion="flow")
        if number == len(stops) - 2 and stops[-1].keyframe.motion == "smooth":  # it need not say `smooth` again
            trial[-1] = with_values(stops[-1], motion="flow")
        flowing = arranged(scene, trial, chosen)
        if _passing_speed(flowing.scene, number) > _NOTICEABLE_GAIN * _passing_speed(change.scene, number):
            stops, change = trial, flowing
    return change


def _passing_speed(scene: Scene, number: int) -> float:
    """Returns the doublings a second with which the camera leaves a keyframe."""
    path, time = CameraPath(scene), scene.keyframes[number].time
    return abs(log2(ROUGH.divide(path.view(time + _INSTANT).zoom, path.view(time).zoom))) / float(_INSTANT)


def _splitting(scene: Scene, stops: list[Stop], number: int, view: View, leg: Fraction) -> Change:
    before, after, size = stops[number - 1], stops[number], scene.video.size
    added = _stop_after(before, view, leg, after.keyframe.wording)
    if before.keyframe.wording.next_centre:
        added = reworded(with_values(added, centre=before.keyframe.centre), next_centre=True)
    halves = [with_leg(before, added, leg, size), with_leg(added, after, after.leg - leg, size)]
    return _flowing(scene, [*stops[:number], *halves, *stops[number + 1 :]], number)


def _splitting_synced(scene: Scene, stops: list[Stop], number: int, view: View, time: Fraction) -> Change:
    """Adds a keyframe that stays at its time. The next one, if it is free, keeps its share of the leg."""
    before, after = stops[number - 1], stops[number]
    start, end = scene.keyframes[number - 1].departure, scene.keyframes[number].time
    added = at_time(_stop_after(before, view, time - start, Wording()), time)
    if before.keyframe.wording.next_centre:
        added = reworded(with_values(added, centre=before.keyframe.centre), next_centre=True)
    rest = round(after.leg * (end - time) / (end - start), _TIME_PLACES)
    after = with_leg(added, after, max(rest, _INSTANT), scene.video.size)
    return _flowing(scene, [*stops[:number], added, after, *stops[number + 1 :]], number)


def _stop_after(before: Stop, view: View, leg: Fraction, like: Wording) -> Stop:
    """Makes a stop with the colours and the `flow` of the one before, timed in the same words as another."""
    values = {field.name: getattr(view, field.name) for field in fields(View)}
    if before.keyframe.motion == "flow":
        values["motion"] = "flow"
    wording = Wording(speed=like.speed, duration=like.duration)
    keyframe = Keyframe(Fraction(0), palette=before.keyframe.palette, wording=wording, **values)
    return Stop(None, keyframe, leg, before.colouring)


def change_keyframe(scene: Scene, number: int, values: Mapping[str, Any]) -> Change:
    """A `time` here moves this keyframe alone, even past others."""
    stops = stops_of(scene)
    moved = "centre" in values and values["centre"] != scene.keyframes[number].centre
    stops[number] = with_values(stops[number], **{name: value for name, value in values.items() if name != "time"})
    if moved:
        stops[number] = reworded(stops[number], place="", next_centre=False)
        for earlier in reversed(range(number)):
            if not stops[earlier].keyframe.wording.next_centre:
                break
            stops[earlier] = with_values(stops[earlier], centre=values["centre"])
    if "time" in values and scene.video.sync:  # the others are ordered by the times that they have in the film
        stops = [at_time(stop, key.time) for stop, key in zip(stops, scene.keyframes, strict=True)]
    if "time" in values:
        return _reordered(scene, stops, number, values["time"] / scene.time_scale)
    return (_flowing if moved and "motion" not in values else arranged)(scene, stops, number)


def _reordered(scene: Scene, stops: list[Stop], number: int, time: Fraction) -> Change:
    stops[number] = with_values(stops[number], time=time)
    stops.sort(key=lambda stop: stop.keyframe.time)
    for place in range(1, len(stops)):
        leg = stops[place].keyframe.time - stops[place - 1].keyframe.departure
        if leg <= 0:
            seconds = fraction_text(time * scene.time_scale)
            raise InputError(f"There is a keyframe at {seconds} s already", "Choose another time.")
        if leg != stops[place].leg or stops[place].origin != place or stops[place - 1].origin != place - 1:
            stops[place] = with_leg(stops[place - 1], stops[place], leg, scene.video.size)
    return arranged(scene, stops, [stop.origin for stop in stops].index(number))


def delete_keyframe(scene: Scene, number: int) -> Change:
    """The next keyframe keeps its speed if it has one, and else its time."""
    if len(scene.keyframes) == 1:
        raise InputError("A scene needs at least one keyframe", "Add another one first.")
    stops = stops_of(scene)
    gone = stops.pop(number)
    if number < len(stops):
        stops[number] = stops[number]._replace(leg=gone.leg + gone.keyframe.hold + stops[number].leg)
    is_still = len(stops) == 1 and not stops[0].keyframe.hold
    return arranged(replace(scene, video=replace(scene.video, length=None)) if is_still else scene, stops)


def change_palette(scene: Scene, palette: Palette, instead_of: Palette | None = None) -> Change:
    """For all keyframes, or for those that have another palette."""
    stops = stops_of(scene)
    return arranged(
        scene,
        [with_values(stop, palette=palette) if instead_of in (None, stop.keyframe.palette) else stop for stop in stops],
    )


def change_settings(scene: Scene, section: str, values: Mapping[str, Any]) -> Change:
    """`section` is "" for the top level."""
    if section == "colouring":
        return change_colouring(scene, values)
    width, height = values.get("size", (0, 0))
    if scene.duration and (width % 2 or height % 2):  # a scene may have such a size, but Render would refuse it
        remedy = f"Use {width + width % 2}x{height + height % 2}."
        raise InputError(f"a film needs an even width and height, not {width}x{height}", remedy, key="size")
    changes: Mapping[str, Any] = {section: replace(getattr(scene, section), **values)} if section else values
    return arranged(replace(scene, **changes), stops_of(scene))


def _leg_seconds(start: View, end: View) -> int:
    """A comfortable time for the way from one view to another."""
    wider = min(start, end, key=lambda view: view.zoom)
    apart = abs(offset_in_view(replace(wider, centre=start.centre), end.centre))
    pulling_back = 2 * math.log2(max(apart, 1))
    doublings = abs(log2(end.zoom) - log2(start.zoom)) + pulling_back
    turning = abs(end.rotation - start.rotation) / _DEGREES_A_SECOND
    return round(max(_SHORTEST_LEG, doublings / DEFAULT_SPEED, turning))
