"""Pictures about a film: previews, contact sheets, axes and orbits, and how a notebook shows them."""

from zoomer.figures.axes import with_axes
from zoomer.figures.film_axes import with_film_axes
from zoomer.figures.inline import MEDIA_TYPES, Inline, inline_file, inline_picture
from zoomer.figures.orbit import orbit_picture
from zoomer.figures.picture import picture_of
from zoomer.figures.sheet import contact_sheet, sheet_of_looks, sheet_of_variants

__all__ = [
    "MEDIA_TYPES",
    "Inline",
    "contact_sheet",
    "inline_file",
    "inline_picture",
    "orbit_picture",
    "picture_of",
    "sheet_of_looks",
    "sheet_of_variants",
    "with_axes",
    "with_film_axes",
]
