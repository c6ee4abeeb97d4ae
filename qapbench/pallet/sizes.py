"""Lengths and weights as users write them, read exactly."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational, Real

from qapbench.core.errors import InputError

Size = tuple[Fraction, ...]

SIDES = ("length", "width", "height")
TIMES = re.compile(r"\s*[x×*]\s*", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE)
_COMMA_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_FRACTION = re.compile(r"(?:(\d{1,9})[\s-]+)?(\d{1,2})\s*[/\u2044]\s*(\d{1,2})")
_YES = {"true", "yes", "y", "1", "x", "ja", "j", "oui", "si", "sí", "sì", "sim", "wahr", "vrai"}
_NO = {"false", "no", "n", "0", "-", "nein", "nee", "non", "não", "falsch", "faux"}
_LARGEST_DENOMINATOR = 1000
_MOST_CHARACTERS = 40
_SMALLEST, _LARGEST = Fraction(1, 10**12), 10**12
_EXACT = Context(prec=200)


def quantity(value: object, what: str, *, may_be_zero: bool = False) -> Fraction:
    """Reads a positive number exactly. A float loses its rounding error, so 3 * 0.1 is 0.3."""
    number = _read(value, what)
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        raise InputError(f"{what} must lie between 1e-12 and 1e12")
    if number == 0 and may_be_zero:
        return number
    if number <= 0:
        least = "zero or more" if may_be_zero else "positive"
        raise InputError(f"{what} must be {least}, not {as_text(number)}")
    return number


def size(value: object, what: str) -> Size:
    """Length, width and perhaps height, from a sequence or from text such as `1200x800`."""
    sides = TIMES.split(value.strip()) if isinstance(value, str) else value
    misleading = isinstance(sides, bytes | Mapping | Set)  # these yield codes, keys, or any order
    sides = list(sides) if isinstance(sides, Iterable) and not misleading else []
    if len(sides) not in (2, 3):
        raise InputError(f"{what} needs a length, a width and perhaps a height, not {value!r}")
    return tuple(quantity(side, f"{what} {name}") for side, name in zip(sides, SIDES, strict=False))


def flag(value: object, what: str) -> bool:
    word = str(value).strip().casefold()
    if word not in _YES and word not in _NO:
        raise InputError(f"{what} must be true or false, or yes or no; not {value!r:.40}")
    return word in _YES


def inch_fraction(text: str) -> str | None:
    """The decimal for `15 3/4`, `15-3/4"` or `15¾`. Only halves, quarters and so on count."""
    spaced = re.sub("[¼½¾⅛⅜⅝⅞]", lambda sign: f" {unicodedata.normalize('NFKC', sign[0])}", text)
    parts = _FRACTION.fullmatch(spaced.strip())
    if not parts or not int(parts[2]) < int(parts[3]) or int(parts[3]).bit_count() != 1:
        return None
    return as_text(int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3])))


def as_text(number: Fraction) -> str:
    """All of a decimal's digits, with no exponent."""
    return f"{_EXACT.divide(number.numerator, number.denominator):f}"


def size_text(sides: Size) -> str:
    return "x".join(map(as_text, sides))


def _read(value: object, what: str) -> Fraction:
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value).strip()
    if isinstance(value, Real) and not isinstance(value, bool):
        text = f"{float(text):.15g}"  # Going through text drops a float32's stray digits.
        if isinstance(value, float) and math.isfinite(value) and float(text) != value:
            simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
            if abs(simple - Fraction(value)) <= 2 * math.ulp(value):
                return simple
    elif not isinstance(value, str | Decimal):
        text = ""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"{what} has too many digits: {text[:_MOST_CHARACTERS]}...")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{what} must be a number, not {value!r}")
    if _COMMA_OR_THOUSANDS.fullmatch(text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise InputError(f"{what} {text!r} could be read two ways; write {readings}")
    return Fraction(text.replace(",", "."))
