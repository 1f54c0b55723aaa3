"""The rules that hold between the values of a scene."""

from collections.abc import Callable
from decimal import Decimal

from zoomer.common.errors import InputError
from zoomer.scene import limits, notation
from zoomer.scene.records import DEFAULT_SIZES, SMOOTH_METHODS, Extent, Projection, Scene, Size, Video

# Gives the line of a key in a keyframe (by number) or in a section (by name).
LineOf = Callable[[int | str, str], int | None]


def check_rules(scene: Scene, line_of: LineOf = lambda part, key: None) -> None:
    """Raises an InputError for values that contradict each other. What a film's format forbids is left to `video`."""
    require_keyframe_count(len(scene.keyframes))
    try:
        _check_frame(scene.video)
    except InputError as error:
        raise error.at(line=line_of("video", error.key or "")) from None
    for number in range(len(scene.keyframes)):
        try:
            _check_time(scene, number)
            _check_view(scene, number)
        except InputError as error:
            raise in_keyframe(error, number, line_of(number, error.key or "")) from None
    try:
        _check_length(scene)
    except InputError as error:
        if scene.video.length:
            raise error.at(line=line_of("video", "length"), key="length") from None
        last = len(scene.keyframes) - 1
        raise in_keyframe(error.at(key="time"), last, line_of(last, "time")) from None
    for number, colouring in enumerate(scene.colourings):
        for name in ("relief", "look", "pearls") if colouring.method not in SMOOTH_METHODS else ():
            if getattr(colouring, name) not in (0, "flat", None):
                raise InputError(
                    f"does not work with the method {colouring.method}",
                    "Remove it, or use smooth or distance.",
                    line=line_of(number, "colouring")
                    if scene.keyframes[number].colouring
                    else line_of("colouring", name),
                    key=name,
                )


def has_shape(projection: Projection, size: Size) -> bool:
    """Tells whether a frame of this size can show the projection."""
    return projection == "flat" or size[0] == size[1] * _aspect(projection)


def size_for(projection: Projection, size: Size) -> Size:
    """Returns the largest size within this one that has the projection's shape and even sides."""
    if projection == "flat":
        return size
    height = max(2, min(size[0] // _aspect(projection), size[1]) // 2 * 2)
    return Size(height * _aspect(projection), height)


def _aspect(projection: Projection) -> int:
    """Returns the width of a dome's or a sphere's frame over its height."""
    return DEFAULT_SIZES[projection].width // DEFAULT_SIZES[projection].height


class DigitTally:
    """Counts digits as exact sums spell them out, so that aliases and exponents cannot make a short file huge."""

    def __init__(self) -> None:
        self._digits = 0

    def add(self, value: object) -> None:
        if isinstance(value, tuple):
            for part in value:
                self.add(part)
        elif isinstance(value, Decimal):
            _, digits, exponent = value.as_tuple()
            self._digits += max(len(digits), -int(exponent))
            if self._digits > limits.MOST_DIGITS_IN_ALL:
                raise InputError(
                    f"brings the keyframes past the limit of {limits.MOST_DIGITS_IN_ALL:,} digits in all",
                    "Leave out values that stay the same, or split the film in parts.",
                )


def in_keyframe(error: InputError, number: int, line: int | None) -> InputError:
    """The error with its line, or with the keyframe's number in a scene that has no lines."""
    key = error.key if line else f"keyframes[{number}].{error.key}"
    return InputError(error.problem, error.remedy, line=line, key=key)


def require_keyframe_count(count: int) -> None:
    if not count:
        raise InputError(
            "there are none", "List at least one below keyframes:, such as '- zoom: 1.5'.", key="keyframes"
        )
    if count > limits.MOST_KEYFRAMES:
        raise InputError(
            f"{count:,} are more than the limit of {limits.MOST_KEYFRAMES:,}",
            "Split the film in parts.",
            key="keyframes",
        )


def _check_frame(video: Video) -> None:
    if not has_shape(video.projection, video.size):
        shape = "square" if video.projection == "dome" else "twice as wide as it is high"
        problem = f"a {video.projection}'s frame is {shape}, and {notation.size_text(video.size)} is not"
        raise InputError(problem, f"Use {notation.size_text(size_for(video.projection, video.size))}.", key="size")
    if video.inset and video.projection != "flat":
        problem = f"needs a corner, which a {video.projection} does not have"
        raise InputError(problem, "Do without the map, or make the film flat.", key="inset")


def _check_time(scene: Scene, number: int) -> None:
    time = scene.keyframes[number].time
    if number == 0:
        if time:
            raise InputError("the first keyframe must be at 0", "Write time: 0.", key="time")
        return
    before = scene.keyframes[number - 1]
    if time <= before.departure:
        now, then = (notation.fraction_text(moment / scene.time_scale) for moment in (time, before.departure))
        raise InputError(
            f"{now} s is not after the keyframe before, {'whose hold ends ' if before.hold else ''}at {then} s",
            "Times count from the start of the film and must rise. For the seconds that a move takes, use duration.",
            key="time",
        )


def _check_length(scene: Scene) -> None:
    if not scene.duration:
        if scene.video.length:
            raise InputError("one keyframe is a still, which has no length", "Add a keyframe or a hold, or remove it.")
        return
    frames = round(scene.duration * scene.video.fps)
    film = f"{notation.fraction_text(scene.duration)} s at {notation.fps_text(scene.video.fps)} fps"
    if frames < 1:
        raise InputError(f"{film} is less than one frame", "Make the film longer or the rate higher.")
    if frames > limits.MOST_FRAMES:
        raise InputError(
            f"{film} is {frames:,} frames, more than the limit of {limits.MOST_FRAMES:,}",
            "Make the film shorter or the rate lower.",
        )


def _check_view(scene: Scene, number: int) -> None:
    keyframe = scene.keyframes[number]
    if scene.fractal == "julia" and keyframe.julia is None:
        raise InputError("a Julia set needs its constant", "Add one, such as julia: -0.8 + 0.156i.", key="julia")
    if scene.fractal in ("mandelbrot", "mandelbrot-minus") and keyframe.julia is not None:
        raise InputError("is only for Julia sets", "Add fractal: julia at the top, or remove it.", key="julia")
    if (keyframe.julia is not None) != scene.is_julia:
        remedy = "A film shows either a set or its Julia sets. Give the first keyframe a constant too, or remove this."
        raise InputError("must be in the first keyframe, and then holds for all", remedy, key="julia")
    inherited = number and keyframe.zoom is scene.keyframes[number - 1].zoom
    if isinstance(keyframe.zoom, Extent) and not inherited:
        try:
            notation.checked_zoom(keyframe.zoom_for(scene.video.size) if min(keyframe.zoom) > 0 else Decimal(0))
        except InputError as error:
            raise error.at(key="window") from None
