"""Figures 4.12 to 4.42: the cost that Íris found, between the scalar-product bounds."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from qapbench.core.errors import InputError
from qapbench.papers import read_published
from qapbench.papers.iris.methods import PARALLEL, PLAIN, RELINKING
from qapbench.qap.bounds import gilmore_lawler, scalar_product_bounds
from qapbench.qap.io.catalogue.entries import qaplib
from qapbench.qap.io.load import load
from qapbench.report.document import Block, Figure, Heading, Table, Text
from qapbench.report.style import COLOURS, GREY, shared_legend
from qapbench.report.summary import family


def family_blocks(cells: pd.DataFrame) -> Iterator[Block]:
    """A figure for each family, of the strongest variant of Íris that was run."""
    labels = [m.label for m in (PARALLEL, RELINKING, PLAIN) if m.label in set(cells["method"])]
    if not labels or (own := with_bounds(cells[cells["method"] == labels[0]])).empty:
        return
    yield Heading("Between the bounds")
    columns = ["instance", "lower", "gilmore_lawler", "best_known_then", "cost", "upper"]
    yield Table("bounds", "The bounds", own[columns], printed=False)
    if len(both := own.merge(read_published("iris_bounds"), on="instance")):
        equal = (both["lower_x"] == both["lower_y"]) & (both["upper_x"] == both["upper_y"])
        found = [f"{r.instance}, {r.lower_x} and {r.upper_x}" for r in both.itertuples()]
        outcome = "equal" if equal.all() else "differ from"
        yield Text(f"Our bounds {outcome} those of Figure 4.40: {'; '.join(found)}.")
    for name, members in own.groupby(own["instance"].map(family), sort=False):
        yield Figure(
            f"family_{str(name).replace('*', '_')}",
            f"{name!s}: {labels[0]} between the scalar-product bounds, and its gap",
            partial(draw_bars, members, "instance"),
            (7, 0.95 + 0.2 * len(members)),
        )


def with_bounds(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells whose instance is in the catalogue and can be loaded, with its bounds."""
    rows = []
    for name in cells["instance"].unique():
        if name in qaplib():
            try:
                instance = load(name)
            except InputError:
                continue
            rows.append((name, *scalar_product_bounds(instance), gilmore_lawler(instance)))
    bounds = pd.DataFrame(rows, columns=["instance", "lower", "upper", "gilmore_lawler"])
    return cells.merge(bounds, on="instance")


def draw_bars(cells: pd.DataFrame, by: str, canvas: Canvas) -> None:
    """A row for each of the cells `with_bounds`, named by its column `by`."""
    between, gaps = canvas.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    _draw_between(between, cells)
    _draw_gaps(gaps, cells)
    between.set_yticks(range(len(cells)), cells[by])
    shared_legend(canvas)


def _draw_gaps(ax: Axes, cells: pd.DataFrame) -> None:
    """A pair of bars in each row, with their values, since many are zero."""
    rows = np.arange(len(cells))
    for column, shift, colour, label in (
        ("gap_percent", -0.2, COLOURS[0], "ours"),
        ("published_gap_percent", 0.2, COLOURS[4], "published"),
    ):
        bars = ax.barh(rows + shift, cells[column], 0.4, color=colour, label=label)
        ax.bar_label(bars, fmt=lambda gap: f"{gap:.2f}" if gap else "0", padding=2, size=5.5)
    widest = cells[["gap_percent", "published_gap_percent"]].max().max()
    ax.set(xlabel="gap to the best known (%)", xlim=(0, 1.12 * widest if widest > 0 else 1))
    ax.grid(visible=False, axis="y")


def _draw_between(ax: Axes, cells: pd.DataFrame) -> None:
    """Bars laid over each other, each row on the scale of its own upper bound."""
    rows, scale = np.arange(len(cells)), 100 / cells["upper"].clip(lower=1)
    for column, colour, label in (
        ("upper", "#DDDDDD", "upper bound"),
        ("cost", COLOURS[0], "ours"),
        ("lower", GREY, "lower bound"),
    ):
        ax.barh(rows, scale * cells[column], 0.7, color=colour, label=label)
    best = scale * cells["best_known_then"]
    ax.vlines(best, rows - 0.45, rows + 0.45, color="black", lw=0.9, label="best known")
    ax.set(xlabel="cost, in % of the upper bound", xlim=(0, 100), ylim=(len(cells) - 0.4, -0.6))
    ax.grid(visible=False, axis="y")
