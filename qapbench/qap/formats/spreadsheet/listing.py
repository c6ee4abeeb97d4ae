"""Tells a from-to list or a list of coordinates from a matrix, by a table's first rows."""

from dataclasses import dataclass
from typing import Literal

from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Table, words_of
from qapbench.qap.formats.spreadsheet.closeness import is_rating
from qapbench.qap.formats.spreadsheet.part import Role

_FROM = set("from source src origin orig start von quelle de da van origen origem origine".split())
_TO = set("to target destination dest dst sink nach ziel senke vers naar para destino".split())
_AXES = (("x", "east", "easting"), ("y", "north", "northing"), ("z",))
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
    """Without a `role`, only what the table could be in no other role."""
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
    """Whether the labels of the first row come again down the side."""
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    side = {row[at].casefold() for row in rows[1:] for at in filled[:2]}
    names = {name for name in side if name and not is_numeral(name) and not is_rating(name)}
    # In a list, names also stand below a name.
    over_numbers = [at for at in filled[2:] if names.isdisjoint(r[at].casefold() for r in rows[1:])]
    heads = [rows[0][at].casefold() for at in over_numbers if rows[0][at]]
    shared = [head for head in heads if head in side]
    if any(not is_numeral(head) for head in shared):
        return True
    return (
        len(shared) > 1
        and not any(is_numeral(cell) for cell in rows[0][: filled[0] + 1])
        and (not rows[0][filled[1]] or is_numeral(rows[0][filled[1]]))
    )


def _by_headings(
    table: Table, number: int, header: list[str], below: list[list[str]]
) -> Listing | None:
    words = [set(words_of(cell)) for cell in header]
    tails = [at for at, own in enumerate(words) if own & _FROM and not own & _TO]
    heads = [at for at, own in enumerate(words) if own & _TO]
    if tails and heads and not any(map(is_numeral, header)) and not words[heads[0]] & _FROM:
        # Departments may be called Source and Sink, but hardly From and To.
        is_plain = "from" in words[tails[0]] and "to" in words[heads[0]]
        if is_plain or _could_be_names(below, tails[0], heads[0], header):
            return Listing("pairs", header, number + 1, (tails[0], heads[0]))
    axes = [[at for at, own in enumerate(words) if own.intersection(names)] for names in _AXES]
    if len(axes[0]) == len(axes[1]) == 1 and axes[0] != axes[1] and below:
        columns = tuple(found[0] for found in axes if found)
        only_axes = len(columns) == sum(map(bool, header))
        named = [bool(words[at] & {"x", "y"}) for at in columns[:2]]
        if not (_is_square_with_zero_diagonal(header, below) and (only_axes or not all(named))):
            return Listing("points", header, number + 1, columns)
    if sum(bool(own & _DEGREES) for own in words) > 1:
        raise table.error("degrees are no lengths; give x and y in metres or the like", number)
    return None


def _could_be_names(below: list[list[str]], tail: int, head: int, header: list[str]) -> bool:
    has_both = 2 * sum(bool(row[tail] and row[head]) for row in below) > len(below)
    is_square = len(below) == sum(map(bool, header)) and is_numeral(below[0][tail])
    return has_both and not (is_square and _is_square_with_zero_diagonal(header, below))


def _by_shape(number: int, rows: list[list[str]], role: Role | None) -> Listing | None:
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    has_header = not any(map(is_numeral, rows[0]))
    body = rows[has_header:]
    first, second, third = ([row[at].casefold() for row in body] for at in filled[:3])
    found = rows[0] * has_header, number + has_header
    if not (all(first) and all(second) and any(map(is_numeral, third))):
        return None
    names = not any(map(is_numeral, first + second)) and not all(map(is_rating, second))
    if names and set(first) & set(second):
        return Listing("pairs", *found, tuple(filled[:2]), guessed=True)
    if len(filled) > 3 or len(body) < 3 or not has_header or not all(map(is_numeral, second)):
        return None
    if _is_square_with_zero_diagonal(rows[0], body) or {c.casefold() for c in rows[0]} & {*first}:
        return None
    ids = all(cell.isdecimal() for cell in first)
    if role == "distance" and len(set(first)) == len(first) and (ids or not is_numeral(first[0])):
        return Listing("points", *found, tuple(filled[1:]), guessed=True)
    linked = len(set(first) & set(second)) > 1 and all(map(str.__ne__, first, second))
    if role is not None and ids and linked:
        return Listing("pairs", *found, tuple(filled[:2]), guessed=True)
    return None


def _is_square_with_zero_diagonal(header: list[str], below: list[list[str]]) -> bool:
    """As a matrix is whose columns alone have labels, which may be any words."""
    columns = [at for at, cell in enumerate(header) if cell]
    diagonal = [row[at] for row, at in zip(below, columns, strict=False)]
    return len(below) <= len(columns) and all(not cell.strip("0.,-") for cell in diagonal)
