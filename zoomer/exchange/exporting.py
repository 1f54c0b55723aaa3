"""A keyframe as another program's location."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from zoomer.common.decimals import EXACT, ORIGIN, context
from zoomer.common.errors import InputError
from zoomer.common.files import require_writable, write_bytes
from zoomer.exchange.fraktaler import f3_text
from zoomer.exchange.kalles import kfr_text
from zoomer.exchange.kalles_formulas import formula_keys
from zoomer.exchange.location import ZOOM_DIGITS, Location
from zoomer.scene.records import Keyframe, Scene

_WRITERS: dict[str, Callable[[Location], str]] = {".kfr": kfr_text, ".toml": f3_text}
_SPARE_DIGITS = context(ZOOM_DIGITS.prec + 10)  # so that reading the file rounds back to the same zoom


def require_exportable(scene: Scene, keyframe_index: int, path: Path) -> Keyframe:
    """Refuses now what `export_location` would refuse, and else gives the keyframe."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            "has no ending that can be exported",
            "Use .kfr for Kalles Fraktaler or .f3.toml for Fraktaler 3.",
            file=path,
        )
    if scene.is_julia:
        raise InputError("a Julia set cannot be exported", "Kalles Fraktaler and Fraktaler 3 do not draw Julia sets.")
    if path.suffix.lower() == ".kfr":
        try:
            formula_keys(scene.formula)
        except InputError as error:
            raise error.at(file=path) from None
    count = len(scene.keyframes)
    if not -count <= keyframe_index < count:
        raise InputError(f"there is no keyframe {keyframe_index}", f"Choose one from 0 to {count - 1}.")
    require_writable(path)
    return scene.keyframes[keyframe_index]


def export_location(scene: Scene, keyframe_index: int, path: str | PathLike[str], limit: int) -> None:
    """Writes a keyframe as .kfr or .f3.toml, by the path's ending, with `limit` as its iteration limit."""
    file = Path(path)
    keyframe = require_exportable(scene, keyframe_index, file)
    size = scene.video.size
    zoom = keyframe.zoom_for(size)
    if size.width < size.height:  # their zoom measures the height
        zoom = _SPARE_DIGITS.divide(EXACT.multiply(zoom, size.width), size.height)
    mirrored = scene.fractal == "mandelbrot-minus"  # z^2 - c is the Mandelbrot set after half a turn about 0
    location = Location(
        centre=ORIGIN.minus(keyframe.centre) if mirrored else keyframe.centre,
        zoom=zoom,
        iterations=limit,
        rotation=keyframe.rotation + 180 * mirrored,
        flip=scene.flip,
        size=size,
        palette=keyframe.palette,
        colouring=scene.colourings[keyframe_index],
        formula=replace(scene.formula, mirrored=False),
        stretch=keyframe.stretch,
    )
    write_bytes(file, _WRITERS[file.suffix.lower()](location).encode("ascii"))
