"""Kalles Fraktaler's .kfr. Its imaginary axis points down, unless `ImagPointsUp` is set."""

import math
import re
from dataclasses import replace
from decimal import Decimal

from zoomer.common.decimals import EXACT, Point, context
from zoomer.common.errors import InputError
from zoomer.common.formulas import formula_of
from zoomer.common.messages import CUT_SHORT
from zoomer.exchange.kalles_formulas import formula_keys, is_hybrid_chosen, read_formula
from zoomer.exchange.location import Location, Settings
from zoomer.exchange.posted import read_posted
from zoomer.palette import DEFAULT_PALETTE, Colour, Palette
from zoomer.palette.kalles import TABLE_SIZE, field_colours, field_palette, read_fields
from zoomer.scene.notation import decimal_text, real_text
from zoomer.scene.records import Colouring, Size

_CUBIC_TRICORN = formula_of("tricorn", 3)
_STRETCHED = 4  # the ColorMethod that fits the table to each picture's counts
_BY_DISTANCE = 5, 7, 8  # itself, its logarithm and its root
_MAPPINGS = {
    1: "square root",
    2: "cube root",
    3: "logarithm",
    _STRETCHED: "stretching it over each picture",
    **dict.fromkeys((5, 6, 7, 8), "distance"),
    9: "double logarithm",
    10: "arctangent",
    11: "fourth root",
}
_EXTRAS = {
    "MultiColor": "The colouring by waves (MultiColor)",
    "TextureEnabled": "The texture",
    "ExponentialMap": "The exponential map",
}
_NEUTRAL_RATIO = 360
_OWN_KEYS = ("IterDiv", "SmoothMethod", "ColorMethod", "Colors", "FractalType")  # which nobody types into a post
_OTHER_FIELD = re.compile(r"(?im)^(?!(?:re|im|zoom|iterations)[ \t]*:)[a-z]\w*[ \t]*:.*(?:\n[0-9,]+$)*")


def is_kfr(text: str) -> bool:
    return all(re.search(rf"(?im)^{key}[ \t]*:", text) for key in ("Re", "Im", "Zoom"))


def read_kfr(text: str) -> Location:
    settings = Settings(read_fields(text))
    formula = read_formula(settings)
    _require_whole(settings, text)
    from_program = any(key in settings for key in _OWN_KEYS)
    if from_program or not formula.is_quadratic:  # its `real` and `imag` are no centre, and a shader may say anything
        text = _OTHER_FIELD.sub(lambda field: "#" + "\n" * field[0].count("\n"), text)
    location = _view(text, settings)
    location.formula = formula
    location.flip = not settings.switch("ImagPointsUp")
    location.size = settings.size("ImageWidth", "ImageHeight", Size(640, 360))
    if "RotateAngle" in settings:
        location.rotation = settings.real("RotateAngle") * (1 if location.flip else -1)
    elif "Rotate" in settings:
        location.rotation = -math.degrees(settings.real("Rotate"))  # up to version 2.14
    if location.iterations is None and from_program:
        location.warnings.append("There is no Iterations line, so zoomer chooses the limit. Is the file whole?")
    angle = settings.real("StretchAngle") * (1 if location.flip else -1)
    location.stretch = settings.stretch("StretchAmount", settings.real("StretchAmount"), angle)
    if abs(settings.real("Ratio", str(_NEUTRAL_RATIO)) - _NEUTRAL_RATIO) > 1:
        location.drop("The skew of version 2.14 (Ratio)")
    for key, extra in _EXTRAS.items():
        if settings.switch(key):
            location.drop(extra)
    if settings.switch("UseOpenGL") and settings.text("GLSL"):
        location.drop("The colouring shader")
    _take_colours(settings, location)
    _take_look(settings, location)
    return _turned(location, -1) if formula == _CUBIC_TRICORN and not is_hybrid_chosen(settings) else location


def kfr_text(location: Location) -> str:
    location = _turned(location, 1) if location.formula == _CUBIC_TRICORN else location
    colouring, stretch = location.colouring, location.stretch
    palette = location.palette or DEFAULT_PALETTE
    density = colouring.density * palette.density
    relief = colouring.relief or 0.5 * (colouring.look != "flat")
    fields = {
        "Re": format(location.centre.re, "f"),
        "Im": format(location.centre.im, "f"),
        "Zoom": decimal_text(location.zoom).upper(),
        "Iterations": location.iterations,
        "IterDiv": real_text(colouring.cycle / density / TABLE_SIZE) if colouring.cycle else 1,
        "SmoothMethod": 0,
        "ColorMethod": 0 if colouring.cycle else _STRETCHED,
        "ColorOffset": round(colouring.offset * TABLE_SIZE) % TABLE_SIZE,
        "Colors": _colours_text(_key_colours(palette)),
        "InteriorColor": _colours_text((colouring.inside,)),
        "Smooth": 1,
        "MultiColor": 0,
        **formula_keys(location.formula),
        "Slopes": int(relief > 0),
        "SlopePower": 50,
        "SlopeRatio": round(100 * relief),
        "RotateAngle": real_text(location.rotation if location.flip else -location.rotation),
        "StretchAngle": real_text(0.0 + (stretch.angle if location.flip else -stretch.angle)),
        "StretchAmount": real_text(math.log2(stretch.ratio) / 2),
        "ImagPointsUp": int(not location.flip),
        "ImageWidth": location.size.width,
        "ImageHeight": location.size.height,
    }
    return "".join(f"{key}: {value}\r\n" for key, value in fields.items())


def _view(text: str, settings: Settings) -> Location:
    """These lines are the ones that people pass round, so they are read as any posted place is."""
    place = read_posted(text)
    if place and place.zoom is not None:
        return place.located()
    key = next((key for key in ("Re", "Im") if not re.match(r"[-+]?\.?[0-9]", settings.text(key))), "Zoom")
    raise settings.placed(key, InputError("has no number", CUT_SHORT))


def _turned(location: Location, way: int) -> Location:
    """Its cubic Mandelbar, -conj(z^3) + c, is the cubic tricorn after an eighth of a turn about 0."""
    digits = context(
        max(len(part.as_tuple().digits) for part in location.centre) + max(location.zoom.adjusted(), 0) + 20
    )
    re, im = location.centre
    sums = (digits.fma(-way, im, re), digits.fma(way, re, im))
    last_place = Decimal((0, (1,), -max(location.zoom.adjusted(), 0) - 20))
    centre = Point(*(EXACT.quantize(digits.divide(part, digits.sqrt(2)), last_place).normalize(EXACT) for part in sums))
    stretch = location.stretch
    stretch = stretch._replace(angle=(stretch.angle + 45 * way) % 180) if stretch.ratio != 1 else stretch
    return replace(location, centre=centre, rotation=location.rotation + 45 * way, stretch=stretch)


def _require_whole(settings: Settings, text: str) -> None:
    for key in ("Re", "Im", "Zoom"):
        if key not in settings:
            raise InputError(f"has no `{key}:` line", "The file is cut short, or holds no Kalles Fraktaler location.")
    # The format has no end mark, and a last line may lack its line end. But the program itself, known by
    # SmoothMethod, always goes on to the formula, without which a Burning Ship would pass for a Mandelbrot set.
    last_line = text.rpartition("\n")[2].strip()
    ends_in_hybrid = is_hybrid_chosen(settings) and last_line.lower().startswith("hybridformula")
    if not last_line or ("FractalType" in settings and not ends_in_hybrid):
        return
    begun_key = any(key.startswith(last_line.removesuffix(":")) for key in ("Iterations", *_OWN_KEYS))
    if "SmoothMethod" in settings or begun_key:
        raise InputError("ends in the middle of a line", CUT_SHORT, line=text.count("\n") + 1)


def _take_colours(settings: Settings, location: Location) -> None:
    if not settings.text("Colors"):
        return
    palette = field_palette(settings.fields["colors"])
    inside = (
        field_colours(settings.fields["interiorcolor"])[0] if settings.text("InteriorColor") else Colouring().inside
    )
    method, cycle = settings.whole("ColorMethod"), TABLE_SIZE * settings.real("IterDiv", "1")
    if method or cycle <= 0:
        location.spread_colours(palette, inside, _MAPPINGS.get(method, "the file's own method"))
    else:
        location.palette = palette
        location.colouring = Colouring(cycle=cycle, offset=settings.real("ColorOffset") / TABLE_SIZE % 1, inside=inside)


def _take_look(settings: Settings, location: Location) -> None:
    """The nearest one: pure distance methods draw the filaments as lines, and slopes light the palette."""
    relief = min(max(settings.real("SlopeRatio", "50") / 100, 0.0), 1.0) if settings.switch("Slopes") else 0.0
    if settings.whole("ColorMethod") in _BY_DISTANCE:
        location.colouring = replace(location.colouring, look="ink")
    elif relief:
        location.colouring = replace(location.colouring, look="glossy", relief=relief, pearls=False)


def _key_colours(palette: Palette) -> tuple[Colour, ...]:
    if palette.blend == "cosine" and palette.positions is None and len(palette.colours) <= TABLE_SIZE:
        return palette.colours
    from zoomer.palette.table import cycle_colours

    return cycle_colours(palette, TABLE_SIZE)


def _colours_text(colours: tuple[Colour, ...]) -> str:
    return "".join(f"{level}," for colour in colours for level in reversed(colour.to_bytes()))
