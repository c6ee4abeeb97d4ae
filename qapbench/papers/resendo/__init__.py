"""Resendo and Rangel (2006), a constructive algorithm from an algebraic approach to the QAP."""

from qapbench.papers.resendo.costs import table5, table7
from qapbench.papers.resendo.parallel_time import table6
from qapbench.papers.resendo.regression import inversions

__all__ = ["inversions", "table5", "table6", "table7"]
