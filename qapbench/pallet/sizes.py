"""Lengths and weights as users write them, read exactly."""

import re
from collections.abc import Iterable, Mapping, Set
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational, Real

from qapbench.core.errors import InputError

Size = tuple[Fraction, ...]

TIMES = re.compile(r"\s*[x×*]\s*", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE)
_COMMA_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_MOST_CHARACTERS = 40
_SMALLEST, _LARGEST = Fraction(1, 10**12), 10**12
_EXACT = Context(prec=200)


def quantity(value: object, what: str, *, may_be_zero: bool = False) -> Fraction:
    """A positive number. A float stands for its first 15 digits, so 3 * 0.1 is 0.3."""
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
    names = ("length", "width", "height")
    return tuple(quantity(side, f"{what} {name}") for side, name in zip(sides, names, strict=False))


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
        text = f"{float(text):.15g}"  # through text, which spares a float32 its noise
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
