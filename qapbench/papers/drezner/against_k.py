"""Hits, gap and time against the length K of the lists."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.papers.drezner.agreement import (
    agreement_blocks,
    mean_gap,
    total_hits,
    with_sigmas,
    without_esc,
)
from qapbench.papers.drezner.cells import REPEATS, repeats_text, with_cells
from qapbench.papers.drezner.tables import comparison_table
from qapbench.report.charts.heat import draw_heat_map, draw_success_map
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.style import COLOURS, panels, shared_legend
from qapbench.report.writers.grid import cell_text


def k_grid(study: Study) -> Iterator[Block]:
    return with_cells(study, _blocks)


def _totals(cells: pd.DataFrame) -> dict[str, float]:
    """Over the cells of one K."""
    counted = without_esc(cells)
    hits, hits_margin = total_hits(counted)
    gap, gap_margin = mean_gap(cells)
    return {
        "k": cells["k"].iloc[0],
        "hits": hits,
        "hits_margin": hits_margin,
        "paper_hits": counted["paper_hits_of_120"].sum(skipna=False),
        "gap": gap,
        "gap_margin": gap_margin,
        "paper_gap": cells["paper_mean_gap_percent"].mean(skipna=False),
        "seconds": counted["seconds"].mean(),
        "paper_seconds": counted["paper_seconds"].mean(skipna=False),
    }


def _blocks(cells: pd.DataFrame) -> Iterator[Block]:
    cells = with_sigmas(cells)
    # Totals can be compared along K only over the instances that have every K.
    whole = cells[cells.groupby("instance")["k"].transform("size") == cells["k"].nunique()]
    if len(whole):
        totals = pd.DataFrame(_totals(own) for _, own in whole.groupby("k"))
        yield _totals_table(totals, whole)
        if len(totals) > 1:
            caption = "Hits, gap and time against K. The bands are our 95% intervals."
            yield Figure("against_k", caption, partial(_draw_totals, totals), (7, 2.5))
            yield Text(_best_k(whole))
    yield comparison_table("k_grid", cells, printed=whole.empty)
    height = 0.9 + 0.19 * min(cells["instance"].nunique(), 30)
    yield Figure(
        "by_instance", "Our hits and gaps by instance", partial(_draw_maps, cells), (7, height)
    )
    yield from agreement_blocks(cells)


def _totals_table(totals: pd.DataFrame, cells: pd.DataFrame) -> Table:
    shown = {("", "K"): totals["k"].tolist()}
    for name, title, spec in (("hits", "total hits", ".0f"), ("gap", "mean gap, %", ".3f")):
        pairs = zip(totals[name], totals[f"{name}_margin"], strict=True)
        shown[title, "ours"] = [
            f"{cell_text(value, spec)} ± {margin:{spec}}" for value, margin in pairs
        ]
        shown[title, "paper"] = [cell_text(value, spec) for value in totals[f"paper_{name}"]]
    shown["seconds", "ours"] = [cell_text(value, ".3f") for value in totals["seconds"]]
    shown["seconds", "paper"] = [cell_text(value, ".1f") for value in totals["paper_seconds"]]
    return Table(
        "against_k",
        f"Totals by K (instances: {cells['instance'].nunique()}; {repeats_text(cells)} a cell)",
        totals,
        pd.DataFrame(shown),
        note=f"Hits are scaled to {REPEATS} repeats a cell. Hits and seconds a repeat leave out "
        "esc, if there are other instances. ± is the 95% margin. The paper has no K = 7 or 9.",
    )


def _best_k(cells: pd.DataFrame) -> str:
    gaps = cells.pivot(index="instance", columns="k", values="mean_gap_percent")
    gaps = gaps[gaps.nunique(axis="columns") > 1]
    if gaps.empty:
        return "K makes no difference to the mean gap on any of these instances."
    wins = gaps.eq(gaps.min(axis="columns"), axis="index").sum()
    leader = wins.idxmax()
    return (
        f"The paper finds the least mean gap at K = 1 in most cases. Here it is most often least, "
        f"or tied, at K = {leader!s}: on {wins.max()} of {len(gaps)} instances where K matters."
    )


def _draw_totals(totals: pd.DataFrame, canvas: Canvas) -> None:
    first = totals.iloc[0]
    totals = totals.assign(
        time=totals["seconds"] / first["seconds"],
        time_margin=0,
        paper_time=totals["paper_seconds"] / first["paper_seconds"],
    )
    titles = {
        "hits": "Total hits",
        "gap": "Mean gap (%)",
        "time": f"Time, relative to K = {first['k']:.0f}",
    }
    for ax, (name, title) in zip(panels(canvas, 3), titles.items(), strict=True):
        k, ours, margin = totals["k"], totals[name], totals[f"{name}_margin"]
        ax.fill_between(k, ours - margin, ours + margin, color=COLOURS[0], alpha=0.15, lw=0)
        ax.plot(k, ours, "o-", color=COLOURS[0], label="ours")
        if len(paper := totals[f"paper_{name}"].dropna()):
            ax.plot(k[paper.index], paper, "s--", color=COLOURS[1], mfc="white", label="paper")
        ax.set(title=title, xlabel="K", xticks=k, ylim=(0, 1.08 * ax.get_ylim()[1]))
    shared_legend(canvas)


def _draw_maps(cells: pd.DataFrame, canvas: Canvas) -> None:
    hits, gaps = (
        cells.pivot(index="instance", columns="k", values=column)
        .loc[cells["instance"].unique()]
        .rename_axis(columns="K")
        for column in ("hits_of_120", "mean_gap_percent")
    )
    left, right = panels(canvas, 2)
    draw_success_map(left, hits, f"hits out of {REPEATS}", REPEATS)
    draw_heat_map(right, gaps, "mean gap (%)")
