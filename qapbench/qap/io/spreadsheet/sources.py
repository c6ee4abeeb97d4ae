"""The tables and arrays in a plant's files, of which two or three make the instance."""

from collections.abc import Iterable, Sequence
from copy import copy
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.choices import Choices
from qapbench.files.contents import Contents
from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Sheet, Table, read_sheets
from qapbench.files.variables import read_variables
from qapbench.qap.io.spreadsheet import roles
from qapbench.qap.io.spreadsheet.listing import find_listing, is_header
from qapbench.qap.io.spreadsheet.roles import Source

_KEYS = "read.flow or read.distance"


class Sources:
    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = [path.resolve() for path in paths]
        self._files: dict[Sheet, int] = {}
        self._arrays: list[Source] = []
        self._notes: dict[str, str] = {}
        """What to say of a variable if it is used."""
        self._others: list[str] = []
        """The variables that are no tables."""
        for file, path in enumerate(paths):
            if (variables := read_variables(path)) is None:
                self._files |= dict.fromkeys(read_sheets(path), file)
            for name, origin, value, note in variables or ():
                self._notes[name] = note
                if isinstance(value, str):
                    self._others.append(f"left out {name!r}, which is {value}")
                elif isinstance(value, np.ndarray):
                    self._arrays.append(Source(value, name, name, file, file))
                else:
                    self._files[Sheet.of(origin, name, value)] = file
        self.contents = Contents([*self._files], is_header, _is_sequel)
        self._made: dict[Table, Source] = {}

    def contents_of(self, path: Path) -> Contents | None:
        """The part that is in one of the files. It shares its tables with the whole."""
        files = [file for file, own in enumerate(self._paths) if own == path.expanduser().resolve()]
        part = copy(self.contents)
        part.sheets = [sheet for sheet, file in self._files.items() if file in files]
        return part if files else None

    def choose(self, origin: str, choices: Choices) -> tuple[Source, Source, Source | None]:
        """The flows, the distances, and any placement costs."""
        named = [
            None if choice is None else self._named(f"read.{role}", choice)
            for role, choice in (("flow", choices.flow), ("distance", choices.distance))
        ]
        shown = [sheet for sheet in self._files if not sheet.hidden]
        if all(named) or (not any(named) and roles.is_named_exactly([s.name for s in shown])):
            shown = [sheet for sheet in shown if roles.may_be_needed(sheet.name)]
        every = sorted(self._in(shown) + self._arrays, key=lambda source: source.file)
        taken = [own[0] for own in named if own and len(own) == 1]
        every = [source for source in every if not any(map(source.overlaps, taken))]
        costs = [s for s in every if len(every + taken) > 2 and s.holds_placement_costs]
        if len(costs) > 1:
            raise InputError(
                f"{origin}: {listed([s.name for s in costs])} all hold placement costs"
            )
        every = [source for source in every if source not in costs]
        if sum(source.holds_data for source in every + taken) < 2:
            every += self._in(sheet for sheet in self._files if sheet.hidden)
        flows, distances = (roles.candidates(own or every) for own in named)
        try:
            return *roles.choose_pair(origin, flows, distances), next(iter(costs), None)
        except InputError as error:
            raise InputError("; ".join([str(error), *self._others[:6]])) from None

    def close(self, used: Sequence[Source], also: Sequence[Table]) -> tuple[list[str], list[str]]:
        """The remarks, and the lines of the account. `also` are tables that gave other data."""
        tables = [source.content for source in used if isinstance(source.content, Table)]
        remarks, lines = self.contents.close([*tables, *also], _KEYS)
        remarks += filter(None, (self._notes.get(source.sheet) for source in used))
        unused = [array.name for array in self._arrays if array not in used]
        remarks += [f"left out {listed(unused, 20)} ({_KEYS} can choose one)"] * bool(unused)
        lines += [f"{a.name}: {'numbers' if a in used else 'left out'}" for a in self._arrays]
        return remarks + self._others, lines + self._others

    def _named(self, key: str, choice: str) -> list[Source]:
        if arrays := [array for array in self._arrays if array.name == choice]:
            return arrays
        if not self._files:
            names = listed([array.name for array in self._arrays], 12)
            raise InputError(f"{key}: there is no matrix {choice!r}, only {names}")
        return list(map(self._source, self.contents.chosen(key, choice)))

    def _in(self, sheets: Iterable[Sheet]) -> list[Source]:
        return [self._source(table) for sheet in sheets for table in self.contents.tables(sheet)]

    def _source(self, table: Table) -> Source:
        sheet = table.sheet
        source = Source(
            table,
            table.name,
            sheet.name,
            self._files[sheet],
            [*self._files].index(sheet),
            table.name == sheet.name,
        )
        return self._made.setdefault(table, source)


def _is_sequel(first: Table, second: Table) -> bool:
    """A table goes on under a repeated header, unless a new title gives it another role.

    A matrix does so only if its rows are new.
    """
    role = roles.titled(second)
    is_turned = role and role != (roles.titled(first) or roles.FLOW)
    if is_turned or find_listing(second, None) is not None:
        return not is_turned
    above, below = (
        {next(filter(None, cells)) for _, cells in table.labelled() if any(map(is_numeral, cells))}
        for table in (first, second)
    )
    return above.isdisjoint(below)
