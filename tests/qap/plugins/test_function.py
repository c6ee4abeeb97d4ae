from functools import partial
from itertools import permutations
from threading import Event

import numpy as np
import pytest

from qapbench import Instance, solve
from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.qap.plugins import resolve
from qapbench.qap.problem import QAP
from tests.patience.clocks import cpu_seconds_below
from tests.patience.generous_limits import PATIENCE
from tests.reference import cost, optimum, random_instance

INSTANCE = random_instance(0, 6, "full")


def enumerate_all(instance):
    return min(permutations(range(instance.n), instance.facilities), key=instance.cost)


def returns(instance, *, rng, stop):
    best = rng.permutation(instance.n)
    while not stop(instance.cost(best)):
        best = min(best, rng.permutation(instance.n), key=instance.cost)
    return best


def yields(instance, *, rng, stop):
    yield rng.permutation(instance.n)
    while not stop():
        yield rng.permutation(instance.n)


def never_asks(instance, rng):
    while True:
        yield rng.permutation(instance.n)


class Sampler:
    def __init__(self, draws=1):
        self.draws = draws

    def __call__(self, instance, *, rng, stop, reverse=False):
        for _ in range(self.draws):
            yield rng.permutation(instance.n)[:: -1 if reverse else 1]


@pytest.mark.parametrize("plugin", [returns, yields, never_asks])
def test_an_iteration_limit_gives_the_best_of_just_so_many_draws(plugin):
    rng = np.random.default_rng(7)
    costs = [cost(INSTANCE, rng.permutation(6)) for _ in range(41)]
    result = solve(INSTANCE, plugin, seed=7, iterations=40)
    assert (result.cost, result.iterations) == (min(costs), 40)
    records = [(i, c) for i, c in enumerate(costs) if c < min(costs[:i], default=np.inf)]
    steps = result.trace[["iteration", "cost"]].tolist()
    assert steps == ([(40, min(costs))] if plugin is returns else records)


@pytest.mark.parametrize("plugin", [returns, yields, never_asks])
def test_the_clock_and_the_target_end_a_run(plugin):
    with cpu_seconds_below(0.5):
        assert solve(INSTANCE, plugin, seconds=0.03).seconds >= 0.03
    result = solve(INSTANCE, plugin, seed=1, target=optimum(INSTANCE), iterations=10**5)
    assert result.cost == optimum(INSTANCE)
    assert result.iterations < 10**5


def test_stop_shows_the_limits_and_stays_true():
    seen = []

    def plugin(instance, *, stop):
        seen.extend([stop.seconds, stop.iterations, stop.target, stop(9), stop(5), stop(9)])
        return range(instance.n)

    result = solve(INSTANCE, plugin, iterations=8, target=5)
    assert seen == [None, 8, 5, False, True, True]
    assert result.cost == cost(INSTANCE, range(6))


def test_a_class_takes_parameters_in_its_constructor_and_its_call():
    rng = np.random.default_rng(2)
    least = min(cost(INSTANCE, rng.permutation(6)[::-1]) for _ in range(9))
    assert solve(INSTANCE, Sampler, seed=2, iterations=99, draws=9, reverse=True).cost == least
    assert solve(INSTANCE, partial(Sampler(9), reverse=True), seed=2, iterations=99).cost == least


def test_what_a_generator_returns_counts_too():
    def plugin(instance):
        yield range(instance.n)
        return enumerate_all(instance)

    assert solve(INSTANCE, plugin, iterations=99).cost == optimum(INSTANCE)


def test_fewer_facilities_a_start_and_fixed_assignments():
    fewer = Instance(INSTANCE.flow[:4, :4], INSTANCE.distance, INSTANCE.linear[:4])
    assert solve(fewer, enumerate_all).cost == optimum(fewer)
    assert len(solve(fewer, yields, iterations=3).permutation) == 4
    kept = min(cost(fewer, p) for p in permutations(range(6)) if p[1] == 5)
    assert solve(fewer, enumerate_all, fixed={1: 5}).cost == kept

    best, starts = enumerate_all(fewer), []

    def from_start(instance, *, start):
        starts.append(start)
        return range(instance.n)

    assert solve(fewer, from_start, start=best).cost == optimum(fewer)
    solve(fewer, from_start)
    assert starts[0].tolist() == list(best)
    assert starts[1] is None


def test_a_relabelled_run_answers_in_the_original_labels():
    fewer = Instance(INSTANCE.flow[:4, :4], INSTANCE.distance)
    outcome = QAP.run(
        fewer, resolve(enumerate_all), Trial({}, Stop(), 3, relabel=True), Event(), Incumbent()
    )
    QAP.verify(fewer, outcome)
    assert outcome.cost == optimum(fewer)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "None is not a permutation"),
        (41, "41 is not a permutation"),
        ([0, 1, 2], "3 entries"),
        ([1, 2, 3, 4, 5, 6], "0-based"),
        ([0, 0, 1, 2, 3, 4], "location 0 more than once"),
        ([0.5, 1, 2, 3, 4, 5], "whole number"),
        (iter([]), "without an answer"),
    ],
)
def test_an_invalid_answer_is_named(answer, cause):
    with pytest.raises(InputError, match=cause):
        solve(INSTANCE, lambda instance: answer, iterations=99)


def test_an_error_keeps_its_type_and_gains_its_place():
    with pytest.raises(ZeroDivisionError, match=r"at test_function\.py, line \d+"):
        solve(INSTANCE, lambda instance: 1 / 0)


def test_the_instance_cannot_be_changed():
    def plugin(instance):
        instance.distance = 0 * instance.distance
        with pytest.raises(ValueError, match="WRITEABLE"):
            instance.flow.flags.writeable = True
        return range(instance.n)

    assert solve(INSTANCE, plugin).cost == cost(random_instance(0, 6, "full"), range(6))


@pytest.mark.parametrize("plugin", [returns, never_asks])
def test_a_cancelled_run_is_interrupted(plugin):
    cancel = Event()
    cancel.set()
    with pytest.raises(KeyboardInterrupt):
        QAP.run(
            INSTANCE, resolve(plugin), Trial({}, Stop(seconds=PATIENCE), 0), cancel, Incumbent()
        )
