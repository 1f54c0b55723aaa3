"""A scene once it has been read: frozen, complete, and free of the forms in which it was typed."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from zoomer.common.decimals import Point, context
from zoomer.common.formulas import NO_FOLD, Fold, Formula, Step, formula_of
from zoomer.common.formulas import Fractal as Fractal
from zoomer.common.stretch import NO_STRETCH, Stretch
from zoomer.palette.records import Colour, Palette

if TYPE_CHECKING:
    from zoomer.music import Song

Quality = Literal["draft", "standard", "high"]
Method = Literal["smooth", "distance", "ratio", "bands", "parity", "binary"]
LookName = Literal["flat", "glossy", "silk", "carved", "ink", "neon"]
Motion = Literal["smooth", "linear", "stop", "flow"]
Codec = Literal["h264", "h265", "av1", "vp9", "prores"]
Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
Projection = Literal["flat", "dome", "sphere"]

SMOOTH_METHODS = ("smooth", "distance")  # the others are the textbook's


class Size(NamedTuple):
    width: int
    height: int

    @property
    def paper(self) -> str | None:
        """The name of the paper that has this size, such as A3 or A3-landscape, or None."""
        return next((name for name, size in PAPER_SIZES.items() if size == self), None)

    @property
    def pixels_per_inch(self) -> int | None:
        """The resolution that a picture's file should record. Only the size of a paper has one."""
        return PRINT_RESOLUTION if self.paper else None


PRINT_RESOLUTION = 300  # pixels an inch
_PAPER_MILLIMETRES = {
    "A0": (841, 1189),
    "A1": (594, 841),
    "A2": (420, 594),
    "A3": (297, 420),
    "A4": (210, 297),
    "A5": (148, 210),
    "letter": (215.9, 279.4),
}
PAPER_SIZES = {
    name + ending: Size(*(round(side / 25.4 * PRINT_RESOLUTION) for side in sides[::order]))
    for name, sides in _PAPER_MILLIMETRES.items()
    for ending, order in (("", 1), ("-landscape", -1))
}
# For a scene that gives no size. A dome and a sphere must keep the shape that they have here.
DEFAULT_SIZES: dict[Projection, Size] = {"flat": Size(1280, 720), "dome": Size(1024, 1024), "sphere": Size(2048, 1024)}


class Transparent(Colour):
    """The colour `transparent`. It is black where a format has no alpha, but never equal to black."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transparent)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash("transparent")


TRANSPARENT = Transparent(0.0, 0.0, 0.0)


class ListedStep(NamedTuple):
    """A step in a scene's `fractal`. Unlike a `Step`, it may leave its power to the scene."""

    power: int | None = None
    before: Fold = NO_FOLD
    after: Fold = NO_FOLD


SceneFractal = Fractal | tuple[ListedStep | Step, ...]


def with_power(fractal: SceneFractal, power: int) -> Fractal | tuple[Step, ...]:
    """Gives `power` to the steps that have none. A name stays as it is."""
    if isinstance(fractal, str):
        return fractal
    return tuple(Step(step.power or power, step.before, step.after) for step in fractal)


class Extent(NamedTuple):
    """The sides of a `window`. Which zoom holds them depends on the shape of the frame."""

    width: Decimal
    height: Decimal


@dataclass(frozen=True)
class Video:
    size: Size = field(default=DEFAULT_SIZES["flat"])
    fps: Fraction = Fraction(30)
    quality: Quality = "standard"
    codec: Codec | None = None  # None: the usual one for the output's ending
    bits: Literal[8, 10] = 8
    motion_blur: float = 0.0  # the share of a frame's time for which the shutter is open
    counter: Corner | None = None
    soundtrack: Path | None = None
    length: Fraction | None = None  # the keyframes' times are already scaled to it
    fade: Fraction = Fraction(0)  # seconds, at each end
    font: Path | str | None = None  # a file, or the name of an installed font
    soundtrack_start: Fraction = Fraction(0)  # the time in the song at which the film starts
    beats: Path | None = None  # a file of the song's beats, in place of those that are found
    sync: bool = False  # the keyframes' times are already on beats
    pulse: float = 0.0  # 0 to 1
    projection: Projection = "flat"
    inset: Corner | None = None  # where a small map of the whole set is shown


@dataclass(frozen=True)
class Colouring:
    method: Method = "smooth"
    density: float = 1.0  # multiplies the number of palette cycles
    offset: float = 0.0  # cycles
    inside: Colour = field(default=Colour(0.0, 0.0, 0.0))  # may be TRANSPARENT
    cycle: float | None = None  # iterations a cycle; None: the survey chooses the mapping
    cycling: float = 0.0  # cycles a second
    relief: float = 0.0  # strength of the lighting, 0 to 1; at 0 a look keeps its own
    look: LookName = "flat"
    lamp: float = 135.0  # where the light comes from: degrees anticlockwise from the picture's right
    texture: float = 1.0  # multiplies the strength of the look's texture
    texture_scale: float = 1.0  # multiplies its size
    pearls: bool | None = None  # whether the inside is shaded; None leaves that to the look

    @property
    def is_transparent(self) -> bool:
        """Whether the inside has an alpha of 0."""
        return isinstance(self.inside, Transparent)


ColouringChanges = tuple[tuple[str, Any], ...]  # fields of Colouring with their values, sorted by name


class Synced(NamedTuple):
    """What `video.sync` made of a keyframe, so that it can be undone."""

    time: Fraction
    hold: Fraction  # the last keyframe's lasts until the film ends
    stated_hold: Fraction


class Wording(NamedTuple):
    """The words that a keyframe's time and view came from. They only decide how it is written again."""

    speed: float | None = None  # doublings a second
    duration: Fraction | None = None
    place: str = ""
    next_centre: bool = False
    synced: Synced | None = None

    @property
    def is_free(self) -> bool:
        """Whether the keyframe has no `time` of its own."""
        return bool(self.speed or self.duration)


@dataclass(frozen=True)
class Keyframe:
    """Every value is filled in, also those that the file left to the keyframe before."""

    time: Fraction
    centre: Point
    zoom: Decimal | Extent
    palette: Palette
    iterations: int | None = None  # None is `auto`
    rotation: float = 0.0
    julia: Point | None = None
    motion: Motion = "smooth"
    colouring: ColouringChanges = ()  # to the scene's, by this keyframe and those before it
    hold: Fraction = Fraction(0)
    caption: str = ""
    wording: Wording = field(default=Wording(), compare=False, repr=False)
    stretch: Stretch = NO_STRETCH

    @property
    def departure(self) -> Fraction:
        """When the next leg starts."""
        return self.time + self.hold

    @property
    def speed(self) -> float | None:
        return self.wording.speed

    @property
    def duration(self) -> Fraction | None:
        return self.wording.duration

    @property
    def place(self) -> str:
        return self.wording.place

    def zoom_for(self, size: Size) -> Decimal:
        """The zoom in a frame of this shape."""
        if isinstance(self.zoom, Decimal):
            return self.zoom
        digits = context(30)
        return min(
            digits.divide(digits.divide(4 * pixels, min(size)), side)
            for pixels, side in zip(size, self.zoom, strict=True)
        )


@dataclass(frozen=True)
class Scene:
    keyframes: tuple[Keyframe, ...]
    title: str = ""
    video: Video = Video()
    fractal: SceneFractal = "mandelbrot"
    colouring: Colouring = Colouring()
    flip: bool = False
    time_scale: Fraction = field(default=Fraction(1), compare=False, repr=False)  # what video.length did to times
    power: int = 2
    music: "Song | None" = field(default=None, compare=False)  # in the film's time; only with `sync` or `pulse`
    # Another program's file set `cycle` and `offset` for its own palette, so they would not suit any other.
    is_cycle_imported: bool = field(default=False, compare=False, repr=False)

    @property
    def formula(self) -> Formula:
        """Without the constant of a Julia set, which can change."""
        return formula_of(with_power(self.fractal, self.power), self.power)

    @property
    def is_julia(self) -> bool:
        return self.keyframes[0].julia is not None

    @property
    def duration(self) -> Fraction:
        return self.keyframes[-1].departure

    @property
    def colourings(self) -> list[Colouring]:
        """The one in force at each keyframe."""
        result = [self.colouring]
        for keyframe in self.keyframes:
            result.append(replace(result[-1], **dict(keyframe.colouring)) if keyframe.colouring else result[-1])
        return result[1:]

    @property
    def has_transparency(self) -> bool:
        """Whether the inside is transparent at any keyframe."""
        return any(colouring.is_transparent for colouring in self.colourings)

    @property
    def frame_count(self) -> int:
        """round(duration x fps); a still has one frame."""
        return max(1, round(self.duration * self.video.fps))
