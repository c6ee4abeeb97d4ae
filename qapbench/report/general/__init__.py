"""Compares the solvers of any problem by their costs. A section with too few runs is left out."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from qapbench.core.sets import MOST_SINGLED_OUT, in_large_sets
from qapbench.report.document import Block, Figure, Heading, Report, Study, Table, Text
from qapbench.report.general.anytime import anytime_blocks, traces_file
from qapbench.report.general.comparison import comparison_blocks
from qapbench.report.general.control import control_blocks
from qapbench.report.general.curves import curve_blocks, drawn_solvers
from qapbench.report.general.features import feature_blocks
from qapbench.report.general.main_table import main_table
from qapbench.report.general.options import (
    chosen_control,
    chosen_instances,
    chosen_solvers,
    read_options,
)
from qapbench.report.general.published import read_cited
from qapbench.report.general.results import new_best_blocks, result_blocks
from qapbench.report.general.settings import settings_table
from qapbench.report.ranks import as_contenders
from qapbench.report.variants import answered, outcomes

_PACING = (
    "Some strategies, such as auto and the annealers, pace themselves for their whole budget. "
    "They look worse here than they would if they were run with the shorter limit."
)
_MOST_LISTED = 150  # instances, which is more than QAPLIB has


def general_report(
    study: Study, answers: Report, features_of: Callable[[Any], Mapping[str, float]]
) -> Iterator[Block]:
    """`answers` gives the problem's own sections."""
    options = read_options(study.options)
    limits = {c: options[c] for c in ("seconds", "iterations") if options[c] is not None}
    runs = outcomes(study.every_run, limits)
    for clock, limit in limits.items():
        text = f"This report shows each run as it stood after {limit:g} {clock}. "
        if unanswered := len(study.runs) - int((~runs["lost"]).sum()):
            text += f"By then {unanswered} of {len(study.runs)} runs had no answer, "
            text += "and those count as late. "
        yield Text(text + _PACING, strong=True, headline=True)
    cases = chosen_instances(runs, options["instances"] or (), study.instance_order)
    contenders = as_contenders(runs)
    solvers = chosen_solvers(contenders, options["solvers"] or (), study.solver_order)
    is_chosen = contenders["variant"].isin(solvers) & runs["case"].isin(cases)
    runs, contenders = (each[is_chosen].reset_index(drop=True) for each in (runs, contenders))
    solvers = [name for name in solvers if (contenders["variant"] == name).any()]
    settings = replace(settings_table(study), pooled=False)
    if runs["lost"].all():
        yield from (Text("No run gave an answer in time."), settings)
        return

    is_large = len(cases) > _MOST_LISTED or bool(in_large_sets(cases))
    tables = list(_main_tables(contenders, solvers, cases, options, is_large=is_large))
    own = [
        replace(block, pooled=False) if isinstance(block, Table | Figure) else block
        for block in (() if limits else answers(study))
    ]
    results = [
        *result_blocks(runs),
        *new_best_blocks(answered(runs), study.instances),
        settings,
        *own,
    ]
    control = chosen_control(
        contenders, options["control"], options["solvers"] or study.solver_order
    )
    comparison = [*comparison_blocks(contenders), *control_blocks(contenders, control)]
    figures = [
        *curve_blocks(runs, contenders, options["target"] or {}, options["within"]),
        *anytime_blocks(contenders, drawn_solvers(contenders)),
        traces_file(runs),
    ]
    if options["features"]:
        led = list(dict.fromkeys([control or solvers[0], *solvers]))
        figures += feature_blocks(contenders, led, study.instances, features_of)
    rest = [*results, *figures]  # Someone with one solver and a few instances wants the answers.
    if len(solvers) > 1 or len(cases) > MOST_SINGLED_OUT:
        rest = [*figures, *comparison, Heading("Results"), *results]
    yield from tables
    for block in rest:
        match block:
            case Table() | Text(strong=False) if is_large:
                yield replace(block, brief=False)
            case _:
                yield block


def _main_tables(
    runs: pd.DataFrame,
    solvers: list[str],
    cases: list[str],
    options: Mapping[str, Any],
    *,
    is_large: bool,
) -> Iterator[Table]:
    """A large study opens with its sets or families, and only saves the row of each instance."""
    references = dict(zip(runs["case"], runs["reference"].tolist(), strict=True))
    cases = [case for case in cases if case in references]
    cited = read_cited(options["published"] or (), references)
    shape = {key: options[key] for key in ("rows", "columns") if options[key]}
    if is_summed_up := is_large and not options["rows"]:
        rows = "set" if in_large_sets(cases) else "family"
        columns = options["columns"] or ("cost", "mean", "total_seconds")
        yield replace(main_table(runs, solvers, cases, cited, rows, columns), name="sets")
    if len(solvers) > 1 or shape or len(cited):
        yield replace(main_table(runs, solvers, cases, cited, **shape), printed=not is_summed_up)
