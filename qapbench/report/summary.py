"""What each variant achieved on each instance, and on each family of instances."""

import math
import re
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from qapbench.report.intervals import t_margin, wilson_interval
from qapbench.report.runs import exact_series, gap_percent, whole_cost
from qapbench.report.variants import natural_key

_COLUMNS = (
    *("instance", "variant", "n", "best_known", "runs", "best", "mean", "deviation"),
    *("best_gap_percent", "mean_gap_percent", "mean_gap_margin", "hits", "hit_rate_low"),
    *("hit_rate_high", "seconds_to_best", "seconds", "iterations"),
)


def cells(runs: pd.DataFrame) -> dict[tuple[str, str], list[int]]:
    """The positions of `labelled` runs by instance and variant, in natural order."""
    found = defaultdict(list)
    for at, key in enumerate(zip(runs["case"].tolist(), runs["variant"].tolist(), strict=True)):
        found[key].append(at)
    return {key: found[key] for key in sorted(found, key=lambda key: [*map(natural_key, key)])}


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each instance and variant of `labelled` runs."""
    names = ("n", "best_known", "cost", "reference", "gap", "hit", "seconds", "iterations")
    columns = {name: runs[name].tolist() for name in names}
    columns["best_known"] = [None if pd.isna(best) else best for best in columns["best_known"]]
    columns["found"] = [
        trace[-1][1] if trace else seconds
        for trace, seconds in zip(runs["trace"].tolist(), columns["seconds"], strict=True)
    ]
    rows = [
        (
            *key,
            *_summary({name: [values[at] for at in positions] for name, values in columns.items()}),
        )
        for key, positions in cells(runs).items()
    ]
    return pd.DataFrame(
        {
            name: exact_series(
                whole_cost(row[at]) if name in ("best_known", "best") else row[at] for row in rows
            )
            for at, name in enumerate(_COLUMNS)
        }
    )


def by_family(summary: pd.DataFrame) -> pd.DataFrame:
    """From `by_instance`. Each instance weighs the same, however many runs it has."""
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
    """`nug` for nug30. Taillard's and Li and Pardalos's letters mark unlike kinds: `tai*a`."""
    if kind := re.fullmatch(r"(tai|lipa)\d+([a-z])(?:(?<=e)\d\d)?", name):
        return f"{kind[1]}*{kind[2]}"
    letters = re.match(r"[^\W\d_]+", name)
    return letters[0] if letters else "other"


def _summary(cell: dict[str, list[Any]]) -> tuple[Any, ...]:
    count, best, hits = len(cell["cost"]), min(cell["cost"]), sum(cell["hit"])
    # Differences from the best stay exact where the costs themselves would round.
    excess = np.array([cost - best for cost in cell["cost"]], dtype=float)
    return (
        cell["n"][0],
        cell["best_known"][0],
        count,
        best,
        best + float(excess.mean()),
        float(excess.std(ddof=1)) if count > 1 else math.nan,
        gap_percent(best, cell["reference"][0]),
        math.fsum(cell["gap"]) / count,
        t_margin(cell["gap"]),
        hits,
        *wilson_interval(hits, count),
        *(math.fsum(cell[name]) / count for name in ("found", "seconds", "iterations")),
    )
