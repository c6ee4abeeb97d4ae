from qapbench._kernels.plant.search import Search
from qapbench.core.strategy import strategy


@strategy(revision=1)
def auto(search: Search) -> None:
    """Tabu search with shifts and swaps, and branch and bound where that may finish.

    An iteration is one move of the tabu search, or 64 nodes of the tree. The run ends early when
    every plan is accounted for.
    """
    search.auto()
