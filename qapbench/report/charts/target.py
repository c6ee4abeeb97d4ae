"""The time to a target, in plots that count the runs that never reached it.

Time-to-target plots follow Aiex, Resende and Ribeiro, and performance profiles Dolan and Moré.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qapbench.core.errors import InputError
from qapbench.report.charts.series import (
    SHORTEST,
    Clock,
    draw_distribution,
    draw_steps,
    each_series,
    finish_shares,
    trace_field,
)
from qapbench.report.intervals import wilson_interval
from qapbench.report.ranks import complete_scores
from qapbench.report.runs import exact_series
from qapbench.report.style import log_ticks
from qapbench.report.variants import plain_values, reaches

Targets = Mapping[str, float]


def eased(best: float, percent: float) -> float:
    """The cost that lies this many percent above the best."""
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
    costs = zip(plain_values(runs["cost"]), targets, strict=True)
    reached = [cost is not None and reaches(cost, aim) for cost, aim in costs]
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
    The expected time, that of restarting until a run does, is the total time per success.
    """
    clock = table.columns[-1]
    rows = []
    for key, cell in table.groupby(["instance", "variant"], sort=False):
        times, count = cell[clock].to_numpy(float), len(cell)
        successes = np.sort(times[cell["reached"].to_numpy(bool)])
        hits = len(successes)
        median = successes[[(count - 1) // 2, count // 2]].mean() if 2 * hits > count else math.nan
        expected = times.sum() / hits if hits else math.nan
        target, rate = cell["target"].iloc[0], wilson_interval(hits, count)
        rows.append((*key, target, count, hits, *rate, median, expected))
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
    return finish_shares(ax, "runs at the target")


def profile_table(
    runs: pd.DataFrame, *, within: float | None = None, target: Targets | None = None
) -> pd.DataFrame:
    """The share of instances on which a variant is within each factor of the fastest.

    The measure is the expected time to the target, on the instances that every variant ran.
    An instance whose target a variant never reached does not count for it at any factor.
    """
    summary = target_summary(target_table(runs, within=within, target=target))
    times = summary["expected_seconds"].astype(float).fillna(np.inf).clip(SHORTEST["seconds"])
    return profile_of(complete_scores(summary.assign(score=times)))


def profile_of(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores are positive, with a row for each instance and a column for each variant."""
    ratios = scores.div(scores.min(axis="columns"), axis="index")
    rows = [
        (variant, ratio, float((values <= ratio).mean()))
        for variant, values in ratios.items()
        for ratio in sorted({1.0, *values[np.isfinite(values)]})
    ]
    return pd.DataFrame(rows, columns=["variant", "ratio", "share"])


def draw_profile(ax: Axes, table: pd.DataFrame, order: Sequence[str] | None = None) -> Axes:
    draw_distribution(ax, table, "ratio", order)
    ax.set(xscale="log", xlabel="expected time relative to the fastest")
    log_ticks(ax.xaxis)
    return finish_shares(ax, "instances")


def _stop_targets(runs: pd.DataFrame) -> list[float]:
    cases = runs["case"].tolist()
    easiest: dict[str, float] = {}
    for case, aim in set(zip(cases, plain_values(runs["stop_target"]), strict=True)):
        if aim is not None:
            easiest[case] = max(aim, easiest.get(case, aim))
    return list(map(easiest.get, cases, runs["reference"].tolist()))
