from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.methods.workers import Workers
from qapbench.qap.solvers.auto.plan import run_plan


@strategy(revision=4)
def auto(search: Search, *, workers: Workers = 1) -> None:
    """The best answer for the budget, with nothing to tune.

    It measures the matrices. Two graphs to be matched get softassign, a sparse matrix gets beam
    search and annealing along its graph, and clustered ones get moves of whole groups. If the
    budget is enough for a swap table, a population is then bred with short tabu walks. A long run
    does this in epochs of growing length. An iteration is one swap, or work that takes as long.
    """
    run_plan(search, workers)
