"""Checks stored records again before they are reported, since a file can be edited or damaged."""

import logging
from collections.abc import Iterable, Mapping
from typing import Any

from qapbench.core.run import Case
from qapbench.registry import PROBLEMS
from qapbench.runner.record import Record, outcome_of
from qapbench.runner.sources import Instances

_log = logging.getLogger(__name__)
_MOST_WARNINGS = 5


def audited(records: Iterable[Record], instances: Instances) -> list[Record]:
    """The records, in which any that is found to be wrong has become a failure.

    `instances` are those at hand, by name and digest. They also give the best-known costs.
    """
    found, faults = [], 0
    details_of: dict[tuple[Any, ...], Mapping[str, Any]] = {}  # Repeats often find one answer.
    for record in records:
        if record["status"] != "ok":
            found.append(record)
            continue
        instance = instances.get((record["instance"], record["digest"]))
        fields = ("instance", "digest", "cost", "solution", "columns", "details")
        key = tuple(str(record[name]) for name in fields)
        try:
            _check_trace(record)
            if key not in details_of:
                details_of[key] = _verified_details(record, instance)
        except Exception as error:  # An edit can cause almost any.
            cause = str(error) if isinstance(error, ValueError) else "a field is damaged"
            record = record | {"status": "failed", "error": f"its record is wrong: {cause}"}
            if (faults := faults + 1) <= _MOST_WARNINGS:
                _log.warning(
                    "run %s on %s is left out, as %s; to make it again, delete its line in the "
                    "output folder's runs or proofs",
                    *(record[name] for name in ("id", "instance", "error")),
                )
        else:
            best_known = record["best_known"] if instance is None else instance.best_known
            if (details_of[key], best_known) != (record["details"], record["best_known"]):
                record = record | {"details": dict(details_of[key]), "best_known": best_known}
        found.append(record)
    return found


def _verified_details(record: Record, instance: Case | None) -> Mapping[str, Any]:
    """Checks a record, and works out its details anew if its instance is at hand."""
    problem, outcome = PROBLEMS[record["problem"]], outcome_of(record)
    if instance is None:
        problem.verify_alone(record["n"], outcome)
        return outcome.details
    problem.verify(instance, outcome)
    return problem.details(instance, outcome)


def _check_trace(record: Record) -> None:
    trace = record["trace"]
    if len(trace) and not min(step[2] for step in trace) == trace[-1][2] == record["cost"]:
        raise ValueError(f"its trace does not end at its cost, {record['cost']}")
