"""What the page offers to choose from. It is the same for every scene."""

import functools
from typing import Any, NamedTuple, get_args

from zoomer.common.formulas import MOST_STEPS, NAMED_STEPS, Power, Step
from zoomer.palette import PALETTE_ENDINGS, Palette, colour_text, matplotlib_names, named_palette, own_palettes
from zoomer.palette.table import cycle_colours
from zoomer.scene import PAPER_SIZES, Fractal, LookName, Method, Motion, Quality, bundled, fold_words, keys, places
from zoomer.scene.notation import NAMED_SIZES, decimal_text
from zoomer.studio import uploads
from zoomer.studio.fonts import FONT_ENDINGS
from zoomer.studio.songs import SONG_ENDINGS
from zoomer.studio.wording import LABELS

FORMATS = ("mp4", "webm", "mov", "mkv", "gif")

_SWATCH_COLOURS = 64


class _Slider(NamedTuple):
    least: float
    most: float
    step: float
    doubling: bool = False  # its positions are logarithms to base 2


# The keys of the colouring that are always in sight, and those that have a slider. Typing can go beyond its ends.
_USUAL = ("density", "offset", "texture", "relief")
_SLIDERS = {
    "density": _Slider(-4, 4, 0.05, doubling=True),
    "offset": _Slider(0, 1, 0.01),
    "texture": _Slider(0, 2, 0.02),
    "relief": _Slider(0, 1, 0.02),
    "texture_scale": _Slider(-2, 2, 0.05, doubling=True),
    "lamp": _Slider(0, 360, 5),
    "cycling": _Slider(-0.5, 0.5, 0.01),
}
_OPTIONS = {"method": get_args(Method), "pearls": ("auto", "true", "false")}


def describe_choices() -> dict[str, Any]:
    return {
        "palettes": [swatch(palette) for palette in sorted(own_palettes(), key=lambda palette: palette.seed is None)],
        "otherPalettes": matplotlib_names(),
        "fractal": get_args(Fractal),
        "power": get_args(Power),
        "namedSteps": {name: folds_of(step) for name, step in NAMED_STEPS.items()},
        "mostSteps": MOST_STEPS,
        "look": get_args(LookName),
        "method": get_args(Method),
        "motion": get_args(Motion),
        "quality": get_args(Quality),
        "size": list(dict.fromkeys(map(keys.VIDEO["size"].kind.write, NAMED_SIZES.values()))),
        "paper": [name for name, size in PAPER_SIZES.items() if size.width < size.height],
        "format": FORMATS,
        "colouring": [_control(name) for name in dict.fromkeys((*_SLIDERS, *keys.COLOURING)) if name != "look"],
        "places": [
            {
                "name": place.name,
                "fractal": place.fractal,
                "zoom": decimal_text(place.zoom),
                "credit": f"{place.about}. {place.credit}.",
            }
            for place in places.catalogue().values()
        ],
        "scenes": bundled.names(),
        "uploads": {
            "palette": PALETTE_ENDINGS,
            "song": SONG_ENDINGS,
            "font": FONT_ENDINGS,
            "mostBytes": uploads.MOST_BYTES,
        },
    }


def describe_other_palettes() -> list[dict[str, Any]]:
    return [swatch(named_palette(name)) for name in matplotlib_names()]


@functools.lru_cache(maxsize=256)
def swatch(palette: Palette) -> dict[str, Any]:
    colours = cycle_colours(palette, _SWATCH_COLOURS)
    return {"name": palette.name, "colours": [colour_text(colour.rounded()) for colour in colours]}


def folds_of(step: Step) -> dict[str, list[str]]:
    return {"before": fold_words(step.before), "after": fold_words(step.after)}


def _control(name: str) -> dict[str, Any]:
    return {
        "name": name,
        "label": LABELS.get(name, name.capitalize()),
        "meaning": keys.COLOURING[name].meaning,
        "rare": name not in _USUAL,
        "slider": _SLIDERS[name]._asdict() if name in _SLIDERS else None,
        "options": _OPTIONS.get(name),
        "colour": name == "inside",
    }
