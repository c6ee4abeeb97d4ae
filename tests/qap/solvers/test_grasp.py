from typing import get_args

import numpy as np
import pytest

from qapbench import Instance, load, solve
from qapbench.core.errors import InputError
from qapbench.qap.solvers.grasp import ConstructionName
from tests.patience.clocks import cpu_seconds_below
from tests.reference import SHAPES, deltas, optimum, random_instance

DIRECTIONS = ["forward", "backward", "mixed"]


@pytest.mark.parametrize("construction", get_args(ConstructionName))
def test_each_construction_solves_small_instances_of_every_kind(construction):
    zeros = np.zeros((5, 5))
    instances = [random_instance(n, n, shape, low=-9) for n in (2, 3, 6) for shape in SHAPES]
    instances += [random_instance(0, 6, "full", floats=True), Instance(zeros, zeros)]
    for instance in instances:
        settings = {"construction": construction, "alpha": 1, "beta": 1, "post_optimise": 50}
        result = solve(instance, "grasp", seed=1, iterations=200, **settings)
        assert result.iterations == 200
        if construction == "perturbed":  # its first placement is always the greedy one
            assert min(deltas(instance, result.permutation).values()) >= 0
        else:
            assert result.cost == pytest.approx(optimum(instance))


@pytest.mark.parametrize("construction", get_args(ConstructionName))
def test_both_vector_paths_give_the_same_run(construction, monkeypatch):
    instance, runs = load("tai25b"), []
    for simd in ("", "off"):
        monkeypatch.setenv("QAPBENCH_SIMD", simd)
        result = solve(instance, "grasp", seed=3, iterations=30, construction=construction)
        runs.append(result.trace[["iteration", "cost"]].tolist())
    assert runs[0] == runs[1]


@pytest.mark.parametrize("improvement", ["best", "first"])
def test_the_first_iteration_descends_from_the_start(improvement):
    instance = random_instance(1, 15)
    settings = {"start": range(15), "iterations": 1, "improvement": improvement}
    expected = solve(instance, "descent", **settings).permutation
    assert solve(instance, "grasp", **settings).permutation.tolist() == expected.tolist()


def test_a_window_over_every_facility_finds_the_optimum_at_once():
    instance = random_instance(4, 8, "full", high=100)
    costs = {
        window: {
            solve(instance, "grasp", seed=s, iterations=1, window=window).cost for s in range(9)
        }
        for window in (0, 8)
    }
    assert costs[8] == {optimum(instance)} != costs[0]


def mean_cost(name, **settings):
    return np.mean([solve(load(name), "grasp", seed=seed, **settings).cost for seed in range(4)])


@pytest.mark.parametrize("name", ["tho40", "tai50b", "sko64"])
def test_relinking_beats_three_times_as_many_plain_iterations(name):
    plain = mean_cost(name, relink="none", iterations=750)
    for relink in DIRECTIONS:
        assert mean_cost(name, relink=relink, iterations=250) < plain


@pytest.mark.parametrize("relink", DIRECTIONS)
def test_post_optimisation_follows_the_last_iteration_of_its_period(relink):
    def run(period):
        return solve(
            load("sko56"), "grasp", seed=2, iterations=20, relink=relink, post_optimise=period
        )

    without, late, with_it = run(0), run(21), run(20)
    assert late.cost == without.cost > with_it.cost
    assert with_it.trace["cost"][: len(without.trace)].tolist() == without.trace["cost"].tolist()
    assert with_it.iterations == 20


def test_a_post_optimisation_ends_with_the_time():
    instance = random_instance(0, 60)
    with cpu_seconds_below(1):
        result = solve(instance, "grasp", seconds=0.2, elite=1000, post_optimise=300, seed=1)
    assert result.seconds >= 0.2


@pytest.mark.parametrize(
    ("name", "value", "valid"),
    [
        ("alpha", 1.5, "from 0 to 1"),
        ("margin", 0.6, "from 0 to 0.5"),
        ("elite", 0, "from 1 to 1000"),
        ("window", 13, "from 0 to 12"),
        ("relink", "both", "none, forward, backward, mixed"),
        ("construction", "greedy", "semi_greedy"),
    ],
)
def test_a_bad_parameter_is_refused_with_its_range(name, value, valid):
    with pytest.raises(InputError, match=f"{name} must be .*{valid}"):
        solve(random_instance(0, 4), "grasp", **{name: value})
