import numpy as np
import pytest

from qapbench import Instance, solve
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search.descent import polish
from qapbench.core.stop import Stop
from qapbench.qap.search.numerics.rounding import rounded_copy
from qapbench.qap.search.run import new_search
from qapbench.qap.solvers.auto import course
from tests.reference import SHAPES, deltas, random_instance

N = 40
BASE = random_instance(0, N, floats=True)
HALF = np.arange(N) < N // 2


def copy_of(instance):
    search = new_search(instance, Stop(), 1, StopMonitor())
    return search.model, rounded_copy(search.model, polish(search, range(instance.n)))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("low", [0, -10])
def test_ordinary_floats_fit_narrow_lanes_within_the_stated_error(shape, low):
    model, copy = copy_of(random_instance(1, N, shape, low=low, floats=True))
    assert (model.lane_bits, copy.model.lane_bits) == (64, 32)
    for p in map(np.random.default_rng(0).permutation, [N] * 20):
        assert abs(copy.model.cost(p) - model.cost(p)) <= copy.error


def test_whole_flows_stay_exact():
    model, copy = copy_of(Instance(np.rint(BASE.flow), BASE.distance))
    assert np.array_equal(copy.model.flow, model.flow)


@pytest.mark.parametrize(
    "matrices",
    [
        (BASE.flow * np.outer(*[np.where(HALF, 1, 1e-4)] * 2), BASE.distance),
        (BASE.flow, BASE.distance + 1e5 * (HALF[:, None] != HALF)),
        (BASE.flow, BASE.distance + 1e5),
        (BASE.flow, BASE.distance, 1e9 * np.eye(N)),
    ],
    ids=["light flows", "two sites", "an offset", "penalties"],
)
def test_a_wide_range_keeps_its_precision(matrices):
    assert copy_of(Instance(*matrices))[1] is None


@pytest.mark.parametrize("iterations", [12_000, 80_000])
@pytest.mark.parametrize("workers", [1, 2])
def test_auto_ends_at_a_true_local_optimum_however_it_rounds(monkeypatch, iterations, workers):
    monkeypatch.setattr("qapbench.qap.search.numerics.rounding._MOST_LEVELS", 6)
    monkeypatch.setattr("qapbench.qap.search.numerics.rounding._FEWEST_LEVELS", 1)
    monkeypatch.setattr("qapbench.qap.search.numerics.rounding._MOST_MISJUDGED", N)
    copies = []
    monkeypatch.setattr(
        course, "rounded_copy", lambda *a: copies.append(rounded_copy(*a)) or copies[0]
    )
    result = solve(BASE, seed=1, iterations=iterations, workers=workers)
    assert [copy.model.lane_bits for copy in copies] == [16]
    assert min(deltas(BASE, result.permutation).values()) > 0
    assert result.iterations == iterations
    assert (np.diff(result.trace["cost"]) < 0).all()
    assert result.trace["cost"][-1] == result.cost


def test_a_rounded_search_stops_at_a_true_target():
    for seed in range(4):
        best = solve(BASE, seed=seed, iterations=80_000)
        stopped = solve(BASE, seed=seed, iterations=80_000, target=best.cost)
        assert (stopped.cost, stopped.iterations) == (best.cost, best.trace["iteration"][-1])
