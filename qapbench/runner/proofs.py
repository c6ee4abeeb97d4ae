"""Tries to prove the optimum of the instances whose problem asks for it, and keeps the result.

An attempt is an ordinary run, stored in the folder `proofs`. So it is verified, made only once,
and left out of every comparison.
"""

import logging
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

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
    runs: list[Run] = []
    for (name, digest), record in {(r["instance"], r["digest"]): r for r in done}.items():
        problem, instance = PROBLEMS[record["problem"]], instances.get((name, digest))
        if instance is not None and digest not in proved and (means := problem.proof(instance)):
            runs.append(proof_run(problem, instance, name, *means))
    with closing(Store(output, _FOLDER, warn=False)) as store:
        if missing := [run for run in runs if not store.finished(run.key)]:
            which = f"{len(missing)} instances" if missing[1:] else missing[0].cell.instance_name
            logging.getLogger(__name__).info(
                f"trying to prove the optimum of {which}; this may take a few seconds"
                f"{' each' if missing[1:] else ''}, and the result is kept"
            )
            execute(missing, store, Backend(jobs=jobs), unit="proofs")


def with_proofs(records: Sequence[Record], output: Path, instances: Instances) -> list[Record]:
    """The records, with the lower bound in their `details` raised to what has been proved."""
    kept = [r for r in audited(Store(output, _FOLDER).in_order(), instances) if r["status"] == "ok"]
    bounds = {proof["digest"]: proof["columns"].get("lower_bound") for proof in kept}

    def raised(record: Record) -> Record:
        if record["status"] != "ok" or (bound := bounds.get(record["digest"])) is None:
            return record
        bound = max(bound, record["details"].get("lower_bound", bound))
        return record | {"details": record["details"] | {"lower_bound": bound}}

    return list(map(raised, records))
