"""Comparisons over several instances: Friedman's ranks, and Wilcoxon tests with Holm's correction.

The scores have a row for each instance and a column for each variant. Lower is better.
"""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from qapbench.report.variants import natural_order, variant_labels

LEVEL = 0.05
_MOST_ENUMERATED = 13
_DIGITS = 10
"""Scores are rounded, so that equal means tie whatever the order of their sums."""


def as_contenders(runs: pd.DataFrame) -> pd.DataFrame:
    """Renames the variants so that each may follow its own protocol from instance to instance."""
    return runs.assign(variant=variant_labels(runs, per_instance=True))


def gap_scores(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean gaps of `labelled` runs. Where the best cost is 0, the mean cost stands in."""
    gaps = runs["gap"].fillna(runs["cost"].astype(float)).mask(runs["hit"] & (runs["gap"] > 0), 0)
    means = gaps.groupby([runs["case"].rename("instance"), runs["variant"]]).mean()
    return complete_scores(means.round(_DIGITS).reset_index(name="score"))


def complete_scores(cells: pd.DataFrame) -> pd.DataFrame:
    """Scores on the instances that every variant ran, from `instance`, `variant` and `score`."""
    scores = cells.pivot(index="instance", columns="variant", values="score").dropna()
    return scores[natural_order(scores.columns)]


def mean_ranks(scores: pd.DataFrame) -> pd.DataFrame:
    """Best first. Tied variants share the mean of their ranks, and each counts as a winner."""
    table = pd.DataFrame(
        {
            "instances": len(scores),
            "mean_rank": scores.rank(axis="columns").mean(),
            "wins": scores.eq(scores.min(axis="columns"), axis="index").sum(),
            "mean_gap_percent": scores.mean(),
        }
    )
    return table.sort_values("mean_rank", kind="stable").reset_index(names="variant")


def friedman(scores: pd.DataFrame) -> tuple[float, float]:
    """The statistic and its p-value, for three variants or more."""
    from scipy.stats import friedmanchisquare

    if (scores.nunique(axis="columns") == 1).all():
        return 0.0, 1.0
    result = friedmanchisquare(*scores.to_numpy(float).T)
    return float(result.statistic), float(result.pvalue)


def pairwise_tests(scores: pd.DataFrame) -> pd.DataFrame:
    """Two-sided signed-rank tests of every pair, the better ranked first."""
    rows = []
    for first, second in combinations(mean_ranks(scores)["variant"], 2):
        differences = (scores[first] - scores[second]).round(_DIGITS).to_numpy(float)
        counts = [int(side.sum()) for side in (differences < 0, differences == 0, differences > 0)]
        rows.append((first, second, *counts, signed_rank_test(differences)))
    table = pd.DataFrame(rows, columns=["first", "second", "wins", "ties", "losses", "p"])
    return table.assign(p_holm=holm(table["p"]))


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    raw = np.asarray(p_values, dtype=float)
    order = np.argsort(raw)
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return adjusted.clip(max=1)


def critical_difference(variants: int, instances: int) -> float:
    """The least difference in mean rank that Nemenyi's test finds significant."""
    from scipy.stats import studentized_range

    quantile = float(studentized_range.ppf(1 - LEVEL, variants, np.inf))
    return quantile * math.sqrt(variants * (variants + 1) / (12 * instances))


def signed_rank_test(differences: NDArray[np.float64]) -> float:
    """The two-sided p-value of `scipy.stats.wilcoxon`."""
    from scipy.stats import rankdata, wilcoxon

    untied = differences[differences != 0]
    if len(untied) and len(differences) > _MOST_ENUMERATED:
        return float(wilcoxon(differences).pvalue)
    # SciPy tries every choice of signs here too, but takes seconds over it when ranks are tied.
    ranks = rankdata(np.abs(untied))
    sums = np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    smaller = min(ranks[untied > 0].sum(), ranks[untied < 0].sum())
    return min(1.0, 2 * float(np.mean(sums <= smaller)))
