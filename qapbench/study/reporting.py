"""The report that ends a command, of the runs that it planned or of all that a folder holds."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.runner.audit import audited
from qapbench.runner.proofs import prove, with_proofs
from qapbench.runner.record import Record
from qapbench.runner.roster import Roster
from qapbench.runner.sources import Instances, instances_at_hand, names_in_order
from qapbench.runner.store import Store
from qapbench.study.config import Config
from qapbench.study.garbage_collection import paused_collector
from qapbench.study.job import Job
from qapbench.study.saved_config import read_saved
from qapbench.study.schema import schema


def report_folder(config: Config, job: Job) -> str:
    """`task=report`. The folder's own experiment shapes the report, unless the user names one."""
    if not job.output.is_dir():
        if not any(map(config.gives, ("output", "experiment", "solver"))):
            raise InputError("task=report needs a folder: add output=FOLDER")
        others = (str(runs.parent) for runs in job.output.parent.glob("*/runs"))
        raise unknown("output folder", str(job.output), others)
    is_saved = not config.file or "experiment" in config.written
    keys = _saved_keys(config, job) if is_saved else job.config
    records = Store(job.output).in_order()
    if not records and keys.get("solvers") != []:
        raise InputError(f"{job.output} holds no stored runs")
    machine = read_saved(job.output / "machine.json")
    return report(records, job, keys, machine, instances_at_hand(records, _specs(keys)))[0]


def _saved_keys(config: Config, job: Job) -> dict[str, Any]:
    """The folder's config, with the report's keys that the user has given."""
    saved = read_saved(job.output / "config.yaml")
    for name, key in schema().items():
        value, path = config.values[name], saved.get(name)
        if "report" not in key.tasks or name == "output":
            continue
        if config.gives(name):
            earlier = saved.get(name) if key.parts else None
            saved[name] = earlier | value if isinstance(earlier, dict) else value
        elif key.form == "path" and path and not Path(str(path)).expanduser().exists():
            logging.getLogger(__name__).warning(f"{name} is ignored: {saved.pop(name)} is gone")
    return saved


def report(
    stored: list[Record],
    job: Job,
    config: Mapping[str, Any],
    machine: Mapping[str, Any],
    instances: Instances,
    notes: Sequence[str] = (),
) -> tuple[str, list[Record]]:
    """Writes the report. Returns its text, and the records as they stand after their check."""
    output, roster = job.output, Roster.read(job.output)
    records = audited(roster.applied(stored), instances)
    prove(records, output, instances, config, job.backend.jobs)
    records = with_proofs(records, output, instances)
    with paused_collector():  # pandas and matplotlib take a second to load.
        from qapbench.papers import find_report
        from qapbench.report.publish import publish

    try:
        text = publish(
            records,
            output,
            find_report(config.get("report")),
            title=str(config.get("title") or _title(records)),
            options=config.get("report_options"),
            solver_order=_solver_order(config),
            instance_order=names_in_order(records, _specs(config)),
            machine=machine or None,
            notes=[*notes],
            instances={digest: case for (_, digest), case in instances.items()},
            keys=config,
            revisions=roster.current(records),
        )
    except OSError as error:
        raise InputError(
            f"cannot write the report in {output}: {error.strerror or error}\n"
            "The runs are stored, and task=report reports them."
        ) from None
    return text, records


def _entries(config: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The solver entries of a saved config, which may have been edited."""
    sweep = config.get("sweep")
    jobs = [config, *(sweep if isinstance(sweep, list) else ())]
    lists = [job.get("solvers") for job in jobs if isinstance(job, Mapping)]
    entries = [entry for found in lists if isinstance(found, list) for entry in found]
    return [entry for entry in entries if isinstance(entry, dict)]


def _solver_order(config: Mapping[str, Any]) -> list[str]:
    names = []
    for entry in _entries(config):
        with suppress(LookupError, TypeError, AttributeError):
            names.append(str(entry.get("grid", {}).get("label", [entry["name"]])[0]))
    return names


def _specs(config: Mapping[str, Any]) -> list[str]:
    lists = [entry.get("instances") for entry in _entries(config)]
    return [*dict.fromkeys(str(spec) for each in lists if isinstance(each, list) for spec in each)]


def _title(records: list[Record]) -> str:
    """For runs that no experiment names: `tabu and fant on 5 instances`."""

    def several(field: str) -> str:
        values = dict.fromkeys(record[field] for record in records)
        return " and ".join(values) if len(values) in (1, 2) else f"{len(values)} {field}s"

    return f"{several('solver')} on {several('instance')}"
