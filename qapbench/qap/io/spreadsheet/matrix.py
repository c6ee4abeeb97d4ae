"""Flows or distances from a sheet that holds them as a matrix."""

import numpy as np

from qapbench.files.numerals import MERGED, TEXT, UNCALCULATED, complaint
from qapbench.files.tables import cell_name
from qapbench.qap.data.matrices import Matrix, check_size, distinct
from qapbench.qap.io.spreadsheet import closeness
from qapbench.qap.io.spreadsheet.matrix_range import ABSENT, MatrixRange, find_matrix_range
from qapbench.qap.io.spreadsheet.part import Part, Role
from qapbench.qap.io.spreadsheet.sheet import Sheet


def read_matrix(sheet: Sheet, role: Role) -> Part:
    cells = find_matrix_range(sheet, role)
    check_size(len(cells.rows), sheet.origin)
    names = cells.names and distinct(sheet.origin, cells.names)
    remarks = [*cells.remarks, *_strays(sheet, cells)]
    values = sheet.cut(cells.rows, cells.columns)
    if _has_marked_diagonal(sheet, cells, values):
        np.fill_diagonal(values, 0)
    if (words := values == TEXT).any():
        row, column = _first(cells, words)
        has_numbers = (np.isfinite(values) & (values != 0)).any()
        if role == "distance" or has_numbers or not closeness.is_rating(sheet.cell(row, column)):
            raise sheet.error(complaint(sheet.cell(row, column)), row, column)
        np.fill_diagonal(words, False)
        weights = closeness.rating_weights(sheet, cells.rows, cells.columns, words)
        return Part(weights, names, closeness.FORM, remarks)
    empty = np.isnan(values)
    values[empty] = 0
    np.fill_diagonal(empty, False)
    _check_row_lengths(sheet, cells, empty)
    if not cells.seen[0] and len(values) > 1 and _is_triangle(empty) and values.diagonal().any():
        raise sheet.error(
            "this triangle is ambiguous, as it could be read two ways: with its diagonal, or "
            "without; write the diagonal's zeros, or label the rows and the columns",
            cells.rows[0],
        )
    if role == "distance":
        remarks += _complete_distances(sheet, cells, values, empty)
    if not cells.seen[0] and len(values) == 3 and values.diagonal().all():
        remarks.append("its diagonal is not zero; a list needs headings such as from, to or x, y")
    if np.flatnonzero(values.diagonal()).tolist() == [len(values) - 1] != [0]:
        remarks.append("only its last row has a number on the diagonal; delete it if it is a total")
    return Part(values, names, "a matrix", remarks)


def _strays(sheet: Sheet, cells: MatrixRange) -> list[str]:
    """A remark on any numbers that belong to nothing."""
    rows, columns = (
        [at for at in (*own, *more) if at < size]
        for own, more, size in zip(
            (cells.rows, cells.columns), cells.seen, sheet.values.shape, strict=True
        )
    )
    stray = sheet.is_number.copy()
    stray[np.ix_(rows, columns)] = False
    if not stray.any():
        return []
    row, column = divmod(int(stray.argmax()), stray.shape[1])
    first = cell_name(sheet.row_numbers[row], column)
    return [f"left out the numbers outside the matrix ({stray.sum():,}, from cell {first})"]


def _has_marked_diagonal(sheet: Sheet, cells: MatrixRange, values: Matrix) -> bool:
    """Whether one mark, such as X, stands on the diagonal in place of numbers."""
    marked = np.flatnonzero(values.diagonal() == TEXT)
    marks = {sheet.cell(cells.rows[at], cells.columns[at]).casefold() for at in marked}
    is_one_mark = len(marks) == 1 and marks.isdisjoint({UNCALCULATED, MERGED})
    is_one_mark = is_one_mark and not any(sign.isdecimal() for sign in min(marks))
    return is_one_mark and len(marked) > 1 and not np.isfinite(values.diagonal()).any()


def _check_row_lengths(sheet: Sheet, cells: MatrixRange, empty: Matrix) -> None:
    """A short row has lost a number, unless the file leaves out every row's last empty cells."""
    end, stored = max(set(cells.columns) - {ABSENT}) + 1, len(sheet.lengths)
    lengths = np.array([sheet.lengths[row] if row < stored else end for row in cells.rows])
    short = lengths < end
    if not sheet.delimited or not short.any():
        return
    written = np.array(cells.columns) < lengths[:, None]
    pads = any(
        sheet.is_filled[row].any() and not sheet.cell(row, min(length, end) - 1)
        for row, length in zip(cells.rows, lengths, strict=True)
        if row < len(sheet.values) and (length >= end or short.sum() == 1)
    )
    trims = _is_triangle(empty) or ((empty & written).any() and short.sum() > 1)
    empty_diagonal = np.isnan(sheet.cut(cells.rows, cells.columns).diagonal()).all()
    only_the_diagonal = empty_diagonal and not (empty & ~written).any()
    if pads or not (trims or only_the_diagonal):
        index = int(short.argmax())
        message = f"too few numbers: {written[index].sum()} cells in a row of {len(cells.columns)}"
        raise sheet.error(message, cells.rows[index])


def _complete_distances(
    sheet: Sheet, cells: MatrixRange, values: Matrix, empty: Matrix
) -> list[str]:
    """Mirrors a single triangle. Any other empty distance is more likely forgotten than zero."""
    if not empty.any():
        if len(values) > 2 and values.any() and _is_triangle(values == 0):
            return [
                "one triangle of the distances is all zeros, and is read as zeros; "
                "leave it empty to have the other mirrored"
            ]
        return []
    one_of_each_pair = 2 * empty.sum() == empty.size - len(empty)
    missing = empty & empty.T if one_of_each_pair or _is_triangle(empty) else empty
    if missing.any():
        message = "a distance is missing; fill in all of them, or exactly one triangle"
        row, column = _first(cells, missing)
        if cells.names and ABSENT in (row, column):
            name = cells.names[(cells.rows if row == ABSENT else cells.columns).index(ABSENT)]
            raise sheet.error(f"labels do not match: {name!r} has a row or a column, but not both")
        raise sheet.error(message, row, column)
    values[empty] = values.T[empty]
    return []


def _is_triangle(empty: Matrix) -> bool:
    """Whether all is empty on one side of the diagonal."""
    return not np.triu(~empty, 1).any() or not np.tril(~empty, -1).any()


def _first(cells: MatrixRange, marked: Matrix) -> tuple[int, int]:
    i, j = divmod(int(marked.argmax()), len(marked))
    return cells.rows[i], cells.columns[j]
