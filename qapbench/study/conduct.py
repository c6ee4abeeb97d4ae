"""Plans a study, makes the runs that its folder lacks, and reports them."""

import logging
import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, redirect_stdout
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qapbench.core.errors import unknown
from qapbench.registry import PROBLEMS
from qapbench.runner.execute import execute, reuse_stored_runs
from qapbench.runner.machine import machine_facts
from qapbench.runner.plan import Run, plan
from qapbench.runner.record import Record
from qapbench.runner.roster import Roster
from qapbench.runner.store import Store
from qapbench.study.garbage_collection import paused_collector
from qapbench.study.interruption import save_interrupted
from qapbench.study.job import Job
from qapbench.study.pinning import note_written_files
from qapbench.study.reporting import report
from qapbench.study.saved_config import combined, read_saved, save_config

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Conclusion:
    records: list[Record]
    """The records of the runs that were planned."""
    sound: bool
    """Whether all of them were made, and passed their check."""


def conduct(
    jobs: Sequence[Job],
    show: Callable[[str], object] = print,
    launch: Callable[[Sequence[Run]], None] | None = None,
    notes: Sequence[str] = (),
) -> Conclusion:
    """`show` gets the report's text. `launch` has other processes make the runs."""
    with redirect_stdout(sys.stderr):  # A plug-in may print as it is imported.
        runs = plan([job.experiment for job in jobs])
    config, output = combined([job.config for job in jobs]), jobs[0].output
    cells = dict.fromkeys(run.cell for run in runs)
    instances = {(cell.instance_name, cell.instance.digest): cell.instance for cell in cells}
    used = {key.name for cell in cells for key in PROBLEMS[cell.problem].keys}
    for key in sorted(jobs[0].experiment.options.keys() - used):
        _log.warning("%s is ignored: it does not apply to these instances", key)
    if config.get("report") is not None:  # A wrong name is refused before any run.
        with paused_collector():
            from qapbench.papers import find_report

        find_report(config["report"])

    with closing(Store(output)) as store, ExitStack() as afterwards:
        store.withdraw(_to_redo(runs, store, {name for job in jobs for name in job.redo}))
        stored = sum(store.finished(run.key) for run in runs)
        # A command with no runs to make keeps the facts of the machine that made them.
        machine = (stored == len(runs) and read_saved(output / "machine.json")) or machine_facts()
        save_config(output, config, machine)
        roster = Roster.read(output)
        roster.enter(cells)
        roster.write(output)
        afterwards.callback(note_written_files, jobs)
        if runs:
            _log.info(
                "%s: runs planned: %s, already stored: %s", output, f"{len(runs):,}", f"{stored:,}"
            )
        reuse_stored_runs(
            runs, store, dict.fromkeys(folder for job in jobs for folder in job.reuse)
        )
        if launch is None:
            save = partial(
                save_interrupted, store=store, output=output, config=config, machine=machine
            )
            execute(runs, store, jobs[0].backend, on_interrupt=save)
        else:
            launch(runs)
            store.refresh()
        records = [store.records[run.key] for run in runs if run.key in store.records]
        current = roster.current(every := store.records.values())
        held = sum(r["revision"] in current.get(r["solver"], [r["revision"]]) for r in every)

    if held > len(records) and (output / "report.html").exists():
        notes = [*notes, _subset_note(len(records), held, output, jobs[0].experiment_given)]
    text, records = report(records, jobs[0], config, machine, instances, notes)
    show(text)
    if full := {repeats for job in jobs for repeats in job.full_repeats}:
        span = f"{min(full)} to {max(full)}" if len(full) > 1 else max(full)
        _log.info("The full protocol has %s repeats: run this again without repeats=.", span)
    if failed := len(runs) - sum(record["status"] == "ok" for record in records):
        message = "%d of %d runs failed or were not made; the same command tries them again"
        _log.error(message, failed, len(runs))
    return Conclusion(records, not failed)


def _to_redo(runs: Sequence[Run], store: Store, asked: set[str]) -> set[tuple[str, str]]:
    """The planned runs that are stored, and are starved or of a solver with that name or label."""
    if not asked:
        return set()
    named = {run: {run.cell.reference.name, run.cell.shown_as.get("label")} for run in runs}
    known = {"starved", *filter(None, set().union(*named.values()))}
    for name in asked - known:
        raise unknown("solver to redo", name, known)
    stored = [run for run in runs if store.finished(run.key)]
    keys = {run.key for run in stored if asked & named[run]}
    if "starved" in asked and stored:
        with paused_collector():
            from qapbench.report.fairness import starved
            from qapbench.report.runs import runs_frame

        marks = starved(runs_frame([store.records[run.key] for run in stored]))
        keys |= {run.key for run, mark in zip(stored, marks, strict=True) if mark}
    _log.info("runs to be made anew: %s", f"{len(keys):,}")
    return keys


def _subset_note(reported: int, held: int, output: Path, experiment: str | None) -> str:
    whole = ["qapbench", "task=report", f"output={output}"]
    whole += [f"+experiment={experiment}"] if experiment else []
    return (
        f"This report covers {reported:,} of the {held:,} runs in its folder, and has "
        f"replaced the report that was there. To report them all: {shlex.join(whole)}"
    )
