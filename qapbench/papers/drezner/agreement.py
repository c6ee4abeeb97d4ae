"""Whether our cells agree with the paper's: one by one, and as a whole table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from qapbench.papers.drezner.cells import REPEATS, repeats_text
from qapbench.report.document import Block, Table, Text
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
        """It is undecided if our own sampling error could explain a miss of the tolerance."""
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
    """Uses the mid-p of Fisher's exact test, as the normal approximation fails for rare hits."""
    if math.isnan(theirs):
        return math.nan
    null = repeats + REPEATS, ours + int(theirs), repeats
    half = stats.hypergeom.pmf(ours, *null) / 2
    below, above = stats.hypergeom.cdf(ours - 1, *null), stats.hypergeom.sf(ours, *null)
    return float(stats.norm.ppf(below + half) if below <= above else stats.norm.isf(above + half))


def strays(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[["hits_sigma", "gap_sigma"]].abs() > STRAY_SIGMA


def gap_variance(cells: pd.DataFrame) -> "pd.Series[float]":
    """The variance of one repeat's gap. The paper gives none, so ours serves for both.

    A few repeats can all hit, and show no variance. The floor is the least that the paper's own
    hit rate and mean gap allow. A single repeat is taken to deviate by as much as that mean.
    """
    rate = (cells["paper_hits_of_120"] / REPEATS).clip(upper=1 - 1 / REPEATS)
    square = cells["paper_mean_gap_percent"].fillna(cells["mean_gap_percent"]) ** 2
    observed = (cells["gap_deviation"] ** 2).fillna(square)
    return observed.clip(lower=(square * rate / (1 - rate)).fillna(0))


def total_hits(cells: pd.DataFrame) -> tuple[float, float]:
    """The hits, scaled to 120 repeats a cell, and their margin, which takes no rate as 0 or 1."""
    rate = (cells["hits"] + 0.5) / (cells["repeats"] + 1)
    error = REPEATS * math.sqrt((rate * (1 - rate) / cells["repeats"]).sum())
    return float(cells["hits_of_120"].sum()), Z_95 * error


def mean_gap(cells: pd.DataFrame) -> tuple[float, float]:
    """The mean of the cells' gaps, with its margin."""
    error = math.sqrt((gap_variance(cells) / cells["repeats"]).sum()) / len(cells)
    return float(cells["mean_gap_percent"].mean()), Z_95 * error


def without_esc(cells: pd.DataFrame) -> pd.DataFrame:
    """The esc instances nearly always hit, so a total counts them only if there are no others."""
    others = cells[~cells["published_as"].str.startswith("esc")]
    return others if len(others) else cells


def _criteria(cells: pd.DataFrame) -> list[Criterion]:
    counted = without_esc(cells)
    name = "total hits" if len(counted) == len(cells) else "total hits, without esc"
    hits, gap = float(counted["paper_hits_of_120"].sum()), cells["paper_mean_gap_percent"].mean()
    return [
        Criterion(name, len(counted), *total_hits(counted), hits, HITS_TOLERANCE),
        Criterion("mean gap, %", len(cells), *mean_gap(cells), gap, GAP_TOLERANCE),
    ]


def agreement_blocks(cells: pd.DataFrame) -> Iterator[Block]:
    """The agreement in a table and in words. The cells must have been through `with_sigmas`."""
    cells = cells.dropna(subset="paper_hits_of_120")
    if refusal := no_verdict(cells):
        yield Text(refusal, headline=True)
        return
    found = _criteria(cells)
    yield _criteria_table(found)
    if len(timed := cells.dropna(subset="paper_seconds")):
        yield Text(_timing(timed))
    yield Text(_verdict(cells, found), headline=True)


def no_verdict(published: pd.DataFrame) -> str | None:
    """Why our cells cannot be judged against the paper's, or None if they can."""
    if published.empty:
        return "No verdict: the paper has none of these cells."
    if not published["protocol"].all():
        return (
            "No verdict: these runs have a stop rule or their own number of runs, so they do not "
            "follow the paper's protocol."
        )
    return None


def _criteria_table(found: list[Criterion]) -> Table:
    data = pd.DataFrame([vars(each) | {"verdict": each.verdict} for each in found])
    rows = [
        {
            "measure": each.measure,
            "cells": each.cells,
            "ours": f"{each.ours:{spec}} ± {each.margin:{spec}}",
            "paper": f"{each.paper:{spec}}",
            "difference": f"{each.ours / each.paper - 1:+.1%}" if each.paper else None,
            "allowed": f"{each.tolerance:.0%}",
            "verdict": each.verdict,
        }
        for each, spec in zip(found, (".0f", ".3f"), strict=True)
    ]
    return Table("agreement", "Agreement over the whole table", data, pd.DataFrame(rows))


def _verdict(cells: pd.DataFrame, found: list[Criterion]) -> str:
    verdicts = {each.verdict for each in found}
    repeats = repeats_text(cells)
    if "disagrees" in verdicts:
        text = f"disagrees with the paper, by more than chance explains at {repeats} a cell."
    elif "undecided" in verdicts:
        text = f"undecided. At {repeats} a cell, chance could explain the miss of the tolerance."
    elif all(each.firm for each in found):
        text = f"agrees with the paper, at {repeats} a cell."
    else:
        text = (
            f"agrees with the paper, but at {repeats} a cell the margins are too wide to be sure."
        )
    count = int(strays(cells).any(axis="columns").sum())
    return f"Verdict: {text} Cells that stray by over {STRAY_SIGMA} sigma: {count} of {len(cells)}."


def _timing(cells: pd.DataFrame) -> str:
    ours, theirs = (REPEATS * cells[name].sum() for name in ("seconds", "paper_seconds"))
    return (
        f"At {REPEATS} repeats, these cells take {_duration(ours)} on one core here. They took "
        f"{_duration(theirs)} on the author's 600 MHz Pentium III."
    )


def _duration(seconds: float) -> str:
    if seconds >= 7200:
        return f"{seconds / 3600:.1f} hours"
    return f"{seconds / 60:.1f} minutes" if seconds >= 120 else f"{seconds:.1f} seconds"
