"""Plots of the runs that `qapbench.read_runs` gives, or of any selection of its rows.

Each draws on `ax`, or on a new figure, and returns the Axes. `NAME_table` gives the numbers that
`NAME` draws. Failed runs are left out, and runs under different settings are never pooled.
"""

from collections.abc import Callable

import matplotlib
import pandas as pd
from matplotlib.axes import Axes

from qapbench.core.errors import InputError
from qapbench.report import ranks
from qapbench.report.charts import convergence as _convergence
from qapbench.report.charts import difference, heat, profile
from qapbench.report.charts import ecdf as _ecdf
from qapbench.report.charts import target as _target
from qapbench.report.charts.series import GAP_LABEL, Clock
from qapbench.report.style import RC
from qapbench.report.variants import labelled

__all__ = [
    "convergence",
    "convergence_table",
    "critical_difference",
    "critical_difference_table",
    "ecdf",
    "ecdf_table",
    "heat_map",
    "heat_map_table",
    "performance_profile",
    "performance_profile_table",
    "time_to_target",
    "time_to_target_table",
]

_NEEDED = ("status", "instance", "digest", "parameters", "trace")


def convergence(runs: pd.DataFrame, ax: Axes | None = None, *, clock: Clock = "seconds") -> Axes:
    """The median gap so far against time, in a band from quartile to quartile."""
    return _draw(ax, _convergence.draw_convergence, convergence_table(runs, clock=clock))


def convergence_table(runs: pd.DataFrame, *, clock: Clock = "seconds") -> pd.DataFrame:
    return _convergence.convergence_table(_finished(runs), clock)


def time_to_target(
    runs: pd.DataFrame,
    ax: Axes | None = None,
    *,
    target: float | None = None,
    within: float | None = None,
    clock: Clock = "seconds",
) -> Axes:
    """The share of all runs that had reached a cost, or come `within` a percentage of the best."""
    table = time_to_target_table(runs, target=target, within=within, clock=clock)
    return _draw(ax, _target.draw_time_to_target, table)


def time_to_target_table(
    runs: pd.DataFrame,
    *,
    target: float | None = None,
    within: float | None = None,
    clock: Clock = "seconds",
) -> pd.DataFrame:
    if target is not None and within is not None:
        raise InputError("give target or within, not both")
    return _target.target_table(_finished(runs), target=target, within=within, clock=clock)


def ecdf(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The share of runs that ended within each gap."""
    return _draw(ax, _ecdf.draw_ecdf, ecdf_table(runs))


def ecdf_table(runs: pd.DataFrame) -> pd.DataFrame:
    return _ecdf.ecdf_table(_finished(runs))


def performance_profile(
    runs: pd.DataFrame, ax: Axes | None = None, *, within: float | None = None
) -> Axes:
    """The share of instances on which the expected time to target is near the least."""
    return _draw(ax, profile.draw_profile, performance_profile_table(runs, within=within))


def performance_profile_table(runs: pd.DataFrame, *, within: float | None = None) -> pd.DataFrame:
    table = profile.profile_table(ranks.as_contenders(_finished(runs)), within=within)
    if table.empty:
        raise InputError("a profile needs an instance with runs of every solver and setting")
    return table


def heat_map(
    runs: pd.DataFrame, ax: Axes | None = None, *, parameter: str | None = None, value: str = "gap"
) -> Axes:
    """The mean of a column, by one parameter across and by other settings or instances down."""
    table = heat_map_table(runs, parameter=parameter, value=value)
    return _draw(ax, heat.draw_heat_map, table, GAP_LABEL if value == "gap" else value)


def heat_map_table(
    runs: pd.DataFrame, *, parameter: str | None = None, value: str = "gap"
) -> pd.DataFrame:
    return heat.heat_table(_finished(runs), parameter, value)


def critical_difference(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Mean ranks, with bars over those that Holm-corrected Wilcoxon tests do not tell apart."""
    scores = _scores(runs)
    tables = ranks.mean_ranks(scores), ranks.pairwise_tests(scores)
    return _draw(ax, difference.draw_critical_difference, *tables)


def critical_difference_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Each pair's mean ranks and test."""
    scores = _scores(runs)
    rank = ranks.mean_ranks(scores).set_index("variant")["mean_rank"]
    pairs = ranks.pairwise_tests(scores)
    return pairs.assign(first_rank=pairs["first"].map(rank), second_rank=pairs["second"].map(rank))


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    if missing := [name for name in _NEEDED if name not in runs]:
        raise InputError(
            f"the runs lack the column {missing[0]}; read them with qapbench.read_runs"
        )
    finished = labelled(runs)
    if finished.empty:
        raise InputError("there is no finished run to plot")
    return finished


def _scores(runs: pd.DataFrame) -> pd.DataFrame:
    scores = ranks.gap_scores(ranks.as_contenders(_finished(runs)))
    if scores.empty or len(scores.columns) < 2:
        raise InputError("ranks need two solvers or settings, and an instance that all have run")
    return scores


def _draw(ax: Axes | None, draw: Callable[..., Axes], *arguments: object) -> Axes:
    """A caller's axes keep their style. New ones get ours."""
    if ax is not None:
        return draw(ax, *arguments)
    import matplotlib.pyplot as plt

    with matplotlib.rc_context(RC):
        return draw(plt.subplots(figsize=(3.5, 2.6), layout="constrained")[1], *arguments)
