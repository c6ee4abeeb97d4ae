"""The empirical distribution of the final gaps."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from qapbench.report.charts.series import (
    GAP_LABEL,
    add_legend,
    draw_steps,
    each_series,
    share_axis,
    stretch_small_gaps,
)


def ecdf_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of each variant's runs that ended at or below each gap.

    A run that misses a best cost of 0 has no gap. It counts, but is below none.
    """
    counts = runs.groupby(["variant", "gap"]).size().reset_index(name="share")
    totals = counts["variant"].map(runs["variant"].value_counts()).astype(float)
    shares = counts.groupby("variant")["share"].cumsum() / totals
    return counts.assign(share=shares).rename(columns={"gap": "gap_percent"})


def draw_ecdf(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    draw_distribution(ax, table, "gap_percent", order)
    ax.set_xlabel(GAP_LABEL)
    stretch_small_gaps(ax, "x", table["gap_percent"].min(), table["gap_percent"].max())
    share_axis(ax, "runs within this gap")
    return add_legend(ax)


def draw_distribution(
    ax: Axes, table: pd.DataFrame, column: str, order: Sequence[str] | None
) -> None:
    """Steps from 0 up to each `share`, carried on to a common right edge."""
    low, high = table[column].min(), table[column].max()
    edge = high + (0.04 * (high - low) or 1)
    for rows, style in each_series(table, order):
        x, y = rows[column].tolist(), rows["share"].tolist()
        draw_steps(ax, [x[0], *x, edge], [0, *y, y[-1]], style)
