"""Tells a from-to list or a list of coordinates from a matrix, by a table's first rows."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Table, words_of
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.part import Role

_FROM = set("from source src origin orig start von quelle de da van origen origem origine".split())
_TO = set("to target destination dest dst sink nach ziel senke vers naar para destino".split())
_AXES = (("x", "east", "easting"), ("y", "north", "northing"), ("z",))
_TIMES = {"time", "date", "data", "datum", "valid", "period"}
_DEGREES = {"lat", "latitude", "lon", "lng", "longitude"}
_TITLE_ROWS = 20


@dataclass(frozen=True)
class Listing:
    kind: Literal["pairs", "points"]
    headings: list[str]
    """Empty if it has no header."""
    first_row: int
    """The number of the first row that may hold data."""
    columns: tuple[int, ...]
    """From and to, or the axes."""
    guessed: bool = False
    """Whether its shape alone says so, and not its headings."""


def find_listing(table: Table, role: Role | None) -> Listing | None:
    """The table's form as a list, or None. Without a `role`, it makes no guess that needs one."""
    width = max((len(cells) for _, cells in table.head), default=0)
    head = [(at, [*cells, *[""] * (width - len(cells))]) for at, cells in table.head]
    head = [(at, cells) for at, cells in head if sum(map(bool, cells)) > 1]
    rows = [cells for _, cells in head]
    for at, (number, header) in enumerate(head[:_TITLE_ROWS]):
        if any(_heads_a_matrix(rows[top:]) for top in range(at, min(at + 3, len(rows)))):
            return None
        if found := _by_headings(table, number, header, rows[at + 1 :]):
            return found
    # A title, or a line such as `Exported,2024-05-01`, may stand above.
    wide = [(number, cells) for number, cells in head if sum(map(bool, cells)) > 2]
    return _by_shape(wide[0][0], [cells for _, cells in wide], role) if len(wide) > 1 else None


def _heads_a_matrix(rows: list[list[str]]) -> bool:
    """Whether the labels of the first row come again down the side, and stand over no names."""
    header, *below = rows
    filled = [at for at in range(len(header)) if any(row[at] for row in rows)]
    side = {row[at].casefold() for row in below for at in filled[:2]}
    heads = [header[at].casefold() for at in filled[2:] if not _holds_names(below, at)]
    shared = [head for head in heads if head and head in side]
    if not all(map(is_numeral, shared)):
        return True
    corner, beside = (header[at] for at in filled[:2])
    return len(shared) > 1 and not is_numeral(corner) and (not beside or is_numeral(beside))


def _holds_names(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if any(sign.isalnum() for sign in row[column])]
    return 2 * sum(not (is_numeral(cell) or is_rating(cell)) for cell in cells) > len(cells)


def _by_headings(
    table: Table, number: int, header: list[str], below: list[list[str]]
) -> Listing | None:
    words = [set(words_of(cell)) for cell in header]
    tails = [at for at, own in enumerate(words) if own & _FROM and not own & _TO]
    heads = [at for at, own in enumerate(words) if own & _TO and not own & _FROM]

    def fitness(ends: tuple[int, int]) -> tuple[bool, bool, int]:
        """`Start time` and `Valid from` must lose to `From`."""
        first, second = ({row[at] for row in below} for at in ends)
        said = words[ends[0]] | words[ends[1]]
        return said.isdisjoint(_TIMES), not first.isdisjoint(second), -len(said)

    if tails and heads and not any(map(is_numeral, header)):
        tail, head = max(product(tails, heads), key=fitness)
        # Departments may be called Source and Sink, but hardly From and To.
        is_plain = "from" in words[tail] and "to" in words[head]
        if is_plain or _could_be_names(below, tail, head, header):
            return Listing("pairs", header, number + 1, (tail, head))
    axes = [[at for at, own in enumerate(words) if own.intersection(names)] for names in _AXES]
    if len(axes[0]) == len(axes[1]) == 1 and axes[0] != axes[1] and below:
        columns = tuple(found[0] for found in axes if found)
        only_axes = len(columns) == sum(map(bool, header))
        named = [bool(words[at] & {"x", "y"}) for at in columns[:2]]
        if not (_is_square_with_zero_diagonal(header, below) and (only_axes or not all(named))):
            return Listing("points", header, number + 1, columns)
    if sum(bool(own & _DEGREES) for own in words) > 1:
        raise table.error("degrees are not lengths; give x and y in a unit such as metres", number)
    return None


def _could_be_names(below: list[list[str]], tail: int, head: int, header: list[str]) -> bool:
    has_both = 2 * sum(bool(row[tail] and row[head]) for row in below) > len(below)
    is_square = len(below) == sum(map(bool, header)) and is_numeral(below[0][tail])
    return has_both and not (is_square and _is_square_with_zero_diagonal(header, below))


def _by_shape(number: int, rows: list[list[str]], role: Role | None) -> Listing | None:
    """For a table whose headings are unknown or missing. The first three columns decide."""
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    has_header = not any(map(is_numeral, rows[0]))
    body = rows[has_header:]
    first, second, third = ([row[at].casefold() for row in body] for at in filled[:3])
    if not (all(first) and all(second) and any(map(is_numeral, third))):
        return None
    pairs = Listing("pairs", rows[0] * has_header, number + has_header, (*filled[:2],), True)
    in_both = set(first) & set(second)
    if in_both and not any(map(is_numeral, first + second)) and not all(map(is_rating, second)):
        return pairs

    is_three_numbers_wide = len(filled) == 3 and all(map(is_numeral, second))
    heads_rows = not {cell.casefold() for cell in rows[0]}.isdisjoint(first)
    is_matrix = heads_rows or _is_square_with_zero_diagonal(rows[0], body)
    if not (has_header and is_three_numbers_wide and len(body) > 2) or is_matrix:
        return None
    are_numbered = all(cell.isdecimal() for cell in first)
    are_labels = len(set(first)) == len(first) and (are_numbered or not is_numeral(first[0]))
    if role == "distance" and are_labels:
        return replace(pairs, kind="points", columns=tuple(filled[1:]))
    are_linked = are_numbered and len(in_both) > 1 and all(map(str.__ne__, first, second))
    return pairs if role is not None and are_linked else None


def _is_square_with_zero_diagonal(header: list[str], below: list[list[str]]) -> bool:
    """Whether it may be a matrix with labels on its columns alone, which can be any words."""
    columns = [at for at, cell in enumerate(header) if cell]
    diagonal = [row[at] for row, at in zip(below, columns, strict=False)]
    return len(below) <= len(columns) and all(not cell.strip("0.,-") for cell in diagonal)
