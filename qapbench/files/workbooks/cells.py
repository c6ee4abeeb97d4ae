"""What the formats of workbooks have in common."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from qapbench.core.errors import InputError
from qapbench.files.numerals import MERGED, STORED

Grid = list[list[str]]
"""The rows, from the cell A1."""
Span = tuple[int, int, int, int]
"""The first and the last row of a merged cell, and its first and last column."""

_WIDEST, _MOST_CELLS = 5_100, 30_000_000


class Worksheet(NamedTuple):
    name: str
    hidden: bool
    read: Callable[[], Grid]


class Covered(str):
    """An empty cell under a merged label. A from-to list reads it as `label`, a matrix as empty."""

    label = ""


def cell_text(value: object) -> str:
    return STORED + repr(value).removesuffix(".0") if type(value) is float else str(value)


def check_extent(rows: int, columns: int) -> None:
    """A stray cell far away would take gigabytes, since a sheet is read as a full grid."""
    if columns > _WIDEST:
        raise InputError(f"with {columns} columns, n is above the limit of 5,000")
    if rows * columns > _MOST_CELLS:
        raise InputError(f"its {rows:,} rows by {columns:,} columns are too many cells")


def with_merges(grid: Grid, spans: Iterable[Span]) -> Grid:
    """A merged number might be meant once or in each of its cells, so those are marked."""
    for top, bottom, left, right in spans:
        if top >= len(grid) or left >= len(grid[top]) or grid[top][left] in ("", "0", STORED + "0"):
            continue
        first, covered = grid[top][left], Covered()
        covered.label = first if left == right else ""
        is_number = first.startswith(STORED) or first.lstrip("-").isdecimal()
        for row in grid[top : bottom + 1]:
            row += [""] * (min(right + 1, _WIDEST) - len(row)) if is_number else []
            for column in range(left, min(right + 1, len(row))):
                row[column] = MERGED if is_number else covered
        grid[top][left] = first
    return grid
