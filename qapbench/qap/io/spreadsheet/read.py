"""An instance from tables: the sheets of a workbook, or CSV files."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from qapbench.core.errors import InputError, listed
from qapbench.files.tables import Table, open_tables
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.reading import Reading
from qapbench.qap.io.spreadsheet.coordinates import read_points
from qapbench.qap.io.spreadsheet.from_to import read_pairs
from qapbench.qap.io.spreadsheet.listing import find_listing
from qapbench.qap.io.spreadsheet.matrix import read_matrix
from qapbench.qap.io.spreadsheet.part import Part, Role
from qapbench.qap.io.spreadsheet.placement import read_placement_costs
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
        linear = None if third is None else read_placement_costs(Sheet(third), *matrices)

    remarks = [
        f"in {t.name!r}, {r}" for t, p in ((first, flow), (second, distance)) for r in p.remarks
    ]
    if unused := [t.name for t in tables if not any(t is used for used in (first, second, third))]:
        remarks.append(f"left out the sheets {listed(unused, 20)}")
    named, hint = is_named(first) or is_named(second), ""
    if (
        not named
        and looks_like_distances(flow.values)
        and not looks_like_distances(distance.values)
    ):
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
