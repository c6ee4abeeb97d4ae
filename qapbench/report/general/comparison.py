"""Which variant is better over the instances, and whether that could be chance."""

from collections.abc import Iterator

import pandas as pd

from qapbench.report.charts.difference import draw_critical_difference
from qapbench.report.document import Block, Figure, Heading, Table, Text
from qapbench.report.ranks import (
    LEVEL,
    friedman,
    gap_scores,
    mean_gaps,
    mean_ranks,
    pairwise_tests,
)

_MOST_PAIRED = 16
_MOST_PAIRS_SHOWN = 28
_TITLES = {"variant": "solver", "mean_rank": "mean rank", "mean_gap_percent": "mean gap %"}


def comparison_blocks(runs: pd.DataFrame) -> Iterator[Block]:
    scores = gap_scores(runs)
    instances, count = scores.shape
    if count < 2 or runs["case"].nunique() < 2:
        return
    if instances < 2:
        yield Text("The solvers are not ranked, as fewer than two instances have runs of them all.")
        return
    ranks = mean_ranks(scores)
    ranks["mean_gap_percent"] = ranks["variant"].map(mean_gaps(scores, runs))
    yield Heading("Comparison")
    yield Table(
        "ranks",
        f"Friedman ranks by mean gap, on the {instances} instances that every solver ran",
        ranks,
        ranks.drop(columns="instances").rename(columns=_TITLES),
        formats={"mean rank": ".2f", "mean gap %": ".3f"},
        note="A solver wins an instance if no other solver has a lower mean gap on it."
        + " Fewer failed runs count first." * bool(runs["lost"].any()),
    )
    if count > 2:
        statistic, p = friedman(scores)
        finding = "the ranks differ" if p < LEVEL else "the ranks could differ by chance alone"
        yield Text(
            f"Friedman test: chi-square = {statistic:.2f} on {count - 1} degrees of freedom, "
            f"p = {p:.3g}. At the {LEVEL:.0%} level, {finding}."
        )
    if count > _MOST_PAIRED:
        yield Text(f"Pairs are not tested, as there are over {_MOST_PAIRED} solvers and settings.")
        return
    pairs = pairwise_tests(scores)
    yield Table(
        "wilcoxon",
        "Wilcoxon signed-rank tests on the mean gaps, with Holm's correction",
        pairs,
        pairs.rename(columns={"p_holm": "p (Holm)"}),
        formats={"p": ".3g", "p (Holm)": ".3g"},
        keys=2,
        printed=len(pairs) <= _MOST_PAIRS_SHOWN,
    )
    leader = ranks.iloc[0]
    leaders = ranks.loc[ranks["mean_rank"] == leader["mean_rank"], "variant"].tolist()
    lead = f"{' and '.join(leaders)} {'share' if leaders[1:] else 'has'} the best mean rank, "
    lead += f"{leader['mean_rank']:.2f}, of {count} solvers on {instances} instances. "
    yield Text(lead + _finding(pairs, instances), strong=True, headline=True)
    if count > 2:
        yield Figure(
            "critical_difference",
            "Mean ranks. A bar joins those that Wilcoxon's tests, with Holm's correction, do not "
            "tell apart.",
            lambda canvas: draw_critical_difference(canvas.subplots(), ranks, pairs),
            (min(9, 3.3 + 0.12 * ranks["variant"].str.len().max()), 0.9 + 0.14 * count),
        )


def _finding(pairs: pd.DataFrame, instances: int) -> str:
    differing = (pairs["p_holm"] < LEVEL).sum()
    text = f"At the {LEVEL:.0%} level, the tests tell apart {differing} of {len(pairs)} pairs."
    # Winning on every one of N instances gives p = 2 / 2^N, before the correction.
    needed = int(2 * len(pairs) / LEVEL).bit_length()
    if instances < needed:
        text += f" They need at least {needed} instances to find a difference, but had {instances}."
    return text
