import numpy as np
import pytest

from qapbench import Instance, generate, load, quadratic_assignment, solve
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.qap.analysis.structure import is_matching
from qapbench.qap.io.catalogue.entries import qaplib
from qapbench.qap.methods.score import Score
from qapbench.qap.methods.softassign import SoftAssignment
from qapbench.qap.search.numerics.model import model_of
from tests.reference import matching_score


def isomorphic(n, seed=0):
    rng = np.random.default_rng(seed)
    graph = np.triu(rng.random((n, n)) < 8 / n, 1).astype(int)
    graph += graph.T
    order = rng.permutation(n)
    return graph, graph[np.ix_(order, order)]


@pytest.mark.parametrize("solver", ["softassign", "auto"])
@pytest.mark.parametrize("background", [0, 1])
def test_it_finds_an_isomorphism(solver, background):
    a, b = isomorphic(200)
    result = solve(Instance(a, background - b), solver, seed=1, iterations=5000)
    assert result.cost == (background - 1) * a.sum()


@pytest.mark.parametrize("stop", [{}, {"iterations": 3000}, {"iterations": 20_000}])
def test_scipys_interface_matches_graphs_with_any_ample_budget(stop):
    a, b = isomorphic(300)
    assert quadratic_assignment(a, b, options={"maximize": True, "rng": 0} | stop).fun == a.sum()


def test_the_two_graphs_of_correlated_are_recovered():
    instance = generate("correlated", 200)
    shared = -solve(instance, "softassign", seed=1, iterations=5000).cost
    assert 0.92 < shared / instance.distance.sum() < 0.98


def test_no_instance_of_qaplib_is_taken_for_two_graphs():
    assert not [name for name in qaplib() if is_matching(*model_of(load(name)).compact)]


@pytest.mark.parametrize("kind", ["uniform", "grid", "euclidean"])
def test_one_cooling_of_a_dense_instance_beats_many_descents(kind):
    instance = generate(kind, 120)
    descents = solve(instance, "descent", seed=1, starts=20)
    assert solve(instance, "softassign", seed=1, iterations=5000).cost < descents.cost


def test_shares_that_are_still_soft_are_rounded_when_no_time_is_left():
    monitor, match = StopMonitor(), np.random.default_rng(0).permutation(50)
    score = Score([], np.eye(50, dtype=np.float32)[match])
    soft = SoftAssignment(score, monitor, 50)
    soft.step(0.1, score.linear, 0)
    monitor.halt()
    assert soft.rounded().tolist() == match.tolist()


@pytest.mark.parametrize("seed", range(30))
def test_a_part_gains_what_the_whole_does(seed):
    """The largest entries are 1, so that the score is not scaled."""
    rng, n = np.random.default_rng(seed), 14
    matrices = rng.uniform(-1, 1, (7, n, n)) * (rng.random((7, n, n)) < 0.15)
    matrices[:, 0, 1] = 1
    a, b, c, d, ab, ba, linear = matrices
    problem = [(a, b), (np.maximum(c, c.T), np.maximum(d, d.T))], [(ab, ba)], linear
    match, rows, moves = rng.permutation(n), rng.permutation(n)[:9], rng.permutation(9)

    def score_after(moves):
        moved = match.copy()
        moved[rows] = match[rows][moves]
        return matching_score(moved, *problem)

    taken, gain = Score.of(*problem).part(match, rows, StopMonitor()).merged(moves)
    assert sorted(taken) == list(range(9))
    assert gain == pytest.approx(score_after(taken) - matching_score(match, *problem), abs=1e-5)
    assert score_after(taken) >= score_after(moves) - 1e-5
