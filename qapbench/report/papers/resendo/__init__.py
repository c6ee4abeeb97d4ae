"""Resendo and Rangel (2006), a constructive algorithm from an algebraic approach to the QAP."""

from qapbench.report.papers.resendo.costs import table5, table7
from qapbench.report.papers.resendo.regression import inversions
from qapbench.report.papers.resendo.workers import table6

__all__ = ["inversions", "table5", "table6", "table7"]
