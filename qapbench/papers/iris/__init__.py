"""The Íris dissertation (COPPE/UFRJ): metaheuristics for the quadratic assignment problem."""

from qapbench.papers.iris.orders import sequences
from qapbench.papers.iris.stagnation import against_fant
from qapbench.papers.iris.tables import appendix, selected

__all__ = ["against_fant", "appendix", "selected", "sequences"]
