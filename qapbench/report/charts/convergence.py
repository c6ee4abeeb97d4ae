"""The best cost so far against time: the median run, in a band from quartile to quartile."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from qapbench.report.charts.series import (
    GAP_LABEL,
    SHORTEST,
    Clock,
    add_legend,
    draw_steps,
    each_series,
    highest_finite,
    quantiles,
    stretch_small_gaps,
    trace_field,
)
from qapbench.report.style import log_ticks
from qapbench.report.variants import answered, natural_order

MOST_BANDS = 4  # More would hide each other.
_POINTS = 80


def convergence_table(runs: pd.DataFrame, clock: Clock = "seconds") -> pd.DataFrame:
    """Quartiles of the gap by variant and time, over all the instances given.

    A curve starts once three runs in four have an answer, and a run that has ended keeps its last.
    An instance whose best cost is 0 has no gap. It is left out, unless there is no other, in which
    case the table gives costs. A quartile that falls on a lost run is infinite.
    """
    defined = runs["reference"] != 0
    measure = "gap_percent" if defined.any() else "cost"
    runs = runs[defined] if defined.any() else runs
    names = [f"{quartile}_{measure}" for quartile in ("lower", "median", "upper")]
    curves: list[pd.DataFrame] = []
    groups = dict(list(runs.groupby("variant")))
    for variant in natural_order(runs["variant"]):
        if (own := answered(groups[variant])).empty:
            continue
        times, values = _best_so_far(own, clock)
        if measure == "gap_percent":
            reference = own["reference"].to_numpy(float)[:, None]
            values = 100 * (values - reference) / np.abs(reference)
        found = quantiles(values, (0.25, 0.5, 0.75), len(groups[variant]))
        quartiles = dict(zip(names, found, strict=True))
        curve = pd.DataFrame({"variant": variant, clock: times, **quartiles})
        curves.append(curve[~curve.duplicated(names) | (times == times[-1])])
    if not curves:
        return pd.DataFrame(columns=["variant", clock, *names])
    return pd.concat(curves, ignore_index=True)


def draw_convergence(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    clock, lower, median, upper = table.columns[-4:]
    top = highest_finite(table[[lower, median, upper]])
    for rows, style in each_series(table, order):
        if len(order or table["variant"].unique()) <= MOST_BANDS:
            band = rows[clock], rows[lower].clip(upper=top), rows[upper].clip(upper=top)
            ax.fill_between(*band, step="post", color=style["color"], alpha=0.15, lw=0)
        draw_steps(ax, rows[clock], rows[median], style)
    ax.set(xscale="log", xlabel=clock, ylabel="cost" if median == "median_cost" else GAP_LABEL)
    log_ticks(ax.xaxis)
    if median != "median_cost":
        stretch_small_gaps(ax, "y", table[[lower, median, upper]], table[lower].min())
    return add_legend(ax)


def _best_so_far(
    runs: pd.DataFrame, clock: Clock
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A logarithmic grid of times, and the cost that each run had reached by each of them."""
    field = trace_field(clock)
    ends = np.maximum(runs[clock].to_numpy(float), SHORTEST[clock])
    traces = runs["trace"].tolist()
    owners = np.repeat(np.arange(len(runs)), [len(trace) for trace in traces])
    moments = np.fromiter((entry[field] for trace in traces for entry in trace), float)
    costs = np.fromiter((entry[2] for trace in traces for entry in trace), float)
    owners = np.concatenate([owners, np.arange(len(runs))])
    moments = np.clip(np.concatenate([moments, ends]), SHORTEST[clock], ends[owners])
    costs = np.concatenate([costs, runs["cost"].to_numpy(float)])
    firsts = ends.copy()
    np.minimum.at(firsts, owners, moments)
    start, end = np.quantile(firsts, 0.75, method="higher"), ends.max()
    times = np.unique(np.geomspace(start, end, _POINTS).clip(start, end))
    # A run without an answer counts as the worst, which the upper quartile does not reach.
    values = np.full((len(runs), len(times)), costs.max())
    np.minimum.at(values, (owners, np.searchsorted(times, moments)), costs)
    return times, np.minimum.accumulate(values, axis=1, out=values)
