"""Tells the formats of locations apart by their text, and names those that zoomer does not read."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from zoomer.common.errors import InputError
from zoomer.common.messages import CUT_SHORT, quoted
from zoomer.exchange.fractint import is_par, read_par
from zoomer.exchange.fraktaler import is_f3, read_f3
from zoomer.exchange.kalles import is_kfr, read_kfr
from zoomer.exchange.location import Location, PastedView
from zoomer.exchange.posted import has_labels, read_posted
from zoomer.exchange.posted_text import unwrapped
from zoomer.exchange.rust_fractal import is_rust_fractal, read_rust_fractal
from zoomer.exchange.ultra_fractal import is_upr, read_upr
from zoomer.exchange.xaos import is_xpf, read_xpf
from zoomer.scene.doubts import missing_digits

WHAT_OPENS = (
    "zoomer opens its own scenes, pictures and films, files from Kalles Fraktaler (.kfr), Fraktaler 3 and "
    "rust-fractal (.toml), Fractint (.par), Ultra Fractal (.upr), XaoS (.xpf, .xaf) and Fractalshades (.png), "
    "and any text that gives Re, Im and Zoom."
)


class _Format(NamedTuple):
    endings: tuple[str, ...]
    fits: Callable[[str], bool]
    read: Callable[[str, str | None, Path | None], Location]  # the text, an entry's name, and the file's folder


def _single(read: Callable[[str], Location]) -> Callable[[str, str | None, Path | None], Location]:
    def read_only_place(text: str, entry: str | None, _: Path | None) -> Location:
        refuse_entry(entry)
        return read(text)

    return read_only_place


_FORMATS = (
    _Format((".kfr", ".kfp"), is_kfr, _single(read_kfr)),
    _Format((".toml",), is_f3, _single(read_f3)),
    _Format((".toml",), is_rust_fractal, _single(read_rust_fractal)),
    _Format((".xpf", ".xaf"), is_xpf, _single(read_xpf)),
    _Format((".upr", ".ufr"), is_upr, lambda text, entry, _: read_upr(text, entry)),
    _Format((".par",), is_par, read_par),
)
LOCATION_ENDINGS = tuple(dict.fromkeys(ending for known in _FORMATS for ending in known.endings))

# Programs whose files are not read: their endings, and a sign in the text.
_OTHERS = {
    "Imagina": (".imt .im .imp", r"(?m)^Location:\s+Size: *[-0-9]|^[ \t]*+Re: *-?0x"),
    "Mandel Machine": (".mmf", r"(?m)^position\.re *="),
    "Fractal eXtreme": (".fx .fxz", None),
    "Gnofract 4D": (".fct", r"\Agnofract4d parameter"),
    "MDZ": (".mdz", r"(?m)^mdz fileformat"),
    "Mandelbulber": (".fract", r"\A# Mandelbulber"),
    "Mandelbulb 3D": (".m3p .m3i", r"\AMandelbulb3Dv"),
    "Fractal Zoomer": (".fzs .frz", None),
    "Apophysis": (".flame", r"<flame\s"),
    "ChaosPro": (".cpf", None),
}
# Files that hold no location that zoomer reads: what they are, and what to use in their place.
_WITHOUT_LOCATION = {
    ".ufm .ucl .uxf .ulb": ("a file of Ultra Fractal's formulas, and holds no location", "Save a .upr file there."),
    ".frm": ("a file of Fractint's formulas, and holds no location", "Save a .par file there."),
    ".kfs .kfb": ("a file of Kalles Fraktaler's settings or counts, and holds no location", "Save a .kfr file there."),
    ".webp .gif .npz": ("in a format in which zoomer keeps no scene", "Use the scene file, or a PNG or MP4 of it."),
}


def read_location(text: str, file: Path | None = None, entry: str | None = None) -> Location | None:
    """The location in a text of any format that is read, or None. `file` is where the text comes from."""
    text, ending = unwrapped(text), file.suffix.lower() if file else ""
    folder = file.parent if file else None
    if known := _format_of(text, ending):
        location = known.read(text, entry, folder)
    elif "\0" not in text and (place := read_posted(text)):
        refuse_entry(entry)
        location = place.located()
    elif usual := next((known for known in _FORMATS if ending in known.endings), None):
        try:
            location = usual.read(text, entry, folder)  # which knows best what is wrong with it
        except InputError as error:
            if error.line:
                raise
            raise InputError(error.problem, f"{error.remedy} {WHAT_OPENS}") from None  # others use this ending, too
    elif "\0" not in text and has_labels(text):
        raise InputError("has only half of a centre", "Give both Re and Im. Is the text cut short?")
    else:
        return None
    if ending in LOCATION_ENDINGS:
        _doubt_last_line(text.rpartition("\n")[2], location)
    location.warnings += filter(None, [missing_digits(location.centre, location.zoom)])
    return location


def read_place(text: str) -> PastedView | None:
    """The place in a pasted text, read as a file with that text would be. None if it names no centre."""
    text = unwrapped(text)
    if not _format_of(text, "") and (place := read_posted(text)):
        remark = place.zoom and missing_digits(place.centre, place.zoom)
        return place._replace(warnings=(*place.warnings, remark)) if remark else place
    if not (found := read_location(text)):
        return None
    view = found.centre, found.zoom, found.iterations, found.rotation or None, found.julia
    return PastedView(*view, tuple(found.warnings), found.stretch, found.formula)


def refuse_entry(entry: str | None) -> None:
    if entry is not None:
        raise InputError(f"has no entry named {quoted(entry)}", "Only .par and .upr files hold entries.")


def _format_of(text: str, ending: str) -> _Format | None:
    by_ending = sorted(_FORMATS, key=lambda known: ending not in known.endings)
    if known := next((known for known in by_ending if known.fits(text)), None):
        return known
    for endings, (what, remedy) in _WITHOUT_LOCATION.items():
        if ending in endings.split():
            raise InputError(f"is {what}", remedy)
    for program, (endings, sign) in _OTHERS.items():
        if ending in endings.split() or (sign and re.search(sign, text)):
            raise InputError(f"is a file from {program}, which zoomer cannot open", WHAT_OPENS)
    return None


def _doubt_last_line(line: str, location: Location) -> None:
    """A program ends its last line. Without that, the file was typed by hand or is cut short."""
    if re.fullmatch(r"(?i)(bailout\.iterations *=|iterations *:) *\d+", line):
        location.warnings.append("The file ends in the iteration limit, without a line end. Has it lost digits?")
    places = -int(location.centre.re.as_tuple().exponent)
    # An exponent that has lost a digit is ten times too small for the centre.
    if re.match(r"(?i)zoom *:", line) and places > max(30, 10 * location.zoom.adjusted()):
        raise InputError("ends in a zoom that is far too small for its centre", CUT_SHORT)
