"""Comparisons over several instances: Friedman's ranks, and Wilcoxon tests with Holm's correction.

The scores have a row for each instance and a column for each variant. Lower is better.
"""

import math
from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from qapbench.report.significance import holm, rank_biserial, signed_rank_test
from qapbench.report.variants import natural_order, variant_labels

LEVEL = 0.05
_MOST_SHUFFLED, _SHUFFLES = 500, 20_000  # scores, and times
_DIGITS = 10
"""Scores are rounded, so that equal means tie whatever the order of their sums."""


def as_contenders(runs: pd.DataFrame) -> pd.DataFrame:
    """Renames the variants, so that a setting that varies only by instance does not split one."""
    return runs.assign(variant=variant_labels(runs, per_instance=True))


def gap_scores(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean gaps of the `outcomes`. Where the best cost is 0, the mean cost stands in.

    A lost run gets so large a gap that a greater share of them outweighs any costs.
    """
    gaps = runs["gap"].fillna(runs["cost"].astype(float)).mask(runs["hit"] & (runs["gap"] > 0), 0)
    cells = [runs["case"].rename("instance"), runs["variant"]]
    if runs["lost"].any():
        largest, repeats = gaps[~runs["lost"]].abs().max(), gaps.groupby(cells).size().max()
        gaps = gaps.mask(runs["lost"], 4 * (largest + 1) * repeats**2)
    return complete_scores(gaps.groupby(cells).mean().round(_DIGITS).reset_index(name="score"))


def mean_gaps(scores: pd.DataFrame, runs: pd.DataFrame) -> "pd.Series[float]":
    """Each variant's mean score, which is infinite if it has a lost run on those instances."""
    losers = runs.loc[runs["lost"] & runs["case"].isin(scores.index), "variant"]
    return scores.mean().mask(scores.columns.isin(losers), math.inf)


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
        }
    )
    return table.sort_values("mean_rank", kind="stable").reset_index(names="variant")


def friedman(scores: pd.DataFrame) -> tuple[float, float]:
    """The statistic and its p-value, for three variants or more.

    On few instances the chi-square distribution can be too bold, above all with ties. So a
    finding is checked by shuffling the ranks within each instance, and the larger p-value counts.
    """
    from scipy.special import chdtrc  # `scipy.stats` is slow to import.

    if (untied := scores[scores.nunique(axis="columns") > 1]).empty:
        return 0.0, 1.0
    ranks, freedom = untied.rank(axis="columns").to_numpy(), scores.shape[1] - 1
    centred = ranks - ranks.mean()
    statistic = float(freedom * np.square(centred.sum(axis=0)).sum() / np.square(centred).sum())
    p = float(chdtrc(freedom, statistic))
    if p < LEVEL and untied.size <= _MOST_SHUFFLED:
        rng = np.random.default_rng(0)
        sums = sum(rng.permuted(np.tile(row, (_SHUFFLES, 1)), axis=1) for row in ranks)
        p = max(p, float(np.mean(np.square(sums).sum(axis=1) >= np.square(ranks.sum(0)).sum())))
    return statistic, p


def pairwise_tests(scores: pd.DataFrame) -> pd.DataFrame:
    """Two-sided signed-rank tests of every pair, the better ranked first."""
    return _tests(scores, combinations(mean_ranks(scores)["variant"], 2)).drop(columns="effect")


def control_tests(scores: pd.DataFrame, control: str) -> pd.DataFrame:
    """Tests one variant against each of the others. With fewer tests, Holm corrects less."""
    return _tests(scores, ((control, other) for other in scores.columns if other != control))


def _tests(scores: pd.DataFrame, pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
    rows = []
    for first, second in pairs:
        differences = (scores[first] - scores[second]).round(_DIGITS).to_numpy(float)
        counts = [int(side.sum()) for side in (differences < 0, differences == 0, differences > 0)]
        effect = rank_biserial(-differences)
        rows.append((first, second, *counts, effect, signed_rank_test(differences)))
    table = pd.DataFrame(rows, columns=["first", "second", "wins", "ties", "losses", "effect", "p"])
    return table.assign(p_holm=holm(table["p"]))
