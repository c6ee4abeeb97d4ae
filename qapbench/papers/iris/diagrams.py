"""The circle diagrams of the Í path, and the tree of plain changes."""

from collections.abc import Sequence
from math import factorial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import FancyArrowPatch

from qapbench.qap.combinatorics import from_factoradic, iris_permutation, plain_rank, plain_unrank
from qapbench.report.style import COLOURS, GREY, panels

_BLUE, _RED, _ORANGE = COLOURS[0], "#B2182B", COLOURS[4]
_MOST_LABELLED = 24
_TREE_DEPTH = 4
_PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}


def draw_circles(sizes: Sequence[int], canvas: Canvas) -> None:
    for ax, n in zip(panels(canvas, len(sizes)), sizes, strict=True):
        _draw_circle(ax, n)


def draw_tree(canvas: Canvas, digits: Sequence[int] = ()) -> None:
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
