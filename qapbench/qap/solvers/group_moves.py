from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.methods.groups import best_of_rounds, find_groups


@strategy(revision=1)
def group_moves(search: Search) -> None:
    """Annealing on moves of whole groups, for instances with clusters within clusters.

    The rows of each matrix are clustered. A move exchanges two groups of about one size, or
    shuffles one, and a short tabu walk mends the result. Several starts are annealed, and the
    better half goes on to each further round. An iteration is one swap.
    """
    if groups := find_groups(search):
        best_of_rounds(search, groups)
