"""What the formats of workbooks have in common."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import time, timedelta
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from qapbench.core.errors import InputError, listed
from qapbench.files.delimited import Row
from qapbench.files.numerals import MERGED, STORED

Rows = dict[int, list[str]]
"""The rows that hold something, by their numbers."""
Span = tuple[int, int, int, int]
"""The numbers of a merged cell's first and last row, and its first and last column, from 0."""

WIDEST = 5_020  # The largest matrix, with room for its labels and totals.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*]|\[[^]]*]|[_*].')


class Cells(NamedTuple):
    rows: Iterable[Row]
    hidden_rows: Mapping[int, bool] = MappingProxyType({})
    """By each one's number, whether it is merely in a folded group."""
    hidden_columns: Collection[int] = ()
    merged: Iterable[Span] = ()
    remarks: Sequence[str] = ()
    """What the user should know of the sheet, if it is used. Each is a clause."""


class Worksheet(NamedTuple):
    name: str
    hidden: bool
    read: Callable[[], Cells]


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def column_index(letters: str) -> int:
    return sum((ord(sign) - ord("@")) * 26**at for at, sign in enumerate(letters[::-1])) - 1


def cell_text(value: object) -> str:
    if type(value) is float:
        return STORED + repr(value).removesuffix(".0")
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)


@lru_cache(maxsize=2**12)
def look_of(number_format: str) -> tuple[int, str]:
    """The digits to which a format pads a code, and the unit that it shows.

    The unit of a format that scales its number, or that has conditions, is not the stored number's.
    """
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)[0]
    unit, rest = "".join(map("".join, _LITERAL.findall(first))), _LITERAL.sub("", first)
    if re.search(r"\[[<>=]", first) or re.search("[0#],(?![0#?])", rest):
        return 0, ""
    return len(rest) * bool(re.fullmatch("00+", rest)), unit.strip(" \xa0-()")


def as_shown(cell: str, digits: int, unit: str) -> str:
    if not cell.startswith(STORED):
        return cell
    number = cell[1:].zfill(digits * cell[1:].isdecimal())
    return STORED + number + (unit and STORED + unit)


def check_width(row: int, columns: int) -> None:
    if columns > WIDEST:
        raise InputError(
            f"with {columns} columns, n is above the limit of 5,000; "
            f"see the cell {cell_name(row, columns - 1)}"
        )


def put(rows: Rows, row: int, column: int, text: str) -> None:
    cells = rows.get(row, [])
    rows[row] = [*cells[:column], *[""] * (column - len(cells)), text, *cells[column + 1 :]]


def finished(
    rows: Rows,
    hidden_rows: Mapping[int, bool],
    hidden_columns: Collection[int],
    spans: list[Span],
    struck: Iterable[tuple[int, int]],
) -> Cells:
    """A merged number might be meant once or in each of its cells, so its neighbours are marked.

    `struck` has the row and the column of each cell that is struck through.
    """
    for top, bottom, left, right in spans:
        first = "".join(rows.get(top, [])[left : left + 1])
        if (first.startswith(STORED) or first.lstrip("-").isdecimal()) and first.strip("0\0"):
            for place in {(top, min(left + 1, right)), (min(top + 1, bottom), left)} - {
                (top, left)
            }:
                put(rows, *place, MERGED)
    names = [cell_name(row, at) for row, at in struck if any(rows.get(row, [])[at : at + 1])]
    remarks = [f"the struck-through cells {listed(names)} count as any others do"] * bool(names)
    return Cells(sorted(rows.items()), hidden_rows, hidden_columns, spans, remarks)
