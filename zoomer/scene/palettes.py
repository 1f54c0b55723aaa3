"""The forms of a `palette` in a scene: a name, a file, colours, stops, or the long form."""

import re
from pathlib import Path

from zoomer.common.errors import InputError
from zoomer.common.messages import quoted
from zoomer.palette import PALETTE_ENDINGS, Blend, Colour, Palette, named_palette, read_palette
from zoomer.scene import kinds, limits
from zoomer.scene.document import Node
from zoomer.scene.kinds import COLOUR
from zoomer.scene.mappings import Schema, entries, mapping_schema
from zoomer.scene.paths import Folder

_Stops = tuple[tuple[Colour, ...], tuple[float, ...] | None]

_POSITION = kinds.real(0, 1)
_BLEND = kinds.choice(Blend)
_DENSITY = kinds.real(1e-6, 1e6)
_FILE = re.compile(rf"(?i)(?:{'|'.join(map(re.escape, PALETTE_ENDINGS))})(?:#|$)|[/\\]")
_LONG_FORM = ("colours", "blend", "density", "file", "entry")


class PaletteReader:
    """Reads the palettes of one scene. Equal ones become one object, and each file is read once."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._files: dict[tuple[Path, str | None], Palette] = {}
        self._listed: dict[tuple[Node, Blend | None, float], Palette] = {}
        self._known: dict[Palette, Palette] = {}

    def read(self, node: Node) -> Palette:
        if node.shape == "text":
            text = node.word()
            if _FILE.search(text):
                return self._from_file(text, None)
            if text.startswith("#") or "," in text:
                raise InputError(f"{quoted(text)} is not a list", "Put colours in brackets: [navy, #ff8800].")
            return named_palette(node.name())
        if node.shape == "list" or not any(key.text[:1].isalpha() for key, _ in node.pairs):
            return self._from_stops(node, None)
        given = {name: value for name, (_, value) in entries(node, _LONG_FORM).items()}
        if given.keys() in ({"file"}, {"file", "entry"}):
            return self._from_file(given["file"].word(), given["entry"].word() if "entry" in given else None)
        if "colours" in given and given.keys() <= {"colours", "blend", "density"}:
            blend = given["blend"].read(_BLEND.read) if "blend" in given else None
            density = given["density"].read(_DENSITY.read) if "density" in given else 1.0
            return self._from_stops(given["colours"], blend, density)
        remedy = "Give colours and perhaps blend and density, or file and perhaps entry."
        raise InputError(f"{' with '.join(given)} is not a palette", remedy)

    def _from_file(self, text: str, entry: str | None) -> Palette:
        source = self._folder.file(text), entry
        if source not in self._files:
            try:
                palette = read_palette(*source)
            except InputError as error:  # the scene's line comes first, then the place in the palette's file
                raise InputError(str(error)) from None
            _require_count(len(palette.colours))
            self._files[source] = self._known.setdefault(palette, palette)
        return self._files[source]

    def _from_stops(self, node: Node, blend: Blend | None, density: float = 1.0) -> Palette:
        if (node, blend, density) not in self._listed:
            palette = Palette(*node.read(_read_stops), blend, density=density)
            self._listed[node, blend, density] = self._known.setdefault(palette, palette)
        return self._listed[node, blend, density]


def _require_count(count: int) -> None:
    if not 1 <= count <= limits.MOST_COLOURS:
        raise InputError(f"has {count:,} colours", f"List 1 to {limits.MOST_COLOURS:,}, as in [navy, #ff8800].")


def _read_stops(node: Node) -> _Stops:
    _require_count(len(node.pairs if node.shape == "mapping" else node.children))
    if node.shape == "list" and all(item.shape == "text" for item in node.children):
        return tuple(item.read(COLOUR.read) for item in node.children), None
    pairs = node.pairs if node.shape == "mapping" else [_pair(item) for item in node.children]
    positions = tuple(position.read(_POSITION.read) for position, _ in pairs)
    for before, after, (position, _) in zip(positions, positions[1:], pairs[1:], strict=False):
        if after < before:
            raise InputError("the stops are out of order", "List them from 0 up to 1.", line=position.line)
    return tuple(colour.read(COLOUR.read) for _, colour in pairs), positions


def _pair(item: Node) -> tuple[Node, Node]:
    if len(item.children) != 2:
        raise InputError(
            "is neither all colours nor all stops",
            "Write a colour as #ff8800 or rgb(255, 136, 0), and a stop as [0.4, #ff8800].",
            line=item.line,
        )
    return item.children[0], item.children[1]


def palette_text(palette: Palette) -> str:
    """The name, or else every colour, so that no file is needed."""
    if palette.name is not None:
        return kinds.yaml_text(palette.name)
    items = [COLOUR.write(colour) for colour in palette.colours]
    if palette.positions is not None:
        items = [f"[{_POSITION.write(at)}, {item}]" for at, item in zip(palette.positions, items, strict=False)]
    colours = f"[{', '.join(items)}]"
    options = f"blend: {palette.blend}, " if palette.blend else ""
    options += f"density: {_DENSITY.write(palette.density)}, " if palette.density != 1 else ""
    return f"{{{options}colours: {colours}}}" if options else colours


def _schema() -> Schema:
    stops = {"type": "object", "propertyNames": {"pattern": "^[0-9.]"}, "additionalProperties": COLOUR.schema}
    pair = {"type": "array", "minItems": 2, "maxItems": 2, "items": COLOUR.schema}
    listed = {"type": "array", "maxItems": limits.MOST_COLOURS, "items": {"anyOf": [COLOUR.schema, stops, pair]}}
    long_forms: tuple[Schema, ...] = (
        {"colours": {"anyOf": [listed, stops]}, "blend": _BLEND.schema, "density": _DENSITY.schema},
        {"file": {"type": "string"}, "entry": {"type": ["string", "number"]}},
    )
    return {"anyOf": [{"type": "string"}, listed, stops, *map(mapping_schema, long_forms)]}


PALETTE = kinds.Kind(lambda node: PaletteReader(Folder(None)).read(node), palette_text, _schema())
