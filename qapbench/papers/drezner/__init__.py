"""Drezner (2002), A new heuristic for the quadratic assignment problem."""

from qapbench.papers.drezner.against_k import k_grid
from qapbench.papers.drezner.cells_without_hit import table3
from qapbench.papers.drezner.tables import table1, table2

__all__ = ["k_grid", "table1", "table2", "table3"]
