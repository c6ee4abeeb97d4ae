"""The gaps at which runs ended, as box plots and as an empirical distribution (ECDF)."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from qapbench.report.charts.series import (
    GAP_LABEL,
    draw_distribution,
    finish_shares,
    highest_finite,
    quantiles,
    stretch_small_gaps,
)
from qapbench.report.style import line_style, plain
from qapbench.report.variants import answered, natural_order

_QUANTILES = {"least": 0, "lower": 0.25, "median": 0.5, "upper": 0.75, "most": 1}


def box_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The five-number summary of each variant's gaps. A lost run's is infinite."""
    groups = dict(list(runs.dropna(subset="gap").groupby("variant")))
    rows = [
        (name, len(own), *quantiles(answered(own)["gap"], [*_QUANTILES.values()], len(own)))
        for name, own in ((name, groups[name]) for name in natural_order(map(str, groups)))
    ]
    return pd.DataFrame(
        rows, columns=["variant", "runs", *(f"{q}_gap_percent" for q in _QUANTILES)]
    )


def draw_boxes(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    order = order or table["variant"].tolist()
    top = highest_finite(table.iloc[:, 2:])
    edge = 1.15 * top or 1  # where lost runs are drawn
    for variant, _, *numbers in table.itertuples(index=False):
        least, lower, median, upper, most = (min(number, edge) for number in numbers)
        at = order.index(variant)
        if numbers[-1] > edge:
            ax.plot(edge, at, "x", color="firebrick", markersize=4)
        colour = line_style(at)["color"]
        ax.hlines([at, at], [least, upper], [lower, most], color=colour, linewidth=0.9)
        ax.barh(at, upper - lower, 0.6, lower, fill=False, edgecolor=colour, linewidth=0.9)
        ax.vlines(median, at - 0.3, at + 0.3, color="black", linewidth=1.3)
    ax.use_sticky_edges = False
    ax.set_yticks(range(len(order)), map(plain, order))
    ax.set(xlabel=GAP_LABEL, ylim=(len(order) - 0.5, -0.5))
    ax.grid(visible=False, axis="y")
    stretch_small_gaps(ax, "x", table.iloc[:, 3:], table["least_gap_percent"].min())
    return ax


def ecdf_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of each variant's runs that ended at or below each gap.

    A variant's shares end below 1 if a run is lost, or misses a best cost of 0 and so has no gap.
    """
    counts = answered(runs).groupby(["variant", "gap"]).size().reset_index(name="share")
    totals = counts["variant"].map(runs["variant"].value_counts()).astype(float)
    shares = counts.groupby("variant")["share"].cumsum() / totals
    return counts.assign(share=shares).rename(columns={"gap": "gap_percent"})


def draw_ecdf(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    draw_distribution(ax, table, "gap_percent", order)
    ax.set_xlabel(GAP_LABEL)
    stretch_small_gaps(ax, "x", table[["gap_percent"]], table["gap_percent"].min())
    return finish_shares(ax, "runs within this gap")
