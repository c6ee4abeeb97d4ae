from itertools import combinations

import numpy as np
import pytest

from qapbench import Instance, load, solve
from qapbench._kernels.swap.table import first_twins
from qapbench.qap.data.constraints import constrained
from qapbench.qap.problem import QAP
from qapbench.qap.solvers import STRATEGIES
from tests.reference import SHAPES, optimum, random_instance, twins, with_twins

WALKERS = ["annealing", "auto", "bls", "concentric", "group_moves", "memetic", "tabu"]


@pytest.mark.parametrize("kind", [np.int16, np.int32, np.int64, float])
def test_they_are_the_pairs_whose_swap_leaves_the_matrices_alone(kind):
    for seed in range(100):
        kinds = np.random.default_rng(seed).integers(-1, 5, 7)
        instance = with_twins(random_instance(seed, 7, SHAPES[seed % 5], high=2), kinds)
        first = first_twins(instance.flow.astype(kind), instance.linear)
        found = {(u, v) for u, v in combinations(range(7), 2) if first[u] == first[v]}
        assert found == (twins(instance) if any(first) else found)
        assert all(first[u] <= u and first[first[u]] == first[u] for u in range(7))


@pytest.mark.parametrize("solver", WALKERS)
@pytest.mark.parametrize("kinds", [[0, 1, -1, -1, -1, -1], [0, 0, 0, 1, 1, 1], [-1] * 6, [0] * 6])
def test_walks_reach_the_optimum_among_twins(solver, kinds):
    instance = with_twins(random_instance(3, 6, "full", high=50), kinds)
    assert solve(instance, solver, seed=1, iterations=3000).cost == optimum(instance)


@pytest.mark.parametrize("solver", WALKERS)
def test_scattered_idle_facilities_are_searched_as_if_they_came_last(solver):
    base, busy = random_instance(4, 30, high=50), [2, 3, 11, 17, 18, 29]
    flow = np.zeros((30, 30), int)
    flow[np.ix_(busy, busy)] = base.flow[:6, :6]
    scattered, padded = (
        solve(Instance(each, base.distance), solver, seed=1, iterations=300)
        for each in (flow, base.flow[:6, :6])
    )
    assert scattered.permutation[busy].tolist() == padded.permutation.tolist()
    assert sorted(scattered.permutation) == list(range(30))


def test_only_runs_that_twins_change_have_a_revision_of_their_own():
    def revision(instance, solver):
        return QAP.revision(instance, STRATEGIES[solver], {})

    assert [revision(load(name), "tabu") for name in ("nug12", "esc16a")] == ["1", "1+1"]
    assert revision(load("esc16a"), "descent") == "1"
    # Facilities 1 and 2 differ only in the direction of their flows with facility 0.
    flow = [[0, 5, 0, 1], [0, 0, 0, 0], [5, 0, 0, 0], [0, 0, 0, 0]]
    plant = Instance(flow, random_instance(0, 4, low=1).distance)
    assert revision(plant, "tabu") == "1"
    assert revision(constrained(plant, {0: 0}, None), "tabu") == "1+1"


def test_facilities_that_rounding_makes_twins_count_too():
    base, light = random_instance(0, 12, floats=True), np.where(np.arange(12) < 8, 1, 1e-13)
    instance = Instance(base.flow * np.outer(light, light), base.distance)
    assert QAP.revision(instance, STRATEGIES["annealing"], {}) == "2+1"
