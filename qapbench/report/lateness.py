"""Uses the runs' traces to ignore late answers, and to show runs as they stood earlier."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from qapbench.core.stop import answer_deadline
from qapbench.core.strategy import is_plugin


def deadline_of(revision: object, seconds: float | None) -> float:
    """Built-in strategies stop themselves, so only a plug-in can be late."""
    return answer_deadline(seconds if is_plugin(revision) else None)


def is_late(deadline: float, trace: Sequence[Sequence[Any]], seconds: float | None) -> bool:
    """Whether a run gave no answer by the deadline."""
    return (trace[0][1] if len(trace) else seconds or 0) > deadline


def in_time(runs: pd.DataFrame) -> pd.DataFrame:
    """Finished runs without the late ones, and each with the cost of its best answer in time."""
    limits = runs["stop_seconds"].astype(float).fillna(float("inf")).tolist()
    return cut_short(runs, map(deadline_of, runs["revision"].tolist(), limits), "seconds")


def cut_short(runs: pd.DataFrame, limits: Iterable[float], clock: str) -> pd.DataFrame:
    """The runs as they stood at these limits. One that had no answer by then is left out.

    A run whose cost changes loses its `solution`, which belongs to a later answer.
    """
    field, ends = ("iterations", "seconds").index(clock), runs[clock].tolist()
    over = {at: limit for at, limit in enumerate(limits) if ends[at] > limit}
    if not over:
        return runs
    columns = {name: runs[name].tolist() for name in ("cost", "trace", "solution", clock)}
    kept = [True] * len(runs)
    for at, limit in over.items():
        trace = [step for step in columns["trace"][at] if step[field] <= limit]
        kept[at] = bool(trace)
        if trace and len(trace) < len(columns["trace"][at]):
            columns["cost"][at], columns["solution"][at] = trace[-1][2], None
        columns["trace"][at], columns[clock][at] = trace, limit
    changed = {name: pd.Series(columns[name], runs.index, object) for name in columns}
    runs = runs.assign(**changed).astype({"cost": runs["cost"].dtype, clock: runs[clock].dtype})
    return runs[kept].reset_index(drop=True)
