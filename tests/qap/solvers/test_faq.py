import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, quadratic_assignment

from qapbench import Instance, solve
from qapbench._kernels.swap.linear_assignment import LinearAssignment
from tests.reference import SHAPES, deltas, random_instance


@pytest.mark.parametrize("n", [1, 2, 7, 40])
@pytest.mark.parametrize("levels", [2, 10**9])
def test_assignments_are_as_cheap_as_scipys_whatever_prices_are_left(n, levels):
    rng, assignment = np.random.default_rng(n), LinearAssignment(n)
    for _ in range(8):
        costs = rng.integers(-levels, levels, (n, n))
        assignment.solve(costs)
        assert sorted(assignment.row_of) == list(range(n))
        assert costs[assignment.row_of, range(n)].sum() == costs[linear_sum_assignment(costs)].sum()


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("shape", SHAPES[:4])
@pytest.mark.parametrize("high", [1000, 10**6])
def test_one_start_takes_scipys_steps(shape, high):
    instance = random_instance(3, 23, shape, high)
    for matrix in instance.flow, instance.distance:  # equal sums would make the first step a tie
        assert len(set(matrix.sum(axis=1))) == 23
    theirs = quadratic_assignment(instance.flow.astype(float), instance.distance.astype(float))
    ours = solve(instance, "faq", starts=1, polish=False)
    assert ours.iterations == theirs.nit
    assert ours.cost <= theirs.fun  # we also keep the best of the corners that it heads for


def test_it_finds_an_isomorphism():
    rng = np.random.default_rng(0)
    graph, order = random_instance(0, 120, high=2).flow, rng.permutation(120)
    result = solve(Instance(-graph, graph[np.ix_(order, order)]), "faq", starts=1, polish=False)
    assert result.cost == -graph.sum()


def test_polish_leaves_no_improving_swap():
    instance = random_instance(1, 20, "full")
    assert min(deltas(instance, solve(instance, "faq", starts=1).permutation).values()) >= 0
