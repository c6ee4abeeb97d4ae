"""Units, whether a heading names them or a cell shows them."""

import re
from collections import Counter
from fractions import Fraction
from functools import lru_cache

from qapbench.files.numerals import STORED
from qapbench.files.words import words_of

_MICRONS = {"mm": 1000, "cm": 10**4, "m": 10**6, "km": 10**9, "in": 25_400, "ft": 304_800}
METRES = {unit: Fraction(length, 10**6) for unit, length in _MICRONS.items()}
WEIGHTS = {"kg", "g", "lb"}
_NAMES = {
    "mm": "millimet(re|er)s?",
    "cm": "cms|centimet(re|er)s?",
    "m": "met(re|er)s?",
    "km": "kilomet(re|er)s?",
    "in": 'inch(es)?|["″]',
    "ft": "feet",
    "kg": "kgs|kilo(gram)?s?",
    "g": "grams?",
    "lb": "lbs|pounds",
}
_WITH_UNIT = re.compile(r"([$€£¥]?) ?([+-]?\d(?:[\d.,'/\s-]*\d)?)\s*(\D{0,20}(?:(?<=[mt])2)?)")
_TIME = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d{1,6})?)")


@lru_cache(maxsize=2**12)
def unit_of(word: str) -> str:
    """A unit's symbol for its name, and any other word as it is."""
    return next((unit for unit, name in _NAMES.items() if re.fullmatch(name, word)), word)


def units_in(heading: str) -> set[str]:
    """The units that it names. `in` counts only as its last word, and the g of `G.W.` never."""
    words = re.sub(r"\bg wt?\b", "", " ".join(words_of(heading))).split()
    named = [word for word in words if word != "in"] + words[1:][-1:]
    return set(map(unit_of, named)) & _NAMES.keys()


def is_unit(cell: str) -> bool:
    return symbol(cell) in _NAMES


def split_unit(cell: str) -> tuple[str, str]:
    """A cell such as `400 mm` as the text of its number, and its unit, which may be empty.

    A percentage becomes a fraction, and a duration seconds.
    """
    if cell.startswith(STORED):
        number, _, unit = cell[1:].partition(STORED)
        return STORED + number, symbol(unit)
    if time := _TIME.fullmatch(cell):
        return f"{STORED}{3600 * int(time[1]) + 60 * int(time[2]) + float(time[3])}", "seconds"
    parts = _WITH_UNIT.fullmatch(cell)
    if not parts or not (parts[3][:1].isalpha() or parts[3][:1] in '%$€£¥"″'):
        return cell, ""
    unit = symbol(parts[1] + parts[3])
    return parts[2] + "e-2" * (unit == "%"), unit


def credible(suffixes: Counter[str]) -> set[str]:
    """Which of the texts that follow some numbers are units, rather than slips of the pen.

    A known one always is. Any other must follow most of the numbers, so count the bare ones too.
    """
    return {u for u, count in suffixes.items() if u in _NAMES or 2 * count > suffixes.total()}


@lru_cache(maxsize=2**12)
def symbol(text: str) -> str:
    """For a unit as a cell spells it, such as `(Metres)`."""
    unit = unit_of(text.strip(" .()[]").casefold())
    return unit.removesuffix("s") if len(unit) > 3 else unit
