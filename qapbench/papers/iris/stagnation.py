"""Figures 4.7 to 4.11, and the claim that FANT gets stuck where Íris goes on converging."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.papers.iris.methods import contenders, qap_runs
from qapbench.report.charts.series import GAP_LABEL, SHORTEST
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.ranks import LEVEL
from qapbench.report.style import COLOURS, log_ticks, panels, plain, shared_legend

_TITLES = {"iris": "Íris", "fant": "FANT"}
_MOST_PANELS = 9
_POOR_GAP = 0.1  # percent
_EARLY = 0.1  # the share of a run's time that comes before the last decade of a logarithmic axis


def against_fant(study: Study) -> Iterator[Block]:
    runs = contenders(qap_runs(study.runs))
    if runs.empty:
        text = "No verdict: no instance has runs of both Íris and FANT under one time limit."
        yield Text(text, headline=True)
    else:
        yield from stagnation_blocks(runs, headline=True)


def stagnation_blocks(runs: pd.DataFrame, *, headline: bool) -> Iterator[Block]:
    """The table, the verdict and the figure, for the runs that `contenders` chose."""
    runs = runs.assign(stuck=list(map(_is_stuck, runs.itertuples())))
    yield _table(runs)
    yield Text(_verdict(runs), strong=True, headline=headline)
    drawn = runs.groupby("case")["stuck"].sum().nlargest(_MOST_PANELS).index
    caption = "Each run's best cost against time. A dot marks its end."
    if len(drawn) < runs["case"].nunique():
        caption += f" These are the {len(drawn)} instances with the most stuck runs."
    draw = partial(_draw, runs[runs["case"].isin(drawn)])
    yield Figure("against_time", caption, draw, (7, 0.5 + 2.2 * -(-len(drawn) // 3)))


def _is_stuck(run: Any) -> bool:
    """A run that is caught in one region still makes tiny gains there, so those do not count."""
    early = [cost for _, seconds, cost in run.trace if seconds <= _EARLY * run.seconds]
    halved = not early or 2 * (run.cost - run.reference) <= early[-1] - run.reference
    return bool(run.gap > _POOR_GAP and not halved)


def _table(runs: pd.DataFrame) -> Table:
    data = (
        runs.groupby(["case", "solver"])
        .agg(
            runs=("gap", "size"),
            hits=("hit", "sum"),
            stuck=("stuck", "sum"),
            mean_gap_percent=("gap", "mean"),
            worst_gap_percent=("gap", "max"),
        )
        .reset_index(names=["instance", "solver"])
    )
    names = {"mean_gap_percent": "mean gap %", "worst_gap_percent": "worst gap %"}
    return Table(
        "stagnation",
        f"Íris and FANT, with {runs['stop_seconds'].iloc[0]:g} s a run",
        data,
        data.assign(solver=data["solver"].map(_TITLES)).rename(columns=names),
        dict.fromkeys(names.values(), ".3f"),
        note="hits: runs that reached the best-known cost. stuck: runs that ended over "
        f"{_POOR_GAP}% above it, and did not halve their gap in the last {1 - _EARLY:.0%} of their "
        "time.",
        keys=2,
    )


def _verdict(runs: pd.DataFrame) -> str:
    from scipy.stats import fisher_exact

    iris, fant = (runs[runs["solver"] == solver] for solver in _TITLES)
    counts = [[int(own["stuck"].sum()), int((~own["stuck"]).sum())] for own in (iris, fant)]
    chance = fisher_exact(np.array(counts), alternative="less").pvalue
    if chance < LEVEL:
        outcome = "holds in these runs"
    elif iris["stuck"].mean() < fant["stuck"].mean():
        outcome = "is not established by these runs, though they lean its way"
    else:
        outcome = "does not hold in these runs"
    return (
        f"Verdict: the claim that Íris avoids the stagnation of FANT {outcome}. Stuck: "
        f"{counts[1][0]} of {len(fant)} runs of FANT and {counts[0][0]} of {len(iris)} of Íris "
        f"(Fisher's one-sided p = {chance:.2g}). The worst run of FANT ends "
        f"{fant['gap'].max():.2f}% above the best known, and that of Íris {iris['gap'].max():.2f}%."
        f" Hits of the best known: {fant['hit'].sum()} by FANT and {iris['hit'].sum()} by Íris."
    )


def _draw(runs: pd.DataFrame, canvas: Canvas) -> None:
    groups = runs.groupby("case")
    for ax, (name, own) in zip(panels(canvas, groups.ngroups), groups, strict=True):
        for run in own.to_dict("records"):
            _, times, costs = np.array([*run["trace"], (0, run["seconds"], run["cost"])], float).T
            ax.step(
                np.maximum(times, SHORTEST["seconds"]),
                100 * (costs - run["reference"]) / abs(run["reference"]),
                "o-",
                where="post",
                markevery=[-1],
                lw=0.7,
                alpha=0.7,
                color=COLOURS[list(_TITLES).index(run["solver"])],
                label=_TITLES[run["solver"]],
            )
        ticks = (0, 0.1, 1, 10, 100)
        ax.set_yscale("symlog", linthresh=_POOR_GAP, linscale=0.6)
        ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        ax.set(title=plain(name), xscale="log", xlabel="seconds")
        ax.set_ylim(min(0, own["gap"].min()) - 0.01, 1.3 * max(ax.dataLim.y1, _POOR_GAP))
        log_ticks(ax.xaxis)
    canvas.supylabel(GAP_LABEL)
    shared_legend(canvas)
