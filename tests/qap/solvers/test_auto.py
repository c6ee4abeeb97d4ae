from itertools import permutations

import numpy as np
import pytest

from qapbench import Instance, generate, load, solve
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search.geometric_cooling import temperatures
from qapbench._kernels.swap.table import TableHandle
from qapbench.core.stop import Stop
from qapbench.qap.analysis.labelling import symmetries
from qapbench.qap.analysis.structure import structure_of
from qapbench.qap.search.numerics.model import model_of
from qapbench.qap.search.run import new_search
from qapbench.qap.solvers.auto.course import epochs_of
from qapbench.qap.solvers.auto.landscape import landscape_of
from tests.patience.clocks import ended_by_ctrl_c
from tests.patience.generous_limits import PATIENCE
from tests.reference import deltas, random_instance


@pytest.mark.parametrize("name", ["bur26a", "chr25a", "nug30", "tai25a", "tai40b", "ste36a"])
def test_it_reaches_proved_optima(name):
    instance = load(name)
    result = solve(instance, seed=0, iterations=3_000_000, target="best_known")
    assert result.cost == instance.best_known


@pytest.mark.parametrize("limit", [{"iterations": 10**10}, {"seconds": 1e18}])
@pytest.mark.parametrize("kind", ["grid", "euclidean", "uniform"])
def test_a_long_run_soon_matches_a_short_one(kind, limit):
    instance = generate(kind, 50, seed=3)
    short = solve(instance, seed=0, iterations=20_000)
    long = solve(instance, seed=1, target=short.cost, **limit)
    assert long.cost <= short.cost
    assert long.iterations < 2_000_000


def test_the_epochs_of_a_long_time_limit_begin_as_short_ones():
    search = new_search(generate("grid", 50), Stop(), 0, StopMonitor(seconds=1e6))
    lengths = [epoch.seconds_left for epoch in epochs_of(search)]
    assert all(length < 0.06 * 5**number for number, length in enumerate(lengths))
    assert lengths[-1] > 1e6 - PATIENCE


def test_epochs_grow_fivefold_and_fill_the_budget():
    start, lengths = np.arange(50)[::-1], []
    search = new_search(generate("grid", 50), Stop(), 0, StopMonitor(iterations=6_250_000), start)
    for epoch in epochs_of(search):
        assert epoch.next_start().tolist() == start.tolist()
        lengths.append(epoch.iterations_left)
        epoch.count(epoch.iterations_left)
    assert np.cumsum(lengths).tolist() == [10_000, 50_000, 250_000, 1_250_000, 6_250_000]


def test_workers_repeat_a_result_and_share_the_iterations():
    first, second = (solve(load("sko49"), seed=1, iterations=100_000, workers=2) for _ in range(2))
    assert first.permutation.tolist() == second.permutation.tolist()
    assert first.iterations == 100_000
    assert first.cost < 1.005 * load("sko49").best_known


@pytest.mark.parametrize("exchanged", [False, True])
@pytest.mark.parametrize(("kind", "n"), [("planted", 90), ("mesh", 196)])
def test_it_finds_planted_optima_whichever_matrix_comes_first(kind, n, exchanged):
    made = generate(kind, n, seed=2)
    instance = Instance(made.distance, made.flow) if exchanged else made
    assert (
        solve(instance, seed=0, iterations=200_000, target=made.best_known).cost == made.best_known
    )


@pytest.mark.parametrize(("kind", "n"), [("delaunay", 196), ("tree", 100), ("clustered", 125)])
def test_it_beats_tabu_search_on_sparse_and_clustered_instances(kind, n):
    instance = generate(kind, n, seed=2)
    auto, tabu = (solve(instance, name, seed=0, iterations=40_000) for name in ("auto", "tabu"))
    assert auto.cost < tabu.cost


@pytest.mark.parametrize("kind", ["uniform", "mesh"])
def test_a_large_instance_is_improved_without_a_table_or_wide_matrices(kind, monkeypatch):
    monkeypatch.setattr("qapbench.qap.search.numerics.model.kernel_matrices", None)
    instance, rng = generate(kind, 900), np.random.default_rng(0)
    result = solve(instance, seed=0, iterations=300)
    random = [instance.cost(rng.permutation(900)) for _ in range(10)]
    assert result.cost < np.mean(random) - 10 * np.std(random)
    assert not {"flow", "distance"} & vars(instance).keys()


@pytest.mark.parametrize("kind", ["planted", "delaunay", "clustered"])
def test_workers_repeat_a_result_on_every_route(kind):
    instance = generate(kind, 50)
    first, second = (solve(instance, seed=1, iterations=30_000, workers=2) for _ in range(2))
    assert first.permutation.tolist() == second.permutation.tolist()


def test_it_finds_a_planted_answer_that_local_search_misses():
    graph, order = random_instance(0, 150, high=2).flow, np.random.default_rng(0).permutation(150)
    instance = Instance(-graph, graph[np.ix_(order, order)])
    assert solve(instance, seed=0, iterations=50_000).cost == -graph.sum()


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("uniform", {"noise"}),
        ("grid", {"map"}),
        ("euclidean", {"map", "clustered"}),
        ("clustered", {"map", "clustered"}),
        ("planted", {"sparse"}),
        ("tree", {"sparse"}),
        ("delaunay", {"sparse", "map"}),
    ],
)
def test_the_structure_does_not_depend_on_the_matrices_order_or_offset(kind, expected):
    instance = generate(kind, 72)
    for order in 1, -1:
        matrices = [instance.flow, instance.distance][::order]
        found, landscape = structure_of(*matrices), landscape_of(model_of(Instance(*matrices)))
        facts = {"noise": found.is_noise, "map": len(landscape.nearby), "sparse": found.is_sparse}
        facts["clustered"] = found.clustered_matrices
        assert {name for name, holds in facts.items() if holds} == expected
        assert "map" not in expected or landscape.slots_are_locations == (order == 1)
        assert structure_of(*(matrix + 5 for matrix in matrices)).is_sparse == found.is_sparse


@pytest.mark.parametrize("seed", range(6))
def test_symmetries_are_those_of_brute_force(seed):
    matrix = generate("grid", 6).distance if seed == 0 else random_instance(seed, 6, high=2).flow
    expected = {s for s in permutations(range(6)) if (matrix[np.ix_(s, s)] == matrix).all()}
    assert {tuple(s) for s in symmetries(matrix, 720)} == expected


def test_a_temperature_lets_about_the_asked_number_of_swaps_through():
    instance = random_instance(0, 30, high=100)
    table = TableHandle(model_of(instance))
    table.load(range(30))
    uphill = np.array([delta for delta in deltas(instance, range(30)).values() if delta > 0])
    for count, heat in zip([3, 60], temperatures(table, [3, 60]), strict=True):
        assert np.exp(-uphill / heat).sum() == pytest.approx(count, rel=0.3)


def test_ctrl_c_reaches_the_forks_of_a_worker():
    instance = generate("clustered", 50)
    with ended_by_ctrl_c(after_cpu_seconds=0.3):
        solve(instance, workers=2, seconds=3600)


def test_it_matches_two_sparse_graphs():
    graph = (random_instance(0, 200).flow == 1).astype(int)
    order = np.random.default_rng(0).permutation(200)
    instance = Instance(graph, -graph[np.ix_(order, order)])
    assert solve(instance, seed=0, iterations=50_000).cost == -graph.sum()
