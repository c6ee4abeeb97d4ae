"""Recognises the rows and columns of totals in a labelled matrix.

A total is a line that equals the sums of those beside it, whatever it is called. A few words mark
one even where its numbers are out of date.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from qapbench.files.words import is_total_word
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.io.spreadsheet.grid import Grid

Labels = Mapping[int, str]
"""By row, or by column."""

_ROUNDING = 0.02  # the share by which a total may differ from its sum
_MOST_TRAILING = 4  # lines at the edge that may be a total, since figures can follow one
_LARGE = 50  # From this grand total, each total may also be out by one.


def drop_totals(grid: Grid, down: Labels, across: Labels) -> tuple[list[int], list[int]]:
    """The rows and the columns that are not totals."""
    numbers = np.where(grid.is_number, grid.values, 0)
    column_of = {name.casefold(): column for column, name in across.items() if name}
    folded = {row: name.casefold() for row, name in down.items()}
    shared = {row: column_of[name] for row, name in folded.items() if name in column_of}
    rows, columns = _Lines(list(down), set(shared)), _Lines(list(across), set(shared.values()))
    for row, column in shared.items():
        if column in columns.shared and _are_totals(
            grid, numbers, rows, columns, row, column, down[row]
        ):
            rows.remove(row)
            columns.remove(column)
    lone = (
        _lone_totals(numbers, rows, columns, down),
        _lone_totals(numbers.T, columns, rows, across),
    )
    # A first line that alone equals the sums is more likely a source that feeds the whole plant.
    for lines, found in zip((rows, columns), lone, strict=True):
        for line in found:
            if all(lone) or line != lines.all[0]:
                lines.remove(line)
    return rows.all, columns.all


@dataclass
class _Lines:
    """The rows, or the columns."""

    all: list[int]
    shared: set[int]
    """Those whose label stands on the other side too."""

    def remove(self, line: int) -> None:
        self.all.remove(line)
        self.shared.discard(line)

    def besides(self, line: int) -> list[int]:
        """What a total at this line would cover: all before it, or if it is first, all after."""
        at = self.all.index(line)
        return self.all[:at] or self.all[1:]


def _are_totals(
    grid: Grid, numbers: Matrix, rows: _Lines, columns: _Lines, row: int, column: int, name: str
) -> bool:
    """Whether a row and a column of one label total all the others, or a group just before them.

    Where they cross stands the grand total, which no department's flow to itself would be.
    """
    corner, is_word = grid.values[row, column], is_total_word(name)
    if corner == 0 and not is_word:
        return False
    is_last = (row, column) == (max(rows.shared), max(columns.shared))
    is_first = (row, column) == (rows.all[0], columns.all[0])
    could_be_sums = corner != 0 or not numbers[row, columns.all].any()
    if is_last and not is_first and is_word and could_be_sums:
        return True
    above, before = rows.besides(row), columns.besides(column)
    groups = [(above, before)] * (is_last or is_first)
    if numbers[row, column]:
        sizes = 1 + np.flatnonzero(np.isclose(numbers[row, before[::-1]].cumsum(), corner))
        groups += [(above[-size:], before[-size:]) for size in sizes]
    crossing = {row, column} if numbers[row, column] else set()
    for above, before in (group for group in groups if min(map(len, group)) > 1):
        across = sorted(columns.shared.union(before) - ({column} - crossing))
        down = sorted(rows.shared.union(above) - ({row} - crossing))
        given = np.concatenate([numbers[row, across], numbers[down, column]])
        sums = np.concatenate([numbers[above].sum(0)[across], numbers[:, before].sum(1)[down]])
        if _are_equal(given, sums):
            if crossing or is_word:
                return True
            raise grid.error(
                f"{name!r} equals the sums of the others, so it could be read two ways; write the "
                "grand total in this cell if it is a total, and 0 if it is a department",
                row,
                column,
            )
    return False


def _lone_totals(numbers: Matrix, lines: _Lines, others: _Lines, labels: Labels) -> list[int]:
    """Of the lines with a label on their side alone, those that are totals."""
    found = []
    inner = range(min(lines.shared, default=0), max(lines.shared, default=-1) + 1)
    outer = [at for at in lines.all if at not in inner] if len(lines.all) > 1 else []
    for line in outer[:1] + outer[1:][-_MOST_TRAILING:]:
        # A lone line across it may be a total or a figure, so their crossing may be empty.
        crossing = [at for at in others.all if at in others.shared or numbers[line, at]]
        groups = [lines.besides(line), sorted(lines.shared)]
        sums = [numbers[group].sum(axis=0)[crossing] for group in groups if len(group) > 1]
        if is_total_word(labels[line]) or any(_are_equal(numbers[line, crossing], s) for s in sums):
            found.append(line)
    return found


def _are_equal(totals: Matrix, sums: Matrix) -> bool:
    slack = _ROUNDING * np.abs(sums) + (np.abs(sums).max(initial=0) >= _LARGE)
    return bool(np.count_nonzero(sums) > 1 and (np.abs(totals - sums) <= slack).all())
