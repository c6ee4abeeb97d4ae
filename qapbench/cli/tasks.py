"""What a command does: run, report, list or check."""

import logging
import shlex
import sys
from collections.abc import Sequence
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import Any

from qapbench.cli.composition import Composition, compose_job, hydra_session
from qapbench.cli.garbage_collection import paused_collector
from qapbench.cli.ignored_keys import warn_of_ignored
from qapbench.cli.job import Job, job_of
from qapbench.cli.launching import launch, launcher_of
from qapbench.cli.listing import listing
from qapbench.cli.messages import show_messages
from qapbench.cli.overrides import jobs_of
from qapbench.cli.reporting import Instances, instances_at_hand, report_text
from qapbench.cli.saved_config import as_yaml, combined, read_saved, save_config
from qapbench.core.errors import InputError, unknown
from qapbench.qap.check_solution import check
from qapbench.qap.load import load
from qapbench.runner.audit import audited
from qapbench.runner.execute import execute, reuse_stored_runs
from qapbench.runner.experiment import names
from qapbench.runner.machine import machine_facts
from qapbench.runner.plan import plan
from qapbench.runner.record import Record
from qapbench.runner.roster import Roster
from qapbench.runner.store import Store

_log = logging.getLogger(__name__)
_TASKS = ("run", "report", "list", "check")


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
            print(as_yaml(combined([job.config for job in jobs])), end="")
            return 0
        return _report(first, jobs[0]) if task == "report" else _run(compositions, jobs)


def _run(compositions: Sequence[Composition], jobs: Sequence[Job]) -> int:
    with redirect_stdout(sys.stderr):  # A plug-in may print as it is imported.
        runs = plan([job.experiment for job in jobs])
    config, output = combined([job.config for job in jobs]), jobs[0].output
    if config.get("report") is not None:
        with paused_collector():
            from qapbench.report.publish import find_report

        find_report(str(config["report"]))

    with closing(Store(output)) as store:
        stored = sum(store.finished(run.key) for run in runs)
        # The facts of the machine that made the runs outlive a rerun that makes none.
        machine = (stored == len(runs) and read_saved(output / "machine.json")) or machine_facts()
        save_config(output, config, machine)
        cells, roster = dict.fromkeys(run.cell for run in runs), Roster.read(output)
        roster.enter(cells)
        roster.write(output)
        if runs:
            _log.info("%s: runs planned %s, stored %s", output, f"{len(runs):,}", f"{stored:,}")
        reuse_stored_runs(
            runs, store, dict.fromkeys(folder for job in jobs for folder in job.reuse)
        )
        if launcher_of(compositions[0]) == "basic":
            execute(runs, store, jobs[0].backend)
        else:
            launch(compositions, jobs, max((run.cell.workers for run in runs), default=1))
            store.refresh()
        records = [store.records[run.key] for run in runs if run.key in store.records]
        held = sum(not roster.is_superseded(record) for record in store.records.values())

    notes = []
    if held > len(records) and (output / "report.html").exists():
        experiment = compositions[0].given.get("experiment")
        whole = ["qapbench", "task=report", f"output={output}"]
        whole += [f"+experiment={experiment}"] if experiment else []
        notes.append(
            f"This report covers {len(records):,} of the {held:,} runs in its folder, and has "
            f"replaced the report that was there. To report them all: {shlex.join(whole)}"
        )
    instances = {(cell.instance_name, cell.instance.digest): cell.instance for cell in cells}
    checked = _publish(records, output, config, machine, instances, notes)
    if full := {repeats for job in jobs for repeats in job.full_repeats}:
        span = f"{min(full)} to {max(full)}" if len(full) > 1 else max(full)
        _log.info("The full protocol has %s repeats: run this again without repeats=.", span)
    if failed := len(runs) - sum(record["status"] == "ok" for record in records):
        _log.error(
            "%d of %d runs failed or are unmade; the same command tries them again",
            failed,
            len(runs),
        )
    return 0 if checked and not failed else 1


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
        config = saved | {key: config[key] for key in ("title", "report") if key in given}
        options = saved.get("report_options")
        options = options if isinstance(options, dict) else {}
        config["report_options"] = options | job.config["report_options"]
    records = Store(job.output).in_order()
    if not records and config.get("solvers") != []:
        raise InputError(f"{job.output} holds no stored runs")
    machine = read_saved(job.output / "machine.json")
    _publish(records, job.output, config, machine, instances_at_hand(records, config))
    return 0


def _publish(
    stored: list[Record],
    output: Path,
    config: dict[str, Any],
    machine: dict[str, Any],
    instances: Instances,
    notes: Sequence[str] = (),
) -> bool:
    """Prints the report. False if a stored record did not hold."""
    roster = Roster.read(output)
    records = audited(roster.applied(stored), instances)
    context = {"checked": {digest for _, digest in instances}, "revisions": roster.revisions}
    print(report_text(records, output, config, machine=machine or None, notes=[*notes], **context))
    return all(old["status"] == new["status"] for old, new in zip(stored, records, strict=True))


def _check(config: dict[str, Any]) -> int:
    specs = names("instances", config["instances"])
    if config["solution"] is None or len(specs) > 1:
        raise InputError("task=check needs solution=FILE, and takes at most one instance")
    verdict = check(load(specs[0]) if specs else None, Path(config["solution"]).expanduser())
    print(verdict.explanation)
    return 0 if verdict.ok else 1
