"""Yamassaki and Pureza (2003), a refinement of Dowsland's tabu search for pallet loading."""

from qapbench.papers.yamassaki.random_problems import random
from qapbench.papers.yamassaki.refinement import repair
from qapbench.papers.yamassaki.tuning import tp_grid

__all__ = ["random", "repair", "tp_grid"]
