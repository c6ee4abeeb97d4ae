"""A layout by name: a table with a row for each facility, which gives its location."""

from itertools import permutations
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Table, label, open_tables, words_of
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.names import Side, in_order, sides_of

_WHO, _WHERE = {"facility", "department", "dept"}, {"location", "bay", "site"}
_TODAY = {"today", "current", "now"}
_MOST_COLUMNS = 12
_HEADER = ["facility", "location"]  # as a report writes it


def read_layout(path: Path, instance: Instance) -> list[int] | None:
    """Each facility's location, or None if the file is no such table, and may be a `.sln`."""
    sides = sides_of(instance)
    with open_tables(path) as tables:
        for table in tables:
            if not table.hidden and (found := _columns(table, *sides)):
                first, columns = found
                rows = [[*map(label, cells)] for number, cells in table.rows() if number >= first]
                pairs = [(*map(_entry, [row] * 2, columns, sides),) for row in rows]
                pairs = [pair for pair in pairs if all(pair) or sides[0].find(pair[0]) is not None]
                return in_order(*sides, [(who, where) for who, where in pairs], table.origin)
        if not tables[0].delimited:
            raise InputError(f"{path}: no sheet has a column of facilities and one of locations")
    return None


def _entry(cells: list[str], column: int, side: Side) -> str:
    """A report guards a label that a spreadsheet would take for a formula with an apostrophe."""
    cell = cells[column] if column < len(cells) else ""
    return cell if side.find(cell) is not None else cell.removeprefix("'")


def _columns(table: Table, facilities: Side, locations: Side) -> tuple[int, list[int]] | None:
    """The first row of pairs, and the columns of the facilities and of the locations."""
    head = [(number, cells) for number, cells in table.head if sum(map(bool, cells)) > 1]
    for number, cells in head:
        if set(_HEADER) <= set(words := [cell.casefold() for cell in cells]):
            return number + 1, [words.index(word) for word in _HEADER]
    if len(head) < 2 or all(is_numeral(cell) for _, cells in head for cell in cells if cell):
        return None

    def known(side: Side, column: int) -> list[int]:
        return [at for at, cells in head if side.find(_entry(cells, column, side)) is not None]

    width = range(max(len(cells) for _, cells in head))
    titles = [set(words_of(cell)) for cell in head[0][1]] + [set()] * len(width)

    def fitness(pair: tuple[int, ...]) -> tuple[int, int]:
        count = len(known(facilities, pair[0])) + len(known(locations, pair[1]))
        return count, bool(titles[pair[0]] & _WHO) + 2 * bool(titles[pair[1]] & _TODAY) + bool(
            titles[pair[1]] & _WHERE
        )

    ranked = sorted(permutations(width[:_MOST_COLUMNS], 2), key=fitness, reverse=True)
    who, where = ranked[0]
    rows = known(facilities, who)
    if all(map(is_numeral, facilities.labels)):  # Then only a whole table tells it from a `.sln`.
        is_whole = len(set(rows) & set(known(locations, where))) == facilities.count
    else:
        is_whole = 2 * len(rows) > min(facilities.count, len(head)) and len(rows) > 1
    if not is_whole:
        return None
    if fitness(ranked[0]) == fitness(ranked[1]):
        message = "its columns could be read two ways; head two of them facility and location"
        raise table.error(message, head[0][0])
    return rows[0], [who, where]
