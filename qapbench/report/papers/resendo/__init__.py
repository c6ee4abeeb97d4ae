"""Resendo and Rangel (2006), a constructive algorithm from an algebraic approach to the QAP."""

from qapbench.report.papers.resendo.costs import table5, table7
from qapbench.report.papers.resendo.parallel_time import table6
from qapbench.report.papers.resendo.regression import inversions

__all__ = ["inversions", "table5", "table6", "table7"]
