from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.methods.workers import Workers
from qapbench.qap.solvers.auto.course import Course


@strategy(revision=5)
def auto(search: Search, *, workers: Workers = 1) -> None:
    """The best answer for the budget, with nothing to tune.

    It measures the matrices, to see which methods apply: softassign, beam search, annealing along a
    graph, or moves of whole groups. With enough budget each gets a trial, and those that do well go
    on. Their answers found a population, which is bred with short tabu walks. A long run does this
    in epochs of growing length. An iteration is one swap, or work that takes as long.
    """
    Course(search, workers).run()
