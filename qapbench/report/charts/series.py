"""What the plots with one line for each variant have in common."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import PercentFormatter
from numpy.typing import ArrayLike, NDArray

from qapbench.core.errors import unknown
from qapbench.report.style import line_style, panels, plain, set_panel_title, shared_legend
from qapbench.report.variants import natural_order

Clock = Literal["seconds", "iterations"]
Draw = Callable[[Axes, pd.DataFrame, Sequence[str]], Axes]

_MARKERS = 4
_NARROW_RANGE, _WIDEST_RANGE = 20, 10_000  # of the gaps on a linear axis, and on a logarithmic one
GAP_LABEL = "gap (%)"
SHORTEST = {"seconds": 1e-6, "iterations": 1}
"""Where a logarithmic axis puts a time of zero."""


def trace_field(clock: str) -> int:
    """The position of this clock's reading in each entry of a trace."""
    if clock not in SHORTEST:
        raise unknown("clock", clock, SHORTEST)
    return 1 if clock == "seconds" else 0


def quantiles(values: ArrayLike, shares: Sequence[float], runs: int) -> NDArray[np.float64]:
    """Over the first axis, which has those of the `runs` that answered. The rest are the worst."""
    given = np.asarray(values, float)
    places = np.multiply(shares, runs - 1)
    if not len(given):
        return np.full(len(shares), np.inf)
    if len(given) < runs:
        shares = np.minimum(places / max(len(given) - 1, 1), 1).tolist()
    found: NDArray[np.float64] = np.quantile(given, shares, axis=0)
    found[places > len(given) - 1] = np.inf
    return found


def highest_finite(table: pd.DataFrame) -> float:
    values = table.to_numpy(float)
    return float(values[np.isfinite(values)].max(initial=0))


def each_series(
    table: pd.DataFrame, order: Sequence[str] | None = None
) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each variant's rows and line keywords. One `order` gives several panels the same colours."""
    for index, variant in enumerate(order or natural_order(table["variant"])):
        rows = table[table["variant"] == variant]
        if len(rows):
            yield rows, line_style(index) | {"label": plain(variant)}


def draw_panels(
    draw: Draw, tables: dict[str, pd.DataFrame], order: Sequence[str], columns: int, canvas: Canvas
) -> None:
    """One panel for each table, under its title, and one legend for them all."""
    for ax, (title, table) in zip(
        panels(canvas, len(tables), columns), tables.items(), strict=True
    ):
        set_panel_title(draw(ax, table, order), title)
    shared_legend(canvas)


def draw_steps(ax: Axes, x: ArrayLike, y: ArrayLike, style: dict[str, Any]) -> None:
    """A step curve with a few markers along it, and one at its end."""
    count = np.size(x)
    marked = np.unique(np.linspace(count - 1, 0, _MARKERS, endpoint=False).round().astype(int))
    ax.step(x, y, where="post", markevery=marked.tolist(), **style)


def draw_distribution(
    ax: Axes, table: pd.DataFrame, column: str, order: Sequence[str] | None
) -> None:
    """Steps from 0 up to each `share`, carried on to a common right edge."""
    low, high = table[column].min(), table[column].max()
    edge = high + (0.04 * (high - low) or 1)
    for rows, style in each_series(table, order):
        x, y = rows[column].tolist(), rows["share"].tolist()
        draw_steps(ax, [x[0], *x, edge], [0, *y, y[-1]], style)


def stretch_small_gaps(ax: Axes, axis: Literal["x", "y"], gaps: pd.DataFrame, low: float) -> None:
    """Where these gaps span a wide range, makes the axis logarithmic from the smallest on.

    `low` is the least value that is drawn.
    """
    values, high = gaps.to_numpy(float), highest_finite(gaps)
    smallest = max(values[values > 0].min(initial=high), high / _WIDEST_RANGE)
    if high <= _NARROW_RANGE * smallest:
        return
    first, last = math.floor(math.log10(smallest)), math.ceil(math.log10(high))
    steps = (1, 3) if last - first <= 3 else (1,)
    ticks = [0, *(step * 10.0**power for power in range(first, last + 1) for step in steps)]
    (ax.set_xscale if axis == "x" else ax.set_yscale)("symlog", linthresh=ticks[1], linscale=0.5)
    (ax.xaxis if axis == "x" else ax.yaxis).set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    low = 0.7 * low if low > ticks[1] else min(-0.2 * ticks[1], 1.2 * low)
    (ax.set_xlim if axis == "x" else ax.set_ylim)(low, 1.3 * high)


def finish_shares(ax: Axes, label: str) -> Axes:
    """Gives a plot of shares its axis from 0 to 100%, and its legend."""
    ax.set(ylim=(-0.03, 1.03), ylabel=label)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return add_legend(ax)


def add_legend(ax: Axes) -> Axes:
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax
