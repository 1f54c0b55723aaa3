"""The kinds of value in a scene. Each says how it is read, written and described to an editor."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, TypeVar, get_args

from zoomer.common.decimals import EXACT, Point
from zoomer.common.errors import InputError
from zoomer.common.messages import quoted, suggestion
from zoomer.common.stretch import Stretch
from zoomer.palette import Colour, colour_text, parse_colour
from zoomer.scene import limits, notation, places
from zoomer.scene.document import Node
from zoomer.scene.mappings import Schema, entries, mapping_schema
from zoomer.scene.records import PAPER_SIZES, TRANSPARENT, Corner, Extent

T = TypeVar("T")

NEXT, SOUNDTRACK = "next", "soundtrack"
NUMBER: Schema = {"type": ["number", "string"]}  # to most YAML tools, 1e10 is a string
_YES_NO = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}


@dataclass(frozen=True)
class Kind(Generic[T]):
    read: Callable[[Node], T]
    write: Callable[[T], str]
    schema: Schema


def _nearest_choice(word: str, options: Collection[str]) -> str:
    """Returns the remedy for an unknown choice. One whose words are all in it comes first.

    "Celtic Mandelbrot" holds two, and means the variant: the one that is listed later. But a slip of the finger in
    perpendicular-mandelbrot does not mean mandelbrot.
    """
    parts = set(re.findall(r"\w+", word))
    within = [option for option in options if set(option.split("-")) <= parts]
    if difflib.get_close_matches(word, [option for option in options if option not in within], cutoff=0.9):
        within = []
    everything = f"Choose from {', '.join(options)}."
    return f"Did you mean {within[-1]!r}? {everything}" if within else suggestion(word, options).strip() or everything


def single(parse: Callable[[str], T], write: Callable[[T], str], schema: Schema) -> Kind[T]:
    return Kind(lambda node: parse(node.word()), write, schema)


def real(least: float, most: float) -> Kind[float]:
    schema = NUMBER | {"minimum": least, "maximum": most}
    return single(lambda text: notation.parse_real(text, least, most), notation.real_text, schema)


def hinted(kind: Kind[T], hint: str) -> Kind[T]:
    """The kind, with a sentence before each remedy that says what its values mean."""

    def read(node: Node) -> T:
        try:
            return kind.read(node)
        except InputError as error:
            raise InputError(error.problem, f"{hint} {error.remedy}", line=error.line) from None

    return Kind(read, kind.write, kind.schema)


def or_word(kind: Kind[Any], word: str) -> Kind[Any]:
    """A value, or a word that stands for one found elsewhere in the scene."""
    return Kind(
        lambda node: word if node.shape == "text" and node.name() == word else kind.read(node),
        lambda value: word if value == word else kind.write(value),
        kind.schema | {"examples": [word]},
    )


def or_auto(kind: Kind[T]) -> Kind[T | None]:
    return Kind(
        lambda node: None if node.name() == "auto" else kind.read(node),
        lambda value: "auto" if value is None else kind.write(value),
        kind.schema | {"examples": ["auto"]},
    )


def choice(literal: Any, synonyms: Mapping[str, Any] | None = None) -> Kind[Any]:
    """One of the values of a Literal type, or of a tuple."""
    options = {str(option): option for option in get_args(literal) or literal}
    meanings = options | dict(synonyms or {})

    def read(node: Node) -> Any:
        word = re.sub(r"[\s_\u2010-\u2014\u2212]+", "-", node.name()).replace(".", "")
        if word not in meanings:
            raise InputError(f"{quoted(node.text)} is not known", _nearest_choice(word, options))
        return meanings[word]

    return Kind(read, str, {"enum": list(options.values())})


def yaml_text(text: str) -> str:
    """Text as a YAML value: plain where that is safe for any reader, else in quotes."""
    plain = re.fullmatch(r"[^\W\d_][\w ./()'!?+-]*", text) and text == _as_typed(text.strip())
    if plain and text.lower() not in (*_YES_NO, "null"):
        return text
    escaped = (c if c.isprintable() and c not in '"\\' else _escape(c) for c in text)
    return f'"{"".join(escaped)}"'


def _escape(character: str) -> str:
    code = ord(character)
    if 0xD800 <= code <= 0xDFFF:  # a byte of a file name that is not Unicode
        return "\ufffd"
    short = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}
    return short.get(character) or (f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}")


def _decimal(node: Node) -> Decimal:
    return notation.parse_decimal(node.word())


def _decimals(node: Node, names: tuple[str, ...]) -> list[Decimal]:
    """The numbers of [a, b] or of {name: a, name: b}."""
    parts = node.children
    if node.shape == "mapping":
        given = entries(node, names)
        parts = [given[name][1] for name in names if name in given]
    if len(parts) != len(names):
        remedy = f"Write [{', '.join(names)}]."
        if len(parts) > len(names):
            remedy += f" Is there a decimal comma? {notation.DECIMAL_COMMA}"
        raise InputError(f"needs {len(names)} numbers", remedy)
    return [part.read(_decimal) for part in parts]


def _row(names: tuple[str, ...]) -> list[Schema]:
    return [
        {"type": "array", "items": NUMBER, "minItems": len(names), "maxItems": len(names)},
        mapping_schema(dict.fromkeys(names, NUMBER)) | {"required": list(names)},
    ]


def point(most: Decimal) -> Kind[Point]:
    def read(node: Node) -> Point:
        value = notation.parse_point(node.word()) if node.shape == "text" else Point(*_decimals(node, Point._fields))
        return notation.checked_point(value, most)

    return Kind(read, notation.point_text, {"anyOf": [NUMBER, *_row(Point._fields)]})


_EDGES = ("re_min", "re_max", "im_min", "im_max")
_HALF = Decimal("0.5")


def _read_window(node: Node) -> tuple[Point, Extent]:
    left, right, bottom, top = _decimals(node, _EDGES)
    if left >= right or bottom >= top:
        raise InputError("a minimum is not below its maximum", f"Write [{', '.join(_EDGES)}].")
    middle = (EXACT.multiply(EXACT.add(low, high), _HALF) for low, high in ((left, right), (bottom, top)))
    centre = notation.checked_point(Point(*middle), limits.MOST_CENTRE)
    return centre, Extent(EXACT.subtract(right, left), EXACT.subtract(top, bottom))


def _write_window(window: tuple[Point, Extent]) -> str:
    edges = (EXACT.fma(side, half, middle) for middle, side in zip(*window, strict=True) for half in (-_HALF, _HALF))
    return f"[{', '.join(map(notation.decimal_text, edges))}]"


def _read_stretch(node: Node) -> Stretch:
    remedy = "Write {ratio: 2.5, angle: 30}; a ratio of 1 is none."
    given = entries(node, Stretch._fields) if node.shape == "mapping" else {}
    if "ratio" not in given:
        raise InputError("needs a ratio", remedy)
    return Stretch(
        given["ratio"][1].read(_RATIO.read), given["angle"][1].read(DEGREES.read) if "angle" in given else 0.0
    )


def _write_stretch(stretch: Stretch) -> str:
    return f"{{ratio: {notation.real_text(stretch.ratio)}, angle: {notation.real_text(stretch.angle)}}}"


def _read_title(node: Node) -> str:
    if node.shape != "text":
        raise InputError(f"needs text, not a {node.shape}", "Put it in quotes.")
    if len(node.text) > limits.MOST_TITLE:
        raise InputError(f"is longer than the limit of {limits.MOST_TITLE:,} characters", "Shorten it.")
    return node.text if node.in_quotes else _as_typed(node.text)


def _as_typed(text: str) -> str:
    """Without the split accents and no-break spaces that come from pasting."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _read_switch(node: Node) -> bool:
    if node.name() not in _YES_NO:
        raise InputError(f"{quoted(node.text)} is neither true nor false", "Write one of these.")
    return _YES_NO[node.name()]


def _parse_degrees(text: str) -> float:
    bare = re.sub(r"(?i)(\u00b0|\u00ba|deg|degrees?)$", "", text)
    return notation.parse_real(bare, -limits.MOST_ROTATION, limits.MOST_ROTATION)


def _parse_moment(text: str) -> Fraction:
    """In version 1, an apostrophe in a keyframe's time only groups digits."""
    return notation.parse_time(re.sub("['\u2019]", "", text))


def _parse_span(text: str) -> Fraction:
    if seconds := notation.parse_time(text):
        return seconds
    raise InputError("is 0", "Give a time above 0, or remove it.")


def _parse_version(text: str) -> int:
    version = notation.parse_whole(text)
    if version > limits.VERSION:
        raise InputError(
            f"this scene is of version {version}, and this zoomer reads version {limits.VERSION}", "Update zoomer."
        )
    return version


def _corner(usual: Corner) -> Kind[Corner | None]:
    """A corner of the frame, or true for the usual one, or false for none."""
    named = choice(Corner, {word: usual if shown else None for word, shown in _YES_NO.items()})
    return Kind(named.read, str, {"enum": [*get_args(Corner), True, False]})


def _read_inside(node: Node) -> Colour:
    word = node.name()
    if word == "transparent":
        return TRANSPARENT
    try:
        return parse_colour(node.word())
    except InputError as error:
        if word in ("none", "clear", "alpha") or suggestion(word, ["transparent"]):
            raise InputError(error.problem, "Did you mean 'transparent'?") from None
        raise


def inside_text(colour: Colour) -> str:
    """Writes the colour of the inside as #rrggbb, or as the word transparent."""
    return "transparent" if colour == TRANSPARENT else colour_text(colour)


VERSION = single(_parse_version, str, {"enum": [limits.VERSION]})
TITLE = Kind(_read_title, yaml_text, {"type": ["string", "number", "boolean", "null"]})
CAPTION = Kind(lambda node: "" if node.is_empty and not node.in_quotes else _read_title(node), yaml_text, TITLE.schema)
SWITCH = Kind(_read_switch, lambda value: "true" if value else "false", {"type": "boolean"})
COUNTER = _corner("bottom-right")
INSET = _corner("top-right")
SIZE = single(
    notation.parse_size,
    notation.size_text,
    {"type": "string", "examples": ["1280x720", *notation.NAMED_SIZES, *PAPER_SIZES]},
)
FPS = single(notation.parse_fps, notation.fps_text, NUMBER | {"exclusiveMinimum": 0})
TIME = single(notation.parse_time, notation.fraction_text, NUMBER | {"minimum": 0})
MOMENT = single(_parse_moment, notation.fraction_text, TIME.schema)
SPAN = single(_parse_span, notation.fraction_text, NUMBER | {"exclusiveMinimum": 0})
PLACE = single(lambda text: places.named(text).name, yaml_text, {"type": "string"})
ZOOM = single(notation.parse_zoom, notation.decimal_text, NUMBER | {"exclusiveMinimum": 0})
WHOLE = single(notation.parse_whole, lambda value: str(Decimal(value)), {"type": ["integer", "string"], "minimum": 1})
DEGREES = single(_parse_degrees, notation.real_text, NUMBER)
_RATIO = real(1 / limits.MOST_STRETCH, limits.MOST_STRETCH)
STRETCH = Kind(
    _read_stretch, _write_stretch, mapping_schema({"ratio": _RATIO.schema, "angle": NUMBER}) | {"required": ["ratio"]}
)
PATH = single(str, yaml_text, {"type": "string"})
WINDOW = Kind(_read_window, _write_window, {"anyOf": _row(_EDGES)})
# To other YAML tools, an unquoted #ff8800 is a comment, and so null.
COLOUR = single(parse_colour, lambda colour: yaml_text(colour_text(colour)), {"type": ["string", "number", "null"]})
INSIDE = Kind(
    _read_inside, lambda colour: yaml_text(inside_text(colour)), COLOUR.schema | {"examples": ["transparent"]}
)
