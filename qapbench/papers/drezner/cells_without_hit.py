"""Table 3: the cells in which no repeat reached the best-known cost."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.stats import betabinom

from qapbench.papers import read_published
from qapbench.papers.drezner.agreement import STRAY_SIGMA, no_verdict
from qapbench.papers.drezner.cells import REPEATS, repeats_text, with_cells
from qapbench.report.document import Block, Study, Table, Text

_CLAIMED_GAP = 0.02
"""The paper finds every such cell within this percentage of the best-known cost."""
_SHOWN = {
    "instance": ("", "instance"),
    "best_known": ("", "best known"),
    "k": ("", "K"),
    "hits": ("ours", "hits"),
    "least_cost": ("ours", "least cost"),
    "least_cost_times": ("ours", "times"),
    "least_gap_percent": ("ours", "gap %"),
    "paper_hits_of_120": ("paper", "hits"),
    "paper_least_cost": ("paper", "least cost"),
    "paper_times_of_120": ("paper", "times"),
    "paper_least_gap_percent": ("paper", "gap %"),
}


def table3(study: Study) -> Iterator[Block]:
    return with_cells(study, _blocks)


def expected_misses(cells: pd.DataFrame) -> tuple[float, float]:
    """The mean and deviation of the number of cells without a hit, given the paper's hit counts.

    Each cell's hit rate has the Beta distribution that Jeffreys's prior and the paper's count give.
    """
    hits = cells["paper_hits_of_120"].to_numpy(float) + 0.5
    repeats = cells["repeats"].to_numpy(int)
    chances = np.asarray(betabinom.pmf(0, repeats, hits, REPEATS + 1 - hits))
    return float(chances.sum()), math.sqrt((chances * (1 - chances)).sum())


def _blocks(cells: pd.DataFrame) -> Iterator[Block]:
    paper = read_published("drezner_table_3").set_index(["instance", "k"]).add_prefix("paper_")
    cells = cells.join(paper.astype("Int64"), on=["published_as", "k"])
    best = cells["paper_least_cost"].astype(float) / cells["best_known"].astype(float)
    cells["paper_least_gap_percent"] = 100 * (best - 1)
    missed = cells[(cells["hits"] == 0) | (cells["paper_hits_of_120"] == 0)]
    if missed.empty:
        yield Text("Every cell reached the best-known cost.")
    yield Table(
        "table3",
        "Cells without a hit, in our runs or in the paper's",
        missed[[*_SHOWN, "repeats"]],
        missed[list(_SHOWN)].set_axis(pd.MultiIndex.from_tuples(_SHOWN.values()), axis="columns"),
        formats={"gap %": ".3f"},
        note=f"times: how often the least cost was found, in {repeats_text(cells)} of ours and "
        f"{REPEATS} of the paper's. The paper gives a least cost only where it has no hit, and "
        "four of those are illegible in our copy.",
        keys=3,
        printed=not missed.empty,
    )
    yield Text(_verdict(cells.dropna(subset="paper_hits_of_120")), headline=True)


def _verdict(cells: pd.DataFrame) -> str:
    if refusal := no_verdict(cells):
        return refusal
    missed = cells[cells["hits"] == 0]
    expected, deviation = expected_misses(cells)
    # The half allows for a count being a whole number.
    agrees = abs(len(missed) - expected) <= STRAY_SIGMA * deviation + 0.5
    text = (
        f"Verdict: the count {'agrees' if agrees else 'disagrees'} with the paper. Cells without a "
        f"hit: {len(missed)} of {len(cells)}, where the paper has "
        f"{(cells['paper_hits_of_120'] == 0).sum()}, and its hit rates predict {expected:.1f} "
        f"(sigma {deviation:.1f}) at {repeats_text(cells)} a cell."
    )
    if missed.empty:
        return text
    worst = missed["least_gap_percent"].max()
    claim = f"The paper's claim that they all come within {_CLAIMED_GAP}%"
    if round(worst, 2) <= _CLAIMED_GAP:
        return f"{text} {claim} holds: our worst is {worst:.3f}%."
    if (missed["repeats"] < REPEATS).any():
        return f"{text} {claim} needs {REPEATS} repeats to judge; our worst so far is {worst:.3f}%."
    return f"{text} {claim} does not hold: our worst is {worst:.3f}%."
