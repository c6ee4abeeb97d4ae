"""The constructions at equal time, and their quality against alpha."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.papers.mateus.gaps import (
    NO_RUNS,
    budget_text,
    gap_table,
    gap_text,
    grasp_runs,
    other_settings,
    overall,
)
from qapbench.report.charts.series import GAP_LABEL, each_series
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.style import panels, plain, shared_legend
from qapbench.report.summary import by_instance
from qapbench.report.variants import natural_order

_MOST_PANELS = 8


def constructions(study: Study) -> Iterator[Block]:
    runs = grasp_runs(study)
    if runs.empty:
        yield NO_RUNS
        return
    others = other_settings(runs, "construction", "alpha", "rcl", "bias")
    names = zip(map(_scheme, runs["parameters"]), others, strict=True)
    runs = runs.assign(variant=[scheme + rest for scheme, rest in names])
    alpha = runs.groupby("alpha")["variant"].nunique().idxmax()
    usual = by_instance(runs[runs["alpha"] == alpha])
    setting = f"at alpha = {alpha:g}, {budget_text(runs)}"
    yield gap_table("constructions", f"The constructions {setting}", "construction", usual)
    if len(means := overall(usual)):
        caption = f"The mean gap over the instances {setting}, with its 95% interval"
        inches = (3.5, 0.7 + 0.16 * len(means))
        yield Figure("ranking", caption, partial(_draw_ranking, means), inches)
    swept = runs[runs.groupby("variant")["alpha"].transform("nunique") > 1]
    if len(swept):
        yield from _against_alpha(swept)
    yield Text(_verdict(means, setting), headline=True)


def _scheme(parameters: Mapping[str, Any]) -> str:
    """The construction, with those of its options that are not the usual ones."""
    words = [name := parameters["construction"]]
    if name == "biased":
        words.append(parameters["bias"])
    if name == "semi_greedy" or (name in ("reactive", "biased") and parameters["rcl"] != "quality"):
        words.append(parameters["rcl"])
    return ", ".join(words)


def _against_alpha(runs: pd.DataFrame) -> Iterator[Block]:
    cells = pd.concat(by_instance(own).assign(alpha=alpha) for alpha, own in runs.groupby("alpha"))
    count = cells["instance"].nunique()
    gaps = cells.groupby(["variant", "alpha"])["mean_gap_percent"].agg(["mean", "count"])
    means = gaps["mean"].where(gaps["count"] == count).unstack("alpha")
    shown = means.rename(columns="{:g}".format).rename_axis(index="construction", columns=None)
    yield Table(
        "alpha",
        "The mean gap over the instances, in percent, at each alpha",
        cells,
        shown.reset_index(),
        dict.fromkeys(shown.columns, ".2f"),
        note="At 0 a construction is greedy, and only ties vary it.",
    )
    caption = f"The mean gap against alpha, {budget_text(runs)}"
    inches = (7, 0.8 + 2.1 * -(-min(count, _MOST_PANELS) // 2))
    yield Figure("against_alpha", caption, partial(_draw_against_alpha, cells), inches)


def _verdict(means: pd.DataFrame, setting: str) -> str:
    if len(means) < 2:
        return "No verdict: fewer than two constructions have run on every instance."
    best, worst = means.iloc[0], means.iloc[-1]
    if best["gap"] == worst["gap"]:
        return f"Verdict: {setting}, every construction has the same mean gap, {best['gap']:.2f}%."
    text = (
        f"Verdict: {setting}, the least mean gap is that of {best.name} ({gap_text(*best)}%) and "
        f"the greatest that of {worst.name} ({gap_text(*worst)}%)."
    )
    if means["margin"].isna().any():
        return f"{text} Single runs cannot show whether that is chance."
    apart = (means["gap"] - means["margin"] > best["gap"] + best["margin"]).sum()
    return (
        f"{text} The 95% intervals of {apart} of the other {len(means) - 1} lie above the first's."
    )


def _draw_ranking(means: pd.DataFrame, canvas: Canvas) -> None:
    ax = canvas.add_subplot()
    ax.errorbar(means["gap"], range(len(means)), xerr=means["margin"], fmt="o", elinewidth=0.7)
    ax.set_yticks(range(len(means)), list(map(plain, means.index)))
    ax.set(xlabel=GAP_LABEL, xlim=(0, None), ylim=(len(means) - 0.5, -0.5))


def _draw_against_alpha(cells: pd.DataFrame, canvas: Canvas) -> None:
    names, order = natural_order(cells["instance"])[:_MOST_PANELS], natural_order(cells["variant"])
    for ax, name in zip(panels(canvas, len(names), columns=2), names, strict=True):
        for rows, style in each_series(cells[cells["instance"] == name], order):
            gaps = rows["mean_gap_percent"].astype(float)
            ax.plot(rows["alpha"], gaps, **style)
        ax.set(title=plain(name), xlabel="alpha")
    canvas.supylabel(GAP_LABEL)
    shared_legend(canvas)
