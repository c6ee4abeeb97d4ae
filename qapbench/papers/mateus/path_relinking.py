"""GRASP with and without path relinking: gaps at equal time, and times to a target."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from qapbench.core.parameters import Parameter, Range, number
from qapbench.papers.mateus.gaps import (
    NO_RUNS,
    budget_text,
    gap_table,
    grasp_runs,
    other_settings,
)
from qapbench.report.charts.series import draw_panels
from qapbench.report.charts.target import draw_time_to_target, target_summary, target_table
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.summary import by_instance
from qapbench.report.variants import natural_order

_WITHIN = Parameter("within", 0.5, number(float, Range(0, 100)))
_MOST_PANELS = 12


def relinking(study: Study) -> Iterator[Block]:
    runs = grasp_runs(study)
    if runs.empty:
        yield NO_RUNS
        return
    within = _WITHIN.validate(study.options.get("within", _WITHIN.default), "report_options")
    runs = runs.assign(variant=runs["relink"] + other_settings(runs, "relink"))
    summary, times = by_instance(runs), target_table(runs, within=within)
    yield gap_table("gaps", f"Each kind of relinking {budget_text(runs)}", "relink", summary)
    target = f"within {within:g}% of the best cost"
    yield _target_table(target_summary(times), summary, target)
    names = natural_order(times["instance"])[:_MOST_PANELS]
    tables = {name: times[times["instance"] == name] for name in names}
    draw = partial(draw_panels, draw_time_to_target, tables, natural_order(times["variant"]), 3)
    caption = f"The time to come {target}. A curve ends below 100% if some runs never did."
    yield Figure("time_to_target", caption, draw, (7, 0.7 + 2 * math.ceil(len(names) / 3)))
    yield Table("times", "The time to the target in each run", times, printed=False, raw=True)
    yield Text(_verdict(summary, runs), headline=True)


def _target_table(summary: pd.DataFrame, order: pd.DataFrame, target: str) -> Table:
    summary = order[["instance", "variant"]].merge(summary)
    shown = pd.DataFrame(
        {
            "instance": summary["instance"],
            "relink": summary["variant"],
            "reached": summary["reached"].astype(str) + " of " + summary["runs"].astype(str),
            "median, ms": 1000 * summary["median_seconds"],
            "expected, ms": 1000 * summary["expected_seconds"],
        }
    )
    return Table(
        "targets",
        f"The time to come {target}",
        summary,
        shown,
        dict.fromkeys(["median, ms", "expected, ms"], ".0f"),
        note="The median needs over half of the runs to get there. expected: the time that all the "
        "runs spent before the target or their end, over the number that reached it.",
        keys=2,
    )


def _verdict(summary: pd.DataFrame, runs: pd.DataFrame) -> str:
    """Sets each variant against every one without relinking, on the same instance."""
    is_plain = summary["variant"].isin(runs.loc[runs["relink"] == "none", "variant"])
    pairs = summary[~is_plain].merge(summary[is_plain], on="instance", suffixes=("", "_plain"))
    if pairs.empty:
        return "No verdict: no instance has runs both with and without relinking."
    gain = (pairs["mean_gap_percent_plain"] - pairs["mean_gap_percent"]).astype(float)
    clear = gain > (pairs["mean_gap_margin"] + pairs["mean_gap_margin_plain"]).astype(float)
    text = (
        f"Verdict: {budget_text(runs)}, relinking gives a lower mean gap than plain GRASP in "
        f"{(gain > 0).sum()} of {len(pairs)} comparisons, and in {clear.sum()} of them the 95% "
        "intervals lie apart."
    )
    worse = ", ".join(pairs.loc[gain < 0, "instance"].unique())
    return f"{text} Some kind of it does worse on {worse}." if worse else text
