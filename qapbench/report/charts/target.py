"""Time-to-target plots (Aiex, Resende and Ribeiro), in which unfinished runs count as such."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qapbench.core.errors import InputError
from qapbench.report.charts.series import (
    SHORTEST,
    Clock,
    add_legend,
    draw_steps,
    each_series,
    share_axis,
    trace_field,
)
from qapbench.report.intervals import wilson_interval
from qapbench.report.runs import exact_series
from qapbench.report.style import log_ticks
from qapbench.report.variants import plain_values, reaches

Targets = Mapping[str, float]


def eased(best: float, percent: float) -> float:
    return best + abs(best) * percent / 100 if percent else best


def target_table(
    runs: pd.DataFrame,
    *,
    target: float | Targets | None = None,
    within: float | None = None,
    clock: Clock = "seconds",
) -> pd.DataFrame:
    """For each run, when it first reached its target or, if it never did, when it ended.

    The target is the cost `target`, which may be given by instance, or `within` percent above the
    instance's reference. By default it is the easiest `stop.target` of the instance's runs, or
    else the reference.
    """
    field = trace_field(clock)
    if isinstance(target, Mapping):
        if lacking := sorted(set(runs["case"]) - target.keys()):
            raise InputError(f"target has no cost for {lacking[0]}")
        targets = [target[case] for case in runs["case"].tolist()]
    elif target is not None:
        targets = [target] * len(runs)
    elif within is not None:
        targets = [eased(best, within) for best in runs["reference"].tolist()]
    else:
        targets = _stop_targets(runs)
    reached = list(map(reaches, runs["cost"].tolist(), targets))
    times = [
        next((entry[field] for entry in trace if reaches(entry[2], aim)), end) if hit else end
        for trace, aim, hit, end in zip(
            runs["trace"].tolist(), targets, reached, runs[clock].tolist(), strict=True
        )
    ]
    columns = {
        "instance": runs["case"].tolist(),
        "variant": runs["variant"].tolist(),
        "repeat": runs["repeat"].tolist(),
        "target": targets,
        "reached": reached,
        clock: times,
    }
    return pd.DataFrame({name: exact_series(values) for name, values in columns.items()})


def target_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Successes and times by instance and variant, from `target_table`.

    The median is over all runs, and is missing unless more than half of them reached the target.
    The expected time is that of restarting until one does: all the time spent, over the successes.
    """
    clock = table.columns[-1]
    rows = []
    for key, cell in table.groupby(["instance", "variant"], sort=False):
        times, count = cell[clock].to_numpy(float), len(cell)
        successes = np.sort(times[cell["reached"].to_numpy(bool)])
        hits = len(successes)
        median = successes[[(count - 1) // 2, count // 2]].mean() if 2 * hits > count else math.nan
        expected = times.sum() / hits if hits else math.nan
        rows.append(
            (
                *key,
                cell["target"].iloc[0],
                count,
                hits,
                *wilson_interval(hits, count),
                median,
                expected,
            )
        )
    counts = ("instance", "variant", "target", "runs", "reached", "rate_low", "rate_high")
    return pd.DataFrame(rows, columns=[*counts, f"median_{clock}", f"expected_{clock}"])


def draw_time_to_target(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    """The share of all runs that had reached the target. It ends below 100% if some never did."""
    clock = table.columns[-1]
    for rows, style in each_series(table, order):
        times = np.maximum(rows[clock].to_numpy(float), SHORTEST[clock])
        steps = np.sort(times[rows["reached"].to_numpy(bool)])
        x = [steps[0] if len(steps) else times.min(), *steps, times.max()]
        y = np.array([*range(len(steps) + 1), len(steps)]) / len(times)
        draw_steps(ax, x, y, style)
    ax.set(xscale="log", xlabel=clock)
    first, last = ax.get_xlim()
    if last < 10 * first:  # as when every run ends at its limit, which would crowd the ticks
        ax.set_xlim(last / 10, 1.1 * last)
    log_ticks(ax.xaxis)
    share_axis(ax, "runs at the target")
    return add_legend(ax)


def _stop_targets(runs: pd.DataFrame) -> list[float]:
    cases = runs["case"].tolist()
    easiest: dict[str, float] = {}
    for case, aim in set(zip(cases, plain_values(runs["stop_target"]), strict=True)):
        if aim is not None:
            easiest[case] = max(aim, easiest.get(case, aim))
    return list(map(easiest.get, cases, runs["reference"].tolist()))
