"""The gaps at which runs ended, as box plots and as an empirical distribution (ECDF)."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from qapbench.report.charts.series import (
    GAP_LABEL,
    draw_distribution,
    finish_shares,
    stretch_small_gaps,
)
from qapbench.report.style import line_style, plain
from qapbench.report.variants import natural_order

_QUANTILES = {"least": 0, "lower": 0.25, "median": 0.5, "upper": 0.75, "most": 1}


def box_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The five-number summary of each variant's gaps. Runs without a gap are left out."""
    gaps = runs.groupby("variant")["gap"]
    columns = {f"{name}_gap_percent": gaps.quantile(q) for name, q in _QUANTILES.items()}
    table = pd.DataFrame({"runs": gaps.count(), **columns})
    return table.loc[natural_order(table.index)].dropna().reset_index()


def draw_boxes(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    order = order or table["variant"].tolist()
    for variant, _, least, lower, median, upper, most in table.itertuples(index=False):
        at = order.index(variant)
        colour = line_style(at)["color"]
        ax.hlines([at, at], [least, upper], [lower, most], color=colour, linewidth=0.9)
        ax.barh(at, upper - lower, 0.6, lower, fill=False, edgecolor=colour, linewidth=0.9)
        ax.vlines(median, at - 0.3, at + 0.3, color="black", linewidth=1.3)
    ax.use_sticky_edges = False
    ax.set_yticks(range(len(order)), map(plain, order))
    ax.set(xlabel=GAP_LABEL, ylim=(len(order) - 0.5, -0.5))
    ax.grid(visible=False, axis="y")
    stretch_small_gaps(ax, "x", table["least_gap_percent"].min(), table["most_gap_percent"].max())
    return ax


def ecdf_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of each variant's runs that ended at or below each gap.

    A run that misses a best cost of 0 has no gap. Its variant's shares then end below 1.
    """
    counts = runs.groupby(["variant", "gap"]).size().reset_index(name="share")
    totals = counts["variant"].map(runs["variant"].value_counts()).astype(float)
    shares = counts.groupby("variant")["share"].cumsum() / totals
    return counts.assign(share=shares).rename(columns={"gap": "gap_percent"})


def draw_ecdf(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    draw_distribution(ax, table, "gap_percent", order)
    ax.set_xlabel(GAP_LABEL)
    stretch_small_gaps(ax, "x", table["gap_percent"].min(), table["gap_percent"].max())
    return finish_shares(ax, "runs within this gap")
