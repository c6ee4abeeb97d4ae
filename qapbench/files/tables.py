"""The sheets of a file, and the rectangles of cells in them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Self

import numpy as np

from qapbench.core.errors import InputError
from qapbench.files.account import Account, Indices, Use
from qapbench.files.delimited import open_rows
from qapbench.files.numerals import STORED, DecimalMark, is_numeral
from qapbench.files.units import METRES, WEIGHTS
from qapbench.files.words import label
from qapbench.files.workbooks import explaining_damage, is_workbook, worksheets
from qapbench.files.workbooks.cells import Cells, Worksheet, cell_name, check_width

Lines = Iterable[int] | None
"""Rows or columns of a table, counted from 0. None stands for all."""

HEAD_ROWS = 40
_JOINT = "\x1f"
_MOST_ROWS, _MOST_CELLS = 1_000_100, 200_000_000
_LONGEST_GAP = 100
_PADDED = re.compile(rf"{STORED}(0\d+)")


@dataclass(eq=False)
class Sheet:
    """A worksheet or a text file. A worksheet is not read until its `table` is needed."""

    origin: str
    name: str
    read: Callable[[], Cells]
    hidden: bool = False
    separator: str = ""
    """A text file's. Such a file spells out its empty cells and rows."""

    @classmethod
    def of(cls, origin: str, name: str, rows: Iterable[list[str]]) -> Self:
        """For a table that a program wrote, with decimal points."""
        return cls(origin, name, partial(Cells, enumerate(rows, start=1)), separator=" ")

    @cached_property
    def table(self) -> "Table":
        return Table(self)


class Table:
    """A rectangle of a sheet's cells: at first the whole sheet, of which `part` cuts others."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.name, self.origin = sheet, sheet.name, sheet.origin
        self.delimited = bool(sheet.separator)
        self.row_numbers: list[int] = []
        self.lengths: list[int] = []
        """How many cells each row was written with, empty ones included."""
        self._rows: list[str] = []  # One string a row takes far less memory than one a cell.
        self.top = self.left = 0
        content = sheet.read()
        self.filled = self._collect(content)
        self._rows = _without_needless_padding(self._rows)
        self.height, self.width = self.filled.shape
        self._content = content._replace(rows=())
        self.account = Account(
            sheet.name, self.filled, self.row_numbers, lambda *at: label(self.cell(*at))
        )
        for clause in content.remarks:
            self.remark(clause)

    def part(self, rows: range, columns: range | None = None) -> Self:
        """It shares the sheet's account."""
        part, down = copy(self), slice(rows.start, rows.stop)
        vars(part).pop("head", None)
        part.top, part.height, part.filled = self.top + rows.start, len(rows), self.filled[down]
        part._rows, part.row_numbers = self._rows[down], self.row_numbers[down]
        part.lengths = self.lengths[down]
        if columns is not None:
            part.left, part.width = self.left + columns.start, len(columns)
            part.filled = part.filled[:, columns.start : columns.stop]
            part.lengths = [min(n, columns.stop) - columns.start for n in part.lengths]
        return part

    def cells(self, row: int) -> list[str]:
        cells = self._rows[row].split(_JOINT)[self.left : self.left + self.width]
        return cells + [""] * (self.width - len(cells))

    def cell(self, row: int, column: int) -> str:
        at = self.left + column
        return "".join(self._rows[row].split(_JOINT, at + 1)[at : at + 1])

    def labelled(self, start: int = 0) -> Iterator[tuple[int, list[str]]]:
        """Each row that is not empty, with its cells as labels."""
        rows = (row for row in range(start, self.height) if self.filled[row].any())
        return ((row, list(map(label, self.cells(row)))) for row in rows)

    @cached_property
    def head(self) -> list[tuple[int, list[str]]]:
        return list(islice(self.labelled(), HEAD_ROWS))

    @property
    def lone_cells(self) -> dict[int, str]:
        """Those that have a row to themselves, at its top."""
        lone = takewhile(lambda row: sum(map(bool, row[1])) == 1, self.head)
        return {row: max(cells) for row, cells in lone}

    @property
    def titles(self) -> dict[int, str]:
        return {row: text for row, text in self.lone_cells.items() if not is_numeral(text)}

    @property
    def extent(self) -> str:
        """The range of its cells, such as `A9:G15`."""
        rows, columns = (np.flatnonzero(self.filled.any(axis=axis)) for axis in (1, 0))
        return ":".join(self.cell_name(rows[at], columns[at]) for at in (0, -1))

    def cell_name(self, row: int, column: int) -> str:
        return cell_name(self.row_numbers[min(row, self.height - 1)], self.left + column)

    def hidden_rows(self, rows: Iterable[int], *, folded: bool = True) -> list[int]:
        """With those of folded groups, or without."""
        hidden = {
            at for at, is_folded in self._content.hidden_rows.items() if folded or not is_folded
        }
        return [row for row in rows if self.row_numbers[row] in hidden] if hidden else []

    def hidden_columns(self, columns: Iterable[int]) -> list[int]:
        return [at for at in columns if self.left + at in self._content.hidden_columns]

    def merged_down(self, column: int) -> Iterator[range]:
        """The rows of each cell in the column that is merged with some below it."""
        for top, bottom, left, right in self._content.merged:
            if left == right == self.left + column and top >= self.row_numbers[0]:
                yield range(*np.searchsorted(self.row_numbers, [top, bottom + 1]))

    def use(self, rows: Lines, columns: Lines, use: Use) -> list[str]:
        return self.account.enter(*self._in_the_sheet(rows, columns), use)

    def leave(self, rows: Lines, columns: Lines, what: str) -> None:
        self.account.enter(*self._in_the_sheet(rows, columns), "left out", what)

    def is_unread(self, rows: Lines, columns: Lines) -> bool:
        return self.account.is_pending(*self._in_the_sheet(rows, columns))

    def remark(self, clause: str) -> None:
        self.account.remark(clause)

    def error(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        place = "" if row is None else f", row {self.row_numbers[min(row, self.height - 1)]}"
        if row is not None and column is not None:
            place += f", column {self.left + column + 1} (cell {self.cell_name(row, column)})"
        return InputError(f"{self.origin}{place}: {message}")

    def rows_text(self, rows: Sequence[int]) -> str:
        """Such as `rows 4, 7 and 9`."""
        *first, last = (str(self.row_numbers[row]) for row in rows[:6])
        last = f"{len(rows) - 5:,} more" if len(rows) > 6 else last
        return f"rows {', '.join(first)} and {last}" if first else f"row {last}"

    def decimal_mark(self, rows: Iterable[Sequence[str]]) -> str | None:
        """That of these cells. Where commas separate, it is a point unless a cell says not."""
        decimal = DecimalMark("." if self.sheet.separator in (",", " ") else None)
        for cells in rows:
            decimal.observe(cells)
        if decimal.mark is None and decimal.is_unproved and self.sheet.separator == ",":
            self.remark("a comma inside a number is taken to mark the thousands, as in 4,000")
            return "."
        return decimal.mark

    def check_units(self, units: set[str], what: str = "it") -> str:
        """Numbers that are added or compared must share one unit. Returns a phrase that names it.

        An empty unit stands for none.
        """
        for kind in (METRES, WEIGHTS):
            if len(known := sorted(units.intersection(kind))) > 1:
                raise self.error(f"{what} mixes {' and '.join(known)}; use one unit")
        if len(units) > 1:
            names = " and ".join(sorted(unit or "no unit" for unit in units))
            self.remark(
                f"some of its numbers differ in their unit ({names}), and are not converted"
            )
        return (
            f", in {'inches' if 'in' in units else min(units)}"
            if len(units) == 1 and any(units)
            else ""
        )

    def _in_the_sheet(self, rows: Lines, columns: Lines) -> tuple[Indices, Indices]:
        down, across = (
            np.arange(size) if lines is None else np.fromiter(lines, np.intp)
            for lines, size in ((rows, self.height), (columns, self.width))
        )
        return self.top + down[down < self.height], self.left + across[across < self.width]

    def _collect(self, content: Cells) -> np.ndarray:
        """Keeps the rows, and returns which cells are filled. A long gap is shortened."""
        marks: list[bytes] = []
        width = 0
        for number, given in content.rows:
            if not self.delimited:
                last = self.row_numbers[-1] if marks else 0
                gap = range(last + 1, number)[: max(width, _LONGEST_GAP)]
                self.row_numbers += gap
                self.lengths += [1] * len(gap)
                self._rows += [""] * len(gap)
                marks += [b""] * len(gap)
            cells = list(map(str.strip, given))
            if (row := _JOINT.join(cells)).count(_JOINT) >= len(cells):
                row = _JOINT.join(cell.replace(_JOINT, " ") for cell in cells)
            self.row_numbers.append(number)
            self.lengths.append(len(cells))
            self._rows.append(row.rstrip(_JOINT))
            marks.append(bytes(map(bool, cells)).rstrip(b"\0"))
            if len(marks[-1]) > width:
                with explaining_damage(self.origin):
                    check_width(number, width := len(marks[-1]))
            if marks[-1] and (len(marks) > _MOST_ROWS or len(marks) * width > _MOST_CELLS):
                limit = "a million rows, and 200 million cells"
                raise InputError(f"{self.origin}, row {number}: a table may have at most {limit}")
        padded = b"".join(row.ljust(width, b"\0") for row in marks)
        return np.frombuffer(padded, bool).reshape(len(marks), width)


def _without_needless_padding(rows: list[str]) -> list[str]:
    """A number that is shown as `010` keeps its zeros only where such codes are also typed as text.

    Otherwise they would set it apart from the same number in a cell with another format.
    """
    codes = {code for row in rows for code in _PADDED.findall(row)}
    if not codes or any(codes.intersection(row.split(_JOINT)) for row in rows):
        return rows
    return [_PADDED.sub(lambda code: f"{STORED}{int(code[1])}", row) for row in rows]


def read_sheets(path: Path, separator: str | None = None) -> list[Sheet]:
    """The sheets of a workbook, or the one sheet of a text file."""
    if is_workbook(path):
        named = ((f"{path}, sheet {each.name!r}", each) for each in worksheets(path))
        return [Sheet(at, each.name, partial(_read, at, each), each.hidden) for at, each in named]
    with open_rows(path, separator) as (rows, separator, encoding):
        guess = f"the text is not UTF-8, and its labels are read as {encoding}"
        cells = Cells(rows, remarks=[] if encoding.startswith("utf") else [guess])
        sheet = Sheet(str(path), path.name, lambda: cells, separator=separator)
        return [sheet.table.sheet]  # It is read while the file is open.


def _read(origin: str, sheet: Worksheet) -> Cells:
    with explaining_damage(origin):
        return sheet.read()
