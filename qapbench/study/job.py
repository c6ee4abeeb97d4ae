"""One job of a study: its config, checked and turned into the runner's terms."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.core.parameters import Parameter, Range, number
from qapbench.qap.formats.spreadsheet.coordinates import METRICS
from qapbench.runner.backends.base import Backend
from qapbench.runner.experiment import Entry, Experiment, mapping, names
from qapbench.study.placements import placements
from qapbench.study.request import Request
from qapbench.study.solver_overrides import select_entries, set_parameter

_NUMBERS = (
    Parameter("repeats", 1, number(int, Range(1, math.inf))),
    Parameter("seed", 0, number(int, Range(0, math.inf))),
    Parameter("jobs", None, number(int, Range(1, math.inf)), optional=True),
    Parameter("timeout", None, number(float, Range(0.001, math.inf)), optional=True),
)
_OF_A_PLANT = ("metric", "fixed", "forbidden")
_NAMING = ("solver", "solver.name", "solver.function", "solver.command")


@dataclass(frozen=True)
class Job:
    experiment: Experiment
    backend: Backend
    output: Path
    reuse: tuple[Path, ...]
    config: dict[str, Any]
    """Resolved, as it is saved beside the runs."""
    full_repeats: frozenset[int]
    """What the experiment's entries ask for, if the command line asked any for fewer."""
    experiment_given: str | None
    """The experiment's name or path, as the user gave it."""


def job_of(request: Request, *, multirun: bool) -> Job:
    config = _checked(request.config)
    listed = _listed(request, config)
    entries, substituted = _entries(request, config, listed)
    full = frozenset(entry.repeats for entry in listed)
    fewer = "repeats" in request.given and config["repeats"] < max(full, default=0)

    solvers = ", ".join(dict.fromkeys(entry.reference.name for entry in entries))
    name = "sweep" if multirun else request.experiment_name or re.sub(r"[^\w+-]+", "_", solvers)
    output = Path("results", name) if config["output"] is None else Path(str(config["output"]))
    output = output.expanduser()
    if substituted and "report" not in request.given:
        config["report"] = None  # A paper's report has no place for another solver.
    title = request.experiment_name if config["title"] is None else config["title"]

    for key in ("task", "solution", "solver", "instances", "repeats", "stop", "tune"):
        config.pop(key, None)
    for key in (*_OF_A_PLANT, "current"):
        if config[key] is None:
            del config[key]
    config |= {"title": None if title is None else str(title), "output": str(output)}
    return Job(
        Experiment(
            tuple(entries),
            instances=request.instances,
            **{
                key: config[key]
                for key in ("seed", "relabel", "timeout", *_OF_A_PLANT)
                if key in config
            },
        ),
        Backend(jobs=config["jobs"], **config["backend"]),
        output,
        tuple(output.resolve().parent / folder for folder in names("reuse", config["reuse"])),
        {"experiment": request.experiment_name}
        | config
        | {"solvers": [entry.as_dict() for entry in entries]},
        full if fewer else frozenset(),
        request.given.get("experiment"),
    )


def _checked(config: dict[str, Any]) -> dict[str, Any]:
    config = config | {"jobs": None} if config["jobs"] == -1 else config  # As in joblib.
    config = config | {key.name: key.validate(config[key.name], "config") for key in _NUMBERS}
    if not isinstance(config["relabel"], bool):
        raise InputError(f"config: relabel must be true or false, not {config['relabel']!r}")
    if isinstance(config["output"], Collection) and not isinstance(config["output"], str):
        raise InputError(f"config: output must be one folder, not {config['output']}")
    if config["backend"].get("address") is not None:
        if config["backend"]["name"] != "dask":
            raise InputError("backend.address needs backend=dask")
        config["backend"] = config["backend"] | {"address": str(config["backend"]["address"])}
    config |= {key: placements(key, config[key]) for key in ("fixed", "forbidden")}
    if config["metric"] not in (None, *METRICS):
        raise unknown("metric", config["metric"], METRICS)
    config["report_options"] = mapping("report_options", config["report_options"])
    return config


def _listed(request: Request, config: dict[str, Any]) -> list[Entry]:
    """The experiment's entries, with the repeats that its file gives them."""
    shared = config | {"repeats": request.experiment.get("repeats", 1)}
    return [Entry.parse(item, shared) for item in config["solvers"] or ()]


def _entries(
    request: Request, config: dict[str, Any], listed: list[Entry]
) -> tuple[list[Entry], bool]:
    """The entries to run, and whether another solver has taken the place of the experiment's."""
    given = request.given
    named = any(key in given for key in _NAMING)
    solver = config.get("solver", {})
    asked = Entry.parse(solver if named else solver | {"name": "auto"}, config)
    if config["solvers"] is None:
        return [asked], False

    entries = [_overridden(entry, config, given) for entry in listed]
    if named and not (entries := select_entries(entries, asked)):
        used = dict.fromkeys(spec for entry in listed for spec in entry.instances)
        return [replace(asked, instances=asked.instances or tuple(used))], True
    for name, values in asked.grid.items():
        if any(f"{key}.".startswith((f"solver.{name}.", f"solver.grid.{name}.")) for key in given):
            entries = set_parameter(entries, name, values)
    return entries, False


def _overridden(entry: Entry, config: dict[str, Any], given: dict[str, Any]) -> Entry:
    """The command line wins over an entry's own instances, repeats and stop rule."""
    stop = {key[len("stop.") :]: value for key, value in given.items() if key.startswith("stop.")}
    return replace(
        entry,
        instances=names("instances", given.get("instances", list(entry.instances))),
        repeats=config["repeats"] if "repeats" in given else entry.repeats,
        stop={**entry.stop, **stop},
    )
