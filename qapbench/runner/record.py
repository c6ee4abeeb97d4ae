"""A finished run as plain data, and as one line of JSON."""

import json
import math
import sys
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import NoneType
from typing import Any, Self

import numpy as np

from qapbench.core.run import Outcome
from qapbench.registry import PROBLEMS
from qapbench.runner.machine import processor_and_path
from qapbench.runner.plan import Run

FORMAT = 1
Record = dict[str, Any]

_NUMBER = (int, float)
_RUN_FIELDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("format", "n", "repeat", "seed"), (int,)),
    **dict.fromkeys(("id", "problem", "instance", "digest", "solver", "revision"), (str,)),
    **dict.fromkeys(("parameters", "stop", "columns", "details"), (dict,)),
    "best_known": (*_NUMBER, NoneType),
    "relabel": (bool,),
    "status": (str,),
    "error": (str, NoneType),
    "trace": (list,),
}
_OUTCOME_FIELDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("cost", "seconds", "cpu_seconds"), _NUMBER),
    "iterations": (int,),
    "solution": (str,),
}
_OPTIONAL_FIELDS = ("machine", "source")  # A record of this format may lack them.
_TYPES = {
    "ok": _RUN_FIELDS | _OUTCOME_FIELDS,
    "failed": _RUN_FIELDS | {key: (*kinds, NoneType) for key, kinds in _OUTCOME_FIELDS.items()},
}
Step = tuple[int, float, int | float]


class LaterVersionError(ValueError):
    """A record that only a later version can read."""


@dataclass(frozen=True, slots=True)
class Trace:
    """A run's improvements, which read like a list of (iteration, seconds, cost).

    They are packed in arrays, since lists would take most of a large study's memory.
    """

    iterations: Sequence[int]
    seconds: Sequence[float]
    costs: Sequence[int | float]

    @classmethod
    def packed(cls, steps: Sequence[Sequence[Any]]) -> Self:
        """Raises ValueError, TypeError or OverflowError for anything but triples of numbers."""
        iterations, seconds, costs = zip(*steps, strict=True) if steps else ((), (), ())
        total = sum(costs)
        if not math.isfinite(total + sum(seconds)):
            raise ValueError("a trace holds finite numbers")
        packed_costs = _integers(costs) if isinstance(total, int) else array("d", costs)
        return cls(_integers(iterations), array("d", seconds), packed_costs)

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, index: int) -> Step:
        return self.iterations[index], self.seconds[index], self.costs[index]

    def __iter__(self) -> Iterator[Step]:
        return zip(self.iterations, self.seconds, self.costs, strict=True)

    def tolist(self) -> list[list[int | float]]:
        return list(map(list, self))


def planned_fields(run: Run) -> Record:
    """The fields that are known before the run."""
    cell = run.cell
    return {
        "format": FORMAT,
        "id": run.id,
        "instance": cell.instance_name,
        "source": cell.source,
        "n": cell.instance.n,
        "best_known": cell.instance.best_known,
        **cell.identity,
        "repeat": run.repeat,
        "seed": run.seed,
    }


def success_record(run: Run, outcome: Outcome, cpu_seconds: float) -> Record:
    return planned_fields(run) | {
        "status": "ok",
        "error": None,
        "cost": outcome.cost,
        "iterations": outcome.iterations,
        "seconds": outcome.seconds,
        "cpu_seconds": cpu_seconds,
        "machine": processor_and_path(),
        "solution": outcome.solution,
        "trace": outcome.trace,
        "columns": dict(outcome.columns),
        "details": dict(outcome.details),
    }


def failure_record(run: Run, error: str) -> Record:
    nothing: Record = dict.fromkeys(_OUTCOME_FIELDS) | {"trace": [], "columns": {}, "details": {}}
    return planned_fields(run) | {"status": "failed", "error": error} | nothing


def outcome_of(record: Record) -> Outcome:
    names = ("cost", "iterations", "seconds", "solution", "trace", "columns", "details")
    return Outcome(*(record[name] for name in names))


def encode(record: Record) -> bytes:
    return json.dumps(record, separators=(",", ":"), default=_to_json).encode() + b"\n"


def decode(line: bytes) -> Record:
    """The record, with its trace packed. Raises ValueError if the line is not a valid record."""
    try:
        data = json.loads(line)
        if data["format"] > FORMAT:
            raise LaterVersionError(f"format {data['format']} is newer than format {FORMAT}")
        if data["problem"] not in PROBLEMS and isinstance(data["problem"], str):
            raise LaterVersionError(f"the problem {data['problem']!r:.40} is unknown")
        types = _TYPES[data["status"]]
        # All records then share their keys' strings, which nearly halves their memory.
        record = {key: data[key] for key in types}
        for key in _OPTIONAL_FIELDS:
            if isinstance(data.get(key), str):
                record[key] = sys.intern(data[key])
        if type(data.get("attempt")) is int:
            record["attempt"] = data["attempt"]
        limits = record["cost"], *dict.values(record["stop"])
        valid = all(type(record[key]) in kinds for key, kinds in types.items())
        valid = valid and all(math.isfinite(limit or 0) for limit in limits)
        record["trace"] = Trace.packed(record["trace"])
    except (KeyError, TypeError, OverflowError, RecursionError):
        valid = False
    if not valid:
        raise ValueError("not a run record")
    return record


def _to_json(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray | Trace):
        return value.tolist()
    raise TypeError(f"a record cannot hold a {type(value).__name__}")


def _integers(values: Sequence[int]) -> Sequence[int]:
    try:
        return array("i", values)
    except OverflowError:
        return array("q", values)
