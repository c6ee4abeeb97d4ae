from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.analysis.structure import structure_of
from qapbench.qap.methods.budget import part_of
from qapbench.qap.methods.embedding import embed
from qapbench.qap.methods.graph_search import anneal
from qapbench.qap.search.numerics.graph import graph_of

_EMBEDDING_SHARE = 0.3  # of the budget, at most


@strategy(revision=1)
def sparse_annealing(search: Search, *, embedding: bool = True) -> None:
    """Annealing without a swap table, for large sparse instances.

    A facility moves next to one of its partners, and the delta is summed over the partners alone.
    With `embedding`, and locations that lie on a map, it starts from a drawing of the graph. An
    iteration is work that takes as long as a swap.
    """
    structure = structure_of(*search.model.compact)
    graph = GraphModel(graph_of(search.model, with_arcs=structure.is_sparse))
    if embedding and structure.is_sparse and structure.is_on_a_map:
        with part_of(search, _EMBEDDING_SHARE) as fork:
            embed(fork, graph)
    anneal(search, graph)
