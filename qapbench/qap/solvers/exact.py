import math
from typing import NamedTuple

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.branch_and_bound import Exploration
from qapbench._kernels.swap.table import first_twins
from qapbench.core.strategy import strategy
from qapbench.qap.data.instance import Instance, Matrix, is_integral, placement_costs
from qapbench.qap.data.number_type import LARGEST_INTEGER_COST, cost_bound
from qapbench.qap.methods.symmetry import symmetries
from qapbench.qap.solvers.auto import auto

_SECONDS_WITHOUT_A_LIMIT = 60
_LARGEST_TREE = 128  # Above this n a node takes too long, and `auto` gets all of the budget.
_START_SWAPS = 50  # times n^2, for `auto`, but at most half of the budget
_SYMMETRY_SHARE = 0.1
_ROUNDING = 1e-12  # A float cost must be lower by this share to count as better.


class _Turns(NamedTuple):
    """The tree goes first, then the relaxation, and then the tree again."""

    most_layouts: float
    first_share: float
    first_steps: float
    """The first turn also ends after the work of so many steps of the relaxation."""
    relaxed_share: float
    """Of what is then left."""


# The smaller a tree, the likelier it is to be finished.
_TURNS = (
    _Turns(math.factorial(15), 0.8, math.inf, 1),
    _Turns(math.factorial(20), 0.1, 60, 0.5),
    _Turns(math.inf, 0.1, 60, 0.9),
)


@strategy(revision=int(auto.revision), ends=True)  # Its start comes from `auto`.
def exact(search: Search) -> None:
    """Branch and bound, which proves its answer optimal if it has the time.

    It starts from a short run of `auto`, and bounds each node as Gilmore and Lawler do. If that is
    not soon done, it turns to the doubly nonnegative relaxation for a while. If it is stopped
    early, it gives its best answer and a lower bound. Without a limit it has a minute. An iteration
    is a swap of that first run, or a node; a step of the relaxation counts as n³/2.
    """
    search.lower_bound = -math.inf  # Its result has a bound, however soon it is stopped.
    if not search.stop.bounded:
        search.limit_time(_SECONDS_WITHOUT_A_LIMIT)
    if search.n > _LARGEST_TREE:
        auto.function(search)
        return
    left = search.iterations_left
    swaps = min(_START_SWAPS * search.n**2, math.inf if left is None else (left + 1) // 2)
    first = search.fork(search.seconds_left / 2, int(swaps), search.start)
    auto.function(first)
    search.join([first])
    if search.permutation is None:
        search.submit(search.next_start())
    assert search.permutation is not None
    if not search.running():
        return

    matrices, factor = _tree_matrices(search.instance)
    flow, distance, linear = matrices
    sides = (flow, linear), (distance, linear.T)
    twins = [first_twins(*side) for side in sides]
    end = search.seconds + _SYMMETRY_SHARE * search.seconds_left
    mirrors = [
        symmetries(*side, own, lambda: search.seconds < end)
        for side, own in zip(sides, twins, strict=True)
    ]
    incumbent, whole = factor * search.instance.cost(search.permutation), flow.dtype.kind == "i"
    margin = factor if whole else _ROUNDING
    tree = Exploration(search, matrices, twins[0] + twins[1], mirrors, incumbent, margin)
    busy = np.count_nonzero(flow.any(axis=0) | flow.any(axis=1) | linear.any(axis=1))
    turns = next(each for each in _TURNS if math.perm(search.n, busy) <= each.most_layouts)
    nodes = turns.first_share * (search.iterations_left or math.inf)
    nodes = min(nodes, turns.first_steps * _nodes_in_a_step(search.n))
    if (bound := tree.go_on(nodes, turns.first_share * search.seconds_left)) != math.inf:
        if (floor := _relaxed(search, turns.relaxed_share)) is not None:
            tree.raise_floor(factor * floor)
        bound = tree.go_on(math.inf, math.inf)
    if bound is not None:
        search.lower_bound = -(-bound // factor) if isinstance(bound, int) else bound / factor


def _relaxed(search: Search, share: float) -> int | float | None:
    """None if that share of what is left is too little to gain by."""
    from qapbench.qap.relaxation import FEWEST_STEPS, relaxed_bound  # It loads SciPy.

    end, left = search.seconds + share * search.seconds_left, search.iterations_left
    last = math.inf if left is None else search.iterations + share * left
    if search.iterations + FEWEST_STEPS * _nodes_in_a_step(search.n) > last:
        return None

    def may_step(seconds: float) -> bool:
        iterations = search.iterations + _nodes_in_a_step(search.n)
        if iterations > last or search.seconds + seconds > end or not search.running():
            return False
        search.count(iterations)
        return True

    assert search.permutation is not None
    goal = search.instance.cost(search.permutation)
    return relaxed_bound(search.instance, may_step, goal, least_gain=0.01)


def _nodes_in_a_step(n: int) -> int:
    """A step of the relaxation counts as so many iterations, which take about as long."""
    return n**3 // 2


def _tree_matrices(instance: Instance) -> tuple[Matrix, int]:
    """The flows, distances and linear term without diagonals, and the factor on their costs.

    A lone asymmetric matrix is added to its transpose, which doubles costs and tightens the bound.
    """
    flow, distance = instance.flow, instance.distance
    matrices, factor = np.array([flow, distance, placement_costs(instance)]), 1
    lone = [at for at in (0, 1) if (matrices[at] != matrices[at].T).any()]
    has_room = cost_bound(flow, distance, instance.linear) < LARGEST_INTEGER_COST / 4
    if len(lone) == 1 and (has_room or not is_integral(instance)):
        matrices[lone[0]] += matrices[lone[0]].T.copy()
        matrices[2] *= (factor := 2)
    for matrix in matrices[:2]:
        np.fill_diagonal(matrix, 0)
    return matrices, factor
