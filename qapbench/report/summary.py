"""What each variant achieved on each instance, and on each family of instances."""

import math
import re
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from qapbench.report.intervals import t_margin, wilson_interval
from qapbench.report.runs import exact_frame, gap_percent, whole_cost
from qapbench.report.variants import natural_key

_NEEDED = ["n", "best_known", "cost", "reference", "gap", "hit", "seconds", "iterations", "trace"]


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each instance and variant of `labelled` runs, in natural order."""
    cells = defaultdict(list)
    for run in runs[["case", "variant", *_NEEDED]].astype(object).itertuples(index=False):
        cells[run.case, run.variant].append(run)
    order = sorted(cells, key=lambda key: [natural_key(str(name)) for name in key])
    return exact_frame([_summary(cells[key]) for key in order])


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
    )


def family(name: str) -> str:
    """`nug` for nug30. In tai and lipa the last letter marks a family of its own: `tai*a`."""
    if kind := re.fullmatch(r"(tai|lipa)\d+([a-z])(?:(?<=e)\d\d)?", name):
        return f"{kind[1]}*{kind[2]}"
    letters = re.match(r"[^\W\d_]+", name)
    return letters[0] if letters else "other"


def _summary(runs: list[Any]) -> dict[str, Any]:
    first, count = runs[0], len(runs)
    best, hits = min(run.cost for run in runs), sum(run.hit for run in runs)
    # Differences from the best stay exact where the costs themselves would round.
    excess = np.array([run.cost - best for run in runs], dtype=float)
    gaps = [run.gap for run in runs]
    low, high = wilson_interval(hits, count)
    return {
        "instance": first.case,
        "variant": first.variant,
        "n": first.n,
        "best_known": None if pd.isna(first.best_known) else whole_cost(first.best_known),
        "runs": count,
        "best": whole_cost(best),
        "mean": best + float(excess.mean()),
        "deviation": float(excess.std(ddof=1)) if count > 1 else math.nan,
        "best_gap_percent": gap_percent(best, first.reference),
        "mean_gap_percent": math.fsum(gaps) / count,
        "mean_gap_margin": t_margin(gaps),
        "hits": hits,
        "hit_rate_low": low,
        "hit_rate_high": high,
        "seconds_to_best": math.fsum(map(seconds_to_best, runs)) / count,
        "seconds": math.fsum(run.seconds for run in runs) / count,
        "iterations": math.fsum(run.iterations for run in runs) / count,
    }
