"""The functions that `import zoomer` offers. None prints; progress and warnings go to a callback."""

import cmath
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from numbers import Integral
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula
from zoomer.common.progress import Monitor, ProgressCallback
from zoomer.exchange import open_file_or_name
from zoomer.plan import Plan
from zoomer.scene import (
    Scene,
    check_effort,
    completed,
    formula_adding_c,
    frames_of,
    keys,
    kinds,
    limits,
    moment_of,
    opened_with_song,
    read_value,
    scene_of_mapping,
    with_overrides,
    with_song,
)
from zoomer.video import output_for

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from zoomer.figures import Inline

Source = Scene | Mapping[str, Any] | str | PathLike[str]
Fractal = str | Sequence[Any] | Mapping[str, Any]  # a name, or steps as in a scene

_POINTS_A_TASK = 2**14


def load_scene(
    path: Source,
    *,
    size: str | tuple[int, int] | None = None,
    fps: str | float | Fraction | None = None,
    quality: str | None = None,
    progress: ProgressCallback | None = None,
    soundtrack: str | PathLike[str] | None = None,
) -> Scene:
    """Reads a file or a name that `zoomer run` takes, or a mapping with a scene's keys. The rest work as its flags."""
    size, fps = (_flag_text(*override) for override in (("size", size), ("fps", fps)))
    scene = _scene_from(path, progress) if soundtrack is None else _scene_with_song(path, soundtrack, progress)
    return with_overrides(scene, size=size, fps=fps, quality=quality)


def plan_scene(scene: Source, *, progress: ProgressCallback | None = None) -> Plan:
    """The view and the iteration limit of every frame."""
    scene = _scene_from(scene, progress)
    from zoomer import job

    return job.plan_scene(scene, Monitor(progress))


def render_frame(
    scene: Source,
    *,
    time: float | Fraction | str | None = None,
    frame: int | None = None,
    keyframe: int | None = None,
    samples: int | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    axes: bool = False,
    size: str | tuple[int, int] | None = None,
) -> "NDArray[Any]":
    """One picture, by default of the last keyframe, as height x width x 3 bytes of sRGB.

    A scene with a transparent inside gives a fourth channel, the alpha, by which the colours are not multiplied.
    """
    scene = load_scene(scene, size=size, progress=progress)
    samples, threads, frame, keyframe = map(_plain, (samples, threads, frame, keyframe))
    check_effort(samples, threads)
    moment = moment_of(scene, None if time is None else read_value("time", kinds.TIME, time), frame, keyframe)
    from zoomer import figures, job

    settings, posed = job.Settings(samples, threads=threads), time is None and frame is None
    return figures.picture_of(scene, moment, settings, Monitor(progress), posed=posed, axes=axes)


def render_sheet(
    scene: Source, *, samples: int | None = None, threads: int | None = None, progress: ProgressCallback | None = None
) -> "NDArray[Any]":
    """A contact sheet of the whole film, as one picture."""
    scene = _scene_from(scene, progress)
    samples, threads = map(_plain, (samples, threads))
    check_effort(samples, threads)
    from zoomer import figures, job

    return figures.contact_sheet(scene, job.Settings(samples, threads=threads), Monitor(progress))[0]


def render_orbit(
    point: complex | str,
    *,
    julia: complex | str | None = None,
    iterations: int = 100,
    fractal: Fractal = "mandelbrot",
    power: int = 2,
) -> "NDArray[Any]":
    """A picture of a point's orbit over the set. The point is c, or with `julia` z_0."""
    start = read_value("point", kinds.point(limits.MOST_CENTRE), point)
    constant = None if julia is None else read_value("julia", kinds.point(limits.MOST_JULIA), julia)
    limit = read_value("iterations", kinds.WHOLE, iterations)
    formula = _formula(fractal, power, julia is not None)
    from zoomer import figures

    return figures.orbit_picture(start, constant, limit, Monitor(), formula)


def show(what: "NDArray[Any] | Source", *, size: str | tuple[int, int] | None = None) -> "Inline":
    """Something that a notebook shows: a picture, a picture's or a film's file, or a scene's last keyframe.

    A scene is rendered at `size`. Anything else is shown as large as fits into it.
    """
    from zoomer import figures

    box = None if size is None else read_value("size", kinds.SIZE, size)
    if isinstance(what, str | PathLike) and Path(what).suffix.lower() in figures.MEDIA_TYPES:
        return figures.inline_file(Path(what), box)
    return figures.inline_picture(what if hasattr(what, "dtype") else render_frame(what, size=size), box)


def render_film(
    scene: Source,
    output: str | PathLike[str],
    *,
    frames: range | str | None = None,
    samples: int | None = None,
    exact: bool = False,
    cache: str | PathLike[str] | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    max_size: int | str | None = None,
    axes: bool = False,
) -> Path:
    """Writes the film, as `zoomer run` does, and returns its path.

    A string that ends in / gets PNG frames, and NAME.exr gets EXR frames in the folder NAME.
    """
    scene = _scene_from(scene, progress)
    samples, threads = map(_plain, (samples, threads))
    check_effort(samples, threads)
    if not (frames is None or isinstance(frames, range)):
        if not isinstance(frames, str):
            raise InputError(f"is a {type(frames).__name__}", "Give range(100, 200), or '10s:20s'.", key="frames")
        frames = frames_of(scene, frames)
    destination = output_for(scene, fspath(output), frames, max_size)
    from zoomer import job

    settings = job.Settings(samples, exact, threads, None if cache is None else Path(cache))
    if axes:
        from zoomer import figures

        scene, settings = figures.with_film_axes(scene, settings)
    job.render_film(scene, destination, settings, Monitor(progress))
    return destination.path


def escape_counts(
    points: "ArrayLike",
    limit: int,
    *,
    julia: complex | None = None,
    smooth: bool = False,
    fractal: Fractal = "mandelbrot",
    power: int = 2,
) -> "NDArray[Any]":
    """The count of each of an array of complex numbers, or -1; with `smooth`, the smooth count, or NaN.

    The points are values of c, or with `julia` values of z_0. They are doubles, so this is for shallow views.
    `fractal` and `power` are as in a scene.
    """
    formula = _formula(fractal, power, julia is not None)
    import numpy as np

    from zoomer.common.threads import Threads
    from zoomer.escape import escape_points

    try:
        values, limit = np.asarray(points, complex), operator.index(limit)
        constant = None if julia is None else complex(julia)
    except (TypeError, ValueError) as error:
        raise InputError(str(error), "Give complex numbers, and a whole number as the limit.") from None
    if not 1 <= limit <= limits.MOST_ITERATIONS:
        raise InputError(f"{limit} is out of range", f"Use 1 to {limits.MOST_ITERATIONS:,}.", key="limit")
    if not (np.isfinite(values).all() and cmath.isfinite(constant or 0)):
        raise InputError("NaN and infinity have no count", "Give finite numbers.")
    flat = values.ravel()
    parts = [flat[start : start + _POINTS_A_TASK] for start in range(0, max(flat.size, 1), _POINTS_A_TASK)]
    with Threads(Monitor()) as threads:
        results = threads.map(
            lambda part: escape_points(part, constant, limit, threads.monitor, formula)[smooth], parts
        )
    result = np.concatenate(results).reshape(values.shape)
    return result if smooth else np.maximum(result, -1)


def _formula(fractal: Fractal, power: int, has_constant: bool) -> Formula:
    """Reads a scene's `fractal` and `power`, for a function that takes a Julia set's constant as an argument."""
    value, power = (
        read_value("fractal", keys.TOP["fractal"].kind, fractal),
        read_value("power", keys.TOP["power"].kind, power),
    )
    if value == "julia" and not has_constant:
        raise InputError("a Julia set needs its constant", "Give one, such as julia=-0.8 + 0.156j.", key="julia")
    try:
        return formula_adding_c("mandelbrot" if value == "julia" else value, power)
    except InputError as error:
        raise error.at(key="fractal") from None


def _scene_from(source: Source, progress: ProgressCallback | None) -> Scene:
    if isinstance(source, Scene):
        return completed(source)
    monitor = Monitor(progress)
    if isinstance(source, Mapping):
        return scene_of_mapping(source, monitor.warn)
    if isinstance(source, str | PathLike):
        return open_file_or_name(source, monitor)
    raise InputError(f"a {type(source).__name__} is no scene", "Give a path, a name, a mapping or a Scene.")


def _scene_with_song(source: Source, song: str | PathLike[str], progress: ProgressCallback | None) -> Scene:
    if not isinstance(song, str | PathLike):
        raise InputError(f"is a {type(song).__name__}", "Give the path of a sound file.", key="soundtrack")
    monitor = Monitor(progress)
    if not isinstance(source, str | PathLike):
        return with_song(_scene_from(source, progress), Path(song), monitor.warn)
    opener = partial(open_file_or_name, source, monitor)
    return opened_with_song(lambda dress: opener(dress=dress), Path(source), Path(song), monitor.warn)


def _plain(number: int | None) -> int | None:
    """numpy's whole numbers as Python's."""
    return int(number) if isinstance(number, Integral) else number


def _flag_text(name: str, value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    kind = keys.VIDEO[name].kind
    return kind.write(read_value(name, kind, value))
