"""Performance profiles (Dolan and Moré)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qapbench.report.charts.ecdf import draw_distribution
from qapbench.report.charts.series import SHORTEST, add_legend, share_axis
from qapbench.report.charts.target import Targets, target_summary, target_table
from qapbench.report.ranks import complete_scores
from qapbench.report.style import log_ticks


def profile_table(
    runs: pd.DataFrame, *, within: float | None = None, target: Targets | None = None
) -> pd.DataFrame:
    """The share of instances on which a variant is within each factor of the fastest.

    The measure is the expected time to the target, on the instances that every variant ran.
    A variant that never reached an instance's target is within no factor there.
    """
    summary = target_summary(target_table(runs, within=within, target=target))
    times = summary["expected_seconds"].astype(float).fillna(np.inf).clip(SHORTEST["seconds"])
    return profile_of(complete_scores(summary.assign(score=times)))


def profile_of(scores: pd.DataFrame) -> pd.DataFrame:
    """From positive scores with a row for each instance and a column for each variant."""
    ratios = scores.div(scores.min(axis="columns"), axis="index")
    rows = [
        (variant, ratio, float((values <= ratio).mean()))
        for variant, values in ratios.items()
        for ratio in sorted({1.0, *values[np.isfinite(values)]})
    ]
    return pd.DataFrame(rows, columns=["variant", "ratio", "share"])


def draw_profile(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    draw_distribution(ax, table, "ratio", order)
    ax.set(xscale="log", xlabel="expected time over the fastest's")
    log_ticks(ax.xaxis)
    share_axis(ax, "instances")
    return add_legend(ax)
