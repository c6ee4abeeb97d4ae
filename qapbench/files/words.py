"""Cells as names, and the words in them."""

import re
import unicodedata
from functools import lru_cache

from qapbench.files.numerals import STORED

_TOTALS = set("total totals sum summe gesamt soma suma totale subtotal zwischensumme".split())
_STATISTICS = set("average avg mean median min max minimum maximum count mittelwert".split())


def label(cell: str) -> str:
    """A cell as a name: on one line, with single spaces and composed accents."""
    text = cell.removeprefix(STORED).partition(STORED)[0]
    return unicodedata.normalize("NFC", " ".join(text.split()))


def folded(name: str) -> str:
    """What two spellings of one name have in common. `010` is the code `10`."""
    return (name.lstrip("0") or "0") if name.isdecimal() else name.casefold()


@lru_cache(maxsize=2**14)
def words_of(heading: str) -> tuple[str, ...]:
    """Its words, in lower case and without accents. `CaseLength_2` gives case, length and 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return tuple(re.findall(r"[^\W\d_]+|\d+", bare))


def is_total_word(name: str) -> bool:
    return name.casefold().rstrip(":").removeprefix("grand ") in _TOTALS


def is_summary_word(name: str) -> bool:
    """Whether it names a total, or another figure that sums up the rows above it."""
    return is_total_word(name) or name.casefold().rstrip(":.") in _STATISTICS
