"""One job of a study: its config, checked and turned into the runner's terms."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qapbench.core.keys import names
from qapbench.registry import problems_keys
from qapbench.runner.backends import Backend
from qapbench.runner.experiment import Experiment
from qapbench.study.config import Config
from qapbench.study.entries import chosen_entries, listed_entries

_NOT_SAVED = ("task", "solution", "tune", "solver", "instances", "repeats", "stop")


@dataclass(frozen=True)
class Job:
    experiment: Experiment
    backend: Backend
    output: Path
    reuse: tuple[Path, ...]
    config: dict[str, Any]
    """Resolved, as it is saved beside the runs."""
    full_repeats: frozenset[int]
    """The repeats that the experiment asks for, if the user has asked for fewer."""
    experiment_given: str | None
    """The experiment's name or path, as the user gave it."""


def job_of(config: Config, *, multirun: bool) -> Job:
    values, listed = config.values, listed_entries(config)
    entries, substituted = chosen_entries(config, listed)
    from_the_file = not config.gives("solvers")
    full = frozenset(entry.repeats for entry in listed)
    fewer = from_the_file and config.gives("repeats") and values["repeats"] < max(full, default=0)

    name = config.file.stem if config.file else None
    solvers = ", ".join(dict.fromkeys(entry.reference.name for entry in entries))
    folder = "sweep" if multirun else name or re.sub(r"[^\w+-]+", "_", solvers)
    output = Path("results", folder) if values["output"] is None else Path(str(values["output"]))
    output = output.expanduser()

    left_out = {*_NOT_SAVED, *problems_keys().keys() - config.options.keys()}
    saved = {key: value for key, value in values.items() if key not in left_out}
    saved |= {
        "experiment": name,
        "title": name if values["title"] is None else str(values["title"]),
    }
    saved |= {"output": str(output), "solvers": [entry.as_dict() for entry in entries]}
    if substituted and not config.gives("report"):
        saved["report"] = None  # A paper's report has no place for another solver.
    return Job(
        Experiment(
            tuple(entries), values["seed"], values["relabel"], values["timeout"], config.options
        ),
        Backend(jobs=values["jobs"], **values["backend"]),
        output,
        tuple(output.resolve().parent / folder for folder in names("reuse", values["reuse"])),
        saved,
        full if fewer else frozenset(),
        values["experiment"] if from_the_file else None,
    )
