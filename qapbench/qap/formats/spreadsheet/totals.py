"""Recognises the rows and columns of totals in a labelled matrix.

A total is a line that equals the sums of those beside it, whatever it is called. A few words mark
one even where its numbers are stale.
"""

from collections.abc import Mapping

import numpy as np

from qapbench.qap.formats.spreadsheet.sheet import Sheet
from qapbench.qap.matrices import Matrix

Labels = Mapping[int, str]
"""By row, or by column."""

_WORDS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "soma", "suma", "totale"}
_ROUNDING = 0.02  # the share by which a total may differ from its sum
_LARGE = 50  # From this grand total, each total may also be out by one.


def is_total_word(name: str) -> bool:
    return name.casefold().rstrip(":") in _WORDS


def drop_totals(sheet: Sheet, down: Labels, across: Labels) -> tuple[list[int], list[int]]:
    """The rows and the columns that are no totals."""
    rows, columns = list(down), list(across)
    numbers = np.where(sheet.is_number, sheet.values, 0)
    column_of = {name.casefold(): column for column, name in across.items()}
    for row, name in down.items():
        column = column_of.get(name.casefold(), -1)
        if column in columns and _are_totals(sheet, numbers, rows, columns, row, column, name):
            rows.remove(row)
            columns.remove(column)
    # A label that stands on one side alone is no department's, if its line equals the sums.
    kept_rows = _without_lone_totals(numbers, rows, columns, down, across)
    return kept_rows, _without_lone_totals(numbers.T, columns, rows, across, down)


def _are_totals(
    sheet: Sheet,
    numbers: Matrix,
    rows: list[int],
    columns: list[int],
    row: int,
    column: int,
    name: str,
) -> bool:
    """Whether a row and a column of one label total all the others, or a group just before them.

    Where they cross stands the grand total, which no department's flow to itself would be.
    """
    corner, i, j = sheet.values[row, column], rows.index(row), columns.index(column)
    is_last = (i, j) == (len(rows) - 1, len(columns) - 1)
    if is_last and i and is_total_word(name) and not (corner == 0 and numbers[row, columns].any()):
        return True
    groups = [(rows[:i] + rows[i + 1 :], columns[:j] + columns[j + 1 :])] * (is_last or i == j == 0)
    if numbers[row, column]:
        sizes = 1 + np.flatnonzero(np.isclose(numbers[row, columns[:j][::-1]].cumsum(), corner))
        groups += [(rows[i - size : i], columns[j - size : j]) for size in sizes if size <= i]
    elif corner == 0 and not is_total_word(name):
        return False
    for above, before in groups:
        if min(len(above), len(before)) < 2:
            continue
        given = np.concatenate([numbers[row, columns], numbers[rows, column]])
        sums = np.concatenate([numbers[above].sum(0)[columns], numbers[:, before].sum(1)[rows]])
        crossing = [] if numbers[row, column] else [j, len(columns) + i]
        if _are_equal(np.delete(given, crossing), np.delete(sums, crossing)):
            if not crossing or is_total_word(name):
                return True
            raise sheet.error(
                f"{name!r} equals the sums of the others, so it could be read two ways; write the "
                "grand total in this cell if it is a total, and 0 if it is a department",
                row,
                column,
            )
    return False


def _without_lone_totals(
    numbers: Matrix, lines: list[int], others: list[int], labels: Labels, opposite: Labels
) -> list[int]:
    both_sides = {opposite[at].casefold() for at in others}
    for line in [lines[-1], lines[0]] if len(lines) > 1 else []:
        if labels[line].casefold() in both_sides - {""}:
            continue
        rest = [at for at in lines if at != line]
        # The cell where two totals cross may be empty.
        beside = [at for at in others if numbers[line, at] or at not in (others[0], others[-1])]
        sums = numbers[rest].sum(axis=0)
        lacking = [at for at in others if at not in beside and sums[at]]
        is_sum = len(rest) > 1 and _are_equal(numbers[line, beside], sums[beside])
        is_sum = is_sum and all(np.isclose(sums[at], sums[beside].sum()) for at in lacking)
        if is_sum or (line == lines[-1] and is_total_word(labels[line])):
            return rest
    return lines


def _are_equal(totals: Matrix, sums: Matrix) -> bool:
    slack = _ROUNDING * np.abs(sums) + (np.abs(sums).max(initial=0) >= _LARGE)
    return bool(np.count_nonzero(sums) > 1 and (np.abs(totals - sums) <= slack).all())
