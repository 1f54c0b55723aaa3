"""From what each keyframe of a text says to complete keyframes."""

from dataclasses import replace
from typing import Any

from zoomer.common.errors import InputError
from zoomer.scene import keys, kinds, places
from zoomer.scene.records import Keyframe, Scene, Wording
from zoomer.scene.timing import DEFAULT_SPEED, worded_time

_TIMINGS = ("time", "duration", "speed")


class KeyframeBuilder:
    """Takes the keyframes' values in order. Its errors name a key, and leave the line to the caller."""

    def __init__(self, settings: Scene, stated: list[dict[str, Any]]) -> None:
        self._settings = settings
        self._stated = stated
        self._speed = DEFAULT_SPEED
        self._before = keys.whole_set(settings.fractal, settings.power, "julia" in stated[0])

    def build(self, number: int) -> Keyframe:
        """The next keyframe, which has this number."""
        fields = dict(self._stated[number])
        timing = self._timing(number, fields)
        self._place_view(fields)
        leads_on = fields.get("centre") == kinds.NEXT if "centre" in fields else self._before.wording.next_centre
        if fields.get("centre") == kinds.NEXT:
            fields["centre"] = self._before.centre if self._before.wording.next_centre else self._next_centre(number)
        if "colouring" in fields:
            fields["colouring"] = tuple(sorted(dict(self._before.colouring + fields["colouring"]).items()))
        wording = timing._replace(place=fields.pop("place", ""), next_centre=leads_on)
        keyframe = replace(keys.inherited(self._before), **fields, wording=wording)
        keyframe = replace(keyframe, time=worded_time(self._before, keyframe, self._settings.video.size))
        if wording.speed and keyframe.time == self._before.departure:
            remedy = "Give this keyframe a duration or a time. If it is part of the one above, remove its dash."
            if "speed" in self._stated[number]:
                raise InputError(
                    "cannot say how long this move takes, since the zoom stands still", remedy, key="speed"
                )
            raise InputError("is missing, and is needed since the zoom stands still", remedy, key="time")
        self._before = keyframe
        return keyframe

    def _timing(self, number: int, fields: dict[str, Any]) -> Wording:
        given = [name for name in _TIMINGS if name in fields]
        self._speed = fields.pop("speed", self._speed)
        if not number:  # where a speed is the one that later keyframes keep
            if "duration" in given:
                raise InputError(
                    "has no meaning in the first keyframe, where the film starts",
                    "Use hold to stay there.",
                    key="duration",
                )
            return Wording()
        if len(given) > 1:
            raise InputError(f"takes the place of {given[0]}", "Remove one of them.", key=given[1])
        if "duration" in given:
            return Wording(duration=fields.pop("duration"))
        return Wording() if "time" in given else Wording(speed=self._speed)

    def _place_view(self, fields: dict[str, Any]) -> None:
        if "window" in fields:
            if fields.keys() & {"centre", "zoom", "place"}:
                others = "place" if "place" in fields else "centre and zoom"
                raise InputError(f"takes the place of {others}", "Remove it, or them.", key="window")
            fields["centre"], fields["zoom"] = fields.pop("window")
        if "place" in fields:
            place = places.named(fields["place"])
            place.require_in(self._settings.formula, self._settings.fractal == "julia" or "julia" in self._stated[0])
            fields.setdefault("centre", place.centre)
            fields.setdefault("zoom", place.zoom)

    def _next_centre(self, number: int) -> Any:
        for fields in self._stated[number + 1 :]:
            if "window" in fields:
                return fields["window"][0]
            if fields.get("centre") != kinds.NEXT and fields.keys() & {"centre", "place"}:
                return fields.get("centre") or places.named(fields["place"]).centre
        raise InputError("no later keyframe gives a centre", "Give one of them a centre or a place.", key="centre")
