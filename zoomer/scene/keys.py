"""Every key of a scene, described once for the reader, the writer, the checks and the JSON Schema.

A key has the name of its field in `records`, which also holds its default.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from zoomer.common.errors import InputError
from zoomer.common.formulas import home_of
from zoomer.palette import DEFAULT_PALETTE, named_palette
from zoomer.scene import kinds, limits
from zoomer.scene.document import Node
from zoomer.scene.mappings import Schema, entries, mapping_schema
from zoomer.scene.palettes import PALETTE
from zoomer.scene.records import (
    Codec,
    Colouring,
    ColouringChanges,
    Keyframe,
    LookName,
    Method,
    Motion,
    Projection,
    Quality,
    SceneFractal,
    Wording,
    with_power,
)
from zoomer.scene.steps import FRACTAL, POWER


class Key(NamedTuple):
    kind: kinds.Kind[Any]
    meaning: str


Table = dict[str, Key]

_SHARE = kinds.real(0, 1)
_CYCLES = kinds.real(-1e6, 1e6)
_LAMP = "Where the light comes from, in degrees: 0 is the right, 90 the top."
_SPEEDS = "It says how many times a second the zoom doubles or halves: 0.5 is slow, and 3 is fast."

TOP: Table = {
    "version": Key(kinds.VERSION, "The version of the scene format."),
    "title": Key(kinds.TITLE, "The film's name."),
    "fractal": Key(
        FRACTAL, "The formula, or a list of steps that take turns. mandelbrot is z^2 + c, and julia its Julia sets."
    ),
    "power": Key(POWER, "The power of z in the formula, and in each step that gives none."),
    "flip": Key(kinds.SWITCH, "Mirrors the finished frame from top to bottom."),
}
VIDEO: Table = {
    "size": Key(kinds.SIZE, "Width and height in pixels, or a name such as 1080p, A3 or A3-landscape."),
    "fps": Key(kinds.FPS, "Frames a second: 30, 29.97 or 30000/1001."),
    "quality": Key(kinds.choice(Quality), "How finely the picture is sampled and encoded."),
    "codec": Key(kinds.choice(Codec, {"hevc": "h265"}), "By default, the usual one for the output's ending."),
    "bits": Key(kinds.choice(Literal[8, 10]), "Bits for each colour channel."),
    "motion_blur": Key(_SHARE, "Blurs motion: 0 is none, and 1 blurs over the whole time between two frames."),
    "counter": Key(kinds.COUNTER, "The corner that shows the zoom; true is bottom-right."),
    "soundtrack": Key(kinds.PATH, "A sound file, relative to the scene."),
    "soundtrack_start": Key(kinds.TIME, "The time in the song at which the film starts."),
    "beats": Key(kinds.PATH, "A file with the time of a beat on each line, in place of the beats that are found."),
    "sync": Key(
        kinds.SWITCH, "Keyframes without a time arrive on beats, and length leaves times and holds as they are."
    ),
    "pulse": Key(_SHARE, "How strongly speed and colours follow the music between keyframes."),
    "length": Key(
        kinds.or_word(kinds.hinted(kinds.SPAN, "It is a time, or the word soundtrack."), kinds.SOUNDTRACK),
        "A time, or soundtrack: all times are scaled to this length.",
    ),
    "fade": Key(kinds.TIME, "Seconds of fade at the start and at the end, of the picture and the sound."),
    "font": Key(kinds.PATH, "A font's file or installed name, for captions and the counter."),
    "projection": Key(
        kinds.choice(Projection),
        "flat is for a screen, dome is a square fisheye for a planetarium, and sphere is 2:1, for 360-degree video.",
    ),
    "inset": Key(kinds.INSET, "The corner that shows a small map of the whole set; true is top-right."),
}
COLOURING: Table = {
    "method": Key(kinds.choice(Method), "How a point's escape becomes a colour."),
    "density": Key(kinds.real(1e-6, 1e6), "How closely the colours repeat: 2 runs through the palette twice as often."),
    "offset": Key(_CYCLES, "Shifts the colours: 0.5 is half of the way through the palette."),
    "inside": Key(kinds.INSIDE, "The colour of points that do not escape, or transparent."),
    "cycle": Key(
        kinds.or_auto(kinds.real(1e-3, limits.MOST_ITERATIONS)),
        "The number of iterations after which the colours repeat; auto fits it to the film.",
    ),
    "cycling": Key(_CYCLES, "Makes the colours flow: at 0.1 they run through the palette once in ten seconds."),
    "relief": Key(_SHARE, "The strength of the lighting, with the methods smooth and distance."),
    "look": Key(kinds.choice(LookName), "A finished style, which the other keys adjust."),
    "lamp": Key(kinds.hinted(kinds.DEGREES, _LAMP), _LAMP),
    "texture": Key(kinds.real(0, 2), "Multiplies the strength of the look's texture."),
    "texture_scale": Key(kinds.real(0.25, 4), "Multiplies the size of the look's texture."),
    "pearls": Key(kinds.or_auto(kinds.SWITCH), "Shades the inside as pearls; auto leaves it to the look."),
}


def properties(table: Table) -> Schema:
    return {name: {"description": key.meaning, **key.kind.schema} for name, key in table.items()}


def _read_changes(node: Node) -> ColouringChanges:
    changes = {}
    for name, (line, value) in entries(node, COLOURING).items():
        try:
            changes[name] = value.read(COLOURING[name].kind.read)
        except InputError as error:
            raise error.at(line=line, key=name) from None
    return tuple(sorted(changes.items()))


def _write_changes(changes: ColouringChanges) -> str:
    return "{" + ", ".join(f"{name}: {COLOURING[name].kind.write(value)}" for name, value in changes) + "}"


_CHANGES = kinds.Kind(_read_changes, _write_changes, mapping_schema(properties(COLOURING)))

KEYFRAME: Table = {
    "time": Key(kinds.MOMENT, "Seconds from the start: 40, 40s or 0:40. The first is 0."),
    "duration": Key(kinds.SPAN, "The seconds that the move to this keyframe takes, in place of time."),
    "speed": Key(
        kinds.hinted(kinds.real(limits.LEAST_SPEED, limits.MOST_SPEED), _SPEEDS),
        "How many times a second the zoom doubles or halves on the way to this keyframe, in place of time.",
    ),
    "place": Key(kinds.PLACE, "A name that `zoomer places` lists, for centre and zoom."),
    "centre": Key(
        kinds.or_word(kinds.point(limits.MOST_CENTRE), kinds.NEXT),
        "The middle of the picture: a + bi, [re, im] or {re: , im: }; next is that of the next keyframe with one.",
    ),
    "zoom": Key(kinds.ZOOM, "The magnification. The frame's shorter side spans 4 / zoom."),
    "window": Key(kinds.WINDOW, "[re_min, re_max, im_min, im_max], in place of centre and zoom."),
    "iterations": Key(kinds.or_auto(kinds.WHOLE), "The iteration limit. Left out, it is auto."),
    "rotation": Key(kinds.DEGREES, "The camera's angle in degrees. From 0 to 720 is two whole turns."),
    "stretch": Key(kinds.STRETCH, "{ratio: , angle: } undoes the skew of a deep place."),
    "julia": Key(kinds.point(limits.MOST_JULIA), "The constant of a Julia set."),
    "motion": Key(
        kinds.choice(Motion),
        "smooth passes through, flow also keeps its speed in a turn, stop comes to rest, linear leaves steadily.",
    ),
    "palette": Key(PALETTE, "A name, a file, or a list of colours or of positioned stops."),
    "colouring": Key(_CHANGES, "Changes the scene's colouring from here on. It blends in on the way to this keyframe."),
    "hold": Key(kinds.TIME, "The seconds for which the camera rests here."),
    "caption": Key(kinds.CAPTION, "Text that fades in here, and stays long enough to be read."),
}
SECTIONS = {"video": VIDEO, "colouring": COLOURING}

# What zoomer gives the scenes that it writes itself. A scene that says nothing is flat.
FINISHED_COLOURING = Colouring(look="silk")
FINISHED_PALETTE = named_palette("auto")


def whole_set(fractal: SceneFractal, power: int = 2, is_julia: bool = False) -> Keyframe:
    """What a first keyframe is where it says nothing."""
    return Keyframe(Fraction(0), *home_of(with_power(fractal, power), power, is_julia), DEFAULT_PALETTE)


def inherited(before: Keyframe) -> Keyframe:
    """What a later keyframe is where it says nothing."""
    return replace(before, iterations=None, hold=Fraction(0), caption="", wording=Wording())
