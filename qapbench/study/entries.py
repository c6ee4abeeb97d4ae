"""The solver entries that a config asks for: the experiment's, as the user's keys change them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from qapbench.core.errors import unknown
from qapbench.core.keys import names
from qapbench.problem import Options
from qapbench.registry import PROBLEMS, problem_of, strategy_for
from qapbench.runner.experiment import Entry
from qapbench.study.config import Config


def listed_entries(config: Config) -> list[Entry]:
    """Those under `solvers`, with the repeats that the experiment file gives them."""
    shared = config.values
    if not config.gives("solvers"):
        shared = shared | {"repeats": config.written.get("repeats", 1)}
    return [Entry.parse(item, shared) for item in shared["solvers"] or ()]


def chosen_entries(config: Config, listed: list[Entry]) -> tuple[list[Entry], bool]:
    """The entries to run, and whether another solver has taken the place of the experiment's."""
    if config.gives("solvers"):  # They are then the experiment, and nothing overrides them.
        written = [Entry.parse(item, config.values) for item in config.written.get("solvers", ())]
        known = {entry.reference.name for entry in written}
        return listed, bool(known) and known.isdisjoint(entry.reference.name for entry in listed)
    solver = config.values["solver"]
    named = solver.keys() & {"name", "function", "command"}
    asked = Entry.parse(solver if named else solver | {"name": "auto"}, config.values)
    if config.values["solvers"] is None:
        return [_with_own_defaults(asked, config)], False

    entries = [_overridden(entry, config) for entry in listed]
    if named and not (entries := _selected(entries, asked)):
        used = dict.fromkeys(spec for entry in listed for spec in entry.instances)
        return [
            _with_own_defaults(replace(asked, instances=asked.instances or tuple(used)), config)
        ], True
    for name, values in asked.grid.items():
        if config.gives("solver", name) or name not in solver:  # The user has set it.
            entries = _with_parameter(entries, name, values, config.options)
    return entries, False


def _with_own_defaults(entry: Entry, config: Config) -> Entry:
    """`conf/solver` describes one strategy of a name, and another problem may have its namesake."""
    name, solver = entry.reference.name, config.values["solver"]
    defaults = {key for key in entry.grid if key in solver and not config.gives("solver", key)}
    problems = {problem_of(spec, config.options) for spec in entry.instances if defaults}
    namesakes = (each.strategies for each in problems if name in each.strategies.names())
    if all(defaults <= own.resolve(entry.reference).parameters.keys() for own in namesakes):
        return entry
    return replace(entry, grid={key: entry.grid[key] for key in entry.grid if key not in defaults})


def _overridden(entry: Entry, config: Config) -> Entry:
    """The user's keys win over an entry's own instances, repeats and stop rule."""
    values = config.values
    stop = {key: limit for key, limit in values["stop"].items() if config.gives("stop", key)}
    if config.gives("instances"):
        entry = replace(entry, instances=names("instances", values["instances"]))
    repeats = values["repeats"] if config.gives("repeats") else entry.repeats
    return replace(entry, repeats=repeats, stop={**entry.stop, **stop})


def _selected(entries: Sequence[Entry], asked: Entry) -> list[Entry]:
    """The entries of the solver that is asked for, or none if it is to take their place."""
    reference = asked.reference
    if reference.function or reference.command or ":" in reference.name:
        return []
    known = [entry.reference.name for entry in entries]
    if reference.name not in known:
        known += [name for problem in PROBLEMS.values() for name in problem.strategies.names()]
    if reference.name not in known:
        raise unknown("solver", reference.name, known)
    return [entry for entry in entries if entry.reference.name == reference.name]


def _with_parameter(
    entries: Sequence[Entry], name: str, values: tuple[Any, ...], options: Options
) -> list[Entry]:
    """Sets a parameter for each solver that has it.

    If a solver has an entry with that value already, its entries with other values are dropped.
    """
    parameters = [_parameters(entry, name, options, alone=len(entries) == 1) for entry in entries]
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


def _parameters(entry: Entry, asked: str, options: Options, *, alone: bool) -> set[str]:
    """Those that the entry takes. A plug-in with `**keywords` takes any, if it is `alone`."""
    strategy = strategy_for(entry.reference, next(iter(entry.instances), "none"), options)
    return {
        "label",
        *([] if strategy.builtin else ["version"]),
        *strategy.parameters,
        *entry.grid,
        *([asked] if alone and strategy.open_ended else []),
    }
