"""How good the solvers are at any time: the share of many targets that their runs have reached.

It follows COCO (Hansen and others) and IOHanalyzer (Wang and others).
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qapbench.report.charts.series import SHORTEST, draw_steps, each_series, finish_shares
from qapbench.report.document import Block, File, Table
from qapbench.report.general.curves import single_figure
from qapbench.report.style import log_ticks
from qapbench.report.writers.spreadsheet import csv_text

_TARGETS = np.array([*np.logspace(1, -2, 16), 0])  # gaps in percent, five to a decade
_SPAN = 1000  # The curve begins at this fraction of the longest run.
_POINTS = 91
_ROUNDING = 1e-7  # of a gap in percent


def anytime_blocks(runs: pd.DataFrame, order: Sequence[str]) -> Iterator[Block]:
    """On the instances that every contender in `order` ran, each of which weighs the same."""
    runs = runs[runs["variant"].isin(order) & (runs["reference"] != 0)]
    runs = runs[runs.groupby("case")["variant"].transform("nunique") == len(order)]
    if len(order) < 2 or runs.empty:
        return
    times, end = _hitting_times(runs), max(runs["seconds"].max(), SHORTEST["seconds"])
    areas = np.log(end / times.clip(end / _SPAN, end)) / np.log(_SPAN)
    grid = np.geomspace(end / _SPAN, end, _POINTS)
    repeats = runs.groupby(["case", "variant"])["case"].transform("size").to_numpy()
    weights = np.broadcast_to(
        1 / repeats[:, None] / runs["case"].nunique() / len(_TARGETS), times.shape
    )
    curves, scores = [], []
    for variant in order:
        own = (runs["variant"] == variant).to_numpy()
        steps = np.bincount(
            np.searchsorted(grid, times[own].ravel()), weights[own].ravel(), _POINTS + 1
        )
        curves.append(
            pd.DataFrame({"variant": variant, "seconds": grid, "share": steps.cumsum()[:_POINTS]})
        )
        scores.append((variant, (areas[own] * weights[own]).sum(), curves[-1]["share"].iloc[-1]))
    caption = "The share of 17 targets that a run has reached, from a gap of 10% to the best cost"
    yield from single_figure(
        "anytime", caption, _draw, pd.concat(curves, ignore_index=True), list(order)
    )
    table = pd.DataFrame(scores, columns=["variant", "area", "final_share"])
    yield Table(
        "anytime_scores",
        "Anytime scores",
        table,
        table.set_axis(["solver", "area", "at the end"], axis="columns"),
        {"area": ".3f", "at the end": ".3f"},
        note=f"The area is the mean share of targets reached, on a log scale of time from "
        f"{end / _SPAN:.3g} to {end:.3g} s. Higher is better.",
        brief=False,
    )


def traces_file(runs: pd.DataFrame) -> File:
    """A row for each improvement of each run."""
    lengths = [len(trace) for trace in runs["trace"]]
    names = {"instance": "case", "variant": "variant", "repeat": "repeat", "seed": "seed"}
    columns = {
        title: np.repeat(runs[name].to_numpy(object), lengths).tolist()
        for title, name in names.items()
    }
    steps = list(chain.from_iterable(runs["trace"]))
    for at, name in enumerate(("iteration", "seconds", "cost")):
        columns[name] = [step[at] for step in steps]
    return File("traces.csv", csv_text(columns), is_answer=False)


def _hitting_times(runs: pd.DataFrame) -> np.ndarray:
    """By run and target, and infinite where it was never reached."""
    traces = runs["trace"].tolist()
    owners = np.repeat(np.arange(len(runs)), list(map(len, traces)))
    _, seconds, costs = np.array([*chain.from_iterable(traces)], float).reshape(-1, 3).T
    references = runs["reference"].to_numpy(float)[owners]
    gaps = 100 * (costs - references) / np.abs(references)
    times = np.full((len(_TARGETS), len(runs)), np.inf)
    for row, target in zip(times, _TARGETS, strict=True):
        reached = gaps <= target + _ROUNDING
        np.minimum.at(row, owners[reached], seconds[reached])
    return times.T


def _draw(ax: Axes, table: pd.DataFrame, order: Sequence[str]) -> Axes:
    for rows, style in each_series(table, order):
        draw_steps(ax, rows["seconds"], rows["share"], style)
    ax.set(xscale="log", xlabel="seconds")
    log_ticks(ax.xaxis)
    return finish_shares(ax, "targets reached")
