"""Tells a from-to list or a list of coordinates from a matrix, by a table's first rows."""

import re
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from qapbench.files.numerals import is_numeral
from qapbench.files.records import Header, headers
from qapbench.files.tables import Table
from qapbench.files.units import split_unit
from qapbench.files.words import folded, words_of
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.part import Role

Kind = Literal["pairs", "points"]
_FROM = set("from source src origin orig start von quelle de da van origen origem origine".split())
_TO = set("to target destination dest dst sink nach ziel senke vers naar para destino".split())
_AXES = (("x", "east", "easting"), ("y", "north", "northing"), ("z",))
_TIMES = {"time", "date", "data", "datum", "valid", "period"}
DEGREES = {"lat", "latitude", "lon", "lng", "longitude"}


@dataclass(frozen=True)
class Listing:
    kind: Kind
    columns: tuple[int, ...]
    """From and to, or the axes."""
    header: Header
    guessed: bool = False
    """Whether its shape alone says so, and not its headings."""


def find_listing(table: Table, role: Role | None) -> Listing | None:
    """The table's form as a list, or None. Without a `role`, it makes no guess that needs one."""
    for header, below in headers(table):
        rows = [cells for cells in (header.headings, *below) if sum(map(bool, cells)) > 1]
        if rows[:1] != [header.headings]:
            continue
        # A row of two cells may hold only the captions of a matrix below it.
        depth = 1 if sum(map(bool, rows[0])) > 2 and _by_headings(rows[0], rows[1:]) else 3
        if any(_may_head_a_matrix(rows[top:]) for top in range(min(depth, len(rows)))):
            return None
        if found := _by_headings(header.headings, rows[1:]):
            return Listing(*found, header)
        if role and sum(not DEGREES.isdisjoint(words_of(cell)) for cell in rows[0]) > 1:
            message = "degrees are not lengths; give x and y in a unit such as metres"
            raise table.error(message, header.rows[0])
    # A title, or a line such as `Exported,2024-05-01`, may stand above.
    wide = [(row, cells) for row, cells in table.head if sum(map(bool, cells)) > 2]
    return _by_shape(wide[0][0], [cells for _, cells in wide], role) if len(wide) > 1 else None


def is_header(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the row surely begins a list or a matrix."""
    rows = [row for row in below if sum(map(bool, row)) > 1]
    return bool(rows) and (_heads_a_matrix(cells, below) or bool(_by_headings(cells, rows)))


def heads_a_list(cells: list[str], below: list[list[str]]) -> bool:
    return is_header(cells, below) and not _may_head_a_matrix([cells, *below])


def ends_named(text: str) -> list[str]:
    """`from` and `to`, in the order in which the text names them."""
    named = (word for word in words_of(text) if word in _FROM or word in _TO)
    return [*dict.fromkeys("from" if word in _FROM else "to" for word in named)]


def is_caption(cell: str) -> bool:
    """Whether it is a word or two, such as `From department`, that names an axis of a matrix."""
    return len(ends_named(cell)) == 1 and len(words_of(cell)) < 3


def _heads_a_matrix(header: list[str], below: list[list[str]]) -> bool:
    """Whether most of its labels come again down one of the first columns."""
    rows = below[: sum(map(bool, header)) + 1]
    for side in [at for at in range(len(header)) if any(row[at] for row in rows)][:2]:
        names = {folded(row[side]) for row in rows if row[side].strip("-")}
        heads = [at for at in range(side + 1, len(header)) if header[at]]
        again = (at for at in heads if folded(header[at]) in names)
        shared = {header[at] for at in again if not _holds_names(rows[:-2] or rows, at)}
        is_distinct = len({header[at] for at in heads}) == len(heads)
        fewest = max(2 + all(map(is_numeral, shared)), min(len(heads), len(rows)) // 2 + 1)
        if is_distinct and len(shared) >= fewest and not any(map(is_numeral, header[: side + 1])):
            return True
    return False


def _may_head_a_matrix(rows: list[list[str]]) -> bool:
    """Whether any labels of the first row come again down the side, and stand over no names."""
    header, *below = rows
    filled = [at for at in range(len(header)) if any(row[at] for row in rows)]
    side = {row[at].casefold() for row in below for at in filled[:2]}
    heads = (at for at in filled[2:] if header[at] and header[at].casefold() in side)
    shared = [header[at] for at in heads if not _holds_names(below, at)]
    if not all(map(is_numeral, shared)):
        return True
    corner, beside = (header[at] for at in filled[:2])
    return len(shared) > 1 and not is_numeral(corner) and (not beside or is_numeral(beside))


def _holds_names(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if any(sign.isalnum() for sign in row[column])]
    return 2 * sum(not (_is_amount(cell) or is_rating(cell)) for cell in cells) > len(cells)


def _is_amount(cell: str) -> bool:
    return is_numeral(split_unit(cell)[0])


def _by_headings(header: list[str], below: list[list[str]]) -> tuple[Kind, tuple[int, ...]] | None:
    words = [set(words_of(cell)) for cell in header]
    tails = [at for at, own in enumerate(words) if own & _FROM and not own & _TO]
    heads = [at for at, own in enumerate(words) if own & _TO and not own & _FROM]

    def fitness(ends: tuple[int, int]) -> tuple[bool, bool, int]:
        """`Start time` and `Valid from` must lose to `From`."""
        first, second = ({row[at] for row in below} for at in ends)
        said = words[ends[0]] | words[ends[1]]
        return said.isdisjoint(_TIMES), not first.isdisjoint(second), -len(said)

    is_worded = not any(map(is_numeral, header))
    if tails and heads:
        tail, head = max(product(tails, heads), key=fitness)
        # Departments may be called Source and Sink, but hardly From and To.
        is_plain = "from" in words[tail] and "to" in words[head]
        is_bare = len(words[tail] | words[head]) == 2
        if (is_plain and is_bare) or (
            is_worded and (is_plain or _could_be_names(below, tail, head, header))
        ):
            return "pairs", (tail, head)
    axes = [[at for at, own in enumerate(words) if own.intersection(names)] for names in _AXES]
    if len(axes[0]) == len(axes[1]) == 1 and axes[0] != axes[1] and below:
        columns = tuple(found[0] for found in axes if found)
        only_axes = len(columns) == sum(map(bool, header))
        named = all(words[at] & {"x", "y"} for at in columns[:2])
        may_be_a_matrix = _is_square_with_zero_diagonal(header, below) and (only_axes or not named)
        if (named or is_worded) and not may_be_a_matrix:
            return "points", columns
    return None


def _could_be_names(below: list[list[str]], tail: int, head: int, header: list[str]) -> bool:
    has_both = 2 * sum(bool(row[tail] and row[head]) for row in below) > len(below)
    is_square = len(below) == sum(map(bool, header)) and is_numeral(below[0][tail])
    return has_both and not (is_square and _is_square_with_zero_diagonal(header, below))


def _by_shape(top: int, rows: list[list[str]], role: Role | None) -> Listing | None:
    """For a table whose headings are unknown or missing. The first three columns decide."""
    filled = [at for at in range(len(rows[0])) if any(row[at] for row in rows)]
    counter = [row[filled[0]].rstrip(".") for row in rows[1:]]
    counts = any(counter == [str(at + start) for at in range(len(counter))] for start in (0, 1))
    if len(filled) > 3 and counts and not any(map(is_numeral, rows[0])):
        filled = filled[1:]  # The rows are numbered, as R and pandas do.
    has_header = not any(map(is_numeral, rows[0])) or _are_made_up(rows, *filled[:2])
    body = rows[has_header:]
    first, second, third = ([row[at].casefold() for row in body] for at in filled[:3])
    if not (all(first) and all(second) and any(map(_is_amount, third))):
        return None
    header = (
        Header((top,), rows[0], top + 1) if has_header else Header((), [""] * len(rows[0]), top)
    )
    pairs = Listing("pairs", (*filled[:2],), header, guessed=True)
    in_both = set(first) & set(second)
    if in_both and not any(map(is_numeral, first + second)) and not all(map(is_rating, second)):
        return pairs

    is_three_numbers_wide = len(filled) == 3 and all(map(is_numeral, second))
    heads_rows = has_header and not {cell.casefold() for cell in rows[0]}.isdisjoint(first)
    is_matrix = heads_rows or _is_square_with_zero_diagonal(rows[0], body)
    if not is_three_numbers_wide or len(body) < (3 if has_header else 5) or is_matrix:
        return None
    are_numbered = all(cell.isdecimal() for cell in first)
    are_labels = len(set(first)) == len(first) and (are_numbered or not is_numeral(first[0]))
    if role == "distance" and are_labels and has_header:
        return replace(pairs, kind="points", columns=tuple(filled[1:]))
    are_distinct = all(map(str.__ne__, first, second)) or set(first) == set(second)
    are_linked = are_numbered and len(in_both) > 1 and are_distinct
    return pairs if role is not None and are_linked else None


def _are_made_up(rows: list[list[str]], *columns: int) -> bool:
    """Whether a program numbered the first row's words, as in `level_0,level_1,0`."""
    stems = [{re.sub(r"\d+$", "", row[at]) for at in columns} for row in rows]
    return len(stems[0]) == 1 and stems[0].isdisjoint(set().union({""}, *stems[1:]))


def _is_square_with_zero_diagonal(header: list[str], below: list[list[str]]) -> bool:
    """Whether it may be a matrix with labels on its columns alone, which can be any words."""
    columns = [at for at, cell in enumerate(header) if cell]
    diagonal = [row[at] for row, at in zip(below, columns, strict=False)]
    return len(below) <= len(columns) and all(not cell.strip("0.,-") for cell in diagonal)
