"""Yamassaki and Pureza (2003), a refinement of Dowsland's tabu search for pallet loading."""

from qapbench.report.papers.yamassaki.random_problems import random
from qapbench.report.papers.yamassaki.refinement import repair
from qapbench.report.papers.yamassaki.tuning import tp_grid

__all__ = ["random", "repair", "tp_grid"]
