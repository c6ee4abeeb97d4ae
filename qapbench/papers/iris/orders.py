"""Three orders of all permutations: Tables 3.2, 3.4 and 3.6, and the diagrams that explain them."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import factorial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import FancyArrowPatch

from qapbench._kernels.search.plain_changes import MAX_WINDOW_SIZE, positions_kept
from qapbench.core.parameters import Parameter, Range, number
from qapbench.papers import read_published
from qapbench.qap.combinatorics import from_factoradic, iris_permutation, plain_rank, plain_unrank
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.style import COLOURS, GREY, panels

_ORDERS = {
    "iris": ("3.2", "the Í order"),
    "plain_changes": ("3.4", "plain changes"),
    "lexicographic": ("3.6", "lexicographic order"),
}
_LARGEST = Parameter("largest", 10, number(int, Range(2, MAX_WINDOW_SIZE)))
_CIRCLE = (
    "The permutations lie on a circle in the order of plain changes, which is the blue circuit. "
    "The Í path leaves in orange from an even index, and in red from an odd one."
)
_BLUE, _RED, _ORANGE = COLOURS[0], "#B2182B", COLOURS[4]
_MOST_LABELLED = 24
_TREE_DEPTH = 4
_PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}


def sequences(study: Study) -> Iterator[Block]:
    largest = _LARGEST.validate(study.options.get("largest", _LARGEST.default), "report_options")
    counts = _counts(largest)
    for order, own in counts.groupby("order", sort=False):
        yield _table(str(order), own)
    wrong = int((counts["transitions"] != counts["published"]).sum())
    outcome = f"{wrong} counts differ from" if wrong else f"all {len(counts)} counts equal"
    yield Text(f"Verdict: up to n = {largest}, {outcome} the published ones.", headline=True)

    caption = "Figure 2.6. The tree of plain changes: each new item sweeps through its parent."
    yield Figure("figure_2_6", caption, _draw_tree, (3.5, 4.4))
    yield Figure("figure_3_1", f"Figure 3.1. {_CIRCLE}", partial(_draw_circles, (4,)), (3.5, 3.5))
    caption = (
        "Figure 3.2. A factoradic number chooses a path through the tree, from its last digit to "
        "its first. Marked: the path of 3010."
    )
    yield Figure("figure_3_2", caption, partial(_draw_tree, digits=(0, 1, 0, 3)), (3.5, 4.4))
    yield Figure(
        "figure_3_3", f"Figure 3.3. {_CIRCLE}", partial(_draw_circles, (3, 4, 5)), (7, 2.6)
    )


def _counts(largest: int) -> pd.DataFrame:
    keys = ["order", "n", "positions_kept"]
    rows = [
        (order, n, kept, count)
        for order in _ORDERS
        for n in range(2, largest + 1)
        for kept, count in enumerate(positions_kept(order, n)[: n - 1])
    ]
    published = read_published("iris_tables_3_2_to_3_6")
    published = published.rename(columns={"transitions": "published"})
    return pd.DataFrame(rows, columns=[*keys, "transitions"]).merge(published, "left", keys)


def _table(order: str, counts: pd.DataFrame) -> Table:
    label, title = _ORDERS[order]
    grid = counts.pivot(index="positions_kept", columns="n", values="transitions")
    grid.loc["all"] = grid.sum()
    shown = grid.astype("Int64").add_prefix("n = ").reset_index(names="r")
    caption = f"Table {label}. Steps of {title} that leave exactly r items in place"
    return Table(f"table_{label.replace('.', '_')}", caption, counts, shown)


def _draw_circles(sizes: Sequence[int], canvas: Canvas) -> None:
    for ax, n in zip(panels(canvas, len(sizes)), sizes, strict=True):
        _draw_circle(ax, n)


def _draw_tree(canvas: Canvas, digits: Sequence[int] = ()) -> None:
    """With `digits`, least significant first, the branches are numbered and their path marked."""
    ax = canvas.add_subplot()
    for n in range(1, _TREE_DEPTH + 1):
        chosen = plain_rank(iris_permutation(from_factoradic(digits[:n]), n)) if digits else None
        for rank in range(factorial(n)):
            colour = COLOURS[1] if rank == chosen else "black"
            here = _node(rank, n)
            name = " ".join(str(item + 1) for item in plain_unrank(rank, n))
            _label(ax, here, name, color=colour, weight="bold" if rank == chosen else "normal")
            if n > 1:
                parent = _node(rank // n, n - 1)
                line = np.array([parent, here])
                line[:, 0] += (0.06 * n, -0.05 - 0.05 * n)  # clear of the names
                ax.plot(*line.T, color=colour, lw=1.6 if rank == chosen else 0.5)
                if digits:
                    at = line[0] + 0.72 * (line[1] - line[0])
                    _label(ax, at, str(rank % n), color=GREY, size=6, bbox=_PAPER)
    ax.set(xlim=(0.85, _TREE_DEPTH + 0.3), ylim=(1, 0))
    ax.set_axis_off()


def _node(rank: int, n: int) -> tuple[float, float]:
    return n, (rank + 0.5) / factorial(n)


def _label(ax: Axes, at: Any, text: str, **style: Any) -> None:
    ax.text(at[0], at[1], text, ha="center", va="center", **style)


def _draw_circle(ax: Axes, n: int) -> None:
    count = factorial(n)
    angles = 2 * np.pi * np.arange(count + 1) / count
    points = np.column_stack([np.sin(angles), np.cos(angles)])
    sparse = count <= _MOST_LABELLED
    ax.plot(*points.T, "o-", color=_BLUE, lw=0.9, ms=4 if sparse else 1.5, zorder=3)
    path = [plain_rank(iris_permutation(index, n)) for index in range(count)]
    for index in range(count - 1):
        arrow = FancyArrowPatch(
            points[path[index]],
            points[path[index + 1]],
            arrowstyle="-|>",
            connectionstyle="arc3,rad=0.08",
            mutation_scale=7 if sparse else 3,
            lw=0.7 if sparse else 0.3,
            color=_RED if index % 2 else _ORANGE,
        )
        ax.add_patch(arrow)
    for rank in range(0, count, 1 if sparse else count // 12):
        _label(ax, 1.13 * points[rank], str(rank), size=6.5)
    ax.set(title=f"n = {n}", xlim=(-1.22, 1.22), ylim=(-1.22, 1.22), aspect="equal")
    ax.set_axis_off()
