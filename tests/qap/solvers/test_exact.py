from itertools import permutations, product

import numpy as np
import pytest

from qapbench import Instance, load, lower_bound, solve
from qapbench._kernels.swap.table import first_twins
from qapbench.qap.methods.symmetry import symmetries
from qapbench.qap.solvers import exact
from tests.reference import SHAPES, optimum, random_instance


@pytest.fixture
def poor_start(monkeypatch):
    """So that the tree must find the optimum, and not only prove it."""
    monkeypatch.setattr(exact, "_START_SWAPS", 0)


def awkward(seed):
    rng, full = np.random.default_rng(seed), random_instance(seed, 7, "full", floats=True)
    sparse = random_instance(seed, 8, high=2)
    yield Instance(sparse.flow * (rng.random((8, 8)) < 0.3), sparse.distance)  # with twins
    yield Instance(sparse.flow[:4, :4], random_instance(seed, 8).distance)
    yield Instance(full.flow[:5, :5], full.distance, full.linear[:5])
    yield Instance(full.flow, full.distance, full.linear + 1e100 * (rng.random((7, 7)) < 0.3))
    yield Instance(full.flow + 1e13 * (rng.random((7, 7)) < 0.1), np.floor(full.distance / 7))
    yield random_instance(seed, 6, "asymmetric flow", high=3 * 10**8, low=-3 * 10**8)


@pytest.mark.usefixtures("poor_start")
@pytest.mark.parametrize("seed", range(6))
def test_it_equals_brute_force(seed):
    usual = [
        random_instance(seed, 3 + seed, shape, high=20, low=-5 * (seed % 2), floats=floats)
        for shape in SHAPES
        for floats in (False, True)
    ]
    for instance in [*usual, *awkward(seed)]:
        result, least = solve(instance, "exact", seed=seed), optimum(instance)
        assert result.cost == (least if type(result.cost) is int else pytest.approx(least, 1e-11))
        assert (result.optimal, result.lower_bound) == (True, result.cost)


@pytest.mark.usefixtures("poor_start")
@pytest.mark.parametrize("floats", [False, True])
def test_stopped_at_any_node_its_bound_is_true(floats):
    instance = random_instance(1, 8, "asymmetric flow", floats=floats)
    least, bounds = optimum(instance), []
    for limit in 0, 1, 2, 5, 20, 50, 100, 200, 10**6:
        result = solve(instance, "exact", seed=0, iterations=limit)
        assert lower_bound(instance) <= result.lower_bound <= least + 1e-9
        assert result.optimal == (result.lower_bound == result.cost)
        bounds.append(result.lower_bound)
    assert bounds == sorted(bounds)
    assert len(set(bounds)) > 2


@pytest.mark.parametrize("name", ["nug12", "chr12a", "tai12b", "had12"])
def test_it_proves_qaplibs_optimum(name):
    result = solve(name, "exact")
    assert (result.cost, result.optimal) == (load(name).best_known, True)


def test_with_facilities_fixed_it_proves_the_best_of_the_rest():
    instance = random_instance(2, 4, "full")
    result = solve(instance, "exact", fixed={0: 3, 2: 0})
    assert result.lower_bound == min(instance.cost([3, 1, 0, 2]), instance.cost([3, 2, 0, 1]))
    assert solve(instance, "exact", fixed={0: 3, 1: 1, 2: 0}).optimal


def test_no_other_strategy_claims_a_proof():
    result = solve("tai12a", "tabu", iterations=1000)
    assert (result.lower_bound, result.optimal) == (None, False)


def symmetric_matrices(rng):
    """Of a grid, a ring and a cube, and of a line with two twins at each point."""
    grid, cube = np.argwhere(np.ones((2, 4))), np.argwhere(np.ones((2, 2, 2)))
    apart = np.abs(np.arange(8)[:, None] - np.arange(8))
    for points in (grid, cube, np.arange(8)[:, None] // 2):
        order = rng.permutation(8)
        yield np.abs(points[order, None] - points[order]).sum(axis=2)
    yield np.minimum(apart, 8 - apart)
    yield (np.arange(8)[:, None] - np.arange(8)) % 8


@pytest.mark.usefixtures("poor_start")
@pytest.mark.parametrize("seed", range(3))
def test_symmetries_lose_no_optimum(seed):
    rng = np.random.default_rng(seed)
    flows = [random_instance(seed, 8).flow, *symmetric_matrices(rng)]
    for at, (flow, distance) in enumerate(product(flows, symmetric_matrices(rng))):
        linear = np.outer(rng.random(8) < 0.3, rng.random(8) < 0.3) * 5 * (at % 3 == seed)
        instance = Instance((flow == 1) * 3 + (flow > 2), distance, linear)
        assert solve(instance, "exact", seed=seed).lower_bound == optimum(instance)


def test_it_finds_the_symmetries_of_a_grid_and_a_cube():
    grid, cube, twins, ring, _ = symmetric_matrices(np.random.default_rng(0))
    found = [
        symmetries(m, np.zeros_like(m), first_twins(m, None)) for m in (grid, cube, twins, ring)
    ]
    assert list(map(len, found)) == [3, 47, 1, 15]


def test_it_stops_when_the_relaxation_meets_its_answer(monkeypatch):
    monkeypatch.setattr(exact, "_TURNS", [exact._Turns(np.inf, 0.1, 0, 0.25)])
    monkeypatch.setattr(exact, "_nodes_in_a_step", lambda n: 0)
    monkeypatch.setattr(exact, "_START_SWAPS", 20)
    result = solve("had12", "exact", seed=0)
    assert (result.cost, result.optimal, result.iterations) == (1652, True, 20 * 12**2 + 1)
    assert solve("nug12", "exact", seed=0, iterations=6000).lower_bound >= 568
    tenths = solve(Instance(load("had12").flow / 10, load("had12").distance), "exact", seed=0)
    assert (tenths.optimal, tenths.iterations) == (True, result.iterations)


def test_spare_locations_leave_the_budget_to_a_tree_that_can_finish():
    rng = np.random.default_rng(1)
    flow = rng.integers(1, 99, (10, 10)) * (rng.random((10, 10)) < 0.15)
    flow[range(9), range(1, 10)] = rng.integers(1, 99, 9)
    points = rng.integers(0, 100, (24, 2))
    instance = Instance(flow, np.abs(points[:, None] - points).sum(axis=2))
    assert solve(instance, "exact", seed=1, iterations=60_000).optimal


def test_whole_costs_that_only_floats_can_search_are_not_called_optimal_in_error():
    for seed in range(8):
        rng = np.random.default_rng(seed)
        linear = rng.integers(0, 3, (5, 5)) * 10**17 + rng.integers(0, 20, (5, 5))
        instance = Instance(*rng.integers(0, 4, (2, 5, 5)), linear)
        least = min(instance.cost(p) for p in permutations(range(5)) if p[0] > 1 and p[1])
        for iterations in (1, None):
            keys = {"forbidden": {0: [0, 1], 1: [0]}, "seed": 0, "iterations": iterations}
            assert solve(instance, "exact", **keys).lower_bound <= least
