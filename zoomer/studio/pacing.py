"""Edits of time. A longer leg or hold moves the later keyframes, so the film's order never changes.

The seconds and speeds that come in are those of the finished film, which `video.length` may have scaled.
With `sync`, nothing moves along: a keyframe that has a time stays there, and the free ones find their beats anew.
"""

from dataclasses import replace
from fractions import Fraction

from zoomer.common.decimals import log2
from zoomer.common.errors import InputError
from zoomer.common.progress import Monitor
from zoomer.plan import CameraPath
from zoomer.scene import Scene, doublings_between
from zoomer.scene.editing import Change, ends_with_song, song_length
from zoomer.studio.arranging import Stop, arranged, at_time, reworded, stops_of, with_leg, with_values

_LEAST_DOUBLINGS = 0.1  # on a leg that a speed can time
_PLACES = 3  # of a time that had to be worked out
_ALIKE = 0.02  # speeds that differ by less count as one


def change_time(scene: Scene, number: int, time: Fraction) -> Change:
    if number == 0:
        raise InputError("The film starts with keyframe 0", "Give it a hold to stay there for a while.")
    start = scene.keyframes[number - 1].departure
    if time <= start:
        raise InputError(
            f"Keyframe {number} must come after {float(start):g} s, when keyframe {number - 1} is left",
            "Choose a later time.",
        )
    if scene.video.sync:
        return _pin(scene, number, time)
    stops = stops_of(scene)
    before = start / scene.time_scale
    leg = _unscaled(scene, time, before + stops[number].leg) - before
    if leg <= 0:
        raise InputError("That is too early in a film that ends with its song", "Choose a later time.")
    stops[number] = with_leg(stops[number - 1], stops[number], _tidy(scene, leg), scene.video.size)
    return _at_its_scale(scene, stops, number)


def _pin(scene: Scene, number: int, time: Fraction) -> Change:
    """Fixes a keyframe of a synced film at a time, before the next one that is fixed and before the film's end."""
    stops, length = stops_of(scene), scene.video.length
    later = range(number + 1, len(stops))
    anchor = next((each for each in later if not stops[each].keyframe.wording.is_free), None)
    holds = sum(stop.keyframe.hold for stop in stops[number:anchor])
    if anchor and time + holds >= stops[anchor].keyframe.time:
        raise InputError(f"Keyframe {anchor} stays at its time, which is too soon after that", "Move that one first.")
    if length and (time + holds >= length if later else time > length):
        raise InputError(f"That is too late in a film of {float(length):.1f} s", "Choose an earlier time.")
    stops[number] = at_time(stops[number], time)
    if length and not later:  # the last view stays until the film ends
        stops[number] = with_values(stops[number], hold=length - time)
    return arranged(scene, stops, number)


def change_hold(scene: Scene, number: int, seconds: Fraction) -> Change:
    stops = stops_of(scene)
    is_scaled = seconds and not scene.video.sync
    hold = _tidy(scene, _unscaled(scene, seconds, stops[number].keyframe.hold)) if is_scaled else seconds
    stops[number] = with_values(stops[number], hold=hold)
    return _at_its_scale(scene, stops, number)


def change_speed(scene: Scene, number: int, speed: float) -> Change:
    """Of the leg that arrives at a keyframe."""
    if leg_speed(scene, number) is None:
        raise InputError("The zoom stands still on the way here, so there is no speed", "Change its time instead.")
    stops = stops_of(scene)
    stop = reworded(stops[number], speed=speed, duration=None)
    if scene.video.sync:  # the text's speed changes by the factor that is wanted in the film
        now = scene.keyframes[number].time - scene.keyframes[number - 1].departure
        factor = stops[number].leg / now if stops[number].keyframe.wording.is_free else 1
        stop = with_leg(stops[number - 1], stop, factor * Fraction(_doublings(scene, number) / speed), scene.video.size)
    elif scene.video.length:
        leg = _unscaled(scene, Fraction(_doublings(scene, number) / speed), stop.leg)
        stop = with_leg(stops[number - 1], stop, leg, scene.video.size)
    return _at_its_scale(scene, [*stops[:number], stop, *stops[number + 1 :]], number)


def make_steady(scene: Scene, speed: float) -> Change:
    """Legs on which the zoom stands still keep their length. A film that ends with its song still does."""
    stops = stops_of(scene)
    if all(leg_speed(scene, number) is None for number in range(len(stops))):
        raise InputError("The zoom stands still all through the film", "Change its length instead.")
    for number, stop in enumerate(stops[1:], 1):
        zooms = leg_speed(scene, number) is not None
        stops[number] = reworded(
            stop, speed=speed if zooms else None, duration=None if zooms else _leg_of(scene, stop, number)
        )
    return arranged(scene if ends_with_song(scene) else _with_length(scene, None), stops)


def _leg_of(scene: Scene, stop: Stop, number: int) -> Fraction:
    """Returns a leg's seconds in the text, or in the film where `sync` has made room that the text lacks."""
    return stop.leg if stop.leg > 0 else scene.keyframes[number].time - scene.keyframes[number - 1].departure


def change_length(scene: Scene, length: Fraction | None) -> Change:
    """Stretches the film. Plain times are rewritten, and words are kept under a `length`. None takes that away."""
    stops = stops_of(scene)
    is_worded = any(stop.keyframe.speed or stop.keyframe.duration for stop in stops)
    if length is None or scene.video.length or scene.video.sync or is_worded or not scene.duration:
        return arranged(_with_length(scene, length), stops)
    stretched, end = [], Fraction(0)
    for stop in stops:
        time, departure = (_scaled(moment, length, scene) for moment in (stop.keyframe.time, stop.keyframe.departure))
        stretched.append(with_values(stop, hold=departure - time)._replace(leg=time - end))
        end = departure
    return arranged(scene, stretched)


def end_with_song(scene: Scene) -> Change:
    return arranged(_with_length(scene, song_length(scene)), stops_of(scene))


def leg_speed(scene: Scene, number: int) -> float | None:
    """Mean doublings a second on the way to a keyframe. None if there is no such way."""
    if number == 0 or (doublings := _doublings(scene, number)) < _LEAST_DOUBLINGS:
        return None
    return doublings / float(scene.keyframes[number].time - scene.keyframes[number - 1].departure)


def steady_speed(speeds: list[float | None]) -> float | None:
    """The one that all legs with a speed have."""
    known = [speed for speed in speeds if speed]
    return known[0] if known and max(known) <= min(known) * (1 + _ALIKE) else None


def speeds_along(scene: Scene, count: int, monitor: Monitor) -> list[float]:
    """Doublings a second in so many even slices of the film."""
    if not scene.duration:
        return []
    path, step = CameraPath(scene), scene.duration / count
    depths = []
    for edge in range(count + 1):
        monitor.check()
        depths.append(log2(path.view(edge * step).zoom))
    return [(depths[edge + 1] - depths[edge]) / float(step) for edge in range(count)]


def _doublings(scene: Scene, number: int) -> float:
    return doublings_between(scene.keyframes[number - 1], scene.keyframes[number], scene.video.size)


def _unscaled(scene: Scene, wanted: Fraction, now: Fraction) -> Fraction:
    """What a part of the film that the text gives `now` seconds must get there, to last `wanted` seconds."""
    if not ends_with_song(scene):
        return wanted / scene.time_scale
    rest = scene.duration / scene.time_scale - now  # it shares what the song leaves
    if not rest or wanted >= scene.duration:
        raise InputError("The film ends with its song", "Switch Ends with the song off first, under Film.")
    return rest * wanted / (scene.duration - wanted)


def _at_its_scale(scene: Scene, stops: list[Stop], chosen: int) -> Change:
    """A length that is a number grows with the film, so that the other legs stay as they are."""
    if not scene.video.length or scene.video.sync or ends_with_song(scene):
        return arranged(scene, stops, chosen)
    duration = arranged(_with_length(scene, None), stops).scene.duration
    return arranged(_with_length(scene, round(duration * scene.time_scale, _PLACES) or None), stops, chosen)


def _with_length(scene: Scene, length: Fraction | None) -> Scene:
    return replace(scene, video=replace(scene.video, length=length))


def _tidy(scene: Scene, seconds: Fraction) -> Fraction:
    return (round(seconds, _PLACES) or seconds) if scene.video.length else seconds


def _scaled(moment: Fraction, length: Fraction, scene: Scene) -> Fraction:
    return length if moment == scene.duration else round(moment * length / scene.duration, _PLACES)
