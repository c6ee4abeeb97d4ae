"""Tries to prove the optimum of the instances whose problem asks for it, and keeps the result.

An attempt is an ordinary run, stored in the folder `proofs`. So it is verified, made only once,
and left out of every comparison.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.core.run import Case
from qapbench.core.sets import MOST_SINGLED_OUT, in_large_sets
from qapbench.core.stop import Stop
from qapbench.problem import Options
from qapbench.registry import PROBLEMS
from qapbench.runner.audit import audited
from qapbench.runner.backends import Backend
from qapbench.runner.execute import execute
from qapbench.runner.plan import Run, proof_run
from qapbench.runner.record import Record
from qapbench.runner.sources import Instances
from qapbench.runner.store import Store

_FOLDER = "proofs"


def prove(
    records: Sequence[Record], output: Path, instances: Instances, keys: Options, jobs: int | None
) -> None:
    """Makes the attempts that the folder lacks, unless one of the records has a proof already."""
    done = [record for record in records if record["status"] == "ok"]
    proved = {record["digest"] for record in done if record["columns"].get("optimal")}
    runs = [
        run for run in _attempts(done, instances, keys) if run.cell.instance.digest not in proved
    ]
    with closing(Store(output, _FOLDER, warn=False)) as store:
        if missing := [run for run in runs if not store.finished(run.key)]:
            which = f"{len(missing)} instances" if missing[1:] else missing[0].cell.instance_name
            limit = max(run.cell.stop.seconds or 0 for run in missing)
            time = f"up to {limit:g} s" if limit else "a few seconds"
            logging.getLogger(__name__).info(
                f"trying to prove the optimum of {which}; this may take {time}"
                f"{' each' if missing[1:] else ''}, and the result is kept"
            )
            execute(missing, store, Backend(jobs=jobs), unit="proofs")


def with_proofs(records: Sequence[Record], output: Path, instances: Instances) -> list[Record]:
    """The records, with the lower bound in their `details` raised to what has been proved.

    If the attempt found a cheaper answer than a record's, its cost is added as `cheaper`.
    """
    attempts: dict[str, Record] = {}
    at_hand = {digest: case for (_, digest), case in instances.items()}
    for proof in audited(Store(output, _FOLDER).in_order(), instances):
        is_sound = proof["status"] == "ok" and "lower_bound" in proof["columns"]
        if is_sound and _is_current(proof, at_hand.get(proof["digest"])):
            # Of claims that cannot be told apart, the weaker is the safer.
            key = proof["id"] if proof["digest"] in at_hand else proof["digest"]
            attempts[key] = min(proof, attempts.get(key, proof), key=_bound)
    proofs = {proof["digest"]: proof for proof in sorted(attempts.values(), key=_bound)}

    def raised(record: Record) -> Record:
        if record["status"] != "ok" or (proof := proofs.get(record["digest"])) is None:
            return record
        details, bound = dict(record["details"]), proof["columns"]["lower_bound"]
        details["lower_bound"] = max(bound, details.get("lower_bound", bound))
        if proof["cost"] < record["cost"]:
            details["cheaper"] = proof["cost"]
        return record | {"details": details}

    return list(map(raised, records))


def _bound(proof: Record) -> int | float:
    bound: int | float = proof["columns"]["lower_bound"]
    return bound


def _is_current(proof: Record, case: Case | None) -> bool:
    """Whether its strategy would make the same run today, as far as can be told."""
    if case is None:
        return True
    with suppress(InputError, TypeError):
        run = proof_run(
            PROBLEMS[proof["problem"]], case, "", proof["solver"], Stop(**proof["stop"])
        )
        return bool(run.id == proof["id"])
    return False


def _attempts(records: Sequence[Record], instances: Instances, keys: Options) -> Iterator[Run]:
    """The members of a large set get none unless they are asked for."""
    problems = {(record["instance"], record["digest"]): record["problem"] for record in records}
    summed_up = () if keys.get("bounds") else in_large_sets(name for name, _ in problems)
    for key, name in problems.items():
        if key in instances and key[0] not in summed_up:
            attempt = PROBLEMS[name].proof(instances[key], keys, len(problems) <= MOST_SINGLED_OUT)
            if attempt:
                yield proof_run(PROBLEMS[name], instances[key], key[0], *attempt)
