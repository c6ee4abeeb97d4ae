"""Places a matrix without labels, where an empty row may be a gap or a row of zeros."""

from itertools import product

import numpy as np

from qapbench.qap.formats.sheet import Sheet
from qapbench.qap.matrices import Matrix


def place(sheet: Sheet, body: range) -> tuple[list[int], list[int]]:
    """The sheet's rows and columns that make the square. The diagonal settles any doubt."""
    rows = [row for row in body if sheet.is_filled[row].any()]
    columns = np.flatnonzero(sheet.is_filled[rows].any(axis=0)).tolist()
    filled = sheet.is_filled[np.ix_(rows, columns)]
    gapless = rows == list(body) and columns == list(range(len(columns)))
    if len(rows) == len(columns):
        zero_diagonal = (sheet.values[rows, columns] == 0).all()
        if gapless or zero_diagonal or (filled.all() and len(rows) > 2):
            return _with_written_zeros(sheet, body, rows, columns)
    uses_empty_cells = (
        not (filled.all() and filled.size > 4) and not (sheet.values[rows] == 0).any()
    )
    if uses_empty_cells and (found := _by_empty_diagonal(sheet, body, rows, columns[-1] + 1)):
        return found, list(range(len(found)))
    if len(rows) == len(columns) and filled.diagonal().all():
        return rows, columns
    if uses_empty_cells:
        raise sheet.error(
            "the empty cells leave it open where the matrix starts and ends; "
            "label its rows and columns, or write its zeros"
        )
    counts = filled.sum(axis=1)
    odd = np.flatnonzero(counts != len(rows))
    shape = f"the matrix must be square, but has {len(rows)} rows and {len(columns)} columns"
    if len(odd) == 1:
        raise sheet.error(f"{shape}: this row has {counts[odd[0]]} entries", rows[odd[0]])
    raise sheet.error(f"{shape}, so there are too few or too many numbers", rows[-1])


def _with_written_zeros(
    sheet: Sheet, body: range, rows: list[int], columns: list[int]
) -> tuple[list[int], list[int]]:
    """A CSV file may go on to spell out last facilities that have no flows at all."""
    size = len(sheet.lengths) - body.start
    if sheet.delimited and set(sheet.lengths[body.start :]) == {size}:
        only_above = rows == [body.start] and size > 1
        if only_above or not sheet.is_filled[rows, columns].any():
            return list(range(body.start, body.start + size)), list(range(size))
    return rows, columns


def _by_empty_diagonal(sheet: Sheet, body: range, rows: list[int], width: int) -> list[int] | None:
    """The rows of a matrix that starts in the first column and has an empty diagonal."""
    written = len(sheet.lengths) - body.start
    if sheet.delimited and set(sheet.lengths[body.start :]) == {written}:
        spelled_out = list(range(body.start, body.start + written))
        if not cut(sheet.is_filled, spelled_out, list(range(written)), False).diagonal().any():
            return spelled_out
    ranked: dict[tuple[int, ...], tuple[bool, int]] = {}
    leading = range(min(rows[0] - body.start, 10) + 1)
    for blanks, inner in product(leading, (rows, range(rows[0], rows[-1] + 1))):
        choice = [*range(rows[0] - blanks, rows[0]), *inner]
        size = max(len(choice), width)
        misfit = abs(len(choice) - width)
        choice += range(rows[-1] + 1, rows[-1] + 1 + size - len(choice))
        filled = cut(sheet.is_filled, choice, list(range(size)), False)
        # A file that stops short of the square is cut off, unless it holds an upper triangle.
        missing = choice[-1] + 1 - len(sheet.lengths) if sheet.delimited else 0
        if not filled.diagonal().any() and missing <= (not np.tril(filled).any()):
            ranked[tuple(choice)] = (not np.array_equal(filled, filled.T), misfit)
    best = [choice for choice, rank in ranked.items() if rank == min(ranked.values())]
    return list(best[0]) if len(best) == 1 else None


def cut(grid: Matrix, rows: list[int], columns: list[int], beyond: float) -> Matrix:
    """These rows and columns of a grid, with `beyond` for those past its end."""
    inside = np.array(rows) < grid.shape[0], np.array(columns) < grid.shape[1]
    part: Matrix = grid[np.ix_(rows * inside[0], columns * inside[1])]
    part[~inside[0]] = part[:, ~inside[1]] = beyond
    return part
