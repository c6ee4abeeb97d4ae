"""Stored records as a DataFrame with one row for each run."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from qapbench.report.lateness import deadline_of, is_late

Record = Mapping[str, Any]

STOP_COLUMNS = ("stop_seconds", "stop_iterations", "stop_target")
_STORED = ("instance", "solver", "repeat", "seed", "cost", "best_known")
_MEASURED = ("iterations", "seconds", "cpu_seconds", "status", "solution")
_CONTEXT = ("problem", "n", "digest", "revision", "relabel", "error", "label", "machine")
_YIELDING = ("label", "machine", "late")  # These give their name up to a solver's parameter.
_PROOF = ("lower_bound", "optimal")  # the columns of a run that proves something
_NESTED = {"parameters": dict, "trace": list, "details": dict}
_OWN = {*_STORED, "gap_percent", *_MEASURED, *STOP_COLUMNS, *_CONTEXT, "late", *_NESTED}
_LARGEST_EXACT_FLOAT = 2**53


def users_frame(records: Sequence[Record]) -> pd.DataFrame:
    frame = runs_frame(records)
    return frame.rename(columns=users_names(frame.columns))


def users_names(columns: Collection[str]) -> dict[str, str]:
    """If a parameter is called `label`, say, it keeps that name, and ours becomes `run.label`."""
    taken = [name for name in _YIELDING if f"solver.{name}" in columns]
    return {name: f"run.{name}" for name in taken} | {f"solver.{name}": name for name in taken}


def runs_frame(records: Sequence[Record]) -> pd.DataFrame:
    columns = flat_columns(records)
    for name, empty in _NESTED.items():
        columns[name] = [record.get(name) or empty() for record in records]
    for at, record in enumerate(records):
        if "budget" in record:
            columns["details"][at] = {**columns["details"][at], "budget": record["budget"]}
    return pd.DataFrame({name: exact_series(values) for name, values in columns.items()})


def flat_columns(records: Sequence[Record]) -> dict[str, list[Any]]:
    """The columns of `runs.csv`, as plain values. None stands for a missing one."""
    columns = {name: [record.get(name) for record in records] for name in _STORED}
    columns["gap_percent"] = list(map(gap_percent, columns["cost"], columns["best_known"]))
    columns |= {name: [record.get(name) for record in records] for name in _MEASURED}
    for name in STOP_COLUMNS:
        limit = name.removeprefix("stop_")
        columns[name] = [(record.get("stop") or {}).get(limit) for record in records]
    proofs = _PROOF if any("lower_bound" in run.get("columns", ()) for run in records) else ()
    own = [
        {f"solver.{k}" if k in proofs else k: v for k, v in (run.get("parameters") or {}).items()}
        | (run.get("columns") or {})
        for run in records
    ]
    for name in dict.fromkeys(name for values in own for name in values):
        columns[f"solver.{name}" if name in _OWN else name] = [values.get(name) for values in own]
    columns |= {name: [record.get(name) for record in records] for name in _CONTEXT}
    deadlines = map(deadline_of, columns["revision"], columns["stop_seconds"])
    traces = (record.get("trace") or () for record in records)
    return columns | {"late": list(map(is_late, deadlines, traces, columns["seconds"]))}


def gap_percent(cost: float | None, best: float | None) -> float | None:
    """How far a cost lies above the best. Against a best of 0, only 0 itself has a gap."""
    if cost is None or best is None:
        return None
    if best == 0:
        return 0.0 if cost == 0 else None
    return 100 * (cost - best) / abs(best)


def exact_series(items: Iterable[Any]) -> "pd.Series[Any]":
    """A column whose type is the simplest that holds all the values without rounding."""
    values = list(items)
    kinds = set(map(type, values))
    present = kinds - {type(None)}
    if present in ({str}, {bool}):
        return pd.Series(values)
    if not present <= {int, float}:
        return pd.Series(values, dtype=object)
    largest = max((abs(value) for value in values if type(value) is int), default=0)
    if present == {int} and largest < 2**63:
        return pd.Series(values, dtype="int64" if kinds == present else "Int64")
    return pd.Series(values, dtype=float if largest <= _LARGEST_EXACT_FLOAT else object)


def exact_frame(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """A table of one or more rows, in which no value is rounded."""
    return pd.DataFrame({name: exact_series(row[name] for row in rows) for name in rows[0]})


def whole_cost(cost: Any) -> Any:
    """Turns a whole float into an int. Whole costs become floats in a column of mixed costs."""
    return int(cost) if isinstance(cost, float) and cost.is_integer() else cost
