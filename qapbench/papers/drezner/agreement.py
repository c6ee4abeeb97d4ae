"""Whether our cells agree with the paper's: one by one, and as a whole table."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from qapbench.papers.drezner.cells import REPEATS
from qapbench.report.intervals import Z_95

STRAY_SIGMA = 3
HITS_TOLERANCE = 0.20
GAP_TOLERANCE = 0.15
_ROUNDING_VARIANCE = 0.01**2 / 12
"""The paper gives gaps to two decimals."""


@dataclass(frozen=True)
class Criterion:
    """A figure of the whole table, with the half-width of our 95% interval."""

    measure: str
    cells: int
    ours: float
    margin: float
    paper: float
    tolerance: float

    @property
    def verdict(self) -> str:
        """A miss that our own sampling error could explain decides nothing."""
        excess = abs(self.ours - self.paper) - self.tolerance * self.paper
        if excess <= 0:
            return "agrees"
        return "undecided" if excess <= self.margin else "disagrees"

    @property
    def firm(self) -> bool:
        """Whether all of the interval lies within the tolerance."""
        return abs(self.ours - self.paper) + self.margin <= self.tolerance * self.paper


def with_sigmas(cells: pd.DataFrame) -> pd.DataFrame:
    """Adds how far each cell strays, as the normal deviate of a two-sample test's p-value."""
    repeats = cells["repeats"]
    hits = list(map(hits_sigma, cells["hits"], repeats, cells["paper_hits_of_120"]))
    difference = cells["mean_gap_percent"] - cells["paper_mean_gap_percent"]
    error = np.sqrt(gap_variance(cells) * (1 / repeats + 1 / REPEATS) + _ROUNDING_VARIANCE)
    gap = np.sign(difference) * stats.norm.isf(stats.t.sf(difference.abs() / error, repeats - 1))
    return cells.assign(
        hits_sigma=pd.Series(hits, cells.index).where(cells["protocol"]),
        gap_sigma=pd.Series(gap, cells.index).where(cells["protocol"]),
    )


def hits_sigma(ours: int, repeats: int, theirs: float) -> float:
    """By the mid-p of Fisher's exact test, since the normal approximation fails at rare hits."""
    if math.isnan(theirs):
        return math.nan
    null = repeats + REPEATS, ours + int(theirs), repeats
    half = stats.hypergeom.pmf(ours, *null) / 2
    below, above = stats.hypergeom.cdf(ours - 1, *null), stats.hypergeom.sf(ours, *null)
    return float(stats.norm.ppf(below + half) if below <= above else stats.norm.isf(above + half))


def strays(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[["hits_sigma", "gap_sigma"]].abs() > STRAY_SIGMA


def gap_variance(cells: pd.DataFrame) -> "pd.Series[float]":
    """Of one repeat's gap. The paper gives none, so ours serves for both.

    A few repeats can all hit, and show no variance. The floor is the least that the paper's own
    hit rate and mean gap allow. A single repeat is taken to deviate by as much as that mean.
    """
    rate = (cells["paper_hits_of_120"] / REPEATS).clip(upper=1 - 1 / REPEATS)
    square = cells["paper_mean_gap_percent"].fillna(cells["mean_gap_percent"]) ** 2
    observed = (cells["gap_deviation"] ** 2).fillna(square)
    return observed.clip(lower=(square * rate / (1 - rate)).fillna(0))


def total_hits(cells: pd.DataFrame) -> tuple[float, float]:
    """Scaled to 120 repeats a cell, with its margin. No cell's rate is taken for 0 or 1."""
    rate = (cells["hits"] + 0.5) / (cells["repeats"] + 1)
    error = REPEATS * math.sqrt((rate * (1 - rate) / cells["repeats"]).sum())
    return float(cells["hits_of_120"].sum()), Z_95 * error


def mean_gap(cells: pd.DataFrame) -> tuple[float, float]:
    """The mean of the cells' gaps, with its margin."""
    error = math.sqrt((gap_variance(cells) / cells["repeats"]).sum()) / len(cells)
    return float(cells["mean_gap_percent"].mean()), Z_95 * error


def is_esc(cells: pd.DataFrame) -> "pd.Series[bool]":
    """The instances that nearly always hit, and would flatter a total."""
    return cells["published_as"].str.startswith("esc")


def criteria(cells: pd.DataFrame) -> list[Criterion]:
    """Over cells that the paper has. Hits on esc count only if there are no others."""
    counted = cells if is_esc(cells).all() else cells[~is_esc(cells)]
    name = "total hits" if len(counted) == len(cells) else "total hits, without esc"
    hits, gap = float(counted["paper_hits_of_120"].sum()), cells["paper_mean_gap_percent"].mean()
    return [
        Criterion(name, len(counted), *total_hits(counted), hits, HITS_TOLERANCE),
        Criterion("mean gap, %", len(cells), *mean_gap(cells), gap, GAP_TOLERANCE),
    ]
