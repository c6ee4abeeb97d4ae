"""An instance from tables: the sheets of a workbook, CSV files, or a program's variables."""

from collections.abc import Sequence
from itertools import starmap
from pathlib import Path

from qapbench.core.errors import InputError, listed
from qapbench.core.reading import Reading
from qapbench.files.blocks import refuse_if_turned
from qapbench.files.choices import Choices
from qapbench.files.numerals import UNCALCULATED, complaint
from qapbench.files.tables import Table
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.spreadsheet import roles
from qapbench.qap.io.spreadsheet.coordinates import METRICS, read_points
from qapbench.qap.io.spreadsheet.from_to import read_pairs
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.listing import find_listing, heads_a_list
from qapbench.qap.io.spreadsheet.matrix import read_matrix
from qapbench.qap.io.spreadsheet.part import Part, Role
from qapbench.qap.io.spreadsheet.placement_costs import read_placement_costs
from qapbench.qap.io.spreadsheet.roles import Source
from qapbench.qap.io.spreadsheet.sense import doubts
from qapbench.qap.io.spreadsheet.sources import Sources


class Tables:
    """The matrices in some files. More can be read from `sources` before the Reading is made."""

    def __init__(self, paths: Sequence[Path], metric: str, choices: Choices) -> None:
        self.paths, self.origin, self._metric = paths, "+".join(map(str, paths)), metric
        self.sources = Sources(paths)
        self._used = first, second, third = self.sources.choose(self.origin, choices)
        self._is_settled = (
            first.is_named or second.is_named or bool(choices.flow or choices.distance)
        )
        pair: dict[Role, Source] = {"flow": first, "distance": second}
        tables = ((s.content, role) for role, s in pair.items() if isinstance(s.content, Table))
        lists = filter(None, starmap(find_listing, tables))
        choices.check_headings(self.origin, [listing.header for listing in lists])
        self.flow, self.distance = (_part(s, role, metric, choices) for role, s in pair.items())
        for source, part in ((first, self.flow), (second, self.distance)):
            if UNCALCULATED in (part.names or ()):
                fault = complaint(UNCALCULATED)
                raise InputError(f"{self.origin}: among the labels of {source.name!r}, {fault}")
        linear = None if third is None else third.content
        if isinstance(linear, Table):
            linear = read_placement_costs(Grid(linear), self.flow, self.distance)
        self.linear, self._unused = linear, choices.unused("boxes")

    def reading(self, also: Sequence[Table] = ()) -> Reading:
        """Closes the account. `also` are the tables from which more was read."""
        (first, second, third), flow, distance = self._used, self.flow, self.distance
        remarks, account = self.sources.close([*filter(None, self._used)], also)
        remarks += doubts(flow, distance, (first.name, second.name), self._is_settled)
        remarks += [] if self._is_settled else roles.guesses(first, second)
        if self._metric != METRICS[0] and distance.points is None:
            remarks.append(f"metric={self._metric} is not used, as there are no coordinates")
        summary = (
            f"{self.origin}: {len(flow.values):,} departments from {_described(first, flow)}, and "
            f"{len(distance.values):,} locations from {_described(second, distance)}"
        )
        summary += "." if third is None else f", with placement costs from {third.name!r}."
        return Reading(summary, remarks + self._unused, distance.points, account)

    def instance(self) -> tuple[Instance, Reading]:
        matrices, reading = (
            (self.flow.labelled("flow"), self.distance.labelled("distance")),
            self.reading(),
        )
        try:
            return Instance(*matrices, self.linear), reading
        except InputError as error:
            is_crowded = len(self.flow.values) > len(self.distance.values)
            hint = ["if a location holds several, give capacities"] * is_crowded
            raise InputError(
                "; ".join([f"{self.origin}: {error}", *hint, *reading.remarks])
            ) from None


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
