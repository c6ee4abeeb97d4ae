"""Which methods `auto` uses, and how it shares its budget among them. The manual says why."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise

from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench.qap.analysis.structure import Structure, structure_of
from qapbench.qap.data.instance import Permutation
from qapbench.qap.methods.budget import Budget, has_budget, part_of
from qapbench.qap.methods.embedding import embed
from qapbench.qap.methods.graph_matching import PATIENCE, matched_answers
from qapbench.qap.methods.graph_search import anneal, beam_answers
from qapbench.qap.methods.groups import best_of_rounds, find_groups
from qapbench.qap.methods.score import is_matching
from qapbench.qap.methods.workers import in_parallel
from qapbench.qap.search.numerics.graph import graph_of
from qapbench.qap.solvers.auto.settings import NOISE, STRUCTURED, Settings
from qapbench.qap.solvers.auto.table_phase import search_on_table

Method = Callable[[Search], Iterable[Permutation | list[int]] | None]
"""A method searches until its stop rule, and may return other answers besides its best."""

# Budgets are in swaps for each facility. Filling a swap table takes about 1.
_TABLE_PAYS = 4
_TABLE_PAYS_ON_A_LARGE_GRAPH = 400
_GROUP_MOVES_PAY = 100
_LARGE_GRAPH = 150  # From this n, a trial along the graph is far cheaper than a swap on a table.
_SLOW_TO_FILL = 500  # From this n, a user would notice the wait for a table.
_MOST_FOUNDERS = 8  # from each method
_MATCHING_SHARE = 0.8  # at most. Matching ends by itself once it gains no more.
_GROWTH = 5  # Each epoch ends when this many times as much has been spent as before it.
_LONG_RUN_SECONDS = 5  # on a usual processor
_SHORTEST_EPOCH = 200  # swaps for each facility


def run_plan(search: Search, workers: int, settings: Settings | None = None) -> None:
    if has_budget(search) and is_matching(search.model):
        _spend(search, workers, _MATCHING_SHARE, _match_graphs)
    structure = structure_of(*search.model.compact)
    settings = settings or (NOISE if structure.is_noise else STRUCTURED)
    for epoch in epochs_of(search):
        _run_epoch(epoch, structure, settings, workers)


def _match_graphs(search: Search) -> None:
    for found in matched_answers(search, patience=PATIENCE):
        search.submit(found)


def _run_epoch(search: Search, structure: Structure, settings: Settings, workers: int) -> None:
    """Each share is of the budget that is left at that point."""
    n, budget = search.n, Budget.left_of(search).swaps / search.n
    graph_like = structure.is_thin or (
        structure.is_sparse and structure.is_on_a_map and n >= _SLOW_TO_FILL
    )
    groups_pay = structure.clustered_matrices > 0 and budget >= _GROUP_MOVES_PAY
    # Two sparse matrices are a graph matching, which needs the table's Frank-Wolfe descent.
    large_graph = graph_like and n >= _LARGE_GRAPH and structure.sparse_matrices == 1
    table = groups_pay or budget >= (_TABLE_PAYS_ON_A_LARGE_GRAPH if large_graph else _TABLE_PAYS)
    spend = partial(_spend, search, workers)
    founders: list[list[int]] = []

    if (graph_like or (structure.is_sparse and not table)) and has_budget(search):
        graph = GraphModel(graph_of(search.model, with_arcs=True))
        if structure.is_on_a_map:
            founders += spend(0.1 if table else 0, partial(beam_answers, graph=graph))
            founders += spend(0.08 if table else 0.3, partial(embed, model=graph))
            for share, heat in [(0.25, 1.0)] if table else [(0.1, 0.15), (1, 0.35)]:
                founders += spend(share, partial(anneal, graph=graph, heat=heat))
        else:
            founders += spend(0.3 if table else 0.7, partial(beam_answers, graph=graph))
            founders += spend(0.1 if table else 1, partial(anneal, graph=graph, heat=0.25))
    elif (n >= _SLOW_TO_FILL or not table) and has_budget(search):
        graph = GraphModel(graph_of(search.model, with_arcs=structure.is_sparse))
        spend(0.5 / budget if table else 1, partial(anneal, graph=graph))

    if groups_pay and (groups := find_groups(search)):
        share = 0.85 if structure.clustered_matrices == 2 else 0.6
        founders += spend(share, partial(best_of_rounds, groups=groups))
    if table and has_budget(search):
        founders.sort(key=search.model.cost)
        with part_of(search, 1, search.permutation) as rest:
            search_on_table(rest, settings, structure.mean_degree, founders, workers)


def _spend(search: Search, workers: int, share: float, method: Method) -> list[list[int]]:
    """Has each worker search from the best so far. Returns the best few of their answers."""
    if share == 0 or not has_budget(search):
        return []
    start, answers = search.permutation, set[tuple[int, ...]]()

    def work(fork: Search, worker: int) -> None:
        if worker and start is not None:
            fork.submit(start)
        for answer in [*(method(fork) or ()), fork.permutation]:
            if answer is not None:
                answers.add(tuple(map(int, answer)))

    with part_of(search, share, start) as phase:
        in_parallel(phase, workers, work)
    if not has_budget(search):  # Nothing follows, and computing the costs would take time.
        return []
    return sorted(map(list, sorted(answers)), key=search.model.cost)[:_MOST_FOUNDERS]


def epochs_of(search: Search) -> Iterator[Search]:
    """Divides a long run into forks of growing length, so that good answers come all along it.

    Each epoch begins afresh. A short run is not divided.
    """
    budget, start, ends = Budget.left_of(search), search.start, [1]
    if budget.swaps > _LONG_RUN_SECONDS * budget.swaps_per_second:
        while budget.swaps >= _GROWTH * ends[-1] * _SHORTEST_EPOCH * search.n:
            ends.append(_GROWTH * ends[-1])
    if len(ends) == 1:
        yield search
        return
    for begin, end in pairwise([0, *ends]):
        if has_budget(search):
            with part_of(search, (end - begin) / (ends[-1] - begin), start) as epoch:
                yield epoch
