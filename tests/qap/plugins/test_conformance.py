import os
import signal
import time

import numpy as np
import pytest

from qapbench.qap.plugins import conformance
from qapbench.qap.plugins.conformance import check_strategy
from qapbench.qap.solvers import STRATEGIES
from tests.patience.generous_limits import PATIENCE


@pytest.mark.parametrize("name", STRATEGIES.names())
def test_every_builtin_strategy_conforms(name):
    assert check_strategy(name) is None


def sampling(instance, *, rng, stop):
    best = rng.permutation(instance.n)
    while not stop(instance.cost(best)):
        best = min(best, rng.permutation(instance.n), key=instance.cost)
    return best


class Endless:
    def __init__(self, skip):
        self.skip = skip

    def __call__(self, instance, *, rng):
        while True:
            yield np.roll(rng.permutation(instance.n), self.skip)


def identity(instance):
    return range(instance.n)


def shell(text, *arguments):
    return ["sh", "-c", f'n=$(head -n 1 "$0"); {text}', "{instance}", *arguments]


def test_sound_plugins_pass_whether_or_not_they_end_by_themselves():
    assert check_strategy(sampling) is None
    assert check_strategy(identity) is None
    assert check_strategy(Endless, skip=1) is None
    assert check_strategy(shell("echo $(seq $n)", "{seconds}")) is None


def hangs(instance):
    while True:
        pass


def is_late(instance, *, stop):
    time.sleep(0.25 if stop.seconds else 0)
    return range(instance.n)


def has_its_own_generator(instance):
    return np.random.default_rng().permutation(instance.n)


def writes(instance):
    instance.flow[0, 0] = 1


def needs_symmetry(instance):
    assert (instance.flow == instance.flow.T).all(), "not symmetric"
    return range(instance.n)


def needs_integers(instance):
    return np.argsort(np.gcd.reduce(instance.flow))


def forgets_the_spare_locations(instance):
    return range(instance.n - 1 if instance.facilities < instance.n else instance.n)


def miscounts(instance, *, rng, stop):
    while not stop(instance.flow.sum()):
        yield rng.permutation(instance.n)


@pytest.mark.parametrize(
    ("plugin", "cause"),
    [
        (lambda instance: [0] * instance.n, "location 0 more than once"),
        (lambda instance: None, "not a permutation"),
        (lambda instance: 1 / 0, r"ZeroDivisionError.*test_conformance\.py, line"),
        (lambda instance: os._exit(4), "crashed with exit status 4"),
        (lambda instance: os.kill(os.getpid(), signal.SIGKILL), "crashed with signal 9"),
        (lambda: None, "must take the instance"),
        (Endless, "skip has no default"),
        (has_its_own_generator, "not repeatable"),
        (writes, "read-only"),
        (needs_symmetry, "on an asymmetric instance.*not symmetric"),
        (needs_integers, "on floats"),
        (forgets_the_spare_locations, "with fewer facilities.*6 entries"),
        (miscounts, "wrong cost"),
        (shell("echo $(seq 0 $((n - 1)))"), "1-based"),
        (shell("echo $(seq $n | sort -R)"), "not repeatable"),
        ("tabbu", "did you mean tabu"),
    ],
)
def test_a_broken_plugin_is_caught_with_its_cause(plugin, cause, monkeypatch):
    # A program that takes half of this limit is not asked to repeat its answer.
    monkeypatch.setattr(conformance, "_SECONDS_FOR_A_PROGRAM", 2 * PATIENCE)
    with pytest.raises(ValueError, match=cause):
        check_strategy(plugin)


@pytest.mark.parametrize(
    ("plugin", "cause"),
    [
        (hangs, "hangs or ignores the stop rule"),
        (shell("sleep 600"), "hangs"),
        (is_late, "overran"),
    ],
)
def test_a_plugin_that_does_not_end_in_time_is_caught(plugin, cause, monkeypatch):
    if plugin is not is_late:
        monkeypatch.setattr(conformance, "_SECONDS_TO_END", 0.3)
    monkeypatch.setattr(conformance, "_SECONDS_LATE", 0.1)
    with pytest.raises(ValueError, match=cause):
        check_strategy(plugin)
