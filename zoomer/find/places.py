"""The film of a well-known place."""

from contextlib import suppress
from dataclasses import replace

from zoomer.common.decimals import log2
from zoomer.common.progress import Monitor
from zoomer.find.directing import paced
from zoomer.find.dive import zoom_for_song
from zoomer.find.records import NothingFoundError, Target, dive_to
from zoomer.find.route import Route
from zoomer.plan import View
from zoomer.scene import Scene, Video, Wording, keys, places, song_of

_SLOWEST = 0.5  # of the speed that suits a song; a dive that would be slower goes on beyond its place
_LEAST_BEYOND = 14  # doublings; a shorter way on has no room for a shape
_NEAR_MIDDLE = 3  # the way on is looked for in a view that is so many times narrower, so that the camera hardly turns
_SEED = 1


def place_scene(place: places.Place, monitor: Monitor | None = None, video: Video | None = None) -> Scene:
    """Returns a paced dive from the whole set, which rests at the place.

    If `video` has a song that is far too long for that, the dive goes on through the place to a minibrot.
    """
    monitor, video = monitor or Monitor(), video or Video()
    whole = replace(keys.whole_set(place.fractal), palette=keys.FINISHED_PALETTE)
    view = replace(whole, centre=place.centre, zoom=place.zoom, wording=Wording(place=place.name))
    title = place.name.capitalize()
    if video.soundtrack and video.sync and (target := _minibrot_beyond(place, video, monitor)):
        monitor.note(f"To fill the song, the dive goes on through {place.name} to a minibrot at {target.zoom:.0e}.")
        return paced(replace(target.steady_scene(), title=title, video=video), monitor, via=view)
    return paced(replace(dive_to(view, place.formula, title), video=video), monitor)


def _minibrot_beyond(place: places.Place, video: Video, monitor: Monitor) -> Target | None:
    """Finds a minibrot in the place at a depth that suits the song, unless the place itself is deep enough."""
    depth, goal = log2(place.zoom), log2(zoom_for_song(song_of(video)))
    if depth > _SLOWEST * goal or goal - depth < _LEAST_BEYOND:
        return None
    for zoom in _NEAR_MIDDLE * place.zoom, place.zoom:
        with suppress(NothingFoundError):
            target = Route(place.formula, View(place.centre, zoom), goal, _SEED, monitor).end()
            if depth + _LEAST_BEYOND / 2 < log2(target.zoom) < 1.25 * goal:
                return target
    return None
