"""Reads sizes or capacities from a column of a table."""

import math
from typing import NamedTuple

from qapbench.core.errors import InputError, listed
from qapbench.files.contents import Contents
from qapbench.files.numerals import complaint, is_numeral
from qapbench.files.records import Header, Records, headers
from qapbench.files.tables import Table
from qapbench.files.units import split_unit
from qapbench.files.words import is_summary_word, label, words_of
from qapbench.qap.data.names import Side
from qapbench.qap.io.spreadsheet.part import SPACE


class Column(NamedTuple):
    table: Table
    header: Header
    names: int
    amounts: int


def find_column(key: str, contents: Contents, choice: str | None, side: Side) -> Column:
    """The numbers beside the side's names. `choice` is their heading, or their sheet or range."""
    sheets = [sheet for sheet in contents.sheets if not sheet.hidden]
    tables = [table for sheet in sheets for table in contents.tables(sheet)]
    found = [column for table in tables for column in _columns(table, side)]
    if choice is not None:
        headed = [column for column in found if column.header.find(choice) == column.amounts]
        try:
            chosen = [] if headed else contents.chosen(key, choice)
        except InputError:
            there = listed([*dict.fromkeys(c.header.name(c.amounts) for c in found)]) or "none"
            raise InputError(
                f"{key}: {choice!r} is no file, sheet or column; by {side.kind} there are {there}"
            ) from None
        found = headed or [column for table in chosen for column in _columns(table, side)]

    def merit(column: Column) -> tuple[bool, bool]:
        words = words_of(column.header.headings[column.amounts])
        return any(word[:4] == key[:4] for word in words), not SPACE.isdisjoint(words)

    if not found:
        where = choice or sheets[0].origin if sheets else "the file"
        raise InputError(
            f"{key}: {where} has no numbers beside the {side.kind}s, such as {side.labels[0]!r}"
        )
    best = [column for column in found if merit(column) == max(map(merit, found))]
    if len(best) > 1:
        choices = listed([f"{c.table.name}: {c.header.name(c.amounts)}" for c in best])
        raise InputError(
            f"{key}: {choices} could each be meant; write {key}=FILE!COLUMN or FILE!SHEET"
        )
    return best[0]


def read_column(column: Column, side: Side) -> dict[str, float]:
    """The amounts by name, for all of the side's names and any others."""
    table, header, names, at = column
    records = Records(table, header, None)
    (values,), units = records.numbers([at])
    table.check_units(units, f"the column {header.name(at)!r}")
    labels = records.labels(names)
    others = [row for row, name in labels.items() if side.find(name) is None]
    is_data = {
        row: labels[row] and math.isfinite(values[row]) and not is_summary_word(labels[row])
        for row in others
    }
    records.leave([row for row in others if not is_data[row]], f"{{rows}}, with no {side.kind}")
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
    return found


def _columns(table: Table, side: Side) -> list[Column]:
    """Each column of numbers in the table, if another holds the side's names."""
    rows = [(row, cells) for row, cells in table.head if sum(map(bool, cells)) > 1]
    known = [
        [row for row, cells in rows if side.find(cells[at]) is not None]
        for at in range(min(table.width, 12))
    ]
    names = max(range(len(known)), key=lambda at: len(known[at]))
    if 2 * len(known[names]) < min(side.count, len(rows)) or not known[names]:
        return []
    first = known[names][0]
    above = (
        each for each, _ in headers(table) if each.first <= first and _is_worded(each.headings)
    )
    header = max(
        above, key=lambda each: each.first, default=Header((), [""] * table.width, rows[0][0])
    )
    body = [cells for row, cells in rows if row in known[names]]
    return [
        Column(table, header, names, at)
        for at in range(table.width)
        if at != names
        and side.find(label(header.headings[at])) is None
        and any(is_numeral(split_unit(cells[at])[0]) for cells in body)
    ]


def _is_worded(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and not any(is_numeral(split_unit(cell)[0]) for cell in cells)
