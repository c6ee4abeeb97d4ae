"""Beam search and annealing along the arcs of a graph. Neither needs a swap table."""

from collections.abc import Iterator

from qapbench._kernels.graph.beam_search import BeamSearch
from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.graph.table_free_annealing import TableFreeAnnealing
from qapbench._kernels.search import Search
from qapbench.qap.methods.budget import Budget, has_budget

_MOST_ENTRIES = 2**24  # of all partial layouts together, which then take 64 MB
_LAST_DOUBLING = 0.1  # The width stops doubling once a search takes this share of the budget.
_FIRST_RATE, _LAST_RATE = 0.17, 0.002  # the shares of the uphill trials that are accepted
# On a dense instance, the first rate is at most this times the budget's trials for each pair.
_DENSE_RATE = 0.002


def beam_answers(
    search: Search, graph: GraphModel, width: int | None = None
) -> Iterator[list[int]]:
    """The permutation from one beam search after another, until the stop rule."""
    kernel, budget, doubled = BeamSearch(search, graph), Budget.left_of(search), 1
    while has_budget(search):
        before = budget.spent()
        yield kernel.run(min(width or doubled, _MOST_ENTRIES // search.n))
        if budget.spent() - before < _LAST_DOUBLING and doubled < _MOST_ENTRIES:
            doubled *= 2


def anneal(search: Search, graph: GraphModel, heat: float = 1) -> None:
    """Anneals the best permutation so far, or a random one, until the stop rule.

    A `heat` below 1 keeps more of that permutation.
    """
    if not has_budget(search):
        return
    first, last = heat * _FIRST_RATE, _LAST_RATE
    if graph.graph.first_arc is None:
        # Uphill swaps pay only if each pair is tried many times. A swap is worth n / 5 trials.
        sweeps = Budget.left_of(search).swaps * 2 / (5 * search.n)
        first = min(first, _DENSE_RATE * sweeps)
        last = first / 50
    start = search.next_start() if search.permutation is None else search.permutation
    TableFreeAnnealing(search, graph).run(start, first, min(first, last))
