"""The report that ends a command, of the runs that it planned or of all that a folder holds."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.problem import Case
from qapbench.qap.catalogue.fetch import without_downloads
from qapbench.runner.audit import audited
from qapbench.runner.problems import problem_of
from qapbench.runner.record import Record
from qapbench.runner.roster import Roster
from qapbench.study.garbage_collection import paused_collector

Instances = Mapping[tuple[str, str], Case]
"""By their name in the records, and their digest."""


def instances_at_hand(records: Sequence[Record], config: Mapping[str, Any]) -> Instances:
    """Those of the records' instances that can be loaded again, without the network."""
    wanted = {(run["instance"], run["digest"]) for run in records if run["problem"] == "qap"}
    by_digest: dict[str, Case] = {}

    def try_specs(specs: Iterable[str]) -> None:
        for spec in specs:
            with suppress(InputError):
                by_digest.update((case.digest, case) for case in problem_of(spec).instances(spec))

    logging.disable(logging.WARNING)  # The readers had their say when the runs were made.
    try:
        with without_downloads():
            try_specs({name for name, _ in wanted})
            if any(digest not in by_digest for _, digest in wanted):
                try_specs(dict.fromkeys(map(str, _entry_values(config, "instances"))))
    finally:
        logging.disable(logging.NOTSET)
    return {key: by_digest[key[1]] for key in wanted if key[1] in by_digest}


def report(
    stored: list[Record],
    output: Path,
    config: Mapping[str, Any],
    machine: Mapping[str, Any],
    instances: Instances,
    notes: Sequence[str] = (),
) -> tuple[str, list[Record]]:
    """Writes the report. Returns its text, and the records as they stand after their check."""
    roster = Roster.read(output)
    records = audited(roster.applied(stored), instances)
    with paused_collector():  # pandas and matplotlib take a second to load.
        from qapbench.report.publish import publish

    name = config.get("report")
    try:
        text = publish(
            records,
            output,
            title=str(config.get("title") or _title(records)),
            report=None if name is None else str(name),
            options=config.get("report_options"),
            first_solver=_first_solver(config),
            machine=machine or None,
            notes=[*notes],
            checked={digest for _, digest in instances},
            revisions=roster.revisions,
        )
    except OSError as error:
        raise InputError(
            f"cannot write the report in {output}: {error.strerror or error}\n"
            "The runs are stored, and task=report reports them."
        ) from None
    return text, records


def _entries(config: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Of a saved config, which may have been edited."""
    sweep = config.get("sweep")
    jobs = [config, *(sweep if isinstance(sweep, list) else ())]
    lists = [job.get("solvers") for job in jobs if isinstance(job, Mapping)]
    entries = [entry for found in lists if isinstance(found, list) for entry in found]
    return [entry for entry in entries if isinstance(entry, dict)]


def _entry_values(config: Mapping[str, Any], key: str) -> list[Any]:
    lists = [entry.get(key) for entry in _entries(config)]
    return [value for found in lists if isinstance(found, list) for value in found]


def _first_solver(config: Mapping[str, Any]) -> str | None:
    """The label or name of the first entry."""
    with suppress(LookupError, TypeError, AttributeError):
        first = _entries(config)[0]
        return str(first.get("grid", {}).get("label", [first["name"]])[0])
    return None


def _title(records: list[Record]) -> str:
    """For runs that no experiment names: `tabu and fant on 5 instances`."""

    def several(field: str) -> str:
        values = dict.fromkeys(record[field] for record in records)
        return " and ".join(values) if len(values) in (1, 2) else f"{len(values)} {field}s"

    return f"{several('solver')} on {several('instance')}"
