"""The report that ends a command, of the runs that it planned or of all that a folder holds."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.problem import Case
from qapbench.qap.catalogue.fetch import without_downloads
from qapbench.qap.check_solution import read_current
from qapbench.qap.formats.spreadsheet.coordinates import METRICS
from qapbench.qap.instance import Instance, Permutation, reading_of
from qapbench.qap.problem import QAP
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
    rules = {repr(run["details"].get("constraints")): run["details"] for run in records}.values()

    def try_specs(specs: Iterable[str]) -> None:
        for spec in specs:
            with suppress(InputError):
                for metric in METRICS:
                    cases = problem_of(spec).instances(spec, metric)
                    for case in cases:
                        by_digest.update((form.digest, form) for form in _forms(case, rules))
                    if not any(map(_has_coordinates, cases)):
                        break

    logging.disable(logging.WARNING)  # The readers had their say when the runs were made.
    try:
        with without_downloads():
            try_specs({name for name, _ in wanted})
            if any(digest not in by_digest for _, digest in wanted):
                try_specs(dict.fromkeys(map(str, _entry_values(config, "instances"))))
    finally:
        logging.disable(logging.NOTSET)
    return {key: by_digest[key[1]] for key in wanted if key[1] in by_digest}


def _has_coordinates(case: Case) -> bool:
    reading = reading_of(case) if isinstance(case, Instance) else None
    return reading is not None and reading.points is not None


def _forms(case: Case, details: Iterable[Mapping[str, Any]]) -> Iterator[Case]:
    """The instance, and the same under each set of constraints that the records name."""
    yield case
    for rules in (each["constraints"] for each in details if "constraints" in each):
        with suppress(ValueError, TypeError, KeyError):  # They are another's, or were edited.
            if isinstance(case, Instance):
                yield QAP.constrained(case, dict(rules["fixed"]), dict(rules["forbidden"]))


def current_layouts(config: Mapping[str, Any], instances: Instances) -> dict[str, Permutation]:
    """Today's layout as a permutation of each instance, by its digest."""
    if config.get("current") is None:
        return {}
    plants = [case for case in instances.values() if isinstance(case, Instance)]
    if not plants:
        raise InputError("current= needs a layout's instance, and none is at hand")
    path = Path(str(config["current"])).expanduser()
    return {plant.digest: read_current(plant, path) for plant in plants}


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
            plants={key[1]: case for key, case in instances.items() if isinstance(case, Instance)},
            current=current_layouts(config, instances),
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
