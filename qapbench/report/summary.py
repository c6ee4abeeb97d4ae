"""What each variant achieved on each instance, and on each family of instances."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from qapbench.report.intervals import t_margin, wilson_interval
from qapbench.report.runs import exact_frame, gap_percent, whole_cost
from qapbench.report.variants import natural_key

_NEEDED = [
    "n",
    "best_known",
    "cost",
    "reference",
    "gap",
    "hit",
    "seconds",
    "iterations",
    "trace",
    "lost",
]


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each instance and variant of the `outcomes`, in natural order.

    Lost runs count among the `runs`, as misses. If there are any, the column `failed` counts them,
    and the costs and times are those of the others.
    """
    cells = defaultdict(list)
    for run in runs[["case", "variant", *_NEEDED]].astype(object).itertuples(index=False):
        cells[run.case, run.variant].append(run)
    order = sorted(cells, key=lambda key: [natural_key(str(name)) for name in key])
    table = exact_frame([_summary(cells[key]) for key in order])
    return table if table["failed"].any() else table.drop(columns="failed")


def seconds_to_best(run: Any) -> float:
    """When a run last improved its answer. For a run with no trace, that is when it ended."""
    return float(run.trace[-1][1] if run.trace else run.seconds)


def by_family(summary: pd.DataFrame) -> pd.DataFrame:
    """Pools the rows of `by_instance`. Each instance weighs the same, however many runs it has."""
    groups = summary.assign(family=summary["instance"].map(family)).groupby(
        ["family", "variant"], sort=False, as_index=False
    )
    return groups.agg(
        instances=("instance", "size"),
        runs=("runs", "sum"),
        best_gap_percent=("best_gap_percent", "mean"),
        mean_gap_percent=("mean_gap_percent", "mean"),
        gap_deviation=("mean_gap_percent", "std"),
        hits=("hits", "sum"),
        seconds_to_best=("seconds_to_best", "mean"),
        seconds=("seconds", "mean"),
        **({"failed": ("failed", "sum")} if "failed" in summary else {}),
    )


def family(name: str) -> str:
    """`nug` for nug30. In tai and lipa the last letter marks a family of its own: `tai*a`."""
    if kind := re.fullmatch(r"(tai|lipa)\d+([a-z])(?:(?<=e)\d\d)?", name):
        return f"{kind[1]}*{kind[2]}"
    letters = re.match(r"[^\W\d_]+", name)
    return letters[0] if letters else "other"


def _summary(every: list[Any]) -> dict[str, Any]:
    first, runs = every[0], [run for run in every if not run.lost]
    best, hits = min((run.cost for run in runs), default=None), sum(run.hit for run in runs)
    # Differences from the best stay exact where the costs themselves would round.
    excess = np.array([run.cost - best for run in runs], dtype=float)
    gaps = [run.gap for run in runs]
    low, high = wilson_interval(hits, len(every))

    def mean(values: Iterable[float]) -> float:
        return math.fsum(values) / len(runs) if runs else math.nan

    return {
        "instance": first.case,
        "variant": first.variant,
        "n": first.n,
        "best_known": None if pd.isna(first.best_known) else whole_cost(first.best_known),
        "runs": len(every),
        "best": whole_cost(best),
        "mean": math.nan if best is None else best + float(excess.mean()),
        "deviation": float(excess.std(ddof=1)) if len(runs) > 1 else math.nan,
        "best_gap_percent": gap_percent(best, first.reference),
        "mean_gap_percent": mean(gaps),
        "mean_gap_margin": t_margin(gaps),
        "hits": hits,
        "hit_rate_low": low,
        "hit_rate_high": high,
        "seconds_to_best": mean(map(seconds_to_best, runs)),
        "seconds": mean(run.seconds for run in runs),
        "iterations": mean(run.iterations for run in runs),
        "failed": len(every) - len(runs),
    }
