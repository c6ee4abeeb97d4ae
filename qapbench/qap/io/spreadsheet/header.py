"""Finds where a sheet's header row meets its column of labels."""

import numpy as np

from qapbench.files.numerals import NOT_FINITE, complaint
from qapbench.files.words import label
from qapbench.qap.io.spreadsheet.grid import Grid

_TITLE_ROWS = 40


def find_header(grid: Grid) -> tuple[int, int] | None:
    """The header row and the label column, known by the labels that they have in common."""
    rows = np.flatnonzero(grid.is_filled.any(axis=1)).tolist()
    columns = np.flatnonzero(grid.is_filled.any(axis=0)).tolist()
    headers = {
        row: [label(cell).casefold() for cell in grid.cells(row)] for row in rows[:_TITLE_ROWS]
    }
    best, most = None, 0
    last = rows[-2:]
    worded = {at for at in columns[:4] if len(rows) > 2 and grid.is_text[last, at].all()}
    for column in dict.fromkeys([*columns[:3], columns[-1]]):
        last_row = {label(grid.cell(row, column)).casefold(): row for row in rows}
        for row, cells in headers.items():
            heads = [at for at in np.flatnonzero(grid.is_filled[row]).tolist() if at != column]
            shared = {at for at in heads if last_row.get(cells[at], -1) > row}
            # A second column of labels has a heading too, but no numbers under it.
            heads = [at for at in heads if at in shared or at not in worded or abs(at - column) > 1]
            words = len({cells[at] for at in shared if grid.is_text[row, at]})
            mostly_text = 2 * grid.is_text[row, heads].sum() > len(heads)
            if len(shared) > most and (
                (words and mostly_text)
                or (not best and _has_number_labels(grid, row, column, heads, len(shared)))
            ):
                best, most = (row, column), len(shared)
    return best


def _has_number_labels(grid: Grid, row: int, column: int, heads: list[int], shared: int) -> bool:
    """Labels such as 1, 2, 3 need care: a symmetric matrix's first row and column agree too."""
    below = row + 1 + np.flatnonzero(grid.is_number[row + 1 :].any(axis=1))
    numbers_above = (grid.is_number[:row].sum(axis=1) > 1).any()
    header_above = grid.is_text[:row, [column, *heads]].all(axis=1).any()
    if grid.is_number[row, column] or numbers_above or header_above or column > heads[0]:
        return False
    if grid.is_number[row:, :column].any() or not grid.is_filled[below, column].all():
        return False
    labels = grid.values[row, heads]
    if grid.is_text[row, column]:
        # Unsorted and mirrored, they may be a symmetric matrix with a word for its first number.
        mirrored = np.array_equal(labels, grid.values[below, column]) and np.isfinite(labels).all()
        if mirrored and (np.diff(labels) <= 0).any():
            fault = complaint(grid.cell(row, column))
            hint = "if the numbers beside it are labels, sort them or add a letter to each"
            raise grid.error(f"{fault}; {hint}", row, column)
        return 2 * shared > len(heads) and not NOT_FINITE.fullmatch(grid.cell(row, column))
    size = min(len(below), len(heads))
    if size and grid.is_filled[below[:size], heads[:size]].all():
        return True  # Only the corner is empty, and not the diagonal.
    if shared < max(len(heads), 2) or not np.isfinite(labels).all() or (labels % 1).any():
        return False
    steps = np.diff(labels)
    if (steps <= 0).any() or (len(steps) == 1 and steps[0] > 1):
        return False
    # Points on a line have the distances 1, 2, 3 from the first, and 1, 2 from the second.
    along_a_line = labels[0] == 1 and (
        len(steps) == 1 or np.array_equal(grid.values[below[0], heads[1:]], labels[:-1])
    )
    if (steps == 1).all() and not along_a_line:
        return True
    raise grid.error(
        "this row could be read two ways, as labels or as numbers; put a word in this cell "
        "if they are labels, and 0 if not",
        row,
        column,
    )
