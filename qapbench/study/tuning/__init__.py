"""`task=tune`: chooses a solver's parameters on some instances, and tests them on others."""

import sys
from collections.abc import Callable, Mapping
from contextlib import closing, redirect_stdout
from dataclasses import replace
from typing import Any

from qapbench.core.errors import InputError
from qapbench.files.writing import replace_file
from qapbench.registry import strategy_for
from qapbench.report.writers.spreadsheet import csv_text
from qapbench.runner.execute import Executor
from qapbench.runner.experiment import Entry
from qapbench.runner.plan import Run, plan
from qapbench.runner.store import Store
from qapbench.study.conduct import Conclusion, conduct
from qapbench.study.job import Job
from qapbench.study.saved_config import as_yaml
from qapbench.study.tuning.race import Candidate, race
from qapbench.study.tuning.space import Tuning

_KEPT = ("title", "seed", "relabel", "timeout")


def tune(job: Job, settings: object, show: Callable[[str], object] = print) -> Conclusion:
    tuning = Tuning.parse(settings)
    if len(job.experiment.entries) != 1 or job.experiment.entries[0].grid_size != 1:
        raise InputError("task=tune needs one solver with no grid; solver=NAME chooses one")
    (entry,) = job.experiment.entries

    def runs_of(parameters: Mapping[str, Any], base: Entry = entry) -> list[Run]:
        with redirect_stdout(sys.stderr):  # A plug-in may print as it is imported.
            return plan([replace(job.experiment, entries=(_with(base, parameters),))])

    tested = replace(entry, instances=tuning.test)
    _check_apart(runs_of({}), runs_of({}, tested))
    for parameters in tuning.extremes():
        runs_of(parameters)
    with (
        closing(Store(job.output / "trials")) as store,
        closing(Executor(store, job.backend, unit=None)) as executor,
    ):
        default, *candidates = race(tuning, job.experiment.seed, runs_of, executor, store)
    replace_file(job.output / "trials.csv", _trials_csv([default, *candidates], tuning))
    if not (finished := [each for each in candidates if each.state == "complete"]):
        raise InputError(f"every trial had a failed or late run; see {job.output / 'trials'}")
    winner = min(finished, key=lambda each: each.gap)
    comparison = _comparison(job, tested, winner.parameters)
    written = {key: comparison.config[key] for key in (*_KEPT, *job.experiment.options)}
    written |= {"output": str(job.output), "solvers": _entries_as_written(comparison)}
    replace_file(job.output / "tuned.yaml", as_yaml(written))
    return conduct([comparison], show, notes=[_note(winner, default, len(candidates))])


def _with(entry: Entry, parameters: Mapping[str, Any]) -> Entry:
    return replace(entry, grid={**entry.grid, **{k: (value,) for k, value in parameters.items()}})


def _check_apart(training: list[Run], test: list[Run]) -> None:
    seen = {run.cell.instance.digest for run in training}
    if both := sorted({run.cell.instance_name for run in test if run.cell.instance.digest in seen}):
        raise InputError(f"tune.test must have no training instance, but has {', '.join(both)}")


def _comparison(job: Job, default: Entry, winner: Mapping[str, Any]) -> Job:
    name, entries = default.reference.name, (_with(default, winner), default)
    strategy = strategy_for(default.reference, default.instances[0], job.experiment.options)
    if "label" not in strategy.parameters and not strategy.open_ended:
        name = default.grid.get("label", [None])[0] or name
        tuned = _with(default, {**winner, "label": f"{name} tuned"})
        entries = tuned, _with(default, {"label": f"{name} default"})
    config = job.config | {"title": f"{name}, tuned and by default, on the test instances"}
    config |= {"report": None, "solvers": [entry.as_dict() for entry in entries]}
    experiment = replace(job.experiment, entries=entries)
    written = str(job.output / "tuned.yaml")
    return replace(job, experiment=experiment, config=config, experiment_given=written)


def _entries_as_written(job: Job) -> list[dict[str, Any]]:
    """With each parameter as a plain key, and not as a grid of one value."""
    return [
        {"name": entry["name"]}
        | {name: values[0] for name, values in entry.get("grid", {}).items()}
        | {key: value for key, value in entry.items() if key != "grid"}
        for entry in job.config["solvers"]
    ]


def _trials_csv(candidates: list[Candidate], tuning: Tuning) -> str | bytes:
    columns: dict[str, list[Any]] = {"trial": ["default", *range(1, len(candidates))]}
    for name in tuning.space:
        columns[f"solver.{name}"] = [each.parameters.get(name) for each in candidates]
    columns["state"] = [each.state for each in candidates]
    columns["runs"] = [each.made for each in candidates]
    # A dropped trial's mean is over other runs than the rest, and so has a column of its own.
    for name, dropped in ("mean_gap_percent", False), ("gap_when_dropped_percent", True):
        columns[name] = [c.gap if (c.state == "dropped") == dropped else None for c in candidates]
    return csv_text(columns)


def _note(winner: Candidate, default: Candidate, trials: int) -> str:
    text = (
        f"The best of {trials} trials is {winner}. On the training instances its mean gap was "
        f"{winner.gap:.3f}%, and that of the defaults {default.gap:.3f}%. "
    )
    if winner.gap >= default.gap:
        return text + "So tuning found nothing better than the defaults."
    return text + "It was chosen on those runs, so trust only the test instances."
