"""One picture of a film, as `preview` shows it."""

from dataclasses import replace
from fractions import Fraction

from zoomer import job
from zoomer.colour import Frame
from zoomer.common.progress import Monitor
from zoomer.figures.axes import require_flat, size_within, with_axes
from zoomer.film import Extras, Overlay
from zoomer.plan import CameraPath
from zoomer.scene import Scene


def picture_of(
    scene: Scene,
    time: Fraction,
    settings: job.Settings,
    monitor: Monitor,
    *,
    posed: bool,
    axes: bool = False,
    dtype: str = "uint8",
    alpha: bool = True,
) -> Frame:
    """Returns the film's frame at a time. If `posed`, that is a keyframe's, shown with its caption and no fade.

    A scene with a transparent inside gives a fourth channel, unless `alpha` is false. With `axes` the picture gets a
    margin; on a paper's size it shrinks to make room for that.
    """
    paper = scene.video.size if axes and scene.video.size.paper else None
    if axes:
        require_flat(scene)
    if paper:
        scene = replace(scene, video=replace(scene.video, size=size_within(paper)))
    overlay = Overlay(scene)
    overlay.set_captions_at(time)  # first, since setting a poster's caption takes as much memory as its picture
    settings = replace(settings, extras=Extras(alpha and scene.has_transparency))
    picture = job.render_frame(scene, time, settings, monitor, dtype)
    if posed:
        overlay.at_keyframe(picture, [key.time for key in scene.keyframes].index(time), in_place=True)
    else:
        overlay.in_film(picture, time, in_place=True)
    return with_axes(picture, CameraPath(scene).view(time), scene.flip, paper) if axes else picture
