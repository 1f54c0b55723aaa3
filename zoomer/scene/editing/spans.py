"""A scene's YAML with the place of each value, so that one can be replaced and the rest left as typed."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from zoomer.scene.document import Node
from zoomer.scene.mappings import OTHER_SPELLINGS
from zoomer.scene.repairs import repaired, unmasked

_LINE_END = re.compile("[\n\x85\u2028\u2029]")  # as YAML counts lines
_ANCHOR = re.compile(r"&[\w-]+\s*")


@dataclass(eq=False)
class Span:
    """A value, from `start` to before `end`."""

    shape: str  # text, alias, list or mapping
    start: int
    end: int
    text: str = ""
    flow: bool = False  # it is in brackets
    children: list["Span"] = field(default_factory=list)  # in a mapping, keys and values take turns
    target: "Span | None" = None  # of an alias

    @property
    def entries(self) -> dict[str, tuple["Span", "Span"]]:
        """The keys and values of a mapping, under the keys' proper names."""
        pairs = list(zip(self.children[::2], self.children[1::2], strict=True))
        names = (re.sub("[ -]", "_", Node("text", 0, (key.target or key).text).name()) for key, _ in pairs)
        return {OTHER_SPELLINGS.get(name, name): pair for name, pair in zip(names, pairs, strict=True)}

    def walk(self) -> Iterator["Span"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Splice(NamedTuple):
    start: int
    end: int
    text: str


class Source:
    """The text of a valid scene. Places count in `text`, which is what the scene's reader gives to YAML."""

    def __init__(self, typed: str) -> None:
        self._typed = typed if typed.endswith("\n") else typed + "\n"
        self.text = repaired(self._typed)
        self.root = self._tree()

    def line_start(self, place: int) -> int:
        return self.text.rfind("\n", 0, place) + 1

    def line_end(self, place: int) -> int:
        return self.text.index("\n", place)

    def indent_of(self, place: int) -> str:
        return " " * (place - self.line_start(place))

    def above_comments(self, place: int, earliest: int = 0) -> int:
        """The start of this line, or of the comments right above it."""
        start = self.line_start(place)
        while start > earliest and self.text[self.line_start(start - 1) : start].lstrip().startswith("#"):
            start = self.line_start(start - 1)
        return start

    def spliced(self, splices: Iterable[Splice]) -> str:
        """The text with these changes, which must not overlap. Lines that stay the same stay as typed."""
        pieces, done = [], 0
        for start, end, text in sorted(splices, key=lambda splice: splice[:2]):
            pieces += [self.text[done:start], text]
            done = end
        old, new, typed = (text.split("\n") for text in (self.text, "".join(pieces) + self.text[done:], self._typed))
        # A blank line is no guide to itself, so the untouched ends are found first.
        head = _common(old, new)
        tail = _common(old[head:][::-1], new[head:][::-1])
        as_typed = {line: original for line, original in zip(old, typed, strict=True) if line}
        middle = [as_typed.get(line) or unmasked(line) for line in new[head : len(new) - tail]]
        return "\n".join(typed[:head] + middle + typed[len(typed) - tail :])

    def without_aliases(self) -> str:
        """The text with each alias spelt out, digit for digit."""
        aliases = (span for span in self.root.walk() if span.target)
        return self.spliced(Splice(span.start, span.end, self._on_one_line(span)) for span in aliases)

    def _on_one_line(self, span: Span) -> str:
        span = span.target or span
        parts = [self._on_one_line(child) for child in span.children]
        if span.shape == "list":
            return f"[{', '.join(parts)}]"
        if span.shape == "mapping":
            return "{" + ", ".join(f"{key}: {value}" for key, value in zip(parts[::2], parts[1::2], strict=True)) + "}"
        text = self.text[span.start : span.end]
        anchor = _ANCHOR.match(text)
        return " ".join(text[anchor.end() if anchor else 0 :].split())

    def _tree(self) -> Span:
        starts = [0, *(end.end() for end in _LINE_END.finditer(self.text))]
        documents = Span("list", 0, 0)
        open_spans = [documents]
        anchors: dict[str | None, Span] = {}
        events: Iterable[Any] = yaml.parse(self.text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        for event in events:
            if not isinstance(event, yaml.NodeEvent | yaml.CollectionEndEvent):
                continue
            marks: tuple[Any, Any] = event.start_mark, event.end_mark
            start, end = (starts[mark.line] + mark.column for mark in marks)
            if isinstance(event, yaml.CollectionEndEvent):
                span = open_spans.pop()
                span.end = end if span.flow else span.children[-1].end
                continue
            if isinstance(event, yaml.AliasEvent):
                span = Span("alias", start, end, target=anchors[event.anchor])
            elif isinstance(event, yaml.ScalarEvent):
                span = Span("text", start, start + len(self.text[start:end].rstrip()), event.value)
            else:
                shape = "mapping" if isinstance(event, yaml.MappingStartEvent) else "list"
                span = Span(shape, start, end, flow=bool(getattr(event, "flow_style", False)))
            open_spans[-1].children.append(span)
            if span.shape != "alias":
                anchors[event.anchor] = span
            if span.shape in ("list", "mapping"):
                open_spans.append(span)
        return next(document for document in documents.children if document.shape == "mapping")


def _common(one: list[str], other: list[str]) -> int:
    """How many first lines are the same."""
    differing = (number for number, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(one), len(other)))
