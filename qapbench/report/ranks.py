"""Comparisons over several instances: Friedman's ranks, and Wilcoxon tests with Holm's correction.

The scores have a row for each instance and a column for each variant. Lower is better.
"""

from collections.abc import Iterable
from itertools import combinations

import pandas as pd

from qapbench.report.significance import holm, rank_biserial, signed_rank_test
from qapbench.report.variants import natural_order, variant_labels

LEVEL = 0.05
_DIGITS = 10
"""Scores are rounded, so that equal means tie whatever the order of their sums."""


def as_contenders(runs: pd.DataFrame) -> pd.DataFrame:
    """Renames the variants, so that a setting that varies only by instance does not split one."""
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
