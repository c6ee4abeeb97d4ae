"""Finds the rows of a matrix that lacks labels, where an empty row may be a gap or a row of zeros.

The diagonal decides: a reading that puts numbers on an otherwise empty diagonal is wrong.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import product

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.io.spreadsheet.grid import Grid

_MOST_READINGS = 64


def find_rows_and_columns(grid: Grid, body: range) -> tuple[list[int], list[int]]:
    """The rows and the columns of a matrix with no labels at all."""
    rows = _filled_rows(grid, body)
    columns = np.flatnonzero(grid.is_filled[rows].any(axis=0)).tolist()
    square = len(rows) == len(columns)
    full = _is_full(grid, rows, columns)
    if square and ((full and len(rows) > 2) or (grid.values[rows, columns] == 0).all()):
        return rows, columns
    written = len(grid.lengths) - body.start
    if grid.delimited and set(grid.lengths[body.start :]) == {written}:
        return list(range(body.start, body.start + written)), list(range(written))
    if square and rows == list(body) and columns == list(range(len(columns))):
        return rows, columns
    if full or (grid.values[rows] == 0).any():
        if square and grid.is_filled[rows, columns].all():
            return rows, columns
        raise _not_square(grid, rows, columns)
    smallest = max(columns[-1] + 1, len(rows))
    sizes = range(smallest, max(smallest, len(body)) + 1)
    if grid.delimited and len(lengths := {grid.lengths[row] for row in rows}) == 1:
        width = lengths.pop()  # One less if each row ends with a separator.
        sizes = range(max(smallest, min(width, max(written, width - 1))), width + 1)
    rows = _choose_rows(grid, body, [list(range(size)) for size in sizes])
    return rows, list(range(len(rows)))


def find_rows(grid: Grid, body: range, columns: list[int]) -> list[int]:
    """The rows of a matrix whose columns are known."""
    rows = _filled_rows(grid, body)
    if len(rows) == len(columns):
        return rows
    if len(rows) > len(columns) or (grid.values[rows] == 0).any():
        raise _not_square(grid, rows, columns)
    if grid.delimited and len(grid.lengths) - body.start == len(columns):
        return list(range(body.start, len(grid.lengths)))
    return _choose_rows(grid, body, [columns])


def find_labelled_rows(grid: Grid, side: int) -> list[int]:
    """The rows of a matrix with no header. A label without numbers may be a row or a title."""
    first, last = np.flatnonzero(grid.is_number.any(axis=1))[[0, -1]]
    filled = _filled_rows(grid, range(len(grid.values)))
    start, stop = filled.index(first), filled.index(last) + 1
    rows = filled[start:stop]
    width = int(np.flatnonzero(grid.is_filled[rows].any(axis=0))[-1]) - side
    columns = list(range(side + 1, side + 1 + width))
    if (grid.values[rows] == 0).any() or _is_full(grid, rows, columns):
        if len(rows) != width:
            raise _not_square(grid, rows, columns)
        return rows
    most = grid.lengths[first] - side - 1 if grid.delimited else len(filled)
    readings = [filled[top : max(top + most, stop)] for top in range(max(start - 40, 0), start + 1)]
    readings = [reading for reading in readings if width <= len(reading) <= max(most, width + 1)]
    spelled_out = [reading for reading in readings if grid.delimited and len(reading) == most]
    candidates = [(r, list(range(side + 1, side + 1 + len(r)))) for r in spelled_out or readings]
    return _unique_interpretation(
        grid, candidates, first, lambda rows, _: rows[0] == filled[0] == first
    )


def _filled_rows(grid: Grid, body: range) -> list[int]:
    return [row for row in body if grid.is_filled[row].any()]


def _is_full(grid: Grid, rows: list[int], columns: list[int]) -> bool:
    return min(len(rows), len(columns)) > 1 and bool(grid.is_filled[np.ix_(rows, columns)].all())


def _choose_rows(grid: Grid, body: range, choices_of_columns: list[list[int]]) -> list[int]:
    def as_written(rows: list[int], filled: Matrix) -> bool:
        """A workbook does not store its last empty rows, so they are no sign of a gap."""
        from_the_top = body.start == 0 or grid.is_filled[body.start].any()
        in_place = rows == list(range(body.start, body.start + len(rows)))
        return bool(in_place and from_the_top and filled[:, -1].any() and not grid.delimited)

    candidates = (
        (rows, columns)
        for columns in choices_of_columns
        for rows in _readings(grid, body, len(columns))
    )
    return _unique_interpretation(grid, candidates, body.start, as_written)


def _unique_interpretation(
    grid: Grid,
    candidates: Iterable[tuple[list[int], list[int]]],
    top: int,
    is_literal: Callable[[list[int], Matrix], bool],
) -> list[int]:
    """The only reading with an empty diagonal; or of those, the only regular or literal one."""
    empty_diagonal, regular, literal = [], [], []
    for rows, columns in candidates:
        values = grid.cut(rows, columns)
        filled = ~np.isnan(values)
        upper, lower = np.triu(filled).sum(), np.tril(filled).sum()
        # A CSV file that stops short is cut off, unless all it lacks is a triangle's last row.
        lacks = rows[-1] + 1 - len(grid.lengths) if grid.delimited else 0
        if filled.diagonal().any() or lacks > (lower == 0):
            continue
        empty_diagonal.append(rows)
        one_triangle = len(rows) > 2 and {upper, lower} == {0, math.comb(len(rows), 2)}
        if one_triangle or np.array_equal(values, values.T, equal_nan=True):
            regular.append(rows)
        if is_literal(rows, filled):
            literal.append(rows)
    for readings in (empty_diagonal, regular, literal):
        if len(readings) == 1:
            return readings[0]
    raise grid.error(
        "the empty rows and cells could be read two ways, or numbers are missing; "
        "label the rows and the columns, or write the zeros",
        top,
    )


def _readings(grid: Grid, body: range, size: int) -> Iterator[list[int]]:
    """Each way to make `size` rows by keeping some empty ones, and adding more at the end."""
    rows = _filled_rows(grid, body)
    gaps = (np.diff(rows, prepend=body.start - 1) - 1).tolist()
    kept = product(*(range(gap + 1) for gap in gaps))
    if math.prod(gap + 1 for gap in gaps) > _MOST_READINGS:
        kept = product(range(gaps[0] + 1), *([gap] for gap in gaps[1:]))
    for counts in kept:
        chosen = [
            at
            for row, count in zip(rows, counts, strict=True)
            for at in range(row - count, row + 1)
        ]
        if len(chosen) <= size:
            yield chosen + list(range(rows[-1] + 1, rows[-1] + 1 + size - len(chosen)))


def _not_square(grid: Grid, rows: list[int], columns: list[int]) -> InputError:
    counts = grid.is_filled[np.ix_(rows, columns)].sum(axis=1)
    odd = np.flatnonzero(counts != len(rows))
    shape = f"the matrix must be square, but has {len(rows)} rows and {len(columns)} columns"
    if len(odd) == 1:
        return grid.error(f"{shape}: this row has {counts[odd[0]]} entries", rows[odd[0]])
    return grid.error(f"{shape}, so there are too few or too many numbers", rows[-1])
