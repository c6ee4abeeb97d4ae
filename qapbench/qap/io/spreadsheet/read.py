"""An instance from tables: the sheets of a workbook, or CSV files."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.numerals import TEXT, complaint
from qapbench.files.tables import Table, label, open_tables
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.matrices import Matrix, Names, distinct
from qapbench.qap.data.names import Side
from qapbench.qap.data.reading import Reading
from qapbench.qap.io.spreadsheet.coordinates import read_points
from qapbench.qap.io.spreadsheet.from_to import read_pairs
from qapbench.qap.io.spreadsheet.listing import find_listing
from qapbench.qap.io.spreadsheet.matrix import read_matrix
from qapbench.qap.io.spreadsheet.part import Part, Role
from qapbench.qap.io.spreadsheet.roles import (
    choose_tables,
    is_named,
    looks_like_distances,
    may_be_flows,
)
from qapbench.qap.io.spreadsheet.sheet import Sheet


def read_spreadsheets(paths: Sequence[Path], metric: str) -> tuple[Instance, Reading]:
    origin = "+".join(map(str, paths))
    with ExitStack() as stack:
        tables = [table for path in paths for table in stack.enter_context(open_tables(path))]
        first, second, third = choose_tables(origin, tables)
        flow, distance = _part(first, "flow", metric), _part(second, "distance", metric)
        matrices = flow.labelled("flow"), distance.labelled("distance")
        linear = None if third is None else _placement_costs(Sheet(third), flow, distance)

    remarks = [
        f"in {t.name!r}, {r}" for t, p in ((first, flow), (second, distance)) for r in p.remarks
    ]
    if unused := [t.name for t in tables if not any(t is used for used in (first, second, third))]:
        remarks.append(f"left out the sheets {listed(unused, 20)}")
    named, hint = is_named(first) or is_named(second), ""
    swapped = looks_like_distances(flow.values) and not looks_like_distances(distance.values)
    if not named and swapped:
        hint = (
            f"{first.name!r} is taken for the flows, but looks like distances; if so, name it "
            "'distance', or put it second"
        )
    elif not named and may_be_flows(second) and not may_be_flows(first):
        hint = f"{second.name!r} is taken for the distances; if it holds flows, name it 'flow'"
    remarks += [hint] * bool(hint)
    try:
        instance = Instance(*matrices, linear)
    except InputError as error:
        raise InputError(f"{origin}: {error}" + (hint and f"; {hint}")) from None
    summary = (
        f"{origin}: {instance.facilities:,} departments from {first.name!r} ({flow.form}), and "
        f"{instance.n:,} locations from {second.name!r} ({distance.form})"
    )
    summary += "." if third is None else f", with placement costs from {third.name!r}."
    return instance, Reading(summary, remarks, distance.points)


def _part(table: Table, role: Role, metric: str) -> Part:
    if (listing := find_listing(table, role)) is None:
        return read_matrix(Sheet(table), role)
    if listing.kind == "pairs":
        return read_pairs(table, listing, role)
    if role == "flow":
        raise InputError(f"{table.origin} is taken for the flows, but holds coordinates")
    return read_points(table, listing, metric)


def _placement_costs(sheet: Sheet, flow: Part, distance: Part) -> Matrix:
    """The linear term, from a row for each department and a column for each location.

    A sheet with labels may leave some of them out. An empty cell costs nothing.
    """
    sides = [
        Side("department", len(flow.values), flow.names),
        Side("location", len(distance.values), distance.names),
    ]
    rows, columns = (np.flatnonzero(sheet.is_filled.any(axis=axis)).tolist() for axis in (1, 0))
    header = next((row for row in rows if _is_header(sheet, row, columns, sides[1])), None)
    if header is None:
        rows = [row for row in rows if sheet.is_number[row].any()]
        if (len(rows), len(columns)) != (sides[0].count, sides[1].count):
            raise sheet.error(
                "placement costs need the locations' names in a header, or else a full grid of "
                f"{sides[0].count} departments by {sides[1].count} locations"
            )
        places = [list(range(side.count)) for side in sides]
    else:
        rows = [row for row in rows if row > header and sheet.is_filled[row, columns[1:]].any()]
        down: Names = tuple(label(sheet.cell(row, columns[0])) for row in rows)
        columns = [at for at in columns[1:] if sheet.is_filled[rows, at].any()]
        across: Names = tuple(label(sheet.cell(header, column)) for column in columns)
        places = [
            [side.index(name, sheet.origin) for name in distinct(sheet.origin, names)]
            for side, names in zip(sides, (down, across), strict=True)
        ]
    values = sheet.values[np.ix_(rows, columns)]
    for i, j in np.argwhere(values == TEXT)[:1]:
        raise sheet.error(complaint(sheet.cell(rows[i], columns[j])), rows[i], columns[j])
    costs = np.zeros((sides[0].count, sides[1].count))
    costs[np.ix_(*places)] = np.nan_to_num(values)
    return costs


def _is_header(sheet: Sheet, row: int, columns: list[int], locations: Side) -> bool:
    cells = [label(sheet.cell(row, column)) for column in columns[1:]]
    known = [cell for cell in cells if cell and locations.find(cell) is not None]
    filled = sum(map(bool, cells))
    if 2 * len(known) < max(filled, 1) or sheet.is_number[row, columns[0]]:
        return False
    return sheet.is_text[row, columns[1:]].any() or len(set(known)) == len(known) == filled
