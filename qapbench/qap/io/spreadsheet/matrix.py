"""Flows or distances from a sheet that holds them as a matrix."""

import re

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.numerals import EMPTY, MERGED, MISSING, TEXT, UNCALCULATED, complaint
from qapbench.qap.data.matrices import Matrix, check_size, distinct
from qapbench.qap.io.spreadsheet import closeness
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.listing import ends_named, is_caption
from qapbench.qap.io.spreadsheet.matrix_range import ABSENT, MatrixRange, find_matrix_range
from qapbench.qap.io.spreadsheet.part import Part, Role


def read_matrix(grid: Grid, role: Role) -> Part:
    cells = find_matrix_range(grid, role)
    check_size(len(cells.rows), grid.origin)
    names = cells.names and distinct(grid.origin, cells.names)
    table, values = grid.table, grid.cut(cells.rows, cells.columns)
    table.use(cells.rows, cells.columns, "numbers")
    unit = table.check_units(grid.units(cells.rows, cells.columns), "the matrix")
    rows = [row for row in cells.rows if row < table.height]
    if hidden := table.hidden_rows(rows):
        table.remark(f"the matrix was read with its hidden {table.rows_text(hidden)}")
    if tops := [table.cell_name(rows[0], at) for at in table.hidden_columns(cells.columns)]:
        table.remark(f"the matrix was read with the hidden columns of {listed(tops)}")
    is_turned = cells.corner and _rows_are_destinations(grid, *cells.corner, cells.rows)
    if _has_marked_diagonal(grid, cells, values):
        np.fill_diagonal(values, 0)
    for i, j in np.argwhere(values == TEXT).tolist():
        if grid.cell(cells.rows[i], cells.columns[j]) not in MISSING:
            break
        values[i, j] = EMPTY
        table.remark(f"{grid.cell(cells.rows[i], cells.columns[j])} is read as an empty cell")
    if (words := values == TEXT).any():
        row, column = _first(cells, words)
        has_numbers = (np.isfinite(values) & (values != 0)).any()
        if role == "distance" or has_numbers or not closeness.is_rating(grid.cell(row, column)):
            raise grid.error(complaint(grid.cell(row, column)), row, column)
        np.fill_diagonal(words, False)
        weights = closeness.rating_weights(grid, cells.rows, cells.columns, words)
        return Part(weights, names, closeness.FORM)
    empty = np.isnan(values)
    values[empty] = 0
    np.fill_diagonal(empty, False)
    _check_row_lengths(grid, cells, empty)
    if not cells.corner and len(values) > 1 and _is_triangle(empty) and values.diagonal().any():
        raise grid.error(
            "this triangle is ambiguous, as it could be read two ways: with its diagonal, or "
            "without; write the diagonal's zeros, or label the rows and the columns",
            cells.rows[0],
        )
    if role == "distance":
        _complete_distances(grid, cells, values, empty)
    if not cells.corner and len(values) == 3 and np.count_nonzero(values.diagonal()) > 1:
        table.remark("its diagonal is not zero; a list needs headings such as from, to or x, y")
    if np.flatnonzero(values.diagonal()).tolist() == [len(values) - 1] != [0]:
        table.remark("only its last row has a number on the diagonal; delete it if it is a total")
    return Part(values.T if is_turned else values, names, f"a matrix{unit}")


def _rows_are_destinations(grid: Grid, header: int, side: int, rows: list[int]) -> bool:
    """By the corner, as in `To \\ From`, or by captions above the header and beside the labels."""
    corner = re.split(r"[\\↓]", grid.cell(header, side), maxsplit=1)
    beside = [(row, at) for row in (header, *rows[:1]) for at in range(side) if row != ABSENT]
    above = [(header - 1, at) for at in range(side + 1, grid.values.shape[1]) if header]
    said = []
    for text, places in ((corner[0], beside), ("".join(corner[1:]), above)):
        captions = [at for at in places if is_caption(grid.cell(*at))]
        for row, column in captions:
            grid.table.use([row], [column], "headings")
        said.append(ends_named(" ".join([text, *(grid.cell(*at) for at in captions)])))
    if said == [["to"], ["from"]]:
        grid.table.remark("the rows are read as destinations, as its headings say")
    elif said[0][:1] == ["to"]:
        grid.table.remark(
            f"the rows are read as origins, though the corner says {corner[0]!r}; "
            "if they are destinations, write To\\From there"
        )
    return said == [["to"], ["from"]]


def _has_marked_diagonal(grid: Grid, cells: MatrixRange, values: Matrix) -> bool:
    """Whether one mark, such as X, stands on the diagonal in place of numbers."""
    marked = np.flatnonzero(values.diagonal() == TEXT)
    marks = {grid.cell(cells.rows[at], cells.columns[at]).casefold() for at in marked}
    is_one_mark = len(marks) == 1 and marks.isdisjoint({UNCALCULATED, MERGED})
    is_one_mark = is_one_mark and not any(sign.isdecimal() for sign in min(marks))
    return is_one_mark and len(marked) > 1 and not np.isfinite(values.diagonal()).any()


def _check_row_lengths(grid: Grid, cells: MatrixRange, empty: Matrix) -> None:
    """A short row has lost a number, unless the file leaves out every row's last empty cells."""
    end, stored = max(set(cells.columns) - {ABSENT}) + 1, len(grid.lengths)
    lengths = np.array([grid.lengths[row] if row < stored else end for row in cells.rows])
    short = lengths < end
    if not grid.delimited or not short.any():
        return
    written = np.array(cells.columns) < lengths[:, None]
    pads = any(
        grid.is_filled[row].any() and not grid.cell(row, min(length, end) - 1)
        for row, length in zip(cells.rows, lengths, strict=True)
        if row < len(grid.values) and (length >= end or short.sum() == 1)
    )
    trims = _is_triangle(empty) or ((empty & written).any() and short.sum() > 1)
    empty_diagonal = np.isnan(grid.cut(cells.rows, cells.columns).diagonal()).all()
    only_the_diagonal = empty_diagonal and not (empty & ~written).any()
    if pads or not (trims or only_the_diagonal):
        index = int(short.argmax())
        message = f"too few numbers: {written[index].sum()} cells in a row of {len(cells.columns)}"
        raise grid.error(message, cells.rows[index])


def _complete_distances(grid: Grid, cells: MatrixRange, values: Matrix, empty: Matrix) -> None:
    """Mirrors a single triangle. Any other empty distance is more likely forgotten than zero."""
    if not empty.any():
        if len(values) > 2 and values.any() and _is_triangle(values == 0):
            grid.table.remark(
                "one triangle of the distances is all zeros, and is read as zeros; "
                "leave it empty to have the other mirrored"
            )
        return
    one_of_each_pair = 2 * empty.sum() == empty.size - len(empty)
    missing = empty & empty.T if one_of_each_pair or _is_triangle(empty) else empty
    if missing.any():
        message = "a distance is missing; fill in all of them, or exactly one triangle"
        row, column = _first(cells, missing)
        if cells.names and ABSENT in (row, column):
            name = cells.names[(cells.rows if row == ABSENT else cells.columns).index(ABSENT)]
            raise grid.error(f"labels do not match: {name!r} has a row or a column, but not both")
        raise grid.error(message, row, column)
    values[empty] = values.T[empty]


def _is_triangle(empty: Matrix) -> bool:
    """Whether all is empty on one side of the diagonal."""
    return not np.triu(~empty, 1).any() or not np.tril(~empty, -1).any()


def _first(cells: MatrixRange, marked: Matrix) -> tuple[int, int]:
    i, j = divmod(int(marked.argmax()), len(marked))
    return cells.rows[i], cells.columns[j]
