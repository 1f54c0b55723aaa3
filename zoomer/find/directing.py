"""Turns a steady dive into a paced one, with ordinary keyframes."""

import math
from dataclasses import replace
from fractions import Fraction

from zoomer.common.decimals import context, exp2, log2
from zoomer.common.progress import Monitor
from zoomer.common.stretch import Stretch
from zoomer.find.song_timing import arrival_time, times_on_song
from zoomer.find.structure import structure_along
from zoomer.find.tempo import REST, TOP_SPEED, Leg, dive_legs
from zoomer.find.unskewing import Unskewing
from zoomer.music import Song
from zoomer.scene import Keyframe, Scene, Wording, check_rules, keys, limits, notation, retimed, song_of

# Doublings a second. Another program's colours may have any contrast and width; the harshest tried flash at 1.9.
_TOP_SPEED_IN_OTHER_COLOURS = 1.2
# Shares of the top speed. Following a song hurries some stretches by up to a third, so a dive to one is slower.
_TOP_SPEED_TO_A_SONG, _MEAN_SPEED_TO_A_SONG = 0.83, 0.72
_TURNING = 20  # seconds at least, at the end, in which the picture turns to the last keyframe's rotation


def paced(
    dive: Scene, monitor: Monitor | None = None, length: Fraction | None = None, via: Keyframe | None = None
) -> Scene:
    """Returns a scene from `dive_scene` at a calm pace: it slows at each new shape, and rests at the end.

    With a soundtrack and `sync`, it is laid on that song. `via` is a view on the way, at which it slows as well.
    This takes a second or two at most. Where the centre's orbit tells nothing, the speed is steady.
    """
    last, length = dive.keyframes[-1], length or dive.video.length
    in_own_colours = dive.colouring == keys.FINISHED_COLOURING and last.palette.seed is not None
    top_speed = TOP_SPEED if in_own_colours else _TOP_SPEED_IN_OTHER_COLOURS
    longest = math.floor(limits.MOST_FRAMES / dive.video.fps)
    seconds = float(max(length - REST, length / 2)) if length else 0.9 * longest
    song = song_of(dive.video) if dive.video.soundtrack and dive.video.sync else None
    if song:
        seconds = arrival_time(song)
        dive = _within(dive, seconds * top_speed * _MEAN_SPEED_TO_A_SONG, monitor or Monitor())
        top_speed *= _TOP_SPEED_TO_A_SONG

    start, end = (log2(keyframe.zoom_for(dive.video.size)) for keyframe in dive.keyframes)
    is_predictable = not (dive.is_julia or dive.formula.mirrored)
    structure = structure_along(last.centre, end, monitor, dive.formula) if is_predictable else []
    via_depth = log2(via.zoom_for(dive.video.size)) if via else None
    legs = dive_legs(structure, start, end, top_speed, seconds, via_depth) if end > start + 1 else []
    stretches = [last.stretch] * len(legs)
    if last.stretch != dive.keyframes[0].stretch:
        unskewing = Unskewing(structure, start, last.stretch)
        legs = [part for leg in legs for part in unskewing.cut(leg)]
        stretches = unskewing.at_ends(legs)
    if not legs and last.time + REST > longest:
        length = length or Fraction(longest)

    keyframes = _keyframes(dive, legs, stretches)
    if via:
        keyframes = _through(keyframes, [leg.end for leg in legs].index(via_depth or 0.0) + 1, via)
    if song:
        keyframes = _on_song(keyframes, legs, song)
    scene = retimed(replace(dive, keyframes=tuple(keyframes), video=replace(dive.video, length=length)))
    check_rules(scene)
    return scene


def _within(dive: Scene, doublings: float, monitor: Monitor) -> Scene:
    """Lets a dive start part of the way down, if it has more than so many doublings."""
    first, last = dive.keyframes
    start, end = (log2(keyframe.zoom_for(dive.video.size)) for keyframe in dive.keyframes)
    if end - start <= doublings:
        return dive
    zoom = context(2).plus(exp2(end - doublings))
    monitor.warn(
        f"The song is too short for a calm dive all the way, so the film starts at zoom {notation.decimal_text(zoom)}. "
        "For the whole way, take a longer song or a shallower place."
    )
    first = replace(first, centre=last.centre, zoom=zoom, rotation=last.rotation, stretch=last.stretch)
    return replace(dive, keyframes=(first, last))


def _keyframes(dive: Scene, legs: list[Leg], stretches: list[Stretch]) -> list[Keyframe]:
    """Returns the first keyframe, and one at the end of each leg. Without legs, the dive keeps its duration."""
    first, last = dive.keyframes
    keyframes = [first]
    for leg, share, stretch in zip(legs[:-1], _shares_of_turn(legs), stretches, strict=False):
        keyframe = Keyframe(
            first.time,
            last.centre,
            context(2).plus(exp2(leg.end)),
            last.palette,
            rotation=round(first.rotation + share * (last.rotation - first.rotation), 1) + 0.0,
            julia=last.julia,
            wording=Wording(_speed(leg), next_centre=True),
            stretch=stretch,
        )
        keyframes.append(keyframe)
    wording = last.wording._replace(speed=_speed(legs[-1])) if legs else last.wording._replace(duration=last.time)
    return [*keyframes, replace(last, hold=Fraction(REST), wording=wording)]


def _through(keyframes: list[Keyframe], number: int, via: Keyframe) -> list[Keyframe]:
    """Gives one keyframe the view of `via`. Those before it head for its centre."""
    wording = via.wording._replace(speed=keyframes[number].speed)
    passed = replace(keyframes[number], centre=via.centre, zoom=via.zoom, wording=wording)
    return [*keyframes[:number], passed, *keyframes[number + 1 :]]


def _on_song(keyframes: list[Keyframe], legs: list[Leg], song: Song) -> list[Keyframe]:
    """Gives the keyframes up to the last shape their times. `sync` fits the others, and ends them with the song."""
    timed = max((number for number, leg in enumerate(legs, 1) if leg.ends_at_shape), default=0)
    result = list(keyframes)
    for number, time in enumerate(times_on_song(legs, song)[:timed] if timed else (), 1):
        wording = keyframes[number].wording._replace(speed=None)
        result[number] = replace(keyframes[number], time=Fraction(round(1000 * time), 1000), wording=wording)
    rest = Fraction(math.floor(10 * (song.length - arrival_time(song))), 10)
    return [*result[:-1], replace(result[-1], hold=rest)]


def _speed(leg: Leg) -> float:
    return min(max(float(f"{leg.speed:.2g}"), limits.LEAST_SPEED), limits.MOST_SPEED)


def _shares_of_turn(legs: list[Leg]) -> list[float]:
    """Returns how much of the turn is done at the end of each leg."""
    remaining, seconds = [], 0.0
    for leg in reversed(legs):
        remaining.append(seconds)
        seconds += leg.seconds if seconds < _TURNING else 0
    return [1 - left / seconds for left in reversed(remaining)]
