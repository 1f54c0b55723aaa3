"""Finds the stretches of a film in which there is nothing to see."""

from fractions import Fraction
from itertools import groupby

from zoomer.plan import Plan
from zoomer.scene.doubts import missing_digits
from zoomer.scene.records import Scene
from zoomer.survey.probes import Probe

_SHORTEST = 1  # seconds; the last view is told of however short it is
_MOST_REMARKS = 3
_MOVE = "Move the centre nearer to the edge of the set, or zoom less; `zoomer find minibrot` gives a good end."


def blank_stretches(times: list[Fraction], probes: list[Probe], plan: Plan) -> list[str]:
    """Returns a remark on each stretch whose probes are all inside the set or flat, with its times and a remedy."""
    faults = [(_fault(probe, plan.shot_at(time).limit), time) for time, probe in zip(times, probes, strict=True)]
    remarks = []
    for fault, run in groupby(faults, key=lambda pair: pair[0]):
        moments = [time for _, time in run]
        start, end = moments[0], plan.scene.duration if moments[-1] == times[-1] else moments[-1]
        if fault and end - start >= _SHORTEST:
            stretch = f"From {float(start):.1f} s to {float(end):.1f} s"
            ending = ", up to the last view," * (end == plan.scene.duration)
            remarks.append(f"{stretch}{ending} the picture is {fault}. {_remedy(plan.scene, start, end)}")
        elif fault and end == plan.scene.duration:
            remarks.append(f"The last view is {fault}. {_remedy(plan.scene, start, end)}")
    if len(remarks) > _MOST_REMARKS + 1:
        remarks[_MOST_REMARKS:] = [f"{len(remarks) - _MOST_REMARKS} more stretches are all inside the set or flat."]
    return remarks


def _fault(probe: Probe, limit: int) -> str:
    """Returns what is wrong with a probed picture, or nothing."""
    if probe.is_all_inside and probe.nearly_all <= limit:
        return "all inside the set, as far as zoomer can tell"
    if probe.escaping == 1 and probe.spread < 0.5 and probe.needed < probe.lowest + 4:
        return "flat: the set is not in it"
    return ""


def _remedy(scene: Scene, start: Fraction, end: Fraction) -> str:
    """Returns advice. The usual cause is a keyframe on the way to a place that kept the centre of the one before."""
    keyframes = scene.keyframes
    number = next(number for number, key in enumerate(keyframes) if key.departure >= start)
    centre = keyframes[number].centre
    if number and keyframes[number - 1].centre == centre and any(key.centre != centre for key in keyframes[number:]):
        while number > 1 and keyframes[number - 2].centre == centre:
            number -= 1
        return (
            f"Keyframe {number}, counted from 0, keeps the centre of the one before. "
            "If it is a point on the way, give it `centre: next`."
        )
    if lost := missing_digits(centre, keyframes[number].zoom_for(scene.video.size)):
        return f"{lost} If not, move it nearer to the edge of the set, or zoom less."
    return _MOVE if end == scene.duration else "Move the centre nearer to the edge of the set there, or zoom less."
