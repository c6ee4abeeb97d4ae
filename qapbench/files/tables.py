"""A CSV file or a worksheet as rows of text, whose first rows can be looked at beforehand."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.delimited import Row, open_rows
from qapbench.files.numerals import STORED, DecimalMark
from qapbench.files.workbooks import explaining_damage, is_workbook, worksheets
from qapbench.files.workbooks.cells import Worksheet

_HEAD_ROWS = 40
_UNITS = {
    "mm": "millimet(re|er)s?",
    "cm": "centimet(re|er)s?",
    "m": "met(re|er)s?",
    "in": "inch(es)?",
    "ft": "feet",
    "kg": "kgs|kilo(gram)?s?",
    "g": "grams?",
    "lb": "lbs|pounds",
}


@dataclass
class Table:
    origin: str
    name: str
    delimited: bool
    """Whether its source spells out empty cells and rows, as a CSV file does."""
    hidden: bool
    decimal: DecimalMark
    read: Callable[[], Iterator[Row]]

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that are not empty, with their cells as labels."""
        rows = ((number, list(map(label, cells))) for number, cells in self._parts[0])
        return [row for row in rows if any(row[1])]

    def rows(self) -> Iterator[Row]:
        """All the rows. They can be read only once."""
        return chain(*self._parts)

    def error(self, message: str, row: int, column: int | None = None) -> InputError:
        """`row` is a row's number, and `column` counts from 0."""
        cell = "" if column is None else f", column {column + 1} (cell {cell_name(row, column)})"
        return InputError(f"{self.origin}, row {row}{cell}: {message}")

    @cached_property
    def _parts(self) -> tuple[list[Row], Iterator[Row]]:
        first, rest, filled = [], self.read(), 0
        for row in rest:
            first.append(row)
            if (filled := filled + any(row[1])) == _HEAD_ROWS:
                break
        return first, rest


@contextmanager
def open_tables(path: Path, separator: str | None = None) -> Iterator[list[Table]]:
    """The sheets of a workbook, or the one table of a text file."""
    if is_workbook(path):
        named = ((f"{path}, sheet {sheet.name!r}", sheet) for sheet in worksheets(path))
        yield [
            Table(origin, s.name, False, s.hidden, DecimalMark(), partial(_numbered, origin, s))
            for origin, s in named
        ]
    else:
        with open_rows(path, separator) as (rows, decimal):
            yield [Table(str(path), path.name, True, False, decimal, lambda: rows)]


def label(cell: str) -> str:
    """A cell as a name: on one line, with single spaces and composed accents."""
    return unicodedata.normalize("NFC", " ".join(cell.removeprefix(STORED).split()))


def words_of(heading: str) -> list[str]:
    """Its words, in lower case and without accents. `CaseLength_2` gives case, length and 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return re.findall(r"[^\W\d_]+|\d+", bare)


def unit_of(word: str) -> str:
    """A unit's symbol for its name, and any other word as it is."""
    return next((unit for unit, name in _UNITS.items() if re.fullmatch(name, word)), word)


def units_in(heading: str) -> set[str]:
    """The units that it names. `in` counts only as its last word, and the g of `G.W.` never."""
    words = re.sub(r"\bg wt?\b", "", " ".join(words_of(heading))).split()
    named = [word for word in words if word != "in"] + words[1:][-1:]
    return set(map(unit_of, named)) & _UNITS.keys()


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def _numbered(origin: str, sheet: Worksheet) -> Iterator[Row]:
    with explaining_damage(origin):
        return enumerate((cells or [""] for cells in sheet.read()), start=1)
