"""Floats of any range, against brute force."""

import numpy as np
import pytest

from qapbench import Instance, solve
from qapbench.qap.search.numerics.model import model_of
from tests.reference import optimum, random_instance


def search(instance, **keywords):
    return solve(instance, "tabu", seed=1, **{"iterations": 3000} | keywords)


def forbidding(seed, penalty, n=7):
    """Half the placements are forbidden, but one hidden permutation avoids them all."""
    rng = np.random.default_rng(seed)
    flow, distance, linear = rng.random((3, n, n))
    forbidden = rng.random((n, n)) < 0.5
    forbidden[range(n), rng.permutation(n)] = False
    return Instance(flow, distance, np.where(forbidden, penalty, linear))


@pytest.mark.parametrize("penalty", [1e6, 1e9, 1e12, 1e18, 1e250, [1e9] * 3 + [1e40] * 4])
@pytest.mark.parametrize("seed", range(3))
def test_a_huge_penalty_hides_no_small_entry(seed, penalty, caplog):
    instance = forbidding(seed, penalty)
    best = optimum(instance)
    result = search(instance, iterations=10**6, target=best)
    assert result.cost == pytest.approx(best, rel=1e-12)
    assert result.iterations < 3000
    assert not caplog.records


def test_each_cost_in_the_trace_is_one_that_was_reached():
    instance = forbidding(0, 1e12, n=20)
    trace = search(instance, iterations=300).trace
    assert len(trace) > 1
    for iteration, _, cost in trace.tolist():
        assert search(instance, iterations=iteration).cost == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("where", [np.s_[2, :], np.s_[:, 2], np.s_[2, 4]])
def test_a_huge_amount_that_every_good_answer_shares_is_set_aside(where):
    base = random_instance(1, 7, "full", high=1, floats=True)
    linear = np.round(base.linear * 8) / 8  # so that the sums below are exact
    shifts = np.zeros((7, 7))
    shifts[where] = -1
    huge, moderate = (Instance(base.flow, base.distance, linear + s * shifts) for s in (2**48, 99))
    found = search(huge).permutation
    assert moderate.cost(found) == pytest.approx(optimum(moderate), rel=1e-12)


def test_a_linear_term_alone_is_seen_whatever_the_unused_distances():
    base = random_instance(2, 6, "full", floats=True)
    instance = Instance(0 * base.flow, 1e100 * base.distance, base.linear)
    assert search(instance).cost == pytest.approx(optimum(instance), rel=1e-12)


def unreachable(seed, penalty):
    """A tour among cities, some pairs of which have no road."""
    rng = np.random.default_rng(seed)
    ring = np.roll(np.eye(7), 1, axis=1)
    distance = np.where((rng.random((7, 7)) < 0.4) & (ring == 0), penalty, rng.random((7, 7)))
    return Instance(ring * rng.random((7, 7)), distance)


@pytest.mark.parametrize("seed", range(4))
def test_the_matrix_with_the_wider_range_gets_more_bits(seed, caplog):
    instance = unreachable(seed, 1e9)
    assert search(instance).cost == pytest.approx(optimum(instance), rel=1e-3)
    assert not caplog.records


def test_coarse_rounding_gives_a_warning_and_never_loses_the_start(caplog):
    instance = unreachable(0, 1e30)
    instance.name = "islands"
    best = search(unreachable(0, 1e3)).permutation
    assert search(instance, start=best).cost == instance.cost(best)
    assert "islands: the numbers span too wide a range" in caplog.text


@pytest.mark.parametrize("scale", [1e-300, 1e-30, 1, 1e250])
def test_the_unit_does_not_matter(scale):
    base = random_instance(3, 9, "asymmetric", floats=True)
    instance = Instance(base.flow * scale, base.distance)
    model = model_of(instance)
    assert model.cost(range(9)) * model.unit == pytest.approx(instance.cost(range(9)), 1e-6, 0)


@pytest.mark.parametrize("seed", range(8))
def test_a_target_is_reached_though_a_fixed_facility_pays_most_of_it(seed):
    base = random_instance(seed, 6, "full", floats=True)
    linear = base.linear.copy()
    linear[0, 0] = 1e9 / 7
    instance = Instance(base.flow, base.distance, linear)
    target = search(instance, fixed={0: 0}).cost
    assert search(instance, fixed={0: 0}, target=target).iterations < 3000
