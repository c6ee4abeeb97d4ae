"""A finished run as plain data, and as one line of JSON."""

import json
import math
from types import NoneType
from typing import TYPE_CHECKING, Any

import numpy as np

from qapbench.core.problem import Outcome
from qapbench.runner.problems import PROBLEMS
from qapbench.runner.trace import Trace

if TYPE_CHECKING:
    from qapbench.runner.plan import Run

FORMAT = 1
Record = dict[str, Any]

_NUMBER = (int, float)
_OF_THE_RUN: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("format", "n", "repeat", "seed"), (int,)),
    **dict.fromkeys(("id", "problem", "instance", "digest", "solver", "revision"), (str,)),
    **dict.fromkeys(("parameters", "stop", "columns", "details"), (dict,)),
    "best_known": (*_NUMBER, NoneType),
    "relabel": (bool,),
    "status": (str,),
    "error": (str, NoneType),
    "trace": (list,),
}
_OF_THE_OUTCOME: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("cost", "seconds", "cpu_seconds"), _NUMBER),
    "iterations": (int,),
    "solution": (str,),
}
_TYPES = {
    "ok": _OF_THE_RUN | _OF_THE_OUTCOME,
    "failed": _OF_THE_RUN | {key: (*kinds, NoneType) for key, kinds in _OF_THE_OUTCOME.items()},
}


class NewerFormatError(ValueError):
    """A record that only a later version can read."""


def heading(run: "Run") -> Record:
    """The fields that are known before the run."""
    cell = run.cell
    return {
        "format": FORMAT,
        "id": run.id,
        "instance": cell.label,
        "n": cell.instance.n,
        "best_known": cell.instance.best_known,
        **cell.identity,
        "repeat": run.repeat,
        "seed": run.seed,
    }


def success(run: "Run", outcome: Outcome, cpu_seconds: float) -> Record:
    return heading(run) | {
        "status": "ok",
        "error": None,
        "cost": outcome.cost,
        "iterations": outcome.iterations,
        "seconds": outcome.seconds,
        "cpu_seconds": cpu_seconds,
        "solution": outcome.solution,
        "trace": outcome.trace,
        "columns": dict(outcome.columns),
        "details": dict(outcome.details),
    }


def failure(run: "Run", error: str) -> Record:
    nothing: Record = dict.fromkeys(_OF_THE_OUTCOME) | {"trace": [], "columns": {}, "details": {}}
    return heading(run) | {"status": "failed", "error": error} | nothing


def encode(record: Record) -> bytes:
    return json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"


def decode(line: bytes) -> Record:
    """The record, with its trace packed. Raises ValueError if the line is not a whole one."""
    try:
        data = json.loads(line)
        if data["format"] > FORMAT:
            raise NewerFormatError(data["format"])
        types = _TYPES[data["status"]]
        # All records then share their keys' strings, which nearly halves their memory.
        record = {key: data[key] for key in types}
        limits = record["cost"], *dict.values(record["stop"])
        whole = all(type(record[key]) in kinds for key, kinds in types.items())
        whole = whole and record["problem"] in PROBLEMS
        whole = whole and all(math.isfinite(limit or 0) for limit in limits)
        record["trace"] = Trace.packed(record["trace"])
    except (KeyError, TypeError, OverflowError, RecursionError):
        whole = False
    if not whole:
        raise ValueError("not a run record")
    return record


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray | Trace):
        return value.tolist()
    raise TypeError(f"a record cannot hold a {type(value).__name__}")
