"""The five papers. Each package rebuilds one paper's tables, and compares them with its figures.

Package     Strategies      Experiments
drezner     concentric      drezner_*
resendo     head            resendo_*
mateus      grasp           grasp_*
iris        iris, fant      iris_*
yamassaki   dowsland        dowsland_*, yamassaki_*

An experiment's key `report` names a function that a package exports, as in `drezner.table1`. The
figures that the papers print are in `published`. Only reports read them, and no solver does.
"""

from importlib import import_module
from pathlib import Path

import pandas as pd

from qapbench.core.errors import unknown
from qapbench.report.document import Report
from qapbench.sections import by_problem

_PAPERS = ("drezner", "resendo", "mateus", "iris", "yamassaki")


def find_report(name: object) -> Report:
    """The report that the key `report` names. By default, each problem reports its own runs."""
    if name is None:
        return by_problem
    paper = (name := str(name)).partition(".")[0]
    reports: dict[str, Report] = {}
    for each in [paper] if paper in _PAPERS else _PAPERS:
        module = import_module(f"{__name__}.{each}")
        reports |= {f"{each}.{function}": getattr(module, function) for function in module.__all__}
    if name not in reports:
        raise unknown("report", name, reports)
    return reports[name]


def read_published(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv")
