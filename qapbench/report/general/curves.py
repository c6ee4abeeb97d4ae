"""The figures of the general report, each with its numbers."""

import logging
import math
from collections.abc import Iterator
from functools import partial

import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.core.errors import unknown
from qapbench.report.charts.convergence import MOST_BANDS, convergence_table, draw_convergence
from qapbench.report.charts.final_gaps import box_table, draw_boxes, draw_ecdf, ecdf_table
from qapbench.report.charts.heat import draw_heat_map, heat_table, varied_parameters
from qapbench.report.charts.series import GAP_LABEL, Draw, draw_panels
from qapbench.report.charts.target import (
    Targets,
    draw_profile,
    draw_time_to_target,
    eased,
    profile_table,
    target_summary,
    target_table,
)
from qapbench.report.document import Block, Figure, Heading, Table, Text
from qapbench.report.runs import whole_cost
from qapbench.report.style import legend_columns, panels, plain, set_panel_title
from qapbench.report.variants import answered, natural_order, reaches
from qapbench.report.writers.grid import cost_text

_MOST_LINES = 12
_MOST_PANELS = 6
_FEWEST_FOR_A_DISTRIBUTION = 3
_SLACKS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)  # in percent
_REACHING = 0.25  # the share of an instance's runs that must reach an eased target


def drawn_solvers(contenders: pd.DataFrame) -> list[str]:
    means = contenders.groupby("variant")["gap"].mean()
    return natural_order(means.sort_values(kind="stable").index[:_MOST_LINES])


def curve_blocks(
    runs: pd.DataFrame, contenders: pd.DataFrame, given: Targets, within: float | None
) -> Iterator[Block]:
    """`given` and `within` are the targets that the user has asked for, if any."""
    yield Heading("Figures")
    yield from _heat_maps(runs)
    # A panel holds one instance, so a limit that varies by instance need not split a curve in two.
    runs, order = contenders.assign(setting=runs["variant"]), drawn_solvers(contenders)
    if len(order) < runs["variant"].nunique():
        yield Text(f"The curves show only the {len(order)} solvers with the least mean gaps.")
        runs = runs[runs["variant"].isin(order)]
    runs = runs[~runs.groupby("case")["lost"].transform("all")]

    sizes = runs.groupby("case")["n"].first().sort_values(ascending=False, kind="stable")
    cases = {case: runs[runs["case"] == case] for case in natural_order(sizes.index[:_MOST_PANELS])}
    which = f" on the {len(cases)} largest instances" if len(cases) < len(sizes) else ""
    tables = {case: convergence_table(own) for case, own in cases.items()}
    band = ", in a band from quartile to quartile" if len(order) <= MOST_BANDS else ""
    caption = f"Convergence{which}: the median run{band}"
    yield _figure("convergence", caption, draw_convergence, tables, order)
    data = pd.concat(tables, names=["instance"]).reset_index("instance")
    yield Table("convergence", caption, data, keys=2, printed=False, raw=True)

    for name in given.keys() - set(runs["case"]):
        error = unknown("instance", name, runs["case"].unique())
        logging.getLogger(__name__).warning(f"report_options.target is ignored for an {error}")
    targets, words = {}, {}
    for case, own in runs.groupby("case"):
        targets[str(case)], words[case] = _target(own, given.get(str(case)), within)
    if runs.groupby(["case", "variant"]).size().max() >= _FEWEST_FOR_A_DISTRIBUTION:
        if len(order) > 1:
            yield from _box_plots(cases, order, which)
        times = target_table(runs, target=targets)
        tables = {f"{case}: {words[case]}": times[times["instance"] == case] for case in cases}
        caption = f"Time to target{which}. A curve ends below 100% if some runs never got there."
        yield _figure("time_to_target", caption, draw_time_to_target, tables, order)
        caption = "Time to each instance's target"
        yield Table("time_to_target", caption, target_summary(times), keys=2, printed=False)
    if len(order) > 1:
        yield from _over_instances(runs, order, targets)


def _box_plots(cases: dict[str, pd.DataFrame], order: list[str], which: str) -> Iterator[Block]:
    tables = {case: box_table(own) for case, own in cases.items()}
    columns = 2 if len(tables) == 4 else min(3, len(tables))

    def draw(canvas: Canvas) -> None:
        axes = panels(canvas, len(tables), columns)
        for at, (ax, (case, table)) in enumerate(zip(axes, tables.items(), strict=True)):
            set_panel_title(draw_boxes(ax, table, order), case)
            ax.tick_params(labelleft=at % columns == 0)

    caption = f"Final gaps{which}: median and quartiles, with whiskers to the best and worst run"
    height = (0.7 + 0.14 * len(order)) * math.ceil(len(tables) / columns)
    yield Figure("box_plots", caption, draw, (3.5 if columns == 1 else 7, height))
    data = pd.concat(tables, names=["instance"]).reset_index("instance")
    yield Table("box_plots", caption, data, keys=2, printed=False)


def _over_instances(runs: pd.DataFrame, order: list[str], targets: Targets) -> Iterator[Block]:
    """The figures that pool instances, which must then be the same for every series."""
    runs = runs[runs.groupby("case")["variant"].transform("nunique") == len(order)]
    one_rule_each = runs["setting"].nunique() == len(order)
    if one_rule_each and len(runs) >= _FEWEST_FOR_A_DISTRIBUTION * len(order):
        caption = "The distribution of final gaps, on the instances that every solver ran"
        yield from single_figure("ecdf", caption, draw_ecdf, ecdf_table(runs), order)
    if runs["case"].nunique() > 1:
        caption = "Performance profiles of the expected time to each instance's target"
        table = profile_table(runs, target=targets)
        yield from single_figure("performance_profile", caption, draw_profile, table, order)


def _heat_maps(runs: pd.DataFrame) -> Iterator[Block]:
    """One for each solver that has a varied parameter, all on the same colour scale.

    A map that would be mostly empty is left out.
    """
    groups = runs.groupby("solver")
    tables = {str(solver): heat_table(own) for solver, own in groups if varied_parameters(own)}
    tables = {solver: own for solver, own in tables.items() if own.notna().to_numpy().mean() >= 0.5}
    values = pd.Series([v for table in tables.values() for v in table.to_numpy(float).ravel()])
    values = values[values < math.inf]
    for solver, table in tables.items():
        name, caption = f"heat_map_{solver}", f"Mean gap of {solver} by {table.columns.name!s}"
        yield _heat_figure(name, caption, table, (values.min(), values.max()))
        data = table.add_prefix(f"{table.columns.name!s}=").reset_index()
        yield Table(name, caption, data, printed=False)


def _heat_figure(name: str, caption: str, table: pd.DataFrame, span: tuple[float, float]) -> Figure:
    rows, columns = (min(size, 24) for size in table.shape)
    labels = max(len(plain(label)) for label in table.index)
    inches = (max(3.5, 1.2 + 0.06 * labels + 0.32 * min(columns, 12)), max(2, 0.9 + 0.19 * rows))
    return Figure(
        name, caption, lambda on: draw_heat_map(on.subplots(), table, GAP_LABEL, span=span), inches
    )


def single_figure(
    name: str, caption: str, draw: Draw, table: pd.DataFrame, order: list[str]
) -> Iterator[Block]:
    if len(table):
        yield _figure(name, caption, draw, {"": table}, order)
        yield Table(name, caption, table, printed=False, raw=True)


def _figure(
    name: str, caption: str, draw: Draw, tables: dict[str, pd.DataFrame], order: list[str]
) -> Figure:
    columns = 2 if len(tables) == 4 else min(3, len(tables))
    labels = list(map(plain, order))
    width = 3.5 if columns == 1 and max(map(len, labels)) < 50 else 7
    legend_rows = math.ceil(len(order) / legend_columns(labels, width))
    height = 2.2 * math.ceil(len(tables) / columns) + 0.15 * legend_rows + 0.1
    return Figure(
        name, caption, partial(draw_panels, draw, tables, order, columns), (width, height)
    )


def _target(runs: pd.DataFrame, given: float | None, within: float | None) -> tuple[float, str]:
    """What the user asks for, or else the runs' own target, or else one that enough runs reach."""
    best, costs = runs["reference"].tolist()[0], sorted(answered(runs)["cost"].tolist())
    own = runs["stop_target"].dropna().tolist()

    def at_cost(cost: float) -> tuple[float, str]:
        return cost, "the best cost" if cost == best else f"cost {cost_text(whole_cost(cost))}"

    if given is not None:
        return at_cost(given)
    if within is None:
        if own and reaches(costs[0], max(own)):
            return at_cost(max(own))
        quartile = costs[math.ceil(_REACHING * len(costs)) - 1]
        within = next((slack for slack in _SLACKS if reaches(quartile, eased(best, slack))), None)
        if within is None:
            return at_cost(quartile)
    return eased(best, within), f"within {within:g}%" if within else "the best cost"
