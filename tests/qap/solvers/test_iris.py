from itertools import count, permutations
from math import factorial

import numpy as np
import pytest

from qapbench import Instance, solve
from qapbench.qap.combinatorics import iris_permutation
from qapbench.qap.solvers.iris import by_variation
from tests.patience.generous_limits import PATIENCE
from tests.qap.solvers.shuffled import PlainDescent, improvements
from tests.reference import Stream, cost, deltas, optimum, random_instance, swapped


def plain_iris(instance, seed, window, facilities, locations, guide):
    """Yields the cost at the end of each iteration."""
    n, descend = instance.n, PlainDescent(instance, Stream(seed))
    inside, guides = facilities[n - window :], {}
    for index in count():
        start = locations[iris_permutation(index, n)][np.argsort(facilities)].tolist()
        p = descend(relinked(instance, start, guides[guide]) if guide in guides else start)
        while True:
            tried = np.tile(p, (factorial(window), 1))
            tried[:, inside] = list(permutations(tried[0, inside]))
            cheapest = min(tried.tolist(), key=lambda q: cost(instance, q))
            if cheapest == p:
                break
            p = descend(cheapest)
        best = min(guides.get("best", p), p, key=lambda q: cost(instance, q))
        guides = {"previous": start, "best": best}
        yield cost(instance, p)


def relinked(instance, p, guide):
    """The cheapest point in the middle half of the greedy path."""
    length = left = np.not_equal(p, guide).sum()
    margin, middle = length // 4, []
    while left > max(2, margin):
        steps = [swapped(p, u, p.index(guide[u])) for u in range(len(p)) if p[u] != guide[u]]
        p = min(steps, key=lambda q: cost(instance, q))
        left = np.not_equal(p, guide).sum()
        middle += [p] * int(margin <= left <= length - margin)
    return min(middle or [p], key=lambda q: cost(instance, q))


@pytest.mark.parametrize(
    ("shape", "window", "ordering", "guide"),
    [
        ("symmetric", 0, "given", None),
        ("full", 4, "variation", None),
        ("asymmetric", 3, "given", "previous"),
        ("symmetric", 0, "variation", "best"),
    ],
)
def test_the_iterations_are_those_of_the_plain_rules(shape, window, ordering, guide):
    instance = random_instance(2, 12, shape, high=1000)
    matrices = (instance.flow, instance.distance)
    orders = [by_variation(m) if ordering == "variation" else np.arange(12) for m in matrices]
    settings = {"window": window, "ordering": ordering, "guide": guide or "best"}
    for seed in range(3):
        expected = improvements(plain_iris(instance, seed, window, *orders, guide), 20)
        result = solve(instance, "iris", seed=seed, iterations=20, relink=bool(guide), **settings)
        assert dict(result.trace[["iteration", "cost"]].tolist()) == expected


@pytest.mark.parametrize("workers", [1, 2, 7])
def test_the_workers_parts_make_up_the_whole_sequence(workers):
    instance = random_instance(0, 6, "full")
    result = solve(instance, "iris", seed=0, seconds=PATIENCE, workers=workers)
    assert (result.iterations, result.cost) == (720, optimum(instance))


def test_each_worker_begins_at_its_own_part():
    n = 20
    hidden = iris_permutation(factorial(n) // 2, n)
    distance = random_instance(0, n, high=1000).distance
    instance = Instance(-distance[np.ix_(hidden, hidden)], distance)
    assert solve(instance, "iris", seed=0, iterations=2, workers=2).permutation.tolist() == hidden
    assert solve(instance, "iris", seed=0, iterations=2).permutation.tolist() != hidden


def test_a_window_over_all_facilities_is_exact():
    instance = random_instance(3, 8, "full", low=-9)
    assert solve(instance, "iris", seed=0, iterations=1, window=8).cost == optimum(instance)


def test_a_given_start_is_descended_from():
    instance = random_instance(3, 15)
    start = solve(instance, "descent", seed=0, iterations=1).permutation
    assert min(deltas(instance, start).values()) >= 0
    result = solve(instance, "iris", seed=0, iterations=1, start=start, window=0)
    assert result.permutation.tolist() == start.tolist()


def test_indices_are_ordered_by_the_variation_of_their_arcs():
    matrix = np.array([[7, 9, 1, 0], [9, 0, 5, 0], [1, 5, 0, 0], [0, 0, 0, 0]])
    assert by_variation(matrix).tolist() == [3, 1, 2, 0]
