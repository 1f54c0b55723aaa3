"""A picture with Re and Im axes round it, as in a textbook."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from zoomer.colour import Frame
from zoomer.common.decimals import EXACT, Point
from zoomer.common.errors import InputError
from zoomer.figures.lettering import lettering
from zoomer.figures.ticks import OUTWARDS, Edge, Step, Tick, find_ticks, needs_offsets, parts_along, round_steps
from zoomer.plan import View
from zoomer.scene import Scene, Size

_INK = 20  # of 255, on white paper
MOST_STEPS = 9  # along the shorter side
_MARGINS = 14  # ems across and down, which the longest labels and the caption of a deep, turned view stay within
_LAST_DIGITS = 8  # of a centre that is too long to show in full
_BAND = 256  # rows of a page that are made at a time, which spares a poster much memory
_FINENESS = 4  # a slanted tick is drawn so many times larger, and then reduced


class _Mark(NamedTuple):
    """A mask for the ink, and where it goes, in pixels from the picture's top left corner."""

    mask: Image.Image
    left: int
    top: int

    @property
    def right(self) -> int:
        return self.left + self.mask.width

    @property
    def bottom(self) -> int:
        return self.top + self.mask.height


def with_axes(picture: Frame, view: View, flip: bool, paper: Size | None = None) -> Frame:
    """The picture, unchanged, in a margin with ticks where round values of Re and Im meet its edges.

    In a turned picture the ticks slant, and all four edges have labels: equal labels lie on one line.
    With `paper`, all is centred on a page of that size.
    """
    size = Size(picture.shape[1], picture.shape[0])
    em = letter_size(size)
    line = line_width(em)
    step, ticks = _roomy_ticks(view, size, flip, em)
    ticks = [tick for tick in ticks if is_slanted(view) or tick.edge in ("bottom", "left")]
    marks = [mark for tick in ticks for mark in (_stroke(tick, em, line), _label(tick, em))]
    offsets = needs_offsets(view.centre, step)
    marks += _titles(view, size, offsets, marks, em)
    if offsets:
        marks += _caption(view.centre, step, size, max(mark.bottom for mark in marks), em)

    left, top, right, bottom = _bounds(marks, size)
    left, top, right, bottom = left - em // 2, min(top, -em) - em // 2, max(right, size.width + em), bottom
    width, height = right + em // 2 - left, bottom + em // 4 - top
    page = Image.new("L", paper or (width, height))
    left, top = left - (page.width - width) // 2, top - (page.height - height) // 2
    for mark in marks:
        page.paste(255, (mark.left - left, mark.top - top), mark.mask)
    return on_paper(page, picture, -left, -top, line)


def require_flat(scene: Scene) -> None:
    """Refuses a projection in which Re and Im do not run along straight lines."""
    if (projection := scene.video.projection) != "flat":
        problem = f"cannot be drawn round a {projection}, in which lines of Re and Im are curved"
        raise InputError(problem, "Leave out --axes, or `video.projection`.", key="--axes")


def size_within(paper: Size) -> Size:
    """Returns the size of a picture that fits on this paper together with its axes."""
    return Size(*(side - _MARGINS * letter_size(paper) for side in paper))


def letter_size(size: Size) -> int:
    """Returns the em in pixels, which is the measure of all else."""
    return max(12, round(math.sqrt(size.width * size.height) / 48))


def line_width(em: int) -> int:
    return max(1, round(em / 16))


def is_slanted(view: View) -> bool:
    return view.rotation % 90 != 0 or view.stretch.skew.imag != 0


def on_paper(ink: Image.Image, picture: Frame, left: int, top: int, line: int) -> Frame:
    """Returns an opaque page with the ink's mask on it, and the picture at a place within a border."""
    height, width, channels = picture.shape
    ink.paste(255, (left - line, top - line, left + width + line, top + height + line))
    white = np.iinfo(picture.dtype).max
    shades = np.full((256, channels), white, picture.dtype)
    shades[:, :3] = np.rint(np.linspace(255, _INK, 256))[:, None] * (white // 255)
    page = np.empty((ink.height, ink.width, channels), picture.dtype)
    for row in range(0, ink.height, _BAND):
        band = np.asarray(ink.crop((0, row, ink.width, min(row + _BAND, ink.height))))
        page[row : row + _BAND] = shades.take(band, axis=0)
    page[top : top + height, left : left + width] = picture
    return page


def _roomy_ticks(view: View, size: Size, flip: bool, em: int) -> tuple[Step, list[Tick]]:
    """The finest ticks whose labels keep clear of each other."""
    steps = round_steps(view, size, max(2.5 * em, min(size) / MOST_STEPS))
    while True:
        step = next(steps)
        ticks = find_ticks(view, size, flip, step)
        rows = ([_label(tick, em) for tick in ticks if tick.edge == edge] for edge in ("bottom", "top"))
        neighbours = (pair for row in rows for pair in pairwise(sorted(row, key=lambda mark: mark.left)))
        if all(one.right + em <= other.left for one, other in neighbours):
            return step, ticks


def tip_of(tick: Tick, em: int) -> complex:
    """Slanted or not, every tick ends equally far from its edge."""
    return tick.place + tick.direction * 0.5 * em / (tick.direction / OUTWARDS[tick.edge]).real


def _stroke(tick: Tick, em: int, line: int) -> _Mark:
    corner = complex(round(tick.place.real - line / 2) - em, round(tick.place.imag - line / 2) - em)
    # The stroke's sides fall between pixels, so that an upright one is sharp.
    root = complex(em + line / 2, em + line / 2)
    ends = root - tick.direction * line, root + tip_of(tick, em) - tick.place
    side = 0.5j * tick.direction * (line - 1 / _FINENESS)
    outline = ends[0] - side, ends[0] + side, ends[1] + side, ends[1] - side
    mask = Image.new("L", (_FINENESS * 2 * (em + line),) * 2)
    ImageDraw.Draw(mask).polygon([(int(_FINENESS * p.real), int(_FINENESS * p.imag)) for p in outline], 255)
    return _Mark(mask.reduce(_FINENESS), int(corner.real), int(corner.imag))


def _label(tick: Tick, em: int) -> _Mark:
    gap = 0.3 * em if tick.edge in ("left", "right") else -0.25 * em  # lettering has room above and below
    return _beyond(lettering(tick.label, em), tip_of(tick, em) + gap * OUTWARDS[tick.edge], tick.edge)


def _beyond(mask: Image.Image, place: complex, edge: Edge) -> _Mark:
    """Puts a mask next to a place, on the side that faces the way this edge does."""
    outwards = OUTWARDS[edge]
    left = place.real + (outwards.real - 1) * mask.width / 2
    return _Mark(mask, round(left), round(place.imag + (outwards.imag - 1) * mask.height / 2))


def _bounds(marks: list[_Mark], size: Size) -> tuple[int, int, int, int]:
    boxes = [(0, 0, *size), *((mark.left, mark.top, mark.right, mark.bottom) for mark in marks)]
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _titles(view: View, size: Size, offsets: bool, marks: list[_Mark], em: int) -> list[_Mark]:
    left, _, _, bottom = _bounds(marks, size)
    across, upright = (lettering(f"{part} offset" if offsets else part, round(1.1 * em)) for part in parts_along(view))
    return [
        _beyond(across, complex(size.width / 2, max(bottom - em / 2, 0)), "bottom"),
        _beyond(upright.transpose(Image.Transpose.ROTATE_90), complex(left, size.height / 2), "left"),
    ]


def _caption(centre: Point, step: Step, size: Size, top: int, em: int) -> Iterator[_Mark]:
    letters = max(12, round(0.85 * em))
    room = max(48, int(size.width / (0.6 * letters)) - 14)  # characters; a digit is about 0.6 of its size wide
    lines = [
        f"Offsets from the centre, in units of 10^{step.exponent}",
        *(f"{name}(centre) = {_digits(part, step, room)}" for name, part in zip(("Re", "Im"), centre, strict=True)),
    ]
    for number, text in enumerate(lines):
        yield _Mark(lettering(text, letters), 0, top + round(1.35 * letters * number))


def _digits(part: Decimal, step: Step, room: int) -> str:
    """A coordinate to a small fraction of a pixel. If that is too long, digits are left out of its middle."""
    text = f"{EXACT.plus(EXACT.quantize(part, Decimal((0, (1,), step.exponent - 4)))).normalize(EXACT):f}"
    if len(text) <= room:
        return text
    ending = f"…{text[-_LAST_DIGITS:]} ({len(text.partition('.')[2]):,} places)"
    return text[: room - len(ending)] + ending
