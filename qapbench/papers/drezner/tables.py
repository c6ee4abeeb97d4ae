"""Tables 1 and 2: hits, mean gap and time for each instance and K."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from qapbench.papers.drezner.agreement import STRAY_SIGMA, agreement_blocks, strays, with_sigmas
from qapbench.papers.drezner.cells import REPEATS, repeats_text, with_cells
from qapbench.report.document import Block, Figure, Study, Table
from qapbench.report.style import COLOURS, GREY, MARKERS, panels, shared_legend
from qapbench.report.writers.grid import MARK, MISSING, cell_text

_MEASURES = ("hits", "gap %", "time")
_NO_SPREAD = 1e-9
"""Equal repeats give no estimate of the margin, so none is shown."""
_GAP_TICKS = (0, 0.02, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2, 4, 8)


def table1(study: Study) -> Iterator[Block]:
    return with_cells(study, partial(_blocks, "table1"))


def table2(study: Study) -> Iterator[Block]:
    return with_cells(study, partial(_blocks, "table2"))


def comparison_table(name: str, cells: pd.DataFrame, *, printed: bool = True) -> Table:
    """Lays out cells `with_sigmas` as the paper does, with its figures on a line below ours."""
    rows: list[dict[tuple[str, str], Any]] = []
    faint = []
    for instance, own in cells.groupby("instance", sort=False):
        ours = {("", "instance"): instance, ("", "best"): cell_text(own["best_known"].iloc[0])}
        theirs = {("", "instance"): "  paper", ("", "best"): ""}
        for cell in own.itertuples():
            titles = [(f"K = {cell.k!s}", measure) for measure in _MEASURES]
            ours |= dict(zip(titles, _our_texts(cell), strict=True))
            theirs |= dict(zip(titles, _paper_texts(cell), strict=True))
        rows.append(ours)
        if own["paper_hits_of_120"].notna().any():
            faint.append(len(rows))
            rows.append(theirs)
    columns = [("", "instance"), ("", "best")]
    columns += [(f"K = {k}", measure) for k in sorted(set(cells["k"])) for measure in _MEASURES]
    shown = pd.DataFrame([[row.get(column) for column in columns] for row in rows])
    scaled = (
        "" if (cells["repeats"] == REPEATS).all() else f" (ours scaled from {repeats_text(cells)})"
    )
    compared = ", with the paper's below" if faint else ""
    return Table(
        name,
        f"Our results at {repeats_text(cells)} a cell{compared}",
        cells.drop(columns=["published_as", "protocol"]),
        shown.set_axis(pd.MultiIndex.from_tuples(columns), axis="columns"),
        note=f"One repeat is the best of 120/K runs. hits: repeats out of {REPEATS} that reached "
        f"the best-known cost{scaled}. gap: the mean excess over that cost, ± its 95% margin. "
        f"time: seconds a repeat. {MARK} Over {STRAY_SIGMA} sigma from the paper.",
        keys=2,
        faint=frozenset(faint),
        printed=printed,
    )


def _blocks(name: str, cells: pd.DataFrame) -> Iterator[Block]:
    cells = with_sigmas(cells)
    yield comparison_table(name, cells)
    yield from agreement_blocks(cells)
    if len(published := cells.dropna(subset="paper_hits_of_120")):
        caption = "Each cell against the paper's, with our 95% interval. The diagonal is equality."
        yield Figure("cells", caption, partial(_draw_cells, published), (7, 3.5))


def _our_texts(cell: Any) -> tuple[str, str, str]:
    gap = cell_text(cell.mean_gap_percent, ".2f")
    if cell.gap_margin > _NO_SPREAD:
        gap += f"±{cell.gap_margin:.2f}"
    return (
        f"{cell.hits_of_120:.0f}" + MARK * int(abs(cell.hits_sigma) > STRAY_SIGMA),
        gap + MARK * int(abs(cell.gap_sigma) > STRAY_SIGMA),
        f"{cell.seconds:.3f}",
    )


def _paper_texts(cell: Any) -> tuple[str, ...]:
    if pd.isna(cell.paper_hits_of_120):
        return (MISSING,) * len(_MEASURES)
    seconds = cell_text(cell.paper_seconds, ".1f")
    return f"{cell.paper_hits_of_120:.0f}", f"{cell.paper_mean_gap_percent:.2f}", seconds


def _draw_cells(cells: pd.DataFrame, canvas: Canvas) -> None:
    hits, gaps = panels(canvas, 2)
    for index, (k, own) in enumerate(cells.groupby("k")):
        style: dict[str, Any] = {
            "color": COLOURS[index % len(COLOURS)],
            "fmt": MARKERS[index % len(MARKERS)],
            "elinewidth": 0.4,
            "label": f"K = {k!s}",
        }
        ours = own["hits_of_120"]
        errors = (ours - own["hits_of_120_low"], own["hits_of_120_high"] - ours)
        hits.errorbar(own["paper_hits_of_120"], ours, errors, **style)
        ours = own["mean_gap_percent"]
        gaps.errorbar(own["paper_mean_gap_percent"], ours, own["gap_margin"], **style)
    _root_scale(gaps)
    for ax, column, sigma, title in (
        (hits, "hits_of_120", "hits_sigma", f"Hits out of {REPEATS}"),
        (gaps, "mean_gap_percent", "gap_sigma", "Mean gap (%)"),
    ):
        points = cells[[f"paper_{column}", column]]
        if len(far := points[strays(cells)[sigma]]):
            label = f"over {STRAY_SIGMA} sigma"
            ax.plot(*far.to_numpy().T, "o", ms=8, mfc="none", mec="black", mew=0.6, label=label)
        top = REPEATS if ax is hits else 1.1 * points.to_numpy().max() or 1
        limits = (-(0.04 if ax is hits else 0.002) * top, 1.04 * top)
        ax.plot(limits, limits, color=GREY, lw=0.7, zorder=1)
        ax.set(title=title, xlabel="paper", ylabel="ours", xlim=limits, ylim=limits)
    shared_legend(canvas)


def _root_scale(ax: Axes) -> None:
    """Spreads out the many small gaps, and still has a place for 0."""
    functions = (lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: x * np.abs(x))
    ax.set_xscale("function", functions=functions)
    ax.set_yscale("function", functions=functions)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks(_GAP_TICKS, [f"{tick:g}" for tick in _GAP_TICKS])
