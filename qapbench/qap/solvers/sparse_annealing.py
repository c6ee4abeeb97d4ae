from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.graph.table_free_annealing import TableFreeAnnealing
from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.numerics.graph import graph_of
from qapbench.qap.solvers._common.budget import Budget, has_budget, part_of
from qapbench.qap.solvers._common.embedding import embed
from qapbench.qap.structure import structure_of

_FIRST_RATE, _LAST_RATE = 0.17, 0.002  # the shares of the uphill trials that are accepted
_DENSE_RATE = 0.002  # at first, for each time that the budget lets a pair be tried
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
