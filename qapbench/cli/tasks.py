"""What a command does: run, tune, report, list or check."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qapbench.cli.composition import Composition, compose_job, hydra_session
from qapbench.cli.ignored_keys import warn_of_ignored
from qapbench.cli.launching import launch, launcher_of
from qapbench.cli.listing import listing
from qapbench.cli.messages import show_messages
from qapbench.cli.overrides import jobs_of
from qapbench.core.errors import InputError, unknown
from qapbench.qap.check_solution import check, find_instance
from qapbench.qap.load import load
from qapbench.qap.problem import QAP
from qapbench.runner.experiment import names
from qapbench.runner.plan import Run
from qapbench.runner.store import Store
from qapbench.study.conduct import conduct
from qapbench.study.job import Job, job_of
from qapbench.study.placements import placements
from qapbench.study.reporting import instances_at_hand, report
from qapbench.study.saved_config import as_yaml, combined, read_saved

_TASKS = ("run", "tune", "report", "list", "check")


def run_task(words: Sequence[str], *, multirun: bool, show_config: bool) -> int:
    show_messages()
    with hydra_session():
        sweep = jobs_of(words, multirun=multirun)
        for key in ("task", "backend", "backend.address", "jobs", "hydra/launcher"):
            if len({overrides.get(key) for overrides in sweep}) > 1:
                raise InputError(f"{key} cannot be swept: it changes no run")
        compositions = [compose_job(overrides) for overrides in sweep]
        first = compositions[0]
        if (task := first.config["task"]) not in _TASKS:
            raise unknown("task", task, _TASKS)
        warn_of_ignored(sweep[0], task, launcher_of(first))
        if task == "list":
            print(*listing(), sep="\n")
            return 0
        if task == "check":
            return max(_check(composition.config) for composition in compositions)
        if first.config["solution"] is not None:
            raise InputError("solution= needs task=check")

        jobs = [job_of(composition, multirun=multirun) for composition in compositions]
        if len({job.output for job in jobs}) > 1:
            raise InputError("the jobs of a sweep share one folder; give a single output=")
        if show_config:
            tuning = {"tune": first.config["tune"]} if task == "tune" else {}
            print(as_yaml(combined([job.config for job in jobs]) | tuning), end="")
            return 0
        if task == "tune":
            if multirun or launcher_of(first) != "basic":
                raise InputError("task=tune takes no sweep or launcher; use backend=dask")
            from qapbench.study.tuning import tune  # It loads pandas.

            return 0 if tune(jobs[0], first.config["tune"]).sound else 1
        return _report(first, jobs[0]) if task == "report" else _run(compositions, jobs)


def _run(compositions: Sequence[Composition], jobs: Sequence[Job]) -> int:
    def launched(runs: Sequence[Run]) -> None:
        launch(compositions, jobs, max((run.cell.workers for run in runs), default=1))

    basic = launcher_of(compositions[0]) == "basic"
    return 0 if conduct(jobs, launch=None if basic else launched).sound else 1


def _report(composition: Composition, job: Job) -> int:
    """The folder's own experiment shapes the report, unless the command line says otherwise."""
    given, config = composition.given, job.config
    if not given.keys() & {"output", "experiment", "solver"} and not job.output.is_dir():
        raise InputError("task=report needs a folder: add output=FOLDER")
    if not job.output.is_dir():
        others = (str(runs.parent) for runs in job.output.parent.glob("*/runs"))
        raise unknown("output folder", str(job.output), others)
    if "experiment" not in given:
        saved = read_saved(job.output / "config.yaml")
        config = saved | {
            key: config[key] for key in ("title", "report", "current") if key in given
        }
        if "current" not in given and not Path(str(config.get("current"))).expanduser().is_file():
            config.pop("current", None)  # The runs can be reported without it.
        options = saved.get("report_options")
        options = options if isinstance(options, dict) else {}
        config["report_options"] = options | job.config["report_options"]
    records = Store(job.output).in_order()
    if not records and config.get("solvers") != []:
        raise InputError(f"{job.output} holds no stored runs")
    machine = read_saved(job.output / "machine.json")
    print(report(records, job.output, config, machine, instances_at_hand(records, config))[0])
    return 0


def _check(config: dict[str, Any]) -> int:
    specs = names("instances", config["instances"])
    if config["solution"] is None or len(specs) > 1:
        raise InputError("task=check needs solution=FILE, and takes at most one instance")
    path = Path(config["solution"]).expanduser()
    instance = (
        load(specs[0], metric=config["metric"] or "manhattan") if specs else find_instance(path)
    )
    rules = (placements(key, config[key]) for key in ("fixed", "forbidden"))
    verdict = check(QAP.constrained(instance, *rules), path)
    print(verdict.explanation)
    return 0 if verdict.ok else 1
