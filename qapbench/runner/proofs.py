"""Tries to prove the optimum of the instances whose problem asks for it, and keeps the result.

An attempt is an ordinary run, stored in the folder `proofs`. So it is verified, made only once,
and left out of every comparison.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from qapbench.core.sets import in_large_sets
from qapbench.registry import PROBLEMS
from qapbench.runner.audit import audited
from qapbench.runner.backends import Backend
from qapbench.runner.execute import execute
from qapbench.runner.plan import Run, proof_run
from qapbench.runner.record import Record
from qapbench.runner.sources import Instances
from qapbench.runner.store import Store

_FOLDER = "proofs"


def prove(records: Sequence[Record], output: Path, instances: Instances, jobs: int | None) -> None:
    """Makes the attempts that the folder lacks, unless one of the records has a proof already."""
    done = [record for record in records if record["status"] == "ok"]
    proved = {record["digest"] for record in done if record["columns"].get("optimal")}
    runs = [run for run in _attempts(done, instances) if run.cell.instance.digest not in proved]
    with closing(Store(output, _FOLDER, warn=False)) as store:
        if missing := [run for run in runs if not store.finished(run.key)]:
            which = f"{len(missing)} instances" if missing[1:] else missing[0].cell.instance_name
            logging.getLogger(__name__).info(
                f"trying to prove the optimum of {which}; this may take a few seconds"
                f"{' each' if missing[1:] else ''}, and the result is kept"
            )
            execute(missing, store, Backend(jobs=jobs), unit="proofs")


def with_proofs(records: Sequence[Record], output: Path, instances: Instances) -> list[Record]:
    """The records, with the lower bound in their `details` raised to what has been proved.

    If the attempt found a cheaper answer than a record's, its cost is added as `cheaper`.
    """
    current = {run.cell.instance.digest: run.id for run in _attempts(records, instances)}
    proofs: dict[str, Record] = {}
    for proof in audited(Store(output, _FOLDER).in_order(), instances):
        is_current = proof["id"] == current.get(proof["digest"], proof["id"])
        if is_current and proof["status"] == "ok" and "lower_bound" in proof["columns"]:
            rivals = proof, proofs.get(proof["digest"], proof)  # The weaker claim is the safer.
            proofs[proof["digest"]] = min(rivals, key=lambda each: each["columns"]["lower_bound"])

    def raised(record: Record) -> Record:
        if record["status"] != "ok" or (proof := proofs.get(record["digest"])) is None:
            return record
        details, bound = dict(record["details"]), proof["columns"]["lower_bound"]
        details["lower_bound"] = max(bound, details.get("lower_bound", bound))
        if proof["cost"] < record["cost"]:
            details["cheaper"] = proof["cost"]
        return record | {"details": details}

    return list(map(raised, records))


def _attempts(records: Sequence[Record], instances: Instances) -> Iterator[Run]:
    problems = {(record["instance"], record["digest"]): record["problem"] for record in records}
    summed_up = in_large_sets(name for name, _ in problems)
    for key, name in problems.items():
        if (
            key in instances
            and key[0] not in summed_up
            and (attempt := PROBLEMS[name].proof(instances[key]))
        ):
            yield proof_run(PROBLEMS[name], instances[key], key[0], *attempt)
