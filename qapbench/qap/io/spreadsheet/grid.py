"""A table as numbers and text, in which a matrix can be looked for."""

import re
from collections import Counter

import numpy as np

from qapbench.files.numerals import EMPTY, MERGED, STORED, TEXT, complaint, read_cell, read_cells
from qapbench.files.tables import Table
from qapbench.files.units import credible, split_unit
from qapbench.qap.data.matrices import LARGEST_N, Matrix

_MOST_TITLES = 100
_MAY_SHOW_A_UNIT = re.compile(rf"[^\d\s.,eE+{STORED}-]")


class Grid:
    """Its `values` are numbers, EMPTY or TEXT. It ends at its last filled cells."""

    def __init__(self, table: Table) -> None:
        self.table = table = _without_n(table)
        self.origin, self.delimited, self.error = table.origin, table.delimited, table.error
        self.row_numbers, self.lengths = table.row_numbers, table.lengths
        self._mended = _header_from_r(table)
        rows, columns = (np.flatnonzero(table.filled.any(axis=axis)).tolist() for axis in (1, 0))
        height, self._width = rows[-1] + 1, columns[-1] + 1
        has_labels = not np.isfinite(read_cell(table.cell(rows[0], 0), "."))
        if max(len(columns) - has_labels, len(rows) - _MOST_TITLES) > LARGEST_N:
            extent = f"{len(columns)} columns" if len(columns) > LARGEST_N else f"{len(rows)} rows"
            raise self.error(f"with {extent}, n is above the limit of {LARGEST_N:,}", rows[0])
        self._mark = table.decimal_mark(map(self.cells, rows))
        self.values = np.full((height, self._width), EMPTY)
        for row in rows:
            first, *others = self.cells(row)  # The first is often a label.
            self.values[row] = [read_cell(first, self._mark), *read_cells(others, self._mark)]
        self._read_text_with_units(columns[0])
        self.is_number: Matrix = np.isfinite(self.values)
        self.is_text: Matrix = self.values == TEXT
        self.is_filled = self.is_number | self.is_text
        if not self.is_filled.any():
            raise self.error("there are no numbers")
        below_the_titles = np.cumsum(self.is_number.sum(axis=1) > 1) > 0
        for row in np.flatnonzero(below_the_titles & self.is_text.any(axis=1)).tolist():
            if MERGED in (cells := self.cells(row)):
                raise self.error(complaint(MERGED), row, cells.index(MERGED))

    def cells(self, row: int) -> list[str]:
        return (self._mended.get(row) or self.table.cells(row))[: self._width]

    def cell(self, row: int, column: int) -> str:
        return self._mended[row][column] if row in self._mended else self.table.cell(row, column)

    def cut(self, rows: list[int], columns: list[int]) -> Matrix:
        """The values in these rows and columns. Those past the sheet's end are EMPTY."""
        inside = np.array(rows) < len(self.values), np.array(columns) < self.values.shape[1]
        part: Matrix = self.values[np.ix_(rows * inside[0], columns * inside[1])]
        part[~inside[0]] = part[:, ~inside[1]] = EMPTY
        return part

    def units(self, rows: list[int], columns: list[int]) -> set[str]:
        """Those that the numbers in these cells show."""
        inside = [at for at in columns if at < self._width]
        found: set[str] = set()
        for row in (row for row in rows if row < len(self.values)):
            cells = np.array(self.cells(row), object)[inside][self.is_number[row, inside]]
            if not _MAY_SHOW_A_UNIT.search(" ".join(cells)):
                found |= {""} if np.nan_to_num(self.values[row, inside], posinf=0).any() else set()
            else:
                parts = map(split_unit, set(cells))
                found |= {unit for number, unit in parts if read_cell(number, self._mark)}
        return found

    def _read_text_with_units(self, side: int) -> None:
        """A CSV file holds its cells as they were shown, such as `40 trips`."""
        split: dict[tuple[int, int], tuple[str, str]] = {}
        for row in np.flatnonzero((self.values == TEXT).any(axis=1)).tolist():
            cells = self.cells(row)
            for at in np.flatnonzero(self.values[row] == TEXT).tolist():
                if (parts := split_unit(cells[at]))[1]:
                    split[row, at] = parts
        # The first column holds labels, such as `1 East`, unless it begins a diagonal of zeros.
        first = [place for place in split if place[1] == side]
        if all(read_cell(split[place][0], ".") for place in first):
            labels = {self.cell(*place) for place in first}
            split = {at: parts for at, parts in split.items() if self.cell(*at) not in labels}
        bare = np.count_nonzero(np.isfinite(self.values) & (self.values != 0)) if split else 0
        if bare > len(split):  # Among bare numbers, a column without any holds notes.
            has_bare = np.isfinite(self.values).any(axis=0)
            split = {place: parts for place, parts in split.items() if has_bare[place[1]]}
        units = credible(Counter(unit for _, unit in split.values()) + Counter({"": bare}))
        split = {place: parts for place, parts in split.items() if parts[1] in units}
        mark = self._mark or self.table.decimal_mark([[number for number, _ in split.values()]])
        for place, (number, _) in split.items():
            self.values[place] = read_cell(number, mark)


def _without_n(table: Table) -> Table:
    """A first line may give only the size of the matrix below it."""
    head = [[*filter(None, cells)] for _, cells in table.head]
    if len(head) < 3 or not table.delimited:
        return table
    ends = ((row, table.lengths[row]) for row, _ in table.head[1:])
    widths = {length - (not table.cell(row, length - 1)) for row, length in ends}
    if len(widths) > 1 or head[0] != [str(*widths)]:
        return table
    table.use([top := table.head[0][0]], None, "headings")
    return table.part(range(top + 1, table.height))


def _header_from_r(table: Table) -> dict[int, list[str]]:
    """R leaves out the corner, and spells `Goods out` as `Goods.out` in a header."""
    if len(table.head) < 3 or not table.delimited:
        return {}
    (top, cells), *body = table.head
    side = [table.cell(row, 0) for row in range(top + 1, table.height)]
    spelled = {
        re.sub(r"^(?=[\W\d_])", "X", re.sub(r"\W", ".", name)): name for name in side if name
    }
    header = [cell if cell in side else spelled.get(cell, cell) for cell in cells]
    if table.lengths[top] == table.width - 1 and header[: len(body)] == side[: len(body)]:
        header = ["from", *header[:-1]]
    return {top: header} if header != cells and set(header[1:]) == set(side) else {}
