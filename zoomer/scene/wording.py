"""Says a scene's keyframes in the words that they were written in, as far as those are still true."""

from typing import Any

from zoomer.scene import kinds, places
from zoomer.scene.records import Extent, Keyframe, Scene
from zoomer.scene.timing import worded_time

Fields = dict[str, Any]


def reworded(scene: Scene, stated: list[Fields]) -> list[Fields]:
    """`stated` has each keyframe's plain values. The scene's times are unscaled."""
    keyframes = scene.keyframes
    result = []
    waiting = False  # for the centre that an earlier `next` means
    for number, (keyframe, plain) in enumerate(zip(keyframes, stated, strict=True)):
        fields, wording = dict(plain), keyframe.wording
        timed_by_words = number and (wording.duration or wording.speed)
        if timed_by_words and worded_time(keyframes[number - 1], keyframe, scene.video.size) == keyframe.time:
            del fields["time"]
            fields |= {"duration": wording.duration} if wording.duration else {"speed": wording.speed}
        was_waiting, waiting = waiting, _leads_on(keyframe, keyframes[number + 1 : number + 2])
        place = places.named(wording.place) if wording.place else None
        if place and not isinstance(keyframe.zoom, Extent) and place.lies_in(scene):
            own = {name: getattr(keyframe, name) for name in ("centre", "zoom")}
            fields = {name: value for name, value in fields.items() if name not in own} | {"place": place.name}
            fields |= {name: value for name, value in own.items() if value != getattr(place, name)}
        elif was_waiting and not waiting and "window" not in fields:
            fields["centre"] = keyframe.centre
        if waiting and (not was_waiting or "place" in fields):
            fields["centre"] = kinds.NEXT
        result.append(fields)
    return result


def _leads_on(keyframe: Keyframe, following: tuple[Keyframe, ...]) -> bool:
    return (
        keyframe.wording.next_centre
        and not isinstance(keyframe.zoom, Extent)
        and any(other.centre == keyframe.centre for other in following)
    )
