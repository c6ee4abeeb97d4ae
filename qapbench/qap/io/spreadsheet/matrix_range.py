"""Finds the matrix in a sheet, among its titles, labels, totals and notes."""

from dataclasses import dataclass

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.words import label
from qapbench.qap.data.matrices import Matrix, Names, match
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.header import find_header
from qapbench.qap.io.spreadsheet.lone_labels import without_figures
from qapbench.qap.io.spreadsheet.part import Role
from qapbench.qap.io.spreadsheet.totals import drop_totals
from qapbench.qap.io.spreadsheet.unlabelled import (
    find_labelled_rows,
    find_rows,
    find_rows_and_columns,
)

ABSENT = 10**7
"""The row or column of a label that stands only on the other side."""


@dataclass(frozen=True)
class MatrixRange:
    """The sheet's row and column for each index of the matrix. They may lie past its last cell."""

    rows: list[int]
    columns: list[int]
    names: Names | None = None
    corner: tuple[int, int] | None = None
    """Where the header meets the labels of the rows, if it has both."""


def find_matrix_range(grid: Grid, role: Role) -> MatrixRange:
    if corner := find_header(grid):
        return _labelled(grid, *corner, role)
    numbers, texts = grid.is_number.sum(axis=1), grid.is_text.sum(axis=1)
    if not numbers.any():
        raise grid.error("there are no numbers")
    left = int(grid.is_filled[numbers > 0].any(axis=0).argmax())
    has_row_labels = 2 * grid.is_text[numbers > 0, left].sum() > np.count_nonzero(numbers)
    if has_row_labels:
        texts = texts - grid.is_text[:, left]
    first_column = left if has_row_labels else grid.is_filled.any(axis=0).argmax()
    starts_with_text = grid.is_text[:, first_column]
    data = np.flatnonzero((numbers > texts) | ((numbers > 0) & ~starts_with_text))
    if not len(data):
        data = np.flatnonzero(numbers)
    above = np.flatnonzero(grid.is_text[: data[0]].any(axis=1))
    title = int(above[-1]) if len(above) else -1
    if has_row_labels:
        headers = np.flatnonzero(texts[: data[0]] > 1)
        if len(headers):
            return _labelled(grid, int(headers[-1]), left, role)
        return _by_rows(grid, left)
    body = range(title + 1, int(np.flatnonzero(numbers)[-1]) + 1)
    width = grid.is_filled[body].any(axis=0).sum()
    if title >= 0 and not numbers[title] and texts[title] >= max(width, 2):
        return _by_columns(grid, title, body)
    return _numbered(grid, body, left) or MatrixRange(*find_rows_and_columns(grid, body))


def _labelled(grid: Grid, header: int, side: int, role: Role) -> MatrixRange:
    """Rows and columns that hold only notes, totals or further figures are left out."""
    down, across = labelled_lines(grid, header, side)
    rows, columns = drop_totals(grid, down, across)
    sums = down.keys() - rows, across.keys() - columns
    for row in rows:
        if not down[row]:
            raise grid.error("this row has numbers but no label", row, side)
    for column in columns:
        if not across[column]:
            row = rows[int(grid.is_number[rows, column].argmax())]
            raise grid.error("this number is in a column without a label", row, column)
    grid.table.use([header], [*range(side + 1), *across], "headings")
    grid.table.use(down, [side], "labels")
    totals = [*map(down.__getitem__, sorted(sums[0])), *map(across.__getitem__, sorted(sums[1]))]
    what = f"the totals {listed([*dict.fromkeys(totals)])}"
    grid.table.leave(sums[0], None, what)
    grid.table.leave(down, sums[1], what)
    ends = max(sums[0], default=None), max(sums[1], default=None)
    down, across = {at: down[at] for at in rows}, {at: across[at] for at in columns}
    down, across = without_figures(grid, header, down, across, role, ends)

    # A label that one side lacks gets a line past the sheet's end there, which is empty.
    row_names, column_names = tuple(down.values()), tuple(across.values())
    known = [{name.casefold() for name in names} for names in (row_names, column_names)]
    sinks = tuple(name for name in column_names if name.casefold() not in known[0])
    sources = tuple(name for name in row_names if name.casefold() not in known[1])
    origin, names = f"{grid.origin}, row {grid.row_numbers[header]}", row_names + sinks
    order = match(origin, column_names + sources, "the columns", names, "the rows")
    rows, columns = [*down, *[ABSENT] * len(sinks)], [*across, *[ABSENT] * len(sources)]
    if (naming := _column_of_names(grid, rows, side, min(columns), names)) is not None:
        names = tuple(label(grid.cell(row, naming)) for row in rows)
        grid.table.use(rows, [naming], "labels")
        grid.table.remark(f"the names are from the column {label(grid.cell(header, naming))!r}")
    return MatrixRange(rows, [columns[at] for at in order], names, (header, side))


def labelled_lines(grid: Grid, header: int, side: int) -> tuple[dict[int, str], dict[int, str]]:
    """The labels by row and by column, without the lines that hold only notes."""
    across = dict(enumerate(map(label, grid.cells(header))))
    del across[side]
    down = {row: label(grid.cell(row, side)) for row in range(header + 1, len(grid.values))}
    across_keys, down_keys = (
        {name.casefold() for name in a.values()} - {""} for a in (across, down)
    )
    is_data: Matrix = grid.is_number
    if not is_data[header + 1 :, side + 1 :].any():  # In a closeness chart, the data are letters.
        is_data = is_data.copy()
        for row in down:
            is_data[row, side + 1 :] = list(map(is_rating, grid.cells(row)[side + 1 :]))
    rows = [
        row for row, name in down.items() if name.casefold() in across_keys or is_data[row].any()
    ]
    has_numbers, has_text = np.array([kind[rows].any(axis=0) for kind in (is_data, grid.is_text)])
    return {row: down[row] for row in rows}, {
        column: name
        for column, name in across.items()
        if name.casefold() in down_keys or has_numbers[column] or (name and not has_text[column])
    }


def _column_of_names(grid: Grid, rows: list[int], side: int, left: int, codes: Names) -> int | None:
    """If the labels are codes, a second column of labels beside them gives the names."""
    if ABSENT not in rows and all(
        len(code) < 3 or code[-1].isdecimal() or code.isupper() for code in codes
    ):
        for column in (at for at in (side + 1, side - 1) if 0 <= at < left):
            names = tuple(label(grid.cell(row, column)) for row in rows)
            if grid.is_text[rows, column].all() and len(set(names)) == len(names):
                return column
    return None


def _by_rows(grid: Grid, side: int) -> MatrixRange:
    """Labels on the rows alone."""
    rows = find_labelled_rows(grid, side)
    names = tuple(label(grid.cell(row, side)) for row in rows)
    if "" in names:
        raise grid.error("this row has numbers but no label", rows[names.index("")], side)
    grid.table.use(rows, [side], "labels")
    return MatrixRange(rows, list(range(side + 1, side + 1 + len(rows))), names)


def _by_columns(grid: Grid, header: int, body: range) -> MatrixRange:
    """Labels on the columns alone."""
    columns = np.flatnonzero(grid.is_filled[header : body.stop].any(axis=0)).tolist()
    names = tuple(label(grid.cell(header, column)) for column in columns)
    if "" in names:
        raise grid.error("this column has no label", header, columns[names.index("")])
    grid.table.use([header], columns, "headings")
    return MatrixRange(find_rows(grid, body, columns), columns, names)


def _numbered(grid: Grid, body: range, left: int) -> MatrixRange | None:
    """A square with one row or column too many, which counts from 0 or 1, as pandas writes it."""
    rows = [row for row in body if grid.is_filled[row].any()]
    columns = list(range(left, grid.values.shape[1]))
    if len(rows) == len(columns) + 1:
        counter, rows = grid.values[rows[0], columns], rows[1:]
    elif len(columns) == len(rows) + 1:
        counter, columns = grid.values[rows, left], columns[1:]
    else:
        return None
    counts = counter[0] in (0, 1) and len(counter) > 1 and (np.diff(counter) == 1).all()
    if not counts or grid.values[rows, columns].any():
        return None
    names = tuple(f"{number:.0f}" for number in counter)
    grid.table.use(set(body).difference(rows), None, "headings")
    grid.table.use(rows, {left}.difference(columns), "labels")
    return MatrixRange(rows, columns, names)
