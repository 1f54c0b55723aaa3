"""The zoom counter in a corner of the frame, and small labels of the same look."""

import functools
import math
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zoomer.colour.light import Frame
from zoomer.film.layers import blend
from zoomer.scene.records import Corner, Projection, Size

if TYPE_CHECKING:
    from PIL import ImageFont

    from zoomer.common.fonts import Font
    from zoomer.film.text_plane import TextPlane

_TIMES = "\N{MULTIPLICATION SIGN}"
_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISE = str.maketrans("0123456789-", _RAISED_DIGITS)
_CHARACTERS = f"0123456789., {_TIMES}{_RAISED_DIGITS}"
_PLAIN_ZOOMS = Decimal("0.1"), Decimal("999999.5")  # beyond them a zoom is written with a power of ten

# The letters' size is that of a caption, a share of the geometric mean of the frame's sides: 13 points when a film
# of 16:9 is shown on an upright phone, 390 points wide. The share of the shorter side keeps it clear of captions.
_SIZE, _LARGEST, _LEAST_PIXELS = 1 / 22, 1 / 14, 9
_MARGIN = 0.7  # ems beside the text
_HEIGHT, _BASELINE = 2.0, 1.38  # ems, of the strip along the frame's edge and from its top


class Stencil(NamedTuple):
    """The mask of a character or a label, with a margin at each side."""

    mask: NDArray[np.uint8]
    advance: int  # pixels


class Counter(NamedTuple):
    """Holds a stencil for every character that a counter shows, so that it needs no font to draw any zoom."""

    stencils: dict[str, Stencil]
    em: int
    plane: "TextPlane | None" = None  # in a dome or a sphere, the screen whose corners it goes by

    def stamp(self, frame: Frame, zoom: Decimal, corner: Corner) -> None:
        """Changes the frame."""
        _stamp(frame, [self.stencils[character] for character in counter_text(zoom)], corner, self.em, self.plane)


def counter_text(zoom: Decimal) -> str:
    """Returns a zoom as the counter shows it: a plain factor up to a million, and then with a raised exponent."""
    if _PLAIN_ZOOMS[0] <= zoom < _PLAIN_ZOOMS[1]:
        return zoom_label(zoom).replace("x", _TIMES)
    digits, _, exponent = zoom_label(zoom).partition("e")
    return f"{digits} {_TIMES} 10{exponent.translate(_RAISE)}"


def zoom_label(zoom: Decimal) -> str:
    """Returns a zoom as a short label, such as 12.5x or 1.0e32."""
    if _PLAIN_ZOOMS[0] <= zoom < _PLAIN_ZOOMS[1]:
        return f"{zoom:.1f}x" if zoom < 100 else f"{zoom:,.0f}x"
    return f"{zoom:.1e}".replace("e+", "e")


def set_counter(font: Path | str | None, width: int, height: int, projection: Projection = "flat") -> Counter:
    """Sets the counter's characters in the font that `video.font` names, for a frame of this size."""
    from zoomer.common.fonts import chosen_font

    plane = None
    if projection != "flat":
        from zoomer.film.text_plane import TextPlane

        plane = TextPlane(projection, Size(width, height))
        width, height = plane.size
    em = round(min(_SIZE * math.sqrt(width * height), _LARGEST * min(width, height)))
    return _counter(chosen_font(font), max(em, _LEAST_PIXELS))._replace(plane=plane)


def stamp(frame: Frame, text: str, corner: Corner, em: int) -> None:
    """Writes a label into a corner of the frame, in zoomer's own font at a size of `em` pixels."""
    from zoomer.common.fonts import bundled_font

    _stamp(frame, [_stencil(text, bundled_font(), em)], corner, em)


@functools.cache
def font_of(pixels: int) -> "ImageFont.FreeTypeFont | ImageFont.ImageFont":
    """Returns Pillow's own font, for the numbers in figures."""
    from PIL import ImageFont

    return ImageFont.load_default(pixels)


@functools.lru_cache(maxsize=8)
def _counter(font: "Font", em: int) -> Counter:
    stencils = {character: _stencil(character, font, em) for character in _CHARACTERS}
    # All digits take the same room, so that the text stands still while they change.
    for digits in ("0123456789", _RAISED_DIGITS[:10]):
        advance = max(stencils[digit].advance for digit in digits)
        for digit in digits:
            spare = advance - stencils[digit].advance
            stencils[digit] = Stencil(np.pad(stencils[digit].mask, [(0, 0), (spare // 2, spare - spare // 2)]), advance)
    return Counter(stencils, em)


def _stencil(text: str, font: "Font", em: int) -> Stencil:
    from PIL import Image

    from zoomer.film.glyphs import draw_line
    from zoomer.film.shaping import Shaper

    # A font's own superscripts are too small to read on a phone.
    line = Shaper(text, font, own_exponents=False).shape(text, features={"tnum": True, "lnum": True})
    advance, margin = max(0, round(line.width * em)), round(_MARGIN * em)
    canvas = Image.new("RGBA", (advance + 2 * margin, round(_HEIGHT * em)))
    draw_line(canvas, line, margin, round(_BASELINE * em), em)
    return Stencil(np.asarray(canvas.getchannel("A")), advance)


def _stamp(frame: Frame, stencils: list[Stencil], corner: Corner, em: int, plane: "TextPlane | None" = None) -> None:
    """Lays white letters over the frame, with a soft shadow that keeps them readable on any colour."""
    from PIL import Image, ImageFilter

    height, width = stencils[0].mask.shape
    letters, left = np.zeros((height, width + sum(stencil.advance for stencil in stencils[1:])), np.uint8), 0
    for mask, advance in stencils:
        place = letters[:, left : left + mask.shape[1]]
        np.maximum(place, mask, out=place)
        left += advance
    blurred = np.asarray(Image.fromarray(letters).filter(ImageFilter.GaussianBlur(em / 8)))
    room = plane.size if plane else Size(frame.shape[1], frame.shape[0])
    height, width = min(height, room.height), min(letters.shape[1], room.width)
    rows = slice(height) if corner.startswith("top") else slice(-height, None)
    columns = slice(-width, None) if corner.endswith("right") else slice(width)
    left, top = range(room.width)[columns].start, range(room.height)[rows].start
    masks = np.dstack([letters[rows, columns], blurred[rows, columns]])
    if plane:
        left, top, masks = plane.warped(left, top, masks)
    ink, shadow = masks[..., :1] / np.float32(255), np.minimum(masks[..., 1:] / np.float32(70), 0.8)
    area = frame[top : top + masks.shape[0], left : left + masks.shape[1]]
    blend(area, ink, 1 - (1 - shadow) * (1 - ink))
