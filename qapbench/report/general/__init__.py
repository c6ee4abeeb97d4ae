"""Compares the solvers of any problem by their costs. It shows only what they support."""

from collections.abc import Iterator

from qapbench.report.document import Block, Report, Study, Text
from qapbench.report.general.comparison import comparison_blocks
from qapbench.report.general.control import control_blocks
from qapbench.report.general.curves import curve_blocks
from qapbench.report.general.main_table import main_table_blocks
from qapbench.report.general.options import Options
from qapbench.report.general.results import new_best_blocks, result_blocks
from qapbench.report.general.settings import settings_table
from qapbench.report.lateness import cut_short
from qapbench.report.variants import labelled


def general_report(study: Study, answers: Report) -> Iterator[Block]:
    """`answers` gives the problem's own sections, which come between the tables and the tests."""
    options, viewed = Options.read(study.options), study.runs
    for clock, limit in options.budget.items():
        before, viewed = len(viewed), cut_short(viewed, [limit] * len(viewed), clock)
        yield Text(
            f"This report shows the runs as they stood after {limit:g} {clock}, from their traces. "
            f"That leaves out {before - len(viewed)} that had no answer by then. A strategy "
            "that plans for its whole budget, as auto and the annealers do, looks worse here than "
            "it would with the shorter budget.",
            strong=True,
            headline=True,
        )
    runs = labelled(viewed)
    if runs.empty:
        yield Text("No run gave an answer in time.")
    else:
        yield from main_table_blocks(study.runs, runs)
        yield from result_blocks(runs)
        yield from new_best_blocks(runs, study.instances)
    yield settings_table(study)
    if runs.empty:
        return
    if not options.budget:
        yield from answers(study)
    yield from comparison_blocks(runs)
    yield from control_blocks(runs, options.control, study.first_solver)
    yield from curve_blocks(runs, options)
