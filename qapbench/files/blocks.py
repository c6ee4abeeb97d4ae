"""Splits a sheet into its tables.

A gap alone ends no table, as it may be a row of zeros or set off a group. A table ends where the
next begins: at a new header, with the titles above it, or beyond an empty column.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress, islice, pairwise

import numpy as np

from qapbench.files.numerals import is_numeral
from qapbench.files.tables import HEAD_ROWS, Table
from qapbench.files.words import label, words_of

HeaderTest = Callable[[list[str], list[list[str]]], bool]
"""Whether a reader knows a row as a header, given the rows below it."""
Sequel = Callable[[Table, Table], bool]
"""Whether a table carries on the one before it, whose header it repeats."""

_FEWEST_FOR_A_LOG = 3


def tables_of(whole: Table, is_header: HeaderTest, is_sequel: Sequel) -> list[Table]:
    """In the order of reading. If there are several, each is named by its range."""
    tables = list(_split(whole, is_header, is_sequel)) if whole.filled.any() else []
    for table in tables if len(tables) > 1 else ():
        table.name = f"{table.sheet.name}!{table.extent}"
    return tables


def header_of(table: Table, is_header: HeaderTest) -> list[str] | None:
    rows = [cells for _, cells in table.head]
    wide = (at for at, cells in enumerate(rows[: HEAD_ROWS // 2]) if sum(map(bool, cells)) > 1)
    return next((rows[at] for at in wide if is_header(rows[at], rows[at + 1 :])), None)


def refuse_if_turned(table: Table, is_header: HeaderTest) -> None:
    """A list may have been typed with its headings down the side."""
    wide = [cells for _, cells in table.head if sum(map(bool, cells)) > 1]
    turned = [[*cells] for cells in zip(*wide, strict=True) if any(cells)][:HEAD_ROWS]
    if turned and is_header(turned[0], turned[1:]):
        raise table.error("its headings run down the side; transpose it, to have them on top")


def _split(table: Table, is_header: HeaderTest, is_sequel: Sequel) -> Iterator[Table]:
    parts = _side_by_side(table, is_header)
    if len(parts) == 1:
        parts = _one_below_another(table, is_header, is_sequel)
    for part in parts:
        yield from _split(part, is_header, is_sequel) if len(parts) > 1 else [part]


def _side_by_side(table: Table, is_header: HeaderTest) -> list[Table]:
    """Cuts at the first empty column that has a table on either side, one with a known header."""
    rows, columns = range(table.height), np.flatnonzero(table.filled.any(axis=0))
    for cut in (columns[:-1][np.diff(columns) > 1][:8] + 1).tolist():
        sides = [table.part(rows, range(cut)), table.part(rows, range(cut, table.width))]
        known = [header_of(side, is_header) is not None for side in sides]
        wide = np.count_nonzero(table.filled, axis=1) > 1
        left, right = (side.filled[wide].any(axis=1) for side in sides)
        labels = {cell for _, cells in sides[0].head for cell in cells} - {""}
        heads = {cell for cell in sides[1].head[0][1] if cell and not is_numeral(cell)}
        in_step = np.array_equal(left, right) or bool(heads and heads <= labels)
        if all(known) or (any(known) and not in_step and all(map(_has_named_numbers, sides))):
            return sides
    return [table]


def _has_named_numbers(table: Table) -> bool:
    rows = ([is_numeral(cell) for cell in cells if cell] for _, cells in table.head)
    return any(not kinds[0] and any(kinds) for kinds in rows)


def _one_below_another(table: Table, is_header: HeaderTest, is_sequel: Sequel) -> list[Table]:
    starts = [*_starts(table, is_header), table.height]
    parts: list[Table] = []
    for start, stop in pairwise(starts):
        part = table.part(range(start, stop))
        header = header_of(part, is_header) if parts else None
        if header and header == header_of(parts[-1], is_header) and is_sequel(parts[-1], part):
            part = table.part(range(parts.pop().top - table.top, stop))
        parts.append(part)
    return parts


def _starts(table: Table, is_header: HeaderTest) -> Iterator[int]:
    """The first row of each table, or of its titles."""
    counts = np.count_nonzero(table.filled, axis=1).tolist()
    rows = [row for row, count in enumerate(counts) if count > 1]
    numeric = [any(map(is_numeral, reversed(table.cells(row)))) for row in rows]
    numbers, first, has_numbers = table.row_numbers, 0, False
    yield 0
    for at, row in enumerate(rows[:-1]):
        has_data = (has_numbers and at > first + 1) or at - first >= _FEWEST_FOR_A_LOG
        has_numbers |= numeric[at]
        after_a_break = at > 0 and numbers[row] > numbers[rows[at - 1]] + 1
        over_numbers = not numeric[at] and numeric[at + 1]
        if not has_data or not (after_a_break or over_numbers):
            continue
        before = [list(map(label, table.cells(other))) for other in rows[first:at][:HEAD_ROWS]]
        cells, *below = (cells for _, cells in islice(table.labelled(row), HEAD_ROWS))
        start = _top_of_titles(table, counts, rows[at - 1], row, before[0])
        is_titled_anew = start < row and (
            cells == before[0] or all(map(_holds_only_numbers, (before[-1], cells)))
        )
        is_strange = after_a_break and over_numbers and _heads_other_data(cells, before, below[0])
        if is_titled_anew or is_strange or is_header(cells, below):
            yield start
            first, has_numbers = at, False


def _holds_only_numbers(cells: Sequence[str]) -> bool:
    return all(map(is_numeral, filter(None, cells)))


def _heads_other_data(cells: list[str], before: list[list[str]], below: list[str]) -> bool:
    """Whether different new words stand over numbers, and the rows do not go on as before."""
    is_alike = [*map(bool, below)] == [*map(bool, before[-1])] == [*map(bool, cells)]
    names = {cell for cell in below if cell and not is_numeral(cell)}
    if is_alike and len(names) > 1 and not all(map(names.isdisjoint, before[1:])):
        return False
    words = [cell for cell in cells if cell]
    is_new = len(set(words)) == len(words) and all(map(set(words).isdisjoint, before[1:]))
    kinds = [[*map(is_numeral, row)] for row in (below, before[-1])]
    headed = [bool(words_of(cell)) for cell in compress(cells, kinds[0])]
    return is_new and any(headed) and (all(headed) or kinds[0] != kinds[1])


def _top_of_titles(table: Table, counts: list[int], last: int, row: int, header: list[str]) -> int:
    """Of the lone cells between two tables, those after the first gap are the second's titles.

    With no gap before them, they are notes on the first if a gap follows. One that repeats a
    heading of the first is a row of its matrix.
    """
    lone = [at for at in range(last + 1, row) if counts[at]]
    lone = [at for at in lone if label(max(table.cells(at))) not in header]
    numbers = table.row_numbers
    after_a_gap = [at for at in lone if not counts[at - 1] or numbers[at] > numbers[at - 1] + 1]
    touches = lone and numbers[lone[-1]] + 1 == numbers[row]
    return min(after_a_gap or (lone if touches else [row]))
