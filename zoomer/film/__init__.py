"""Shots to frames."""

from zoomer.film.captions import caption_advice
from zoomer.film.colourist import needs_curve
from zoomer.film.costs import InlineThreads, Spot, along_film, time_spots
from zoomer.film.counter import font_of, stamp, zoom_label
from zoomer.film.exposure import sampling_for
from zoomer.film.extras import NO_EXTRAS, Extras
from zoomer.film.film import Film, lens_for
from zoomer.film.orbits import grow_orbits
from zoomer.film.overlay import Overlay
from zoomer.film.raw_data import raw_data_of
from zoomer.film.rehearsal import Rehearsal
from zoomer.film.renderer import Renderer, draw_shot

__all__ = [
    "NO_EXTRAS",
    "Extras",
    "Film",
    "InlineThreads",
    "Overlay",
    "Rehearsal",
    "Renderer",
    "Spot",
    "along_film",
    "caption_advice",
    "draw_shot",
    "font_of",
    "grow_orbits",
    "lens_for",
    "needs_curve",
    "raw_data_of",
    "sampling_for",
    "stamp",
    "time_spots",
    "zoom_label",
]
