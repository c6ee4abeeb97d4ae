import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

from qapbench import load, solve
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search.annealing import Annealing
from qapbench.core.stop import Stop
from qapbench.qap.search.run import new_search
from tests.reference import Stream, cost, deltas, random_instance, swapped, with_twins


def begun(instance, start=None):
    kernel = Annealing(new_search(instance, Stop(), 0, StopMonitor(), start))
    kernel.begin()
    return kernel


def chances_after_a_cycle(instance, start, temperatures):
    """Metropolis's rule, applied exactly. There is a temperature for each row."""
    chances = {tuple(start): 1.0}
    for u, v in combinations(range(instance.n), 2):
        before, chances = chances, Counter()
        for p, chance in before.items():
            q = swapped(p, u, v)
            uphill = max(0, cost(instance, q) - cost(instance, list(p)))
            accepted = math.exp(-uphill / temperatures[u])
            chances[tuple(q)] += chance * accepted
            chances[p] += chance * (1 - accepted)
    return chances


@pytest.mark.parametrize("heat", [0.22, 0.5, 3])
def test_swaps_are_accepted_with_the_chances_of_metropolis(heat):
    """At the lowest heat, every row is leapt through; at the highest, every swap is read."""
    instance, samples = random_instance(5, 4, "full", high=30), 20_000
    start = min(map(list, permutations(range(4))), key=lambda p: cost(instance, p))
    temperature = heat * min(deltas(instance, start).values())
    kernel, seen = begun(instance), Counter()
    for _ in range(samples):
        kernel.table.load(start)
        kernel.run(6, temperature, temperature, False)
        seen[tuple(kernel.table.permutation.tolist())] += 1
    assert len(seen) > 1
    for p, chance in chances_after_a_cycle(instance, start, [temperature] * 3).items():
        assert abs(seen[p] - samples * chance) <= 4 * math.sqrt(samples * chance) + 1


@pytest.mark.parametrize("start", [None, [0, 1, 2, 3, 4, 5]])
def test_the_temperatures_are_connollys_from_a_random_walk(start):
    instance, stream, changes = random_instance(0, 6, high=100), Stream(0), []
    kernel = Annealing(new_search(instance, Stop(), 0, StopMonitor(), start))
    kernel.begin(calibrate=True)
    stream.uniform()  # the first hazard
    p = start or stream.permutation(6)
    for _ in range(1000):
        u, v = stream.below(6), stream.below(5)
        p, before = swapped(p, u, v + (v >= u)), cost(instance, p)
        changes.append(cost(instance, p) - before)
    uphill = [change for change in changes if change > 0]
    assert kernel.table.permutation.tolist() == (start or p)
    assert kernel.cold == min(uphill)
    assert kernel.hot == pytest.approx(min(uphill) + (max(uphill) - min(uphill)) / 10)


@pytest.mark.parametrize("reheat", [False, True])
def test_a_whole_cycle_of_refusals_forces_the_next_swap(reheat):
    instance = random_instance(0, 6, high=100)
    start = solve(instance, "descent", seed=0, iterations=1).permutation
    kernel = begun(instance, start)
    kernel.run(16, 1e-9, 1e-9, reheat)
    assert kernel.table.permutation.tolist() == (swapped(start, 0, 1) if reheat else list(start))
    assert kernel.permutation.tolist() == list(start)


def test_facilities_with_the_same_flows_are_never_exchanged():
    kernel = begun(with_twins(random_instance(0, 5, low=1), [0, 0, 0, 0, 1]), np.arange(5))
    kernel.run(3, 1e9, 1e9, False)
    assert kernel.table.permutation.tolist() == [0, 1, 2, 3, 4]
    kernel.run(1, 1e9, 1e9, False)
    assert kernel.table.permutation.tolist() == [4, 1, 2, 3, 0]


@pytest.mark.parametrize("trials", [None, 20_000])
def test_it_comes_close_on_nug30_within_its_trials(trials):
    instance = load("nug30")
    result = solve(instance, "annealing", seed=1, iterations=1_000_003, trials=trials)
    assert result.iterations == 1_000_003
    assert result.cost <= 1.005 * instance.best_known
