"""What the plots with one line for each variant have in common."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from numpy.typing import ArrayLike

from qapbench.core.errors import unknown
from qapbench.report.style import line_style, plain
from qapbench.report.variants import natural_order

Clock = Literal["seconds", "iterations"]

_MARKERS = 4
GAP_LABEL = "gap (%)"
SHORTEST = {"seconds": 1e-6, "iterations": 1}
"""Where a logarithmic axis puts a time of zero."""


def trace_field(clock: str) -> int:
    """Where a trace's entries hold this clock."""
    if clock not in SHORTEST:
        raise unknown("clock", clock, SHORTEST)
    return 1 if clock == "seconds" else 0


def each_series(
    table: pd.DataFrame, order: Sequence[str] | None = None
) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each variant's rows and line keywords. One `order` gives several panels the same colours."""
    for index, variant in enumerate(order or natural_order(table["variant"])):
        rows = table[table["variant"] == variant]
        if len(rows):
            yield rows, line_style(index) | {"label": plain(variant)}


def draw_steps(ax: Axes, x: ArrayLike, y: ArrayLike, style: dict[str, Any]) -> None:
    """A step curve with a few markers along it, and one at its end."""
    count = np.size(x)
    marked = np.unique(np.linspace(count - 1, 0, _MARKERS, endpoint=False).round().astype(int))
    ax.step(x, y, where="post", markevery=marked.tolist(), **style)


def stretch_small_gaps(ax: Axes, axis: Literal["x", "y"], low: float, high: float) -> None:
    """Where gaps run high, makes the axis linear up to 1% and logarithmic beyond."""
    if high > 5:
        ticks = (0, 0.5, 1, 3, 10, 30, 100, 1000, 10000)
        (ax.set_xscale if axis == "x" else ax.set_yscale)("symlog", linthresh=1, linscale=0.7)
        (ax.xaxis if axis == "x" else ax.yaxis).set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        (ax.set_xlim if axis == "x" else ax.set_ylim)(min(0, low) - 0.1, 1.2 * high)


def share_axis(ax: Axes, label: str) -> None:
    ax.set(ylim=(-0.03, 1.03), ylabel=label)
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def add_legend(ax: Axes) -> Axes:
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax
