"""Pictures and films that a notebook shows, by the methods that Jupyter looks for."""

import base64
import html
import io
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from PIL import Image

from zoomer.common.errors import InputError
from zoomer.common.files import reason
from zoomer.video import browser_trouble

_LARGEST_EMBEDDED = 50_000_000  # bytes; a larger film would make the notebook too heavy to save
MEDIA_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".webp": "image/webp",
    ".gif": "image/gif",
    ".mp4": "video/mp4",
    ".m4v": "video/mp4",
    ".mov": "video/mp4",
    ".webm": "video/webm",
    ".mkv": "video/webm",
}


@dataclass(frozen=True)
class Inline:
    """Shown if it is the last thing in a cell, or is given to `display`."""

    what: str
    png: bytes | None = field(default=None, repr=False)
    markup: str | None = field(default=None, repr=False)

    def _repr_png_(self) -> bytes | None:
        return self.png

    def _repr_html_(self) -> str | None:
        return self.markup


def inline_picture(picture: Any, box: tuple[int, int] | None = None) -> Inline:
    """Returns an array as a picture, which is shrunk if it does not fit into `box`."""
    if picture.dtype != "uint8" or picture.ndim != 3 or picture.shape[2] not in (3, 4) or not picture.size:
        problem = f"an array of {picture.dtype} with the shape {picture.shape} is no picture"
        raise InputError(problem, "Give height x width x 3 or 4 bytes, as render_frame returns them.")
    png, image = io.BytesIO(), Image.fromarray(picture)
    image.thumbnail(box or image.size, Image.Resampling.LANCZOS)
    image.save(png, "png", compress_level=3)
    return Inline(f"a picture of {image.width}x{image.height}", png=png.getvalue())


def inline_file(path: Path, box: tuple[int, int] | None = None) -> Inline:
    """Returns a file as part of the notebook, so that it plays wherever that is opened; a very large one as a link.

    It is shown no larger than `box`. Below a film that browsers cannot play, a sentence says so.
    """
    kind = MEDIA_TYPES[path.suffix.lower()]
    try:
        data = path.read_bytes() if path.stat().st_size <= _LARGEST_EMBEDDED else None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({reason(error)})", "Check the path.", file=path) from None
    if data is None:
        source = html.escape(quote(Path(os.path.relpath(path)).as_posix()))
    elif kind == "image/png" and not box:
        return Inline(path.name, png=data)
    else:
        source = f"data:{kind};base64,{base64.b64encode(data).decode()}"
    style = f"max-width: min(100%, {box[0]}px); max-height: {box[1]}px" if box else "max-width: 100%"
    if not kind.startswith("video"):
        return Inline(path.name, markup=f'<img src="{source}" style="{style}">')
    trouble = browser_trouble(path)
    player = f'<video controls src="{source}" style="{style}"></video>'
    if trouble:
        return Inline(f"{path.name}: {trouble}", markup=f"{player}<p>{html.escape(trouble)}</p>")
    return Inline(path.name, markup=player)
