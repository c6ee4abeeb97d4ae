from collections.abc import Iterator
from typing import Annotated

from qapbench._kernels.graph.beam_search import BeamSearch
from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.numerics.graph import graph_of
from qapbench.qap.solvers._common.budget import Budget, has_budget

_MOST_ENTRIES = 2**24  # of all partial layouts together, which then take 64 MB
_LAST_DOUBLING = 0.1  # The width stays once a search takes this share of the budget.
_LARGEST_POLISHED = 500  # n. Above it, filling a swap table takes longer than a search.


@strategy(revision=1)
def beam(search: Search, *, width: Annotated[int | None, Range(1, 10**6)] = None) -> None:
    """Beam search, for sparse instances.

    Facilities are placed one by one, always next the one with most placed partners, and the `width`
    cheapest partial layouts are kept. It restarts from other facilities, and descends from each
    answer. By default the width doubles. An iteration is work that takes as long as a swap.
    """
    if not has_budget(search):
        return
    for found in beam_answers(search, GraphModel(graph_of(search.model, with_arcs=True)), width):
        if search.n <= _LARGEST_POLISHED:
            polish(search, found)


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
