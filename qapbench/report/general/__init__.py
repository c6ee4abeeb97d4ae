"""Compares the solvers of any problem by their costs. A section with too few runs is left out."""

import logging
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Parsed, Range, is_number, number
from qapbench.report.document import Block, Figure, Report, Study, Table, Text
from qapbench.report.general.comparison import comparison_blocks
from qapbench.report.general.control import control_blocks
from qapbench.report.general.curves import curve_blocks
from qapbench.report.general.main_table import main_table_blocks
from qapbench.report.general.results import new_best_blocks, result_blocks
from qapbench.report.general.settings import settings_table
from qapbench.report.variants import answered, outcomes

_PACING = (
    "Some strategies, such as auto and the annealers, pace themselves for their whole budget. "
    "They look worse here than they would if they were run with the shorter limit."
)


def _targets(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not all(map(is_number, value.values())):
        raise TypeError
    return {str(name): cost for name, cost in value.items()}


_OPTIONS = (
    Parameter("seconds", None, number(float, Range(0, math.inf)), optional=True),
    Parameter("iterations", None, number(int, Range(0, math.inf)), optional=True),
    Parameter("control", None, Parsed(str, "a solver"), optional=True),
    Parameter("within", None, number(float, Range(0, math.inf)), optional=True),
    Parameter("target", None, Parsed(_targets, "a cost by instance, as {nug30: 6200}"), True),
)


def general_report(study: Study, answers: Report) -> Iterator[Block]:
    """`answers` gives the problem's own sections, which come between the tables and the tests."""
    options = _read_options(study.options)
    limits = {c: options[c] for c in ("seconds", "iterations") if options[c] is not None}
    runs = outcomes(study.every_run, limits)
    for clock, limit in limits.items():
        text = f"This report shows each run as it stood after {limit:g} {clock}. "
        if unanswered := len(study.runs) - int((~runs["lost"]).sum()):
            text += f"By then {unanswered} of {len(study.runs)} runs had no answer, "
            text += "and those count as late. "
        yield Text(text + _PACING, strong=True, headline=True)
    if runs["lost"].all():
        yield Text("No run gave an answer in time.")
    else:
        yield from main_table_blocks(runs)
        yield from result_blocks(runs)
        yield from new_best_blocks(answered(runs), study.instances)
    yield replace(settings_table(study), pooled=False)
    if runs["lost"].all():
        return
    for block in () if limits else answers(study):
        yield replace(block, pooled=False) if isinstance(block, Table | Figure) else block
    yield from comparison_blocks(runs)
    yield from control_blocks(runs, options["control"], study.first_solver)
    yield from curve_blocks(runs, options["target"] or {}, options["within"])


def _read_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """A bad value is ignored with a warning, so that the runs just made are still reported."""
    values = {}
    for option in _OPTIONS:
        try:
            values[option.name] = option.validate(given.get(option.name), "report_options")
        except InputError as error:
            logging.getLogger(__name__).warning(f"{error}; it is ignored")
            values[option.name] = None
    return values
