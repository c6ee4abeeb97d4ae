"""What `solver=` and `solver.PARAM=` do to an experiment's entries."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qapbench.core.errors import unknown
from qapbench.runner.experiment import Entry
from qapbench.runner.problems import PROBLEMS, strategy_for


def select_entries(entries: Sequence[Entry], asked: Entry) -> list[Entry]:
    """The entries of the solver that is asked for, or none if it is to take their place."""
    reference = asked.reference
    if reference.function or reference.command or ":" in reference.name:
        return []
    known = [entry.reference.name for entry in entries]
    if reference.name not in known:
        known += [name for problem in PROBLEMS.values() for name in problem.strategy_names()]
    if reference.name not in known:
        raise unknown("solver", reference.name, known)
    return [entry for entry in entries if entry.reference.name == reference.name]


def set_parameter(entries: Sequence[Entry], name: str, values: tuple[Any, ...]) -> list[Entry]:
    """Sets a parameter for each solver that has it.

    If a solver has an entry with that value already, its entries with other values are dropped.
    """
    parameters = [_parameters(entry, name, alone=len(entries) == 1) for entry in entries]
    if not any(name in known for known in parameters):
        solvers = " or ".join(dict.fromkeys(entry.reference.name for entry in entries))
        raise unknown(f"{solvers} parameter".strip(), name, set().union(*parameters))

    def offers(entry: Entry) -> bool:
        return any(value in values for value in entry.grid.get(name, ()))

    offering = {entry.reference for entry in entries if offers(entry)}
    return [
        replace(entry, grid={**entry.grid, name: values}) if name in known else entry
        for entry, known in zip(entries, parameters, strict=True)
        if offers(entry) or name not in entry.grid or entry.reference not in offering
    ]


def _parameters(entry: Entry, asked: str, *, alone: bool) -> set[str]:
    """A plug-in that takes any keyword gets a new one only if no other solver could be meant."""
    strategy = strategy_for(entry.reference, next(iter(entry.instances), "none"))
    return {
        "label",
        *strategy.parameters,
        *entry.grid,
        *([asked] if alone and strategy.open_ended else []),
    }
