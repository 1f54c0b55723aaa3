"""Numbers from text as people type and paste them, and back, without losing a digit.

The errors raised here name no place: the caller adds the file and line, or the flag.
"""

import decimal
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

from zoomer.common.decimals import EXACT, ROUGH, Point, context
from zoomer.common.errors import InputError
from zoomer.common.messages import quoted
from zoomer.scene import limits
from zoomer.scene.records import PAPER_SIZES, Size

NAMED_SIZES = {
    "360p": Size(640, 360),
    "480p": Size(854, 480),
    "720p": Size(1280, 720),
    "1080p": Size(1920, 1080),
    "1440p": Size(2560, 1440),
    "2160p": Size(3840, 2160),
    "4k": Size(3840, 2160),
    "8k": Size(7680, 4320),
}
_PAPERS = {name.lower(): size for name, size in PAPER_SIZES.items()}
_PAPER = re.compile(r"(?:us-?)?(a[0-9]|letter)[-,]?(portrait|landscape)?")
_BROADCAST_RATES = {
    Fraction(rounded): Fraction(frames, 1001)
    for rounded, frames in (("23.976", 24000), ("29.97", 30000), ("59.94", 60000))
}
DECIMAL_COMMA = "Write decimals with a point, as in 1.5, and thousands without a comma."
_POINT_FORMS = "Write it as -0.75 + 0.1i or [-0.75, 0.1]."

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00d7\u00b7\u22c5", "*")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\u00ad\ufeff_'\u2019\u2018\u201c\u201d\u201e\\", "")
)
_SUPERSCRIPT = re.compile("[\u2070\u00b9\u00b2\u00b3\u2074-\u207b]+")
# Possessive repeats keep a failing match linear in the number of digits.
_DIGITS = r"(?:[0-9]++(?:\.[0-9]*+)?+|\.[0-9]++)"
_PLAIN = rf"{_DIGITS}(?:e[+-]?[0-9]++)?"
_NUMBER = re.compile(rf"([+-]?)(?:({_PLAIN})|(?:({_PLAIN})[*x])?({_DIGITS})\^\(?([+-]?{_DIGITS})\)?)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})++")
_TERM_START = re.compile(r"(?<=[0-9.ij)])(?=[+-])")
_LONE_GAP = re.compile(r"(?<![0-9]{3})(?<=[0-9]) (?![0-9]{3}(?![0-9]))[0-9]")
_UNITS = re.compile(r"(?:([0-9.]++)(?:hours?|h))?(?:([0-9.]++)(?:minutes?|mins?|m))?([0-9.]*+)")
_MINUTE_SIGN = re.compile(r"([0-9]{1,9}) ?['\u2019\u2032] ?(?:([0-5]?[0-9])(?:[\"\u201d\u2033]|'')?)?")
_CLOCK = re.compile(r"(?:([0-9]{1,9}):(?=[0-5]?[0-9]:))?([0-9]{1,9}):([0-5]?[0-9](?:\.[0-9]*)?)")


def parse_decimal(text: str) -> Decimal:
    """1.5, 1E10, 10^10, 1.5*10^10 or 1_000. Spaces and line breaks among the digits are dropped."""
    return _decimal(_joined(text), text)


def parse_point(text: str) -> Point:
    """a + bi with either part left out, or the pair a, b."""
    tidy = _tidy(text)
    bracketed = tidy[:1] + tidy[-1:] in ("()", "[]")
    tidy = tidy[1:-1] if bracketed else tidy
    parts = tidy.split(";" if ";" in tidy else ",", 2)
    # In 0,5 the comma may be a decimal one. In (0,5), 0, 5 and 0.1,5 it can only part a pair.
    if len(parts) == 2 and (bracketed or "." in tidy or not re.search("[0-9],[0-9]", tidy)):
        return Point(parse_decimal(parts[0]), parse_decimal(parts[1].rstrip("ij")))
    terms = _TERM_START.split(_joined(tidy), 2)
    real = [term for term in terms if not re.search("[ij]", term)]
    imaginary = [term for term in terms if term not in real]
    if len(real) > 1 or len(imaginary) > 1:
        raise _unreadable(text, "a point", _POINT_FORMS)
    return Point(
        _decimal(real[0], text, "a point", _POINT_FORMS) if real else Decimal(0),
        _decimal(_coefficient(imaginary[0]), text, "a point", _POINT_FORMS) if imaginary else Decimal(0),
    )


def parse_zoom(text: str) -> Decimal:
    return checked_zoom(_decimal(_joined(text).removesuffix("x").removesuffix("*"), text))


def checked_zoom(zoom: Decimal) -> Decimal:
    if not limits.LEAST_ZOOM <= zoom <= limits.MOST_ZOOM:
        raise InputError(
            f"a zoom of {quoted(decimal_text(zoom))} is out of range",
            f"Use {decimal_text(limits.LEAST_ZOOM)} to {decimal_text(limits.MOST_ZOOM)}; 1.5 shows the whole set.",
        )
    return zoom


def checked_point(point: Point, most: Decimal) -> Point:
    if ROUGH.add(*(ROUGH.power(ROUGH.plus(part), 2) for part in point)) > ROUGH.power(most, 2):
        raise InputError(
            f"lies further from 0 than the limit of {decimal_text(most)}", "Has a decimal point gone missing?"
        )
    return point


def parse_whole(text: str, least: int = 1, most: int = limits.MOST_ITERATIONS) -> int:
    """A whole number within bounds, by default those of an iteration limit."""
    joined = _joined(text)
    if re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})++", joined):
        raise InputError(f"{quoted(text)} may be a decimal or thousands", "Write the number without points.")
    forms = f"Use a whole number from {least:,} to {most:,}."
    value = _decimal(joined.replace(",", "") if _THOUSANDS.fullmatch(joined) else joined, text, forms=forms)
    if not least <= value <= most or value != value.to_integral_value():
        raise InputError(f"{quoted(text)} is out of range", forms)
    return int(value)


def parse_real(text: str, least: float, most: float) -> float:
    """A number within bounds, for which a double is enough. 50% is 0.5."""
    joined = _joined(text)
    forms = f"Use {real_text(least)} to {real_text(most)}."
    value = float(_decimal(joined.removesuffix("%"), text, forms=forms).scaleb(-2 * joined.endswith("%"), EXACT))
    if not least <= value <= most:
        raise InputError(f"{quoted(text)} is out of range", forms)
    return value


def parse_time(text: str) -> Fraction:
    """Exact seconds from 4.1, 40s, 0:40, 1m30s, 1'30, 1:02:03.5 or 100/3."""
    if signs := _MINUTE_SIGN.fullmatch(text.strip()):
        text = f"{signs[1]}:{signs[2] or 0}"
    joined = re.sub(r"(s|secs?|seconds?)$", "", _joined(text))
    parts = _CLOCK.fullmatch(joined) or _UNITS.fullmatch(joined)
    # 1h30 may mean minutes, and 500ms is no 500 minutes.
    unclear = not parts or not joined or (parts[1] and not parts[2] and parts[3]) or _joined(text).endswith("ms")
    terms = parts.groups() if parts and not unclear else ("", "", joined or "?")
    seconds = Fraction(0)
    for unit, term in zip((3600, 60, 1), terms, strict=True):
        seconds += unit * _fraction(term or "0", text, "a time", "Write it as 40, 40s, 0:40, 1m30s or 1:02:03.5.")
    if not 0 <= seconds <= limits.MOST_SECONDS:
        raise InputError(f"{quoted(text)} is out of range", f"Use 0 to {limits.MOST_SECONDS:,} seconds.")
    return seconds


def parse_fps(text: str) -> Fraction:
    """30 or 30000/1001. 23.976, 29.97 and 59.94 are short for the rates over 1001."""
    rate = _fraction(_joined(text).removesuffix("fps"), text, "a frame rate", "Write it as 30, 29.97 or 30000/1001.")
    if not limits.LEAST_FPS <= rate <= limits.MOST_FPS:
        raise InputError(
            f"{quoted(text)} is out of range", f"Use {fraction_text(limits.LEAST_FPS)} to {limits.MOST_FPS}."
        )
    if max(rate.numerator, rate.denominator) > limits.MOST_FPS_TERM:
        raise InputError(f"{quoted(text)} has too many digits", "Write it as a fraction, such as 30000/1001.")
    return rate if "/" in text else _BROADCAST_RATES.get(rate, rate)


def parse_size(text: str) -> Size:
    """1280x720, or a name such as 1080p, A3 or A3-landscape. Odd sides are allowed here."""
    joined = _joined(text).removesuffix("px")
    if joined in NAMED_SIZES:
        return NAMED_SIZES[joined]
    if (paper := _PAPER.fullmatch(joined)) and paper[1] in _PAPERS:
        return _PAPERS[paper[1] + ("-landscape" if paper[2] == "landscape" else "")]
    sides = re.fullmatch(r"([0-9]++)[x*]([0-9]++)", joined)
    if not sides:
        raise InputError(
            f"{quoted(text)} is not a size",
            f"Write it as 1280x720, or use {', '.join(NAMED_SIZES)}."
            " For print, use A0 to A5 or letter, which are upright, or turn one as in A3-landscape.",
        )
    return Size(*(parse_whole(side, 1, limits.MOST_SIDE) for side in sides.groups()))


def size_text(size: Size) -> str:
    """Writes a size as 1280x720, or by its paper's name."""
    return Size(*size).paper or f"{size[0]}x{size[1]}"


def decimal_text(value: Decimal) -> str:
    """Every digit, with an exponent only where it saves many zeros."""
    value = value.normalize(EXACT)
    return format(value, "f" if -7 < value.adjusted() < 6 else "e").replace("e+", "e")


def point_text(point: Point) -> str:
    return f"{decimal_text(point.re)} {'-' if point.im < 0 else '+'} {decimal_text(point.im.copy_abs())}i"


def real_text(value: float) -> str:
    """The shortest text that gives this double again."""
    return decimal_text(Decimal(repr(float(value))))


def fraction_text(value: Fraction) -> str:
    """As a decimal where that is exact."""
    quotient = ROUGH.divide(value.numerator, value.denominator)
    return decimal_text(quotient) if quotient == value else f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def fps_text(rate: Fraction) -> str:
    return str(rate) if rate in _BROADCAST_RATES else fraction_text(rate)


def _tidy(text: str) -> str:
    """Lower-case ASCII with single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text))
    return " ".join(text.translate(_TYPOGRAPHY).lower().replace("**", "^").split())


def _joined(text: str) -> str:
    tidy = _tidy(text)
    # A long number may be wrapped anywhere, but a short "-1 0" is two numbers and not -10.
    if len(tidy) < 30 and _LONE_GAP.search(tidy):
        raise InputError(f"{quoted(text)} has a space between digits", "Remove it, or write a point as a + bi.")
    return tidy.replace(" ", "")


def _coefficient(term: str) -> str:
    """b from bi, b*i, ib or i."""
    sign = "-" if term.startswith("-") else ""
    term = term[term.startswith(("+", "-")) :]
    if term in ("i", "j"):
        return sign + "1"
    return sign + re.sub(r"^[ij]\*?|\*?[ij]$", "", term, count=1)


def _decimal(joined: str, typed: str, kind: str = "a number", forms: str = "Write it as 1.5 or 1e10.") -> Decimal:
    if joined.count(",") > 1 and _THOUSANDS.fullmatch(joined):
        joined = joined.replace(",", "")
    match = _NUMBER.fullmatch(re.sub(r"^([+-]?[0-9]+),0$", r"\1", joined))  # 1,0 is 1 however it is read
    if not match:
        raise _unreadable(typed, kind, forms)
    sign, plain, factor, base, power = match.groups()
    too_long = InputError(
        f"{quoted(typed)} is too long when written out",
        f"The limit is {limits.MOST_DIGITS:,} digits on either side of the point.",
    )
    try:
        value = Decimal(plain) if plain else EXACT.multiply(Decimal(factor or 1), _power(base, power))
    except decimal.DecimalException:
        raise too_long from None
    if not value:
        return Decimal(0)
    if not value.is_finite() or value.adjusted() >= limits.MOST_DIGITS or _has_more_places(value, limits.MOST_DIGITS):
        raise too_long
    return value.copy_negate() if sign == "-" else value


def _has_more_places(value: Decimal, places: int) -> bool:
    shifted = value.scaleb(places, EXACT)
    return shifted != shifted.to_integral_value(context=EXACT)


def _power(base: str, power: str) -> Decimal:
    digits = context(40)
    digits.traps[decimal.Underflow] = True
    return digits.power(digits.create_decimal(base), digits.create_decimal(power)).normalize(digits)


def _fraction(joined: str, typed: str, kind: str, forms: str) -> Fraction:
    above, slash, below = joined.partition("/")
    terms = [_decimal(term, typed, kind, forms).normalize(EXACT) for term in (above, below if slash else "1")]
    if not terms[1]:
        raise _unreadable(typed, kind, forms)
    most = limits.MOST_TIME_PLACES
    if all(term.adjusted() <= 2 * most and not _has_more_places(term, most) for term in terms):
        value = Fraction(terms[0]) / Fraction(terms[1])
        if value.denominator <= 10**most:
            return value
    raise InputError(f"{quoted(typed)} has too many digits for {kind}", forms)


def _unreadable(typed: str, kind: str, forms: str) -> InputError:
    if re.search("[0-9],[0-9]", typed):
        remedy = f"{DECIMAL_COMMA} {_POINT_FORMS}" if kind == "a point" else DECIMAL_COMMA
        return InputError(f"{quoted(typed)} seems to have a decimal comma", remedy)
    return InputError(f"{quoted(typed)} is not {kind}", forms)
