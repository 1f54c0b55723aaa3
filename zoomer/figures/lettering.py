"""Mathematical labels in Pillow's own font, which has no minus sign, no times sign and no superscripts."""

import math
import re

from PIL import Image, ImageDraw

from zoomer.film import font_of

TIMES = "\N{MULTIPLICATION SIGN}"

_SUPERSCRIPT_SIZE, _SUPERSCRIPT_RISE = 0.75, 0.4  # of the letters' size
_CAPITAL_HEIGHT = 0.72


def lettering(text: str, size: int) -> Image.Image:
    """A mask of one line, with the digits midway up. Each `-` is a minus sign, and all after `^` is raised."""
    plain, _, raised = text.partition("^")
    baseline = round(size * (1 + _CAPITAL_HEIGHT / 2))
    mask = Image.new("L", (size * (len(text) + 1), 2 * size))
    end = _write(mask, plain, 0, baseline, size)
    end = _write(mask, raised, end, baseline - round(_SUPERSCRIPT_RISE * size), round(_SUPERSCRIPT_SIZE * size))
    return mask.crop((0, 0, math.ceil(end), mask.height))


def _write(mask: Image.Image, text: str, left: float, baseline: int, size: int) -> float:
    """Returns where the text ends."""
    draw, font = ImageDraw.Draw(mask), font_of(size)
    for piece in re.split(f"([-{TIMES}])", text):
        if piece == "-":
            top = baseline - round(0.38 * size)
            bottom = top + max(1, round(size / 15)) - 1
            draw.rectangle((round(left + 0.05 * size), top, round(left + 0.5 * size), bottom), 255)
            left += round(0.64 * size)
        elif piece == TIMES:
            for start, end in ((0.15, 0.55), (0.55, 0.15)):
                ends = left + 0.15 * size, baseline - start * size, left + 0.55 * size, baseline - end * size
                draw.line(ends, 255, max(1, round(size / 15)))
            left += round(0.7 * size)
        else:
            draw.text((left, baseline), piece, 255, font, anchor="ls")
            left += font.getlength(piece)
    return left
