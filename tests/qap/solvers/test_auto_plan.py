"""Which methods `auto` chooses, and its account of them."""

from dataclasses import replace

import numpy as np
import pytest

from qapbench import Instance, generate, load, solve
from qapbench.qap.analysis.structure import Structure
from qapbench.qap.solvers.auto.plan import plan_for

DENSE = Structure(
    mean_degree=60,
    sparse_matrices=0,
    is_thin=False,
    is_on_a_map=True,
    clustered_matrices=0,
    peak=3,
    is_noise=False,
    is_matching=False,
)
GRAPH = replace(DENSE, mean_degree=4, sparse_matrices=1, is_thin=True, peak=50)
TWO_GRAPHS = replace(GRAPH, sparse_matrices=2, is_on_a_map=False, is_matching=True)


def methods(steps):
    return " ".join(step.method for step in steps)


@pytest.mark.parametrize(
    ("structure", "n", "budget", "expected"),
    [
        (DENSE, 100, 0, "sparse_annealing"),
        (DENSE, 100, 500, "population"),
        (DENSE, 100, 100, "bls"),
        (replace(DENSE, is_noise=True), 100, 100, "population"),
        (replace(DENSE, sparse_matrices=1, busy_share=0.1), 300, 500, "bls"),
        (replace(GRAPH, busy_share=0.1), 300, 50, "beam sparse_annealing bls"),
        (DENSE, 300, 500, "sparse_annealing softassign"),
        (DENSE, 1000, 50, "sparse_annealing softassign"),
        (replace(DENSE, peak=10**4), 300, 50, "population"),
        (replace(DENSE, clustered_matrices=1), 300, 500, "group_moves population"),
        (GRAPH, 100, 500, "beam sparse_annealing population"),
        (GRAPH, 1000, 50, "sparse_annealing"),
        (replace(GRAPH, is_matching=True), 1000, 50, "sparse_annealing"),
        (TWO_GRAPHS, 1000, 2, "softassign beam"),
        (replace(DENSE, is_noise=True), 100, 10**5, "population"),
    ],
)
def test_without_trials_the_structure_decides(structure, n, budget, expected):
    plan = plan_for(structure, n, budget)
    assert (methods(plan.chosen({})), plan.trial_share) == (expected, 0)


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ([100, 100, 100, 100], "beam sparse_annealing population"),
        ([100, 110, 105, 120], "beam group_moves population"),
        ([110, 110, 110, 100], "population"),
        ([0, 0, 0, 0], "beam sparse_annealing population"),
    ],
)
def test_clear_trials_overrule_the_structure(costs, expected):
    plan = plan_for(GRAPH, 100, 5000)
    assert methods(plan.steps) == "beam sparse_annealing group_moves population"
    assert 0 < plan.trial_share * len(plan.steps) < 0.2
    assert methods(plan.chosen(dict(zip(plan.steps, costs, strict=True)))) == expected


def test_a_result_says_where_the_time_went_and_what_found_the_answer():
    result = solve(generate("correlated", 150), seed=1, iterations=20_000)
    assert result.found_by == "softassign"
    assert list(result.seconds_by_method) == ["bls", "softassign", "beam", "population"]
    assert 0 < sum(result.seconds_by_method.values()) <= result.seconds


@pytest.mark.parametrize("guide", [{}, {"start": range(256)}, {"target": 0}])
def test_a_start_or_a_target_rules_out_one_long_cooling(guide):
    result = solve(generate("uniform", 256), seed=1, iterations=4000, **guide)
    assert ("softassign" in result.seconds_by_method) == (not guide)
    assert result.trace["iteration"][0] <= 100


def test_no_method_is_credited_with_the_start():
    best = solve("nug12", seed=1, target="best_known").permutation
    assert solve("nug12", start=best, seed=1, iterations=30_000).found_by is None
    assert solve("nug12", "tabu", iterations=10).seconds_by_method is None


@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_with_trials_repeats_and_keeps_its_limit(workers):
    instance = generate("delaunay", 36)
    first, second = (solve(instance, seed=1, iterations=80_000, workers=workers) for _ in range(2))
    assert len(first.seconds_by_method) == 5
    assert (first.permutation.tolist(), first.iterations) == (second.permutation.tolist(), 80_000)


def test_the_route_does_not_depend_on_the_labelling():
    """The clustering of a sample of tho150 lies close to the threshold."""
    instance, routes = load("tho150"), set()
    for seed in range(8):
        order = np.ix_(*[np.random.default_rng(seed).permutation(150)] * 2)
        relabelled = Instance(instance.flow[order], instance.distance[order])
        result = solve(relabelled, seed=1, iterations=60_000, target=1.1 * instance.best_known)
        routes.add(tuple(result.seconds_by_method))
    assert len(routes) == 1


def test_a_short_run_measures_nothing(monkeypatch):
    monkeypatch.setattr("qapbench.qap.solvers.auto.course.structure_of", None)
    result = solve("sko64", seed=1, iterations=4000)
    assert (list(result.seconds_by_method), result.iterations) == (["bls"], 4000)
    assert result.cost < 1.01 * load("sko64").best_known


def test_a_longer_run_has_a_local_optimum_before_it_measures(monkeypatch):
    def refuse(*_):
        raise AssertionError("the target was within reach of the opening")

    monkeypatch.setattr("qapbench.qap.solvers.auto.course.structure_of", refuse)
    target = 1.02 * load("sko64").best_known
    assert solve("sko64", seed=1, iterations=10**7, target=target).cost <= target
