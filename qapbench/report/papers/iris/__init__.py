"""The Íris dissertation (COPPE/UFRJ): metaheuristics for the quadratic assignment problem."""

from qapbench.report.papers.iris.instances import selected
from qapbench.report.papers.iris.orders import sequences
from qapbench.report.papers.iris.stagnation import against_fant
from qapbench.report.papers.iris.tables import appendix

__all__ = ["against_fant", "appendix", "selected", "sequences"]
