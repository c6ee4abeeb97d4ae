"""The cells of a CSV file or a worksheet, whichever they came from."""

from collections.abc import Iterable

import numpy as np

from qapbench.core.errors import InputError
from qapbench.files.delimited import Row
from qapbench.files.numerals import EMPTY, TEXT, DecimalMark, read_cell, read_cells
from qapbench.files.tables import Table
from qapbench.qap.data.matrices import LARGEST_N, Matrix

_JOINT = "\x1f"
_MOST_ROWS = 2 * LARGEST_N + 100


class Sheet:
    """A grid whose `values` are numbers, EMPTY or TEXT. It ends at its last filled cells."""

    def __init__(self, table: Table) -> None:
        self.origin, self.delimited, self._table = table.origin, table.delimited, table
        self.row_numbers: list[int] = []
        self.lengths: list[int] = []
        """How many cells each row was written with, empty ones included."""
        self._rows: list[str] = []  # One string a row takes far less memory than one a cell.
        self._collect(_squared_up(table), table.decimal)
        while self._rows and not self._rows[-1]:
            self._rows.pop()
        width = max((row.count(_JOINT) + 1 for row in self._rows), default=0)
        self.values = np.full((len(self._rows), width), EMPTY)
        for values, row in zip(self.values, self._rows, strict=True):
            cells = row.split(_JOINT)
            values[0] = read_cell(cells[0], table.decimal.mark)  # Often a label.
            values[1 : len(cells)] = read_cells(cells[1:], table.decimal.mark)
        self.is_number = np.isfinite(self.values)
        self.is_text = self.values == TEXT
        self.is_filled = self.is_number | self.is_text

    def cells(self, row: int) -> list[str]:
        cells = self._rows[row].split(_JOINT)
        return cells + [""] * (self.values.shape[1] - len(cells))

    def cell(self, row: int, column: int) -> str:
        cells = self._rows[row].split(_JOINT, column + 1)
        return cells[column] if column < len(cells) else ""

    def cut(self, rows: list[int], columns: list[int]) -> Matrix:
        """The values in these rows and columns. Those past the sheet's end are EMPTY."""
        inside = np.array(rows) < len(self.values), np.array(columns) < self.values.shape[1]
        part: Matrix = self.values[np.ix_(rows * inside[0], columns * inside[1])]
        part[~inside[0]] = part[:, ~inside[1]] = EMPTY
        return part

    def error(self, message: str, row: int | None = None, column: int | None = None) -> InputError:
        if row is None:
            return InputError(f"{self.origin}: {message}")
        number = self.row_numbers[min(row, len(self.row_numbers) - 1)]
        return self._table.error(message, number, column)

    def _collect(self, rows: Iterable[Row], decimal: DecimalMark) -> None:
        """Keeps the rows, refusing too many cells as soon as they show."""
        widest, filled = 0, 0
        for number, cells in rows:
            row = _JOINT.join(map(str.strip, cells))
            if row.count(_JOINT) >= len(cells):
                row = _JOINT.join(cell.replace(_JOINT, " ").strip() for cell in cells)
            row = row.rstrip(_JOINT)
            if not row and len(self._rows) >= _MOST_ROWS:
                continue
            self.row_numbers.append(number)
            self.lengths.append(len(cells))
            self._rows.append(row)
            width = row.count(_JOINT) + 1
            filled += bool(row)
            # The first long row is the header if there is one, and then starts with no number.
            labelled = widest > LARGEST_N or not np.isfinite(read_cell(cells[0].strip(), "."))
            size = max(width - labelled, filled - 100)
            if size > LARGEST_N:
                extent = f"{width} columns" if width > LARGEST_N else f"{filled} rows or more"
                raise self.error(f"with {extent}, n is above the limit of {LARGEST_N:,}", -1)
            widest = max(widest, width)
            decimal.observe(cells)


def _squared_up(table: Table) -> Iterable[Row]:
    """The rows, without a first line that only gives n, and with the corner that R leaves out."""
    head = [cells[: len(cells) - (not cells[-1])] for _, cells in table.head]
    if len(head) < 3 or not table.delimited:
        return table.rows()
    top, first, widths = table.head[0][0], head[0], {len(cells) for cells in head[1:]}
    if len(widths) == 1 and [cell for cell in first if cell] == [str(*widths)]:
        return (row for row in table.rows() if row[0] != top)
    if widths == {len(first) + 1} and first[: len(head) - 1] == [row[0] for row in head[1:]]:
        return ((at, ["from", *cells] if at == top else cells) for at, cells in table.rows())
    return table.rows()
