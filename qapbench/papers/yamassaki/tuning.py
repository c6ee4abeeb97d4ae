"""The first battery of tests: the length of the mix phase, the sample, and the start."""

import math
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.pallet.report.success import success_table
from qapbench.papers.yamassaki.protocol import report_on
from qapbench.report.charts.heat import draw_success_map
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.intervals import t_interval
from qapbench.report.variants import natural_order


def tp_grid(study: Study) -> Iterator[Block]:
    return report_on(study, _sections, repair=False)


def _sections(runs: pd.DataFrame) -> Iterator[Block]:
    yield Text(
        "The paper tuned on eight instances that it does not list, and gives only its choices. "
        f"These {len(runs):,} runs are on {runs['case'].nunique()} others, without repair."
    )
    choices = {
        "t = 3 or 5": runs["t"].isin(["3", "5"]),
        "p from 10% to 60%": runs["p"].between(10, 60),
        "the post-processed start": runs["initial"] == "postprocessed",
    }
    for choice, chosen in choices.items():
        yield _verdict(choice, runs[chosen], runs[~chosen])
    best_t, best_p = (runs.groupby(name)["solved"].mean().idxmax() for name in ("t", "p"))
    yield Text(f"Of the values tried, t = {best_t} and p = {best_p:g}% solve the most runs.")
    data = success_table(runs, ["initial", "t", "p"])
    caption = "Runs that solved their pallet, by t, p and start"
    yield Figure("tp_grid", caption, lambda canvas: _draw(canvas, data), (6, 3))
    yield Table("tp_grid", caption, data, keys=3, printed=False)
    for name in ("t", "p", "initial"):
        margin = success_table(runs, [name])[[name, "runs", "solved", "percent"]]
        yield Table(
            f"by_{name}", f"Success by {name}", margin, formats={"percent": ".1f", "p": "g"}
        )


def _verdict(choice: str, chosen: pd.DataFrame, others: pd.DataFrame) -> Text:
    """Runs of one instance and repeat share a seed, so each such group is one observation."""
    ours, theirs = (
        100 * side.groupby(["case", "repeat"])["solved"].mean() for side in (chosen, others)
    )
    gains = (ours - theirs).dropna()
    low, high = t_interval(gains)
    if math.isnan(low):
        return Text(f"Too few runs to judge the paper's choice of {choice}.")
    word = "reproduces" if low > 0 else "does not reproduce" if high < 0 else "is not confirmed"
    return Text(
        f"The paper's choice of {choice} {word}: it solves {ours[gains.index].mean():.1f}% of runs "
        f"against {theirs[gains.index].mean():.1f}% for the other settings, a difference of "
        f"{gains.mean():+.1f} points (95% interval {low:+.1f} to {high:+.1f}).",
        strong=True,
    )


def _draw(canvas: Canvas, data: pd.DataFrame) -> None:
    rows = data["initial"] + " start, t = " + data["t"]
    table = data.assign(variant=rows).pivot_table("percent", "variant", "p")
    table = table.loc[natural_order(rows)].rename(columns="{:g}".format)
    draw_success_map(canvas.subplots(), table.rename_axis(columns="p (%)"), "solved %")
