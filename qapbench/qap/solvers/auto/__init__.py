from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.solvers._common.workers import Workers
from qapbench.qap.solvers.auto.landscape import is_rugged
from qapbench.qap.solvers.auto.schedule import run_schedule
from qapbench.qap.solvers.auto.settings import RUGGED, STRUCTURED


@strategy(revision=1)
def auto(search: Search, *, workers: Workers = 1) -> None:
    """The best answer for the budget, with nothing to tune.

    A population, started by annealing and Frank-Wolfe descent, is bred with short tabu walks while
    its members are held ever less far apart. Its size follows from the budget, and the walks are
    longer where both matrices look like noise. A budget too small for a population goes to one
    annealing. An iteration is one swap, or other work that takes as long.
    """
    run_schedule(search, RUGGED if is_rugged(search.model) else STRUCTURED, workers)
