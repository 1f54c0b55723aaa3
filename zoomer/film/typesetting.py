"""Sets a caption: white letters over a soft shade that keeps them readable on any colours."""

import functools
import math
import re
import unicodedata
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from zoomer.common.fonts import Font
from zoomer.film.glyphs import draw_line, ink_heights
from zoomer.film.layers import Layer
from zoomer.film.line_breaking import balanced_lines
from zoomer.film.shaping import Line, Shaper, is_right_to_left
from zoomer.scene.records import Projection, Size

# The letters' size, as a share of the geometric mean of the frame's sides.
_CAPTION_SIZE, _TITLE_SIZE = 1 / 22, 1 / 11
_LEAST_SIZE = 11  # pixels, unless the text then does not fit
_LINE_PITCH, _WIDEST_PITCH = 1.25, 2.0  # ems; tall scripts get more than the first, so that lines do not touch
_BASELINE = 0.33  # ems below the middle of a line
# Shares of the frame.
_WIDEST, _TALLEST = 0.84, 0.45
_FOOT = 0.89  # leaves room for the counter
_SHADE = 0.66  # the darkest; white on a white picture then has a contrast of 7 to 1
_SHADE_REACH = 2.5  # ems from the middle of a line, beyond which the blurred shade is invisible


@functools.lru_cache(maxsize=16)
def set_caption(
    text: str, font: Font, width: int, height: int, is_title: bool, projection: Projection = "flat"
) -> Layer:
    """Sets a caption for a frame of this size. A title is large and in the middle, and any other is at the foot."""
    if projection == "flat":
        return Layer.of(*_flat_caption(text, font, width, height, is_title))
    from zoomer.film.text_plane import TextPlane

    plane = TextPlane(projection, Size(width, height))
    return Layer.of(*plane.warped(*_flat_caption(text, font, *plane.size, is_title)))


def _flat_caption(text: str, font: Font, width: int, height: int, is_title: bool) -> tuple[int, int, NDArray[np.uint8]]:
    """Returns the left and the top of a caption, and its premultiplied pixels."""
    em = max(_LEAST_SIZE, round(math.sqrt(width * height) * (_TITLE_SIZE if is_title else _CAPTION_SIZE)))
    em, lines = _fitting_lines(_clean(text), font, em, _WIDEST * width, _TALLEST * height)
    pitch = _pitch(lines) * em
    top = (height - len(lines) * pitch) / 2 if is_title else _FOOT * height - len(lines) * pitch
    first_row = max(0, math.floor(top - _SHADE_REACH * em))
    band = width, min(height, math.ceil(top + len(lines) * pitch + _SHADE_REACH * em)) - first_row
    letters, shade = Image.new("RGBA", band), Image.new("L", band)
    for number, line in enumerate(lines):
        middle = top + (number + 0.5) * pitch - first_row
        if line.glyphs:
            draw_line(letters, line, (width - line.width * em) / 2, round(middle + _BASELINE * em), em)
            across, down = (max(line.width, 0) / 2 + 0.9) * em, 0.95 * em
            box = width / 2 - across, middle - down, width / 2 + across, middle + down
            ImageDraw.Draw(shade).rounded_rectangle(box, down, round(255 * _SHADE))
    whole = Image.new("RGBA", band)
    whole.putalpha(shade.filter(ImageFilter.GaussianBlur(0.45 * em)))
    whole.alpha_composite(letters)
    del letters, shade  # on a poster, each copy of the band takes up to 400 MB
    bounds = whole.getbbox() or (0, 0, 1, 1)
    whole = whole.crop(bounds).convert("RGBa")
    return bounds[0], first_row + bounds[1], np.asarray(whole)


def missing_characters(text: str, font: Font) -> str:
    """Returns the characters of a text that no font on this machine has."""
    return Shaper(_clean(text), font).missing


def _clean(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub("[\ud800-\udfff]", "\ufffd", text))


def _fitting_lines(text: str, font: Font, em: int, width: float, height: float) -> tuple[int, list[Line]]:
    """Returns the largest size up to `em` at which the text fits, and its lines."""
    shape = functools.cache(Shaper(text, font).shape)
    while True:
        lines = [
            shape(line, is_right_to_left(paragraph))
            for paragraph in text.splitlines()
            for line in balanced_lines(paragraph, lambda piece: shape(piece).width, width / em)
        ]
        if em == 1 or (len(lines) * _pitch(lines) * em <= height and all(line.width * em <= width for line in lines)):
            return em, lines
        em = max(1, math.floor(0.92 * em))


def _pitch(lines: list[Line]) -> float:
    heights = [ink_heights(line) for line in lines]
    needed = (below + above + 0.05 for (_, below), (above, _) in pairwise(heights))
    return min(max([_LINE_PITCH, *needed]), _WIDEST_PITCH)
