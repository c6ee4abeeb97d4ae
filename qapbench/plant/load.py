"""From what a user gives to a plant: its matrices, its sizes and capacities, and its rules."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.core.reading import Reading
from qapbench.files.choices import Choices
from qapbench.files.contents import Contents
from qapbench.files.foreign import naming_foreign
from qapbench.files.tables import Table
from qapbench.files.variables import sheets_in
from qapbench.plant import cordeau
from qapbench.plant.conflict import refuse_a_conflict
from qapbench.plant.instance import Plant
from qapbench.plant.matrices import from_instance, from_matrices
from qapbench.plant.rules import keyed, with_rules
from qapbench.plant.space import find_column, read_column
from qapbench.problem import Options
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.names import Side
from qapbench.qap.io.check_solution import find_layout
from qapbench.qap.io.load import load as load_instance
from qapbench.qap.io.load import name_of, tables_named
from qapbench.qap.io.spreadsheet.coordinates import METRICS
from qapbench.qap.io.spreadsheet.listing import is_header
from qapbench.qap.io.spreadsheet.read import Tables


def load(given: str | Instance | Plant, options: Options | None = None) -> Plant:
    """`options` are the parsed values of a plant's keys. Rules that conflict are refused."""
    options, tables = options or {}, None
    metric, read = options.get("metric", METRICS[0]), options.get("read")
    if isinstance(given, Plant):
        plant = given
    elif isinstance(given, Instance):
        plant = from_instance(given)
    elif cordeau.recognises(given):
        plant = cordeau.load(given)
    elif paths := tables_named(given):
        with naming_foreign(paths):
            tables = Tables(paths, metric, Choices.checked(read))
        matrices = tables.flow.labelled("flow"), tables.distance.labelled("distance")
        plant = from_matrices(name_of(paths), *matrices, tables.linear)
    else:
        plant = from_instance(load_instance(given, metric=metric, read=read))

    ruled = with_rules(_Spaces(plant, tables).given(options), options)
    if ruled.digest != plant.digest:
        ruled = replace(ruled, best_known=None)
    if ruled.reading and ruled.reading is not plant.reading:
        ruled.reading.log()
    refuse_a_conflict(ruled)
    return ruled


class _Spaces:
    """Gives a plant its sizes and capacities, and adds to its Reading where they came from."""

    def __init__(self, plant: Plant, tables: Tables | None) -> None:
        self._plant, self._tables = plant, tables
        self._current: object = None
        self._used: list[Table] = []
        self._summary: list[str] = []
        self._remarks: list[str] = []
        self._account: list[str] = []
        self._units: set[str] = set()

    def given(self, options: Options) -> Plant:
        plant, self._current = self._plant, options.get("current")
        if (sizes := options.get("sizes")) is not None:
            values, others = self._amounts("sizes", sizes, plant.departments)
            plant = self._with_more(replace(plant, sizes=values), others)
        if (capacities := options.get("capacities")) is not None:
            values, others = self._amounts("capacities", capacities, plant.locations)
            plant = replace(plant, capacities=values)
            self._remarks += [
                f"left out the capacities of {listed([*others])}, which have no distances"
            ] * bool(others)
            if sizes is None and values.min() >= plant.n > 1:
                self._remarks.append(
                    "each size is 1 unless it is given, so any location holds them all"
                )
        if len(self._units) > 1:
            self._remarks.append(
                "the sizes and the capacities differ in their unit, and are not converted"
            )
        if contents := self._own_contents(self._current):  # so that it is not "left out"
            layout = find_layout(contents.sheets, plant.departments, plant.locations)
            self._used += [layout[0]] if layout else []
        own = self._tables.reading(self._used) if self._tables else plant.reading
        if own is plant.reading and not (self._summary or self._remarks):
            return plant
        own = own or Reading(f"{plant.name}.")
        summary = " ".join([own.summary, *self._summary])
        remarks, account = [*own.remarks, *self._remarks], [*own.account, *self._account]
        return replace(plant, reading=Reading(summary, remarks, own.points, account))

    def _own_contents(self, path: object) -> Contents | None:
        """What a file holds, if it is one of those that gave the matrices."""
        if self._tables is None or not isinstance(path, str | Path):
            return None
        return self._tables.sources.contents_of(Path(path))

    def _amounts(self, key: str, given: Any, side: Side) -> tuple[Matrix, dict[str, float]]:
        """In the side's order; and those for names that it does not have."""
        if isinstance(given, str):
            found = self._read(key, given, side)
            return np.array([found.pop(name) for name in side.labels]), found
        if isinstance(given, Mapping):
            values = getattr(self._plant, key).copy()
            found_at = {side.index(name, key): value for name, value in keyed(side, given)}
            values[[*found_at]] = [*found_at.values()]
            rest = [n for at, n in enumerate(side.labels) if at not in found_at and values[at] == 1]
            self._remarks += [f"the {key} of {listed(rest)} are not given, and are 1"] * bool(rest)
            return values, {}
        if np.ndim(given) and len(given) != side.count:
            raise InputError(f"{key} has {len(given)} numbers, for {side.count} {side.kind}s")
        return np.broadcast_to(given, side.count).astype(float), {}

    def _read(self, key: str, text: str, side: Side) -> dict[str, float]:
        """The text is a file, a column or a sheet of the plant's own files, or `FILE!COLUMN`."""
        whole = os.path.expanduser(text)  # noqa: PTH111
        file, _, choice = (whole, "", "") if os.path.lexists(whole) else whole.partition("!")
        path, own = Path(file), self._tables.sources.contents if self._tables else None
        if os.path.lexists(path):
            own = self._own_contents(path)
        elif own is None or path.suffix.lower() in (".csv", ".xlsx", ".xls", ".ods", ".txt"):
            raise InputError(f"{key}: {file}: no such file")
        else:
            choice = text
        contents = own or Contents(sheets_in(path), is_header)
        column = find_column(key, contents, choice or None, side)
        found, units = read_column(column, side)
        self._units |= units
        self._summary.append(f"The {key} are from {column.table.name!r}, by {column.heading!r}.")
        if own:
            self._used.append(column.table)
        else:
            if isinstance(self._current, str | Path) and Path(self._current).expanduser() == path:
                find_layout(contents.sheets, self._plant.departments, self._plant.locations)
            remarks, account = contents.close([column.table], f"{key}=FILE!SHEET")
            self._remarks += remarks
            self._account += account
        return found

    def _with_more(self, plant: Plant, sizes: Mapping[str, float]) -> Plant:
        """A list of trips does not name a department without flows, yet that needs its space."""
        if not sizes:
            return plant
        self._remarks.append(f"space is given to {listed([*sizes])} too, with a size but no flows")
        names, more = (*plant.departments.labels, *sizes), (0, len(sizes))
        return replace(
            plant,
            flow=np.pad(plant.flow, more),
            linear=np.pad(plant.linear, (more, (0, 0))),
            departments=Side("department", len(names), names),
            sizes=np.array([*plant.sizes, *sizes.values()]),
        )
