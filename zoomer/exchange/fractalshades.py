"""The view in a PNG from Fractalshades, which has a text chunk for each setting. Its imaginary axis points up."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

from zoomer.common.decimals import EXACT
from zoomer.common.errors import InputError
from zoomer.common.formulas import Formula, Fractal, formula_of
from zoomer.common.messages import CUT_SHORT, quoted
from zoomer.exchange.location import ZOOM_DIGITS, Location, Settings, film_size
from zoomer.palette.kalles import Field
from zoomer.scene.notation import checked_zoom, parse_decimal, parse_real, parse_whole
from zoomer.scene.records import Size, Video

_MODELS = ("mandelbrot", "mandelbrot_n", "burning_ship")  # each also with the prefix `perturbation_`
_FLAVOURS: dict[str, Fractal] = {
    "burning ship": "burning-ship",
    "celtic": "celtic",
    "buffalo": "buffalo",
    "perpendicular burning ship": "perpendicular-ship",
}
_PREFIX = re.compile(r".*@|calc-param_")  # the name of the calculation that a setting belongs to
_MOST_SHAPE = 1000  # width over height


def is_fractalshades(chunks: Mapping[str, str]) -> bool:
    return {"x", "y", "dx"} <= chunks.keys()


def read_fractalshades(chunks: Mapping[str, str], picture: Size) -> Location:
    """Reads a picture's text chunks, by keyword. `picture` is its size, for want of a stated one."""
    fields = {_PREFIX.sub("", key).lower(): Field(key, text.strip(), 0) for key, text in chunks.items()}
    settings = Settings(fields)
    projection = settings.text("projection", "cartesian")
    if "cartesian" not in projection.lower():
        name = re.sub(r"^<[\w.]*\.| object at .*", "", projection)
        raise settings.other_plane("projection", f"is remapped by the projection {quoted(name)}")
    shape = picture.width / picture.height
    if "xy_ratio" in settings:
        shape = settings.read("xy_ratio", lambda text: parse_real(text, 1 / _MOST_SHAPE, _MOST_SHAPE))
    width = settings.read("nx", parse_whole) if "nx" in settings else min(Video().size) * max(shape, 1)
    size = film_size(width, width / shape)
    location = Location(
        centre=settings.centre("x", "y"),
        zoom=settings.read("dx", lambda text: _zoom(parse_decimal(text), size)),
        iterations=settings.read("max_iter", parse_whole) if "max_iter" in settings else None,
        size=size,
        formula=_formula(settings),
    )
    angle = settings.real("theta_deg")
    if settings.switch("has_skew"):  # a matrix, which is applied after the rotation
        first, second = (complex(*(settings.real(f"skew_{row}{column}") for row in "01")) for column in "01")
        cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        location.distort(cosine * first + sine * second, cosine * second - sine * first)
    else:
        location.rotation = angle
    # These subtract Im c. The perpendicular ship's fold has the other sign as well, so its picture is zoomer's.
    if location.formula.is_folded and location.formula != formula_of("perpendicular-ship"):
        location.mirror()
    return location


def _zoom(width: Decimal, size: Size) -> Decimal:
    if width <= 0:
        raise InputError("the view has no size", CUT_SHORT)
    return checked_zoom(ZOOM_DIGITS.divide(4 * size.width, EXACT.multiply(width, size.height)))


def _formula(settings: Settings) -> Formula:
    key = "calc_class" if "calc_class" in settings else "fractal_type"
    model = settings.text(key, "mandelbrot").lower().removeprefix("perturbation_")
    if model not in _MODELS:
        raise settings.other_fractal(key, f"the fractal {quoted(settings.text(key))}")
    if model != "burning_ship":
        return settings.with_power("exponent", "mandelbrot", settings.real("exponent", "2"))
    flavour = settings.text("flavor", "burning ship").rpartition(".")[2]
    if flavour.lower() not in _FLAVOURS:
        raise settings.other_fractal("flavor", f"the formula {quoted(flavour)}")
    return settings.with_power("flavor", _FLAVOURS[flavour.lower()], 2)
