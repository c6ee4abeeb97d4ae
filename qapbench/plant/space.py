"""Reads sizes or capacities from a column of a table."""

import math
import re
from itertools import islice
from typing import NamedTuple

from qapbench.core.errors import InputError, listed
from qapbench.files.contents import Contents
from qapbench.files.numerals import complaint, is_numeral
from qapbench.files.records import Header, Records, headers
from qapbench.files.tables import HEAD_ROWS, Table
from qapbench.files.units import split_unit, unit_of, units_in
from qapbench.files.words import is_summary_word, words_of
from qapbench.qap.data.names import Side
from qapbench.qap.io.spreadsheet.part import is_of_space

_SQUARE = re.compile(r"^sq(uare)?\.? ?|[²2]$")
_MOST_ROWS, _FIRST_COLUMNS = 20_000, 12
_NAMES = set("department dept facility name location hall bay site".split())


class Column(NamedTuple):
    table: Table
    header: Header
    names: int
    amounts: int

    @property
    def heading(self) -> str:
        return self.header.name(self.amounts)


def find_column(key: str, contents: Contents, choice: str | None, side: Side) -> Column:
    """The numbers beside the side's names. `choice` is their heading, or their sheet or range."""
    sheets = [sheet for sheet in contents.sheets if not sheet.hidden]
    tables = [table for sheet in sheets for table in contents.tables(sheet)]
    found = [column for table in tables for column in _columns(table, side, choice)]
    if choice is not None and not (headed := [c for c in found if _is_called(c.heading, choice)]):
        try:
            tables = contents.chosen(key, choice)
        except InputError:
            there = listed([*dict.fromkeys(column.heading for column in found)]) or "none"
            raise InputError(
                f"{key}: {choice!r} is no file, sheet or column; by {side.kind} there are {there}"
            ) from None
        found = [column for table in tables for column in _columns(table, side, choice)]
    elif choice is not None:
        found = [c for c in headed if c.header.find(choice) == c.amounts] or headed
    if not found:
        where = choice or sheets[0].origin if sheets else "the file"
        raise InputError(
            f"{key}: {where} has no column of {side.kind}s, such as {side.labels[0]!r}, with "
            "numbers beside it"
        )
    if len(best := [column for column in found if is_of_space(column.heading)] or found) > 1:
        choices = listed([f"{column.table.name}: {column.heading}" for column in best])
        raise InputError(
            f"{key}: {choices} could each be meant; write {key}=FILE!COLUMN or FILE!SHEET"
        )
    return best[0]


def read_column(column: Column, side: Side) -> tuple[dict[str, float], set[str]]:
    """The amounts by name, for all of the side's names and any others; and any unit of theirs."""
    table, header, names, at = column
    records = Records(table, header, None)
    (values,), units = records.numbers([at])
    units = {unit_of(_SQUARE.sub("", unit)) for unit in units}
    if stated := units_in(column.heading.replace("sq", "sq ")):
        units = (units | stated) - {""}
    table.check_units(units, f"the column {header.name(at)!r}")
    labels = records.labels(names)
    others = [row for row, name in labels.items() if side.find(name) is None]
    notes = [row for row in others if not (labels[row] and records.rows[row][at])]
    totals = [row for row in others if any(map(is_summary_word, labels[row].split()))]
    records.leave(totals, "{rows}, taken for a total")
    records.leave(sorted({*notes} - {*totals}), f"{{rows}}, with no {side.kind} and number")
    found: dict[str, float] = {}
    for row, cells in records.rows.items():
        name = labels[row] if (known := side.find(labels[row])) is None else side.labels[known]
        if not 0 <= values[row] < math.inf:
            fault = "a negative number" if values[row] < 0 else complaint(cells[at])
            raise table.error(fault if cells[at] else f"{name!r} has no number", row, at)
        if name in found:
            raise table.error(f"{name!r} appears again", row, names)
        found[name] = values[row]
    if missing := [name for name in side.labels if name not in found]:
        spare = [name for name in found if side.find(name) is None]
        raise table.error(
            f"it lacks {listed(missing)}" + f", but has {listed(spare)}" * bool(spare)
        )
    records.close([names], [at])
    return found, units - {""}


def _columns(table: Table, side: Side, choice: str | None) -> list[Column]:
    """Each column that may hold the numbers, if another holds the side's names."""
    rows = [row for row in islice(table.labelled(), _MOST_ROWS) if sum(map(bool, row[1])) > 1]
    columns = range(min(table.width, _FIRST_COLUMNS))
    known = [{row for row, cells in rows if side.find(cells[at]) is not None} for at in columns]
    if 2 * len(most := max(known, key=len)) < min(side.count, len(rows)) or not most:
        return []
    above = (
        each for each, _ in headers(table) if each.first <= min(most) and _is_worded(each.headings)
    )
    header = max(
        above, key=lambda each: each.first, default=Header((), [""] * table.width, rows[0][0])
    )
    is_wanted = [is_of_space(h) or _is_called(h, choice or "") for h in header.headings]

    def merit(at: int) -> tuple[bool, int, bool]:
        """Where names are numbers, several columns may seem to hold them."""
        return (
            not is_wanted[at],
            len(known[at]),
            not _NAMES.isdisjoint(words_of(header.headings[at])),
        )

    names, *rivals = sorted(columns, key=merit, reverse=True)
    if header.rows and rivals and merit(names) == merit(rivals[0]) and any(is_wanted):
        both = f"{header.name(names)!r} and {header.name(rivals[0])!r}"
        raise table.error(f"{both} could each name the {side.kind}s; call one {side.kind!r}")
    body = [cells for row, cells in rows if row in known[names]][:HEAD_ROWS]
    return [
        Column(table, header, names, at)
        for at in range(table.width)
        if at != names
        and side.find(header.headings[at]) is None
        and (is_wanted[at] or any(is_numeral(split_unit(cells[at])[0]) for cells in body))
    ]


def _is_called(heading: str, choice: str) -> bool:
    """`Area` is the name of `Area (m2)` too."""
    return bool(choice) and words_of(choice) in (words_of(heading), words_of(heading.split("(")[0]))


def _is_worded(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and not any(is_numeral(split_unit(cell)[0]) for cell in cells)
