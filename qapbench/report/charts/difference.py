"""Critical-difference diagrams (Demšar), joined by Wilcoxon tests (Benavoli and others)."""

from itertools import combinations

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from qapbench.report.ranks import LEVEL
from qapbench.report.style import COLOURS, GREY, plain


def cliques(order: list[str], pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """The longest stretches of the ranking within which no pair differs."""
    differing = pairs[pairs["p_holm"] < LEVEL]
    apart = set(map(frozenset, zip(differing["first"], differing["second"], strict=True)))
    found: list[tuple[int, int]] = []
    for first in range(len(order)):
        last = first
        while last + 1 < len(order) and apart.isdisjoint(
            map(frozenset, combinations(order[first : last + 2], 2))
        ):
            last += 1
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found


def draw_critical_difference(ax: Axes, ranks: pd.DataFrame, pairs: pd.DataFrame) -> Axes:
    """Variants by mean rank, best first. A bar joins those that the tests cannot tell apart."""
    order, means = ranks["variant"].tolist(), ranks["mean_rank"].tolist()
    count = len(order)
    bars = cliques(order, pairs)
    top = 0.6 + 0.4 * len(bars)
    for at, (variant, mean) in enumerate(zip(order, means, strict=True)):
        left = at < count / 2
        depth = top + (at if left else count - 1 - at) + 0.3
        edge, side = (1, -1) if left else (count, 1)
        ax.plot([mean, mean, edge], [0, depth, depth], color=GREY, lw=0.7, clip_on=False)
        ax.annotate(
            plain(f"{variant} ({mean:.2f})"),
            (edge, depth),
            (3 * side, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            size="small",
        )
    ax.plot(means, [0] * count, "o", color="black", clip_on=False, zorder=4)
    for level, (first, last) in enumerate(bars):
        ends, height = [means[first], means[last]], 0.5 + 0.4 * level
        ax.plot(ends, [height] * 2, color=COLOURS[0], lw=3, clip_on=False, solid_capstyle="round")
    instances = int(ranks["instances"].iloc[0])
    ax.set_xlabel(f"mean rank on {instances} instances (bars: Wilcoxon-Holm, p ≥ {LEVEL:g})")
    ax.set(xlim=(1, count), ylim=(top + (count + 1) // 2, 0), yticks=[])
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.xaxis.set_ticks_position("top")
    ax.xaxis.set_label_position("top")
    ax.spines[:].set_visible(False)
    ax.spines["top"].set_visible(True)
    ax.grid(visible=False)
    return ax
