"""What `solve` promises, whatever the strategy."""

import time
from itertools import permutations

import numpy as np
import pytest
import yaml

from qapbench import Instance, SwapTable, load, solve
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.qap.search.run import run
from qapbench.qap.solvers import STRATEGIES
from tests.conftest import vector_paths
from tests.patience.clocks import cpu_seconds_below, ended_by_ctrl_c
from tests.patience.generous_limits import PATIENCE
from tests.reference import cost, optimum, random_instance

every_strategy = pytest.mark.parametrize("solver", STRATEGIES.names())


@every_strategy
@pytest.mark.parametrize(
    "instance",
    [
        random_instance(1, 1, "full"),
        random_instance(2, 2, "full"),
        random_instance(3, 3, "asymmetric", low=-9),
        random_instance(4, 6, "full", floats=True),
        random_instance(5, 7, "asymmetric distance", high=10**8),
        Instance(np.zeros((5, 5)), np.ones((5, 5))),
        Instance(random_instance(6, 3).flow, random_instance(6, 6).distance),
        Instance(*(random_instance(7, 5, floats=True).flow * 10.0**e for e in (-200, 150))),
    ],
    ids=["one", "two", "negative", "floats", "large", "zero", "padded", "extreme floats"],
)
def test_the_result_is_a_true_and_good_answer(solver, instance):
    result = solve(instance, solver, seed=1, iterations=3000)
    assert len(set(result.permutation)) == len(result.permutation) == instance.facilities
    assert result.cost == instance.cost(result.permutation) == result.trace["cost"][-1]
    assert result.iterations <= 3000
    assert (np.diff(result.trace["cost"]) <= 0).all()
    assert (np.diff(result.trace["iteration"]) >= 0).all()
    assert (np.diff(result.trace["seconds"]) >= 0).all()
    if solver != "head":  # its few starts are fixed
        assert result.cost == pytest.approx(optimum(instance), rel=1e-12, abs=0)


@every_strategy
@pytest.mark.parametrize("name", ["ste36a", "tai35b", "bur26a"])
def test_a_seed_gives_one_result_on_every_path(solver, name, monkeypatch):
    results = set()
    for switch in vector_paths():
        monkeypatch.setenv("QAPBENCH_SIMD", switch)
        iterations = 60_000 if solver == "auto" else 150
        result = solve(load(name), solver, seed=7, iterations=iterations)
        results.add((result.iterations, *result.permutation))
    assert len(results) == 1


@every_strategy
@pytest.mark.parametrize("floats", [False, True])
def test_a_target_ends_the_search(solver, floats):
    instance = random_instance(8, 12, "full", high=100, floats=floats)
    target = solve(instance, solver, seed=2, iterations=20).cost
    result = solve(instance, solver, seed=2, iterations=10**12, seconds=2 * PATIENCE, target=target)
    assert result.cost <= target
    assert result.seconds < PATIENCE


@every_strategy
@pytest.mark.parametrize("stop", [{"iterations": 0}, {"iterations": 5}, {"seconds": 0}])
def test_the_result_is_never_worse_than_the_start(solver, stop):
    instance = load("tai20a")
    good = solve(instance, "tabu", seed=0, iterations=5000)
    assert solve(instance, solver, start=good.permutation, **stop).cost <= good.cost
    assert sorted(solve(instance, solver, **stop).permutation) == list(range(20))


@every_strategy
def test_a_time_limit_ends_the_search(solver):
    """How closely it is kept is the benchmark's to measure."""
    instance = load("tai256c")
    with cpu_seconds_below(5, time.process_time):
        assert solve(instance, solver, seconds=0.05).seconds >= 0.05


@every_strategy
def test_ctrl_c_reaches_a_compiled_loop(solver):
    instance = load("tai256c")
    solve(instance, solver, iterations=1)
    with ended_by_ctrl_c(after_cpu_seconds=0.05):
        solve(instance, solver, seconds=2 * PATIENCE)


@every_strategy
def test_its_yaml_file_gives_its_defaults(solver, pytestconfig):
    settings = yaml.safe_load((pytestconfig.rootpath / f"conf/solver/{solver}.yaml").read_text())
    assert settings.pop("name") == solver
    assert STRATEGIES[solver].validate(settings) == STRATEGIES[solver].validate({})


@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize("fixed", [{}, {4: 0, 1: 5}, dict(enumerate([2, 0, 1, 5, 4, 3]))])
def test_fixed_assignments_are_kept_and_the_rest_is_best(fixed, floats):
    instance = random_instance(9, 6, "full", floats=floats)
    result = solve(instance, "tabu", seed=0, iterations=500, fixed=fixed)
    penalty = np.zeros((6, 6), dtype=int)
    for facility, location in fixed.items():
        penalty[facility] = 10**6 * (np.arange(6) != location)
    forced = Instance(instance.flow, instance.distance, instance.linear + penalty)
    assert cost(forced, result.permutation) == pytest.approx(optimum(forced)) == result.cost
    assert result.trace["cost"][-1] == result.cost
    again = solve(instance, "tabu", seed=0, seconds=PATIENCE, fixed=fixed, target=result.cost)
    assert again.iterations < 500


def test_fixing_a_facility_does_not_push_large_costs_over_the_limit():
    flow = np.diag([10**9, 1, 1, 1], k=1)
    instance = Instance(flow, random_instance(1, 5).distance * 2 * 10**8)
    best = min(instance.cost([0, *rest]) for rest in permutations(range(1, 5)))
    assert solve(instance, "tabu", seed=1, iterations=99, fixed={0: 0}).cost == best


def test_a_name_or_a_path_serves_for_an_instance(tmp_path):
    (path := tmp_path / "pair.dat").write_text("2\n0 1\n3 0\n0 5\n7 0\n")
    assert solve(path, iterations=10).cost == solve(str(path), iterations=10).cost == 22
    assert solve("nug12", "tabu", seed=1, target="best_known").cost == 578
    with pytest.raises(ValueError, match=r"Instance\(flow, distance\), not ndarray"):
        solve(np.eye(3))


def test_a_relabelled_run_answers_in_the_original_labels():
    instance, descent = load("lipa30b"), STRATEGIES["head"]
    trial = Trial(descent.validate({}), Stop(iterations=1), seed=1, relabel=True)
    relabelled, _ = run(instance, descent, trial)
    assert relabelled.cost == cost(instance, relabelled.permutation)
    assert relabelled.cost != solve(instance, "head", iterations=1).cost


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "tabuu"}, "unknown solver 'tabuu'; did you mean tabu"),
        ({"solver": "tabu", "tenur": 3}, "did you mean tenure"),
        ({"solver": "tabu", "tenure": 0.5}, "tenure must be uniform, cubic or an integer"),
        ({"solver": "concentric", "k": 0}, "k must be an integer from 1 to"),
        ({"solver": "concentric", "k": True}, "k must be an integer"),
        ({"solver": "faq", "polish": "no"}, "polish must be true or false"),
        ({"seconds": -1}, "seconds must be a number of at least 0"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"iterations": 1.5}, "iterations must be an integer"),
        ({"target": "best_known"}, "no known cost"),
        ({"target": 10**400}, "target must be a number"),
        ({"seed": -1}, "seed must be"),
        ({"start": [0, 0, 1, 2]}, "start: .* location 0 more than once"),
        ({"fixed": {0: 4}}, "a location is a number from 0 to 3"),
        ({"fixed": {0: 1, 2: 1}}, "facilities 0 and 2 share location 1"),
        ({"fixed": {0: 1}, "start": [0, 1, 2, 3]}, "start does not keep"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(random_instance(0, 4), **arguments)


def test_a_budget_that_allows_no_search_is_reported(caplog):
    solve("tai12a", "tabu", iterations=5)
    solve("tai12a", "tabu", iterations=0)
    assert not caplog.text
    solve("tai12a", "tabu", seconds=0)
    assert "the time ran out before tabu could search" in caplog.text


@pytest.mark.parametrize("floats", [False, True])
def test_constraints_on_a_large_instance_are_set_up_within_the_time_limit_or_not_at_all(floats):
    instance = random_instance(0, 300, "full", floats=floats)
    rules = {"fixed": {0: 1, 280: 5}, "forbidden": {299: range(2, 300)}, "seed": 1}
    searched, late = (
        solve(instance, "descent", starts=1, **rules),
        solve(instance, seconds=1e-9, **rules),
    )
    for result in searched, late:
        assert result.permutation[[0, 280, 299]].tolist() == [1, 5, 0]
        assert result.cost == result.trace["cost"][-1] == instance.cost(result.permutation)
    assert late.iterations == 0
    assert solve(instance, "exact", seconds=1e-9, **rules).lower_bound <= searched.cost
    table = SwapTable(instance, searched.permutation)
    assert np.delete(np.delete(table.deltas(), [0, 280, 299], 0), [0, 280, 299], 1).min() > -1e-3
