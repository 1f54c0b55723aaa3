"""Puts zoomer's messages, which are written for a terminal and a text editor, into the words of the page."""

import re

# The page's labels for the keys that it has a control for.
LABELS = {
    "caption": "Caption",
    "centre": "Centre",
    "cycle": "Iterations per cycle",
    "cycling": "Colour drift",
    "density": "Density",
    "fade": "Fade",
    "font": "Font",
    "fps": "Frames/s",
    "hold": "Hold",
    "inset": "Map of the whole set",
    "iterations": "Iterations",
    "length": "Length",
    "max_size": "Size limit",
    "motion": "Motion",
    "pulse": "Pulse",
    "quality": "Quality",
    "size": "Size",
    "soundtrack": "Song",
    "soundtrack_start": "Start",
    "speed": "Speed",
    "sync": "On the beat",
    "texture_scale": "Texture scale",
    "time": "Time",
}

# Remedies that take another form in the page. Any other is handled by the general rules in `_reworded`.
_REMEDIES = (
    (r"`zoomer find minibrot` gives", "the search for a Minibrot gives"),
    (r"`zoomer palettes` lists the names", "The palettes are under Colour"),
    (r"`zoomer places` lists (?:them|the names)", "Open lists the places"),
    (r"give it `centre: next`", "go to where it should look, and choose Use this view"),
    (r"Use `iterations: (\d+)` there", r"Set Iterations to \1 there"),
    (r"Use it in a keyframe, as `palette: [^`]*`", "Load it in the palette's editor, under Colour"),
    (r"Add --fps (\d+)", r"Set Frames/s to \1"),
    (r"(?<=[Cc]hoose )another path with -o\b", "another name with Save as"),
    (r"With `sync: true` below `video:`", "With On the beat switched on"),
    (r"`length: soundtrack` fits the film", "Fit to the song makes them end together"),
    (r"To fit the film, give its keyframes .* in place of their `time`", "Choose Fit to the song"),
    (r"Add one below video:, as in soundtrack: song.mp3", "Add a song under Film"),
    (r"or `speed: ([0-9.]+)`", r"or set its Speed to \1"),
    (r"or name its file, such as fonts/Mine.ttf", "or drop its file on the page"),
    (r"and the film `sync: true`, so that", "and switch on On the beat, so that"),
    (r"Try another seed or", "Try again, or from"),
    (r"(?<![\w-])--max-size\b", "Size limit"),
    (r"(?<![\w-])--(fps|size|quality|length)\b", r"`\1`"),
)
_QUOTATION = re.compile(r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)""")  # as `quoted` makes them
_HOLE = re.compile("\0([0-9]+)\0")
_TERMINAL = re.compile(r"`zoomer\b|(?<!\S)`?(?:--[a-z]|-o\b)")
_CLAUSE_START = re.compile(r"(?=[,;] (?:or|and|as|but) |; )")
_LEADING_KEY = re.compile(r"^(?:video\.|colouring\.|keyframes\[\d+\]\.)?(\w+): ")
_CODE = re.compile(r"`(?:video\.)?([^`]*)`")


def in_page_words(message: str) -> str:
    """Returns the message without backticks, commands and flags. What it quotes from the user stays as it is."""
    quotations: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        quotations.append(match[0])
        return f"\0{len(quotations) - 1}\0"

    text = _reworded(_QUOTATION.sub(set_aside, message.replace("\0", "")))
    return _HOLE.sub(lambda match: quotations[int(match[1])], text)


def _reworded(text: str) -> str:
    for pattern, replacement in _REMEDIES:
        text = re.sub(pattern, replacement, text)
    first, *others = re.split(r"(?<=[.?]) (?=\D)", text)
    # The first sentence says what is wrong, so it stays even if it names a command.
    sentences = [_without_commands(first) or first, *filter(None, map(_without_commands, others))]
    text = _LEADING_KEY.sub(
        lambda match: f"{LABELS[match[1]]}: " if match[1] in LABELS else match[0], " ".join(sentences)
    )
    return _CODE.sub(lambda match: _as_control(match[1]), text)


def _without_commands(sentence: str) -> str:
    """Leaves out the alternatives that need a terminal. Returns nothing if the sentence starts with one."""
    clauses = _CLAUSE_START.split(sentence)
    kept = [clause for clause in clauses if not _TERMINAL.search(clause)]
    if kept == clauses:
        return sentence
    return "".join(kept).rstrip(".") + "." if clauses[0] in kept else ""


def _as_control(code: str) -> str:
    """Returns a key's label with its value, or else the text in quotation marks."""
    key, _, value = code.partition(": ")
    if key in LABELS:
        return LABELS[key] if value in ("", "true") else f"{LABELS[key]} {value}"
    return code if code == "auto" else f"“{code}”"
