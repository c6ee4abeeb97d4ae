r"""Plots of the runs that :func:`qapbench.read_runs` gives, or of any selection of its rows.

Each plot draws on `ax`, or on a new figure, and returns the Axes. `NAME_table` gives the numbers
that `NAME` draws. A failed or late run counts as the worst, and `ValueError` is raised if all are.

Runs under different settings are never pooled. A *variant* is a solver with the settings that tell
it from the other runs, such as `concentric k=2`. A *gap* is the percentage by which a cost lies
above the instance's *best cost*, which is the best known, or else the least among the runs given.
:doc:`/reports` has the full definitions.

The examples read the 30 runs that this command stores:

.. code-block:: sh

    qapbench -m solver=concentric solver.k=1,2,4 'instances=[tai12a,tai15a]' \
        repeats=5 stop.iterations=200 output=results/example

To keep a plot, call `ax.figure.savefig("plot.pdf")`.
"""

from collections.abc import Callable, Mapping

import matplotlib
import pandas as pd
from matplotlib.axes import Axes

from qapbench.core.errors import InputError
from qapbench.report import ranks
from qapbench.report.charts import convergence as _convergence
from qapbench.report.charts import difference, final_gaps, heat
from qapbench.report.charts import target as _target
from qapbench.report.charts.series import GAP_LABEL, Clock
from qapbench.report.style import RC, name_scales
from qapbench.report.variants import outcomes

__all__ = [
    "box_plot",
    "box_plot_table",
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
    """Plot the median gap so far against time, in a band from quartile to quartile.

    Each variant has one curve, which pools the instances given. With more than four variants the
    bands are left out, since they would hide each other.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.
    clock : {"seconds", "iterations"}, default "seconds"
        How time is measured. Iterations are comparable only within one strategy.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.convergence(runs[runs["instance"] == "tai15a"], clock="iterations")
    >>> ax.get_legend_handles_labels()[1]
    ['concentric k=1', 'concentric k=2', 'concentric k=4']
    """
    return _draw(ax, _convergence.draw_convergence, convergence_table(runs, clock=clock))


def convergence_table(runs: pd.DataFrame, *, clock: Clock = "seconds") -> pd.DataFrame:
    """Tabulate the quartiles of the gap so far, which :func:`convergence` draws.

    A variant's rows start once three of its runs in four have an answer. A run that has ended
    keeps its last cost. An instance whose best cost is 0 has no gap, so it is left out; if there
    is no other, the table gives costs, and its columns' names end in `_cost`.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    clock : {"seconds", "iterations"}, default "seconds"
        How time is measured. Iterations are comparable only within one strategy.

    Returns
    -------
    pandas.DataFrame
        One row for each variant and moment. The columns are `variant`, the clock's name,
        `lower_gap_percent`, `median_gap_percent` and `upper_gap_percent`.

    Examples
    --------
    The median gap at the end:

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> table = qapbench.plots.convergence_table(runs, clock="iterations")
    >>> table.groupby("variant")["median_gap_percent"].last().round(2).to_dict()
    {'concentric k=1': 1.48, 'concentric k=2': 0.87, 'concentric k=4': 1.01}
    """
    return _convergence.convergence_table(_finished(runs), clock)


def time_to_target(
    runs: pd.DataFrame,
    ax: Axes | None = None,
    *,
    target: float | Mapping[str, float] | None = None,
    within: float | None = None,
    clock: Clock = "seconds",
) -> Axes:
    """Plot the share of all runs that had reached a target, against time.

    Each variant has one curve, which pools the instances given. It ends below 100% if some runs
    never reached the target.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.
    target : float or mapping of str to float, optional
        The cost to reach, or one for each instance by its name. With neither this nor `within`,
        an instance's target is the easiest `stop.target` of its runs, or else its best cost.
    within : float, optional
        Sets each instance's target this many percent above its best cost.
    clock : {"seconds", "iterations"}, default "seconds"
        How time is measured. Iterations are comparable only within one strategy.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Raises
    ------
    ValueError
        If both `target` and `within` are given.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.time_to_target(runs, within=1, clock="iterations")
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('iterations, log scale', 'runs at the target')
    """
    table = time_to_target_table(runs, target=target, within=within, clock=clock)
    return _draw(ax, _target.draw_time_to_target, table)


def time_to_target_table(
    runs: pd.DataFrame,
    *,
    target: float | Mapping[str, float] | None = None,
    within: float | None = None,
    clock: Clock = "seconds",
) -> pd.DataFrame:
    """Tabulate when each run reached a target, which :func:`time_to_target` draws.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    target : float or mapping of str to float, optional
        The cost to reach, or one for each instance by its name. With neither this nor `within`,
        an instance's target is the easiest `stop.target` of its runs, or else its best cost.
    within : float, optional
        Sets each instance's target this many percent above its best cost.
    clock : {"seconds", "iterations"}, default "seconds"
        How time is measured. Iterations are comparable only within one strategy.

    Returns
    -------
    pandas.DataFrame
        One row for each run, with the columns `instance`, `variant`, `repeat`, `target` and
        `reached`. A last column, with the clock's name, says when the run first reached the
        target or, if it never did, when it ended.

    Raises
    ------
    ValueError
        If both `target` and `within` are given.

    Examples
    --------
    How many of each variant's ten runs came within 1% of the best cost:

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> table = qapbench.plots.time_to_target_table(runs, within=1)
    >>> table.groupby("variant")["reached"].sum().to_dict()
    {'concentric k=1': 3, 'concentric k=2': 5, 'concentric k=4': 5}
    """
    if target is not None and within is not None:
        raise InputError("give target or within, not both")
    return _target.target_table(_finished(runs), target=target, within=within, clock=clock)


def ecdf(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Plot the share of runs that ended within each gap.

    This is the empirical cumulative distribution of the final gaps. Each variant has one curve,
    which pools the instances given.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Examples
    --------
    Two instances side by side, on a figure of your own:

    >>> import matplotlib.pyplot as plt
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> figure, (left, right) = plt.subplots(1, 2, sharey=True)
    >>> left = qapbench.plots.ecdf(runs[runs["instance"] == "tai12a"], left)
    >>> right = qapbench.plots.ecdf(runs[runs["instance"] == "tai15a"], right)
    """
    return _draw(ax, final_gaps.draw_ecdf, ecdf_table(runs))


def ecdf_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the distribution of the final gaps, which :func:`ecdf` draws.

    A run that misses a best cost of 0 has no gap. It counts among the runs, so the shares of its
    variant end below 1.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.

    Returns
    -------
    pandas.DataFrame
        One row for each `variant` and final `gap_percent`. The `share`, from 0 to 1, is that of
        the variant's runs that ended at or below this gap.

    Examples
    --------
    The share of runs that ended at the best cost:

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> table = qapbench.plots.ecdf_table(runs)
    >>> table[table["gap_percent"] == 0].set_index("variant")["share"].to_dict()
    {'concentric k=1': 0.3, 'concentric k=2': 0.4, 'concentric k=4': 0.4}
    """
    return final_gaps.ecdf_table(_finished(runs))


def box_plot(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Plot the median and quartiles of the final gaps, with whiskers to the best and worst run.

    Each variant has one box, which pools the instances given.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.box_plot(runs[runs["instance"] == "tai15a"])
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['concentric k=1', 'concentric k=2', 'concentric k=4']
    """
    return _draw(ax, final_gaps.draw_boxes, box_plot_table(runs))


def box_plot_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the five numbers of each box that :func:`box_plot` draws.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.

    Returns
    -------
    pandas.DataFrame
        One row for each `variant`, with its number of `runs`, and `least_gap_percent`,
        `lower_gap_percent`, `median_gap_percent`, `upper_gap_percent` and `most_gap_percent`.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> qapbench.plots.box_plot_table(runs)["least_gap_percent"].tolist()
    [0.0, 0.0, 0.0]
    """
    return final_gaps.box_table(_finished(runs))


def performance_profile(
    runs: pd.DataFrame, ax: Axes | None = None, *, within: float | None = None
) -> Axes:
    """Plot Dolan and Moré's performance profile of the expected time to a target.

    A variant's curve gives the share of instances on which its expected time is within each
    factor of the least. The expected time is all the seconds spent on an instance, by
    unsuccessful runs too, divided by the number of successes. Only the instances that every
    variant has run are used.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.
    within : float, optional
        Sets each instance's target this many percent above its best cost. By default the target
        is the easiest `stop.target` of the instance's runs, or else its best cost.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Raises
    ------
    ValueError
        If no instance has runs of every variant.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.performance_profile(runs, within=2)
    >>> ax.get_xlabel()
    'expected time relative to the fastest, log scale'
    """
    return _draw(ax, _target.draw_profile, performance_profile_table(runs, within=within))


def performance_profile_table(runs: pd.DataFrame, *, within: float | None = None) -> pd.DataFrame:
    """Tabulate the performance profile that :func:`performance_profile` draws.

    If a variant never reached an instance's target, that instance counts for it at no ratio.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    within : float, optional
        Sets each instance's target this many percent above its best cost. By default the target
        is the easiest `stop.target` of the instance's runs, or else its best cost.

    Returns
    -------
    pandas.DataFrame
        One row for each `variant` and `ratio`. The `share`, from 0 to 1, is that of the instances
        on which the variant's expected time is at most `ratio` times the least.

    Raises
    ------
    ValueError
        If no instance has runs of every variant.

    Examples
    --------
    A variant's last share is that of the instances on which it ever reached the target:

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> table = qapbench.plots.performance_profile_table(runs, within=2)
    >>> table.groupby("variant")["share"].last().to_dict()
    {'concentric k=1': 1.0, 'concentric k=2': 1.0, 'concentric k=4': 1.0}
    """
    table = _target.profile_table(ranks.as_contenders(_finished(runs)), within=within)
    if table.empty:
        raise InputError("a profile needs an instance with runs of every solver and setting")
    return table


def heat_map(
    runs: pd.DataFrame, ax: Axes | None = None, *, parameter: str | None = None, value: str = "gap"
) -> Axes:
    """Plot the mean of a column against a parameter, as a grid of colours.

    The parameter's values run across. The other settings that vary run down or, if none does, the
    instances.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.
    parameter : str, optional
        The solver's parameter to compare. By default it is the one with the most values. Runs
        that lack it are left out.
    value : str, default "gap"
        What to average: the gap, or any numeric column of `runs`, such as `"seconds"`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Raises
    ------
    ValueError
        If the parameter or the column is unknown, if the column is not numeric, or if no
        parameter is named and none varies.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.heat_map(runs, parameter="k")
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['1', '2', '4']
    """
    table = heat_map_table(runs, parameter=parameter, value=value)
    return _draw(ax, heat.draw_heat_map, table, GAP_LABEL if value == "gap" else value)


def heat_map_table(
    runs: pd.DataFrame, *, parameter: str | None = None, value: str = "gap"
) -> pd.DataFrame:
    """Tabulate the mean of a column against a parameter, which :func:`heat_map` draws.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    parameter : str, optional
        The solver's parameter to compare. By default it is the one with the most values. Runs
        that lack it are left out.
    value : str, default "gap"
        What to average: the gap, or any numeric column of `runs`, such as `"seconds"`.

    Returns
    -------
    pandas.DataFrame
        One column for each value of the parameter, as text. The rows are the other settings that
        vary or, if none does, the instances. A row of settings averages its instances' means, and
        a cell that lacks one of those instances is NaN.

    Raises
    ------
    ValueError
        If the parameter or the column is unknown, if the column is not numeric, or if no
        parameter is named and none varies.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> qapbench.plots.heat_map_table(runs, parameter="k").round(2)
    k            1     2     4
    instance
    tai12a    1.08  0.56  1.94
    tai15a    1.65  1.20  1.09
    """
    return heat.heat_table(_finished(runs), parameter, value)


def critical_difference(runs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Plot the variants' mean ranks, with bars over those that tests do not tell apart.

    The variants are ranked by mean gap on each instance that they have all run. The tests are
    two-sided Wilcoxon signed-rank tests at the 5% level, with Holm's correction.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, which keep their style. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the plot.

    Raises
    ------
    ValueError
        If there are fewer than two variants, or no instance that they have all run.

    Examples
    --------
    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> ax = qapbench.plots.critical_difference(runs)
    >>> title = ax.set_title("Concentric search, by k")
    """
    scores = _scores(runs)
    tables = ranks.mean_ranks(scores), ranks.pairwise_tests(scores)
    return _draw(ax, difference.draw_critical_difference, *tables)


def critical_difference_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the ranks and the tests that :func:`critical_difference` draws.

    Parameters
    ----------
    runs : pandas.DataFrame
        The runs from :func:`qapbench.read_runs`, or any selection of its rows.

    Returns
    -------
    pandas.DataFrame
        One row for each pair of variants, `first` and `second`, of which the first has the better
        rank or the same. `wins`, `ties` and `losses` count the instances on which the first has a
        lower, equal or higher mean gap. `p` is the p-value of Wilcoxon's test, and `p_holm` is
        that after Holm's correction. `first_rank` and `second_rank` are the mean ranks.

    Raises
    ------
    ValueError
        If there are fewer than two variants, or no instance that they have all run.

    Examples
    --------
    Two instances are too few to tell any pair apart:

    >>> import qapbench
    >>> runs = qapbench.read_runs("results/example")
    >>> table = qapbench.plots.critical_difference_table(runs)
    >>> table[["first", "second", "wins", "losses", "p_holm"]]
                first          second  wins  losses  p_holm
    0  concentric k=2  concentric k=4     1       1     1.0
    1  concentric k=2  concentric k=1     2       0     1.0
    2  concentric k=4  concentric k=1     1       1     1.0
    """
    scores = _scores(runs)
    rank = ranks.mean_ranks(scores).set_index("variant")["mean_rank"]
    pairs = ranks.pairwise_tests(scores)
    return pairs.assign(first_rank=pairs["first"].map(rank), second_rank=pairs["second"].map(rank))


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(runs, pd.DataFrame):
        kind = type(runs).__name__
        hint = {"Result": "; for one result, plot its trace", "Series": "; select rows, not one"}
        raise InputError(
            "a plot needs the DataFrame of runs that qapbench.run or qapbench.read_runs(folder) "
            f"gives, not {kind}{hint.get(kind, '')}"
        )
    if missing := [name for name in _NEEDED if name not in runs]:
        raise InputError(
            f"the runs lack the column {missing[0]}; read them with qapbench.read_runs"
        )
    finished = outcomes(runs)
    if finished["lost"].all():
        raise InputError("there is no finished run to plot")
    return finished


def _scores(runs: pd.DataFrame) -> pd.DataFrame:
    scores = ranks.gap_scores(ranks.as_contenders(_finished(runs)))
    if scores.empty or len(scores.columns) < 2:
        raise InputError("ranks need two solvers or settings, and an instance that all have run")
    return scores


def _draw(ax: Axes | None, draw: Callable[..., Axes], *arguments: object) -> Axes:
    """Draws on the caller's axes in their own style, or else on a new figure in the reports'."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    if ax is not None:
        return name_scales(draw(ax, *arguments))
    import matplotlib.pyplot as plt

    with matplotlib.rc_context(RC):
        ax = plt.subplots(figsize=(3.5, 2.6), layout="constrained")[1]
        return name_scales(draw(ax, *arguments))
