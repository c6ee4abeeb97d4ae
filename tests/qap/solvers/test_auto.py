from itertools import permutations

import numpy as np
import pytest

from benchmarks.generated import clustered, generated, grid, sparse, tree, uniform
from qapbench import Instance, load, solve
from qapbench._kernels.search.geometric_cooling import temperatures
from qapbench._kernels.swap.table import TableHandle
from qapbench.qap.numerics.model import model_of
from qapbench.qap.solvers.auto.landscape import is_rugged, landscape_of
from qapbench.qap.solvers.auto.symmetry import symmetries
from tests.reference import deltas, random_instance


@pytest.mark.parametrize("name", ["bur26a", "chr25a", "nug30", "tai25a", "tai40b", "ste36a"])
def test_it_reaches_proved_optima(name):
    instance = load(name)
    result = solve(instance, seed=0, iterations=3_000_000, target="best_known")
    assert result.cost == instance.best_known


def test_workers_repeat_a_result_and_share_the_iterations():
    first, second = (solve(load("sko49"), seed=1, iterations=100_000, workers=2) for _ in range(2))
    assert first.permutation.tolist() == second.permutation.tolist()
    assert first.iterations == 100_000
    assert first.cost < 1.005 * load("sko49").best_known


def test_a_small_budget_is_annealed_and_beats_tabu_search_on_a_sparse_instance():
    instance = generated(sparse, 196)
    auto, tabu = (
        sum(solve(instance, name, seed=seed, iterations=40_000).cost for seed in range(6))
        for name in ("auto", "tabu")
    )
    assert auto < tabu


def test_it_finds_a_planted_answer_that_local_search_misses():
    graph, order = random_instance(0, 150, high=2).flow, np.random.default_rng(0).permutation(150)
    instance = Instance(-graph, graph[np.ix_(order, order)])
    assert solve(instance, seed=0, iterations=50_000).cost == -graph.sum()


@pytest.mark.parametrize(
    ("kind", "rugged", "mapped"),
    [(uniform, True, False), (grid, False, True), (clustered, False, True), (tree, False, False)],
)
def test_features_do_not_depend_on_which_matrix_comes_first(kind, rugged, mapped):
    instance = generated(kind, 72)
    for order in 1, -1:
        model = model_of(Instance(*[instance.flow, instance.distance][::order]))
        landscape = landscape_of(model)
        assert (is_rugged(model), len(landscape.nearby) > 0) == (rugged, mapped)
        assert not mapped or landscape.sites_are_locations == (order == 1)


@pytest.mark.parametrize("seed", range(6))
def test_symmetries_are_those_of_brute_force(seed):
    matrix = generated(grid, 6).distance if seed == 0 else random_instance(seed, 6, high=2).flow
    expected = {s for s in permutations(range(6)) if (matrix[np.ix_(s, s)] == matrix).all()}
    assert {tuple(s) for s in symmetries(matrix, 720)} == expected


def test_a_temperature_lets_about_the_asked_number_of_swaps_through():
    instance = random_instance(0, 30, high=100)
    table = TableHandle(model_of(instance))
    table.load(range(30))
    uphill = np.array([delta for delta in deltas(instance, range(30)).values() if delta > 0])
    for count, heat in zip([3, 60], temperatures(table, [3, 60]), strict=True):
        assert np.exp(-uphill / heat).sum() == pytest.approx(count, rel=0.3)
