"""Finds clusters of facilities and of locations, and anneals by moving them whole."""

from bisect import bisect_left, bisect_right

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.group_search import GroupSearch
from qapbench._kernels.search.tabu import TabuSearch
from qapbench._kernels.swap.table import Model
from qapbench.qap.analysis.dendrogram import average_linkage, row_distances
from qapbench.qap.data.instance import Permutation
from qapbench.qap.data.matrices import off_diagonal, row_blocks, transposed
from qapbench.qap.methods.budget import Budget, has_budget, part_of

Groups = tuple[list[int], list[tuple[bool, int, int, int, int]]]
"""The leaves and the groups, as `GroupSearch` takes them."""

_ROWS_AT_ONCE = 32
_LEAST_SWAPS = 150  # times n, for each start in the first round
_MOST_ROUNDS = 10
_HOT, _WARM, _COLD = 0.01, 0.004, 0.0005  # as shares of the cost. Later rounds begin warm.
_TENURES = 4, 16
_MOST_COLUMNS = 512  # by which rows are compared


def best_of_rounds(search: Search, groups: Groups) -> list[Permutation]:
    """Spends the budget. Returns the last permutation of each start, the best first."""
    floor, swaps = cost_floor(search.model), Budget.left_of(search).swaps
    rounds = 1
    while (rounds + 1) * 2**rounds * _LEAST_SWAPS * search.n <= swaps and rounds < _MOST_ROUNDS:
        rounds += 1
    entrants: list[Permutation | None] = [search.start] + [None] * (2 ** (rounds - 1) - 1)
    ranked: list[Permutation] = []
    for done in range(rounds):
        results = []
        with part_of(search, 1 / (rounds - done)) as stage:
            for at, start in enumerate(entrants):
                if not has_budget(stage):
                    break
                with part_of(stage, 1 / (len(entrants) - at), start) as fork:
                    walker = TabuSearch(fork, *_TENURES, cubic=False, by_cost=True, age=None)
                    kernel = GroupSearch(walker, *groups)
                    kernel.run(fork.next_start(), floor, _WARM if done else _HOT, _COLD)
                results.append((fork.best_cost, at, fork.permutation))
        found = [permutation for *_, permutation in sorted(results) if permutation is not None]
        ranked[: len(found)] = found
        entrants = [*found[: len(entrants) // 2]]
    return ranked


def find_groups(search: Search) -> Groups | None:
    """The clusters of both matrices, or None if the time runs out first."""
    model = search.model
    leaves: list[int] = []
    groups: list[tuple[bool, int, int, int, int]] = []
    for of_locations, matrix in zip((False, True), model.compact, strict=True):
        rows = matrix[:, :: -(-model.n // _MOST_COLUMNS)].astype(float)
        distances = np.empty((model.n, model.n))
        for block in row_blocks(model.n, _ROWS_AT_ONCE):
            if not has_budget(search):
                return None
            distances[block] = row_distances(rows[block], rows)
        tree = average_linkage(np.minimum(distances, transposed(distances)))
        clusters = sorted((size, first) for first, size in tree.clusters)
        clusters = [(size, first) for size, first in clusters if size <= max(model.n / 2 + 2, 4)]
        sizes, base = [size for size, _ in clusters], len(groups)
        for size, first in clusters:
            peers = bisect_left(sizes, 0.75 * size - 0.5), bisect_right(sizes, size / 0.75 + 0.5)
            groups.append(
                (of_locations, len(leaves) + first, size, base + peers[0], base + peers[1])
            )
        leaves += tree.leaves
    return leaves, groups


def cost_floor(model: Model) -> float:
    """What every permutation pays, since no entry is below its matrix's least.

    Temperatures are shares of the cost above this, so that adding a constant changes nothing.
    """
    flow, distance = (off_diagonal(matrix).ravel() for matrix in model.compact)
    least = float(flow.min()), float(distance.min())
    floor = least[0] * distance.sum(dtype=float) + least[1] * flow.sum(dtype=float)
    floor -= least[0] * least[1] * len(flow)
    diagonals = [np.sort(matrix.diagonal()).astype(float) for matrix in model.compact]
    floor += (diagonals[0] * diagonals[1][::-1]).sum()
    return float(floor + (0 if model.linear is None else model.linear.min(axis=1).sum()))
