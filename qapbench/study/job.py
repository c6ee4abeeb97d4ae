"""One job of a study: its config, checked and turned into the runner's terms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.keys import names
from qapbench.registry import problems_keys
from qapbench.runner.backends import Backend
from qapbench.runner.experiment import Experiment
from qapbench.study.config import Config
from qapbench.study.entries import chosen_entries, listed_entries
from qapbench.study.experiments import packaged
from qapbench.study.saved_config import jobs_in, read_saved
from qapbench.study.schema import schema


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
    redo: tuple[str, ...] = ()


def jobs_for(configs: Sequence[Config], *, multirun: bool) -> list[Job]:
    folder = _sweep_folder(configs) if multirun else None
    jobs = [_job(config, folder) for config in configs]
    if len({job.output for job in jobs}) > 1:
        raise InputError("the jobs of a sweep share one folder; give a single output=")
    return jobs


def _sweep_folder(configs: Sequence[Config]) -> str:
    """`sweep`, unless that is taken by a sweep of other experiments."""
    asked = {config.name for config in configs}
    own = "sweep-" + "+".join(sorted(name or "no_experiment" for name in asked))
    saved = read_saved(Path("results/sweep/config.yaml"))
    is_taken = saved and {job.get("experiment") for job in jobs_in(saved)} != asked
    return own if is_taken or Path("results", own).is_dir() else "sweep"


def _job(config: Config, sweep_folder: str | None) -> Job:
    values, listed = config.values, listed_entries(config)
    entries, substituted = chosen_entries(config, listed)
    from_the_file = not config.gives("solvers")
    full = frozenset(entry.repeats for entry in listed)
    fewer = from_the_file and config.gives("repeats") and values["repeats"] < max(full, default=0)

    name = config.name
    solvers = ", ".join(dict.fromkeys(entry.reference.name for entry in entries))
    folder = sweep_folder or name or re.sub(r"[^\w+-]+", "_", solvers)
    output = Path("results", folder) if values["output"] is None else Path(str(values["output"]))
    output = output.expanduser()

    shared = ["sweep"] * (values["output"] is None and sweep_folder not in (None, "sweep"))
    left_out = {name for name, key in schema().items() if not key.saved}
    left_out |= problems_keys().keys() - config.options.keys()
    saved = {key: value for key, value in values.items() if key not in left_out}
    saved |= {
        "experiment": name,
        "title": name if values["title"] is None else str(values["title"]),
    }
    saved |= {"output": str(output), "solvers": [entry.as_dict() for entry in entries]}
    if substituted and not config.gives("report"):
        saved["report"] = None  # A paper's report has no place for another solver.
    is_ours = config.file is not None and config.file.parent == packaged("experiments")
    if substituted and (is_ours or config.written.get("report")) and not config.gives("title"):
        saved["title"] = (
            f"{solvers} on the instances of {name}"
            if name and not config.gives("instances")
            else None
        )
    return Job(
        Experiment(
            tuple(entries), values["seed"], values["relabel"], values["timeout"], config.options
        ),
        Backend(jobs=values["jobs"], **values["backend"]),
        output,
        tuple(
            output.resolve().parent / folder
            for folder in (*names("reuse", values["reuse"]), *shared)
        ),
        saved,
        full if fewer else frozenset(),
        values["experiment"] if from_the_file else None,
        names("redo", values["redo"]),
    )
