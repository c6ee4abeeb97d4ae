from typing import Annotated

from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.methods.budget import has_budget
from qapbench.qap.methods.graph_search import beam_answers
from qapbench.qap.search.numerics.graph import graph_of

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
