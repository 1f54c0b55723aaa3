"""Pieces of messages about what a user wrote."""

import difflib
import re
from collections.abc import Iterable

CUT_SHORT = "The file seems to be cut short or damaged; save or fetch it again."

# Names, and the everyday words that people try for them.
_OTHER_WORDS = {
    "fps": "framerate frame_rate rate",
    "size": "resolution width height",
    "soundtrack": "music song audio",
    "rotation": "angle",
    "zoom": "magnification depth",
    "place": "location position spot",
    "sync": "beat_sync snap",
    "hold": "pause wait",
    "caption": "text label subtitle",
    "projection": "fisheye equirectangular panorama",
    "dome": "fisheye fulldome planetarium domemaster",
    "sphere": "360 equirectangular vr spherical",
    "inset": "map minimap",
    "tricorn": "mandelbar",
    "ember": "fire flame",
}


def quoted(text: str) -> str:
    """Foreign text, cut short and with its control characters made harmless."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def suggestion(wanted: str, names: Iterable[str]) -> str:
    """A question that offers the nearest name, with a space after it; nothing if none is near."""
    by_lower_case = {name.lower(): name for name in names}
    typed = wanted[:80].lower()
    nearest = [name for name in by_lower_case if typed in _other_words(name)]
    # A name that is merely alike, as rotation is to duration, would mislead.
    nearest += difflib.get_close_matches(typed, by_lower_case, n=1, cutoff=0.8)
    nearest += [name for name in by_lower_case if _is_slip(typed, name)]
    nearest += [name for name in by_lower_case if any(_is_misspelt(typed, word) for word in _other_words(name))]
    # Failing that, a name that begins with one of its words: max_iter, zoom_level.
    words = re.findall("[a-z]{4,}", typed)
    nearest += [name for name in by_lower_case if any(map(name.startswith, words))]
    return f"Did you mean {quoted(by_lower_case[nearest[0]])}? " if nearest else ""


def _other_words(name: str) -> list[str]:
    return _OTHER_WORDS.get(name, "").split()


def _is_slip(typed: str, name: str) -> bool:
    """One wrong letter, or two that have changed places."""
    if len(typed) != len(name) or len(name) < 3:
        return False
    wrong = [pair for pair in zip(typed, name, strict=True) if pair[0] != pair[1]]
    return len(wrong) == 1 or (len(wrong) == 2 and wrong[0] == wrong[1][::-1])


def _is_misspelt(typed: str, word: str) -> bool:
    """Tells whether it is a word with two letters swapped, or one missing or added. A wrong one makes other words."""
    is_swap = _is_slip(typed, word) and sorted(typed) == sorted(word)
    return is_swap or bool(difflib.get_close_matches(typed, [word], cutoff=0.88))


def size_text(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
