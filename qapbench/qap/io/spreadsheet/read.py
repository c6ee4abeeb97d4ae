"""An instance from tables: the sheets of a workbook, CSV files, or a program's variables."""

from collections.abc import Sequence
from pathlib import Path

from qapbench.core.errors import InputError, listed
from qapbench.core.reading import Reading
from qapbench.files.blocks import refuse_if_turned
from qapbench.files.choices import Choices
from qapbench.files.numerals import UNCALCULATED, complaint
from qapbench.files.tables import Table
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.spreadsheet import roles
from qapbench.qap.io.spreadsheet.coordinates import read_points
from qapbench.qap.io.spreadsheet.from_to import read_pairs
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.listing import find_listing, heads_a_list
from qapbench.qap.io.spreadsheet.matrix import read_matrix
from qapbench.qap.io.spreadsheet.part import Part, Role
from qapbench.qap.io.spreadsheet.placement_costs import read_placement_costs
from qapbench.qap.io.spreadsheet.roles import Source
from qapbench.qap.io.spreadsheet.sense import doubts
from qapbench.qap.io.spreadsheet.sources import Sources


def read_tables(paths: Sequence[Path], metric: str, choices: Choices) -> tuple[Instance, Reading]:
    origin, sources = "+".join(map(str, paths)), Sources(paths)
    first, second, third = sources.choose(origin, choices)
    pair: dict[Role, Source] = {"flow": first, "distance": second}
    lists = (
        find_listing(s.content, role) for role, s in pair.items() if isinstance(s.content, Table)
    )
    choices.check_headings(origin, [listing.header for listing in lists if listing])
    flow, distance = (_part(source, role, metric, choices) for role, source in pair.items())
    for source, part in ((first, flow), (second, distance)):
        if UNCALCULATED in (part.names or ()):
            raise InputError(
                f"{origin}: among the labels of {source.name!r}, {complaint(UNCALCULATED)}"
            )
    linear = None if third is None else third.content
    if isinstance(linear, Table):
        linear = read_placement_costs(Grid(linear), flow, distance)

    remarks, account = sources.close([source for source in (first, second, third) if source])
    is_settled = first.is_named or second.is_named or bool(choices.flow or choices.distance)
    odd = list(doubts(flow, distance, (first.name, second.name), is_settled))
    if not is_settled:
        odd += roles.guesses(first, second)
    try:
        instance = Instance(flow.labelled("flow"), distance.labelled("distance"), linear)
    except InputError as error:
        raise InputError("; ".join([f"{origin}: {error}", *odd, *remarks])) from None
    summary = (
        f"{origin}: {instance.facilities:,} departments from {_described(first, flow)}, and "
        f"{instance.n:,} locations from {_described(second, distance)}"
    )
    summary += "." if third is None else f", with placement costs from {third.name!r}."
    return instance, Reading(summary, remarks + odd, distance.points, account)


def _part(source: Source, role: Role, metric: str, choices: Choices) -> Part:
    if not isinstance(table := source.content, Table):
        if table.shape[0] != table.shape[1]:
            hint = "; give coordinates or pairs with headings, in a CSV file" * (table.shape[1] < 4)
            raise InputError(f"{source.name} has shape {table.shape}, and is not square{hint}")
        return Part(table, None, "a matrix")
    if (listing := find_listing(table, role)) is None:
        try:
            return read_matrix(Grid(table), role)
        except InputError:
            refuse_if_turned(table, heads_a_list)
            raise
    if listing.kind == "pairs":
        return read_pairs(table, listing, role, choices)
    if role == "flow":
        raise table.error("it is taken for the flows, but holds coordinates; give read.flow")
    return read_points(table, listing, metric, choices)


def _described(source: Source, part: Part) -> str:
    titles = [*source.content.titles.values()] if isinstance(source.content, Table) else []
    titles = [title for title in titles if title not in (part.names or ())]
    return f"{source.name!r} ({part.form}{f', under {listed(titles, 20)}' * bool(titles)})"
