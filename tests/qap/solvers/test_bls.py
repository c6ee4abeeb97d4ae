import math
from itertools import combinations

import pytest

from qapbench import solve
from tests.reference import Stream, cost, deltas, random_instance, swapped


def plain_bls(instance, seed, jump, patience, directed):
    """Yields the cost after each swap."""
    n, stream = instance.n, Stream(seed)
    p, now = stream.permutation(n), 0
    until = dict.fromkeys(reversed(list(combinations(range(n), 2))), -1)  # least recent first
    best, record, previous, stagnation = cost(instance, p), math.inf, None, 0
    shortest = length = max(2, round(jump * n))

    def move(pair):
        nonlocal p, now, best
        del until[pair]
        until[pair] = now + 9 * n // 10 + stream.below(11 * n // 10 - 9 * n // 10 + 1)
        p, now = swapped(p, *pair), now + 1
        best = min(best, cost(instance, p))
        return cost(instance, p)

    while True:
        while min((table := deltas(instance, p)).values()) < 0:
            yield move(min(table, key=table.get))
        here = cost(instance, p)
        stagnation = 0 if here < record else stagnation + (here != previous)
        record = min(record, here)
        if stream.uniform() < max(math.exp(-stagnation / patience), directed):
            kind = "directed"
        else:
            kind = "least recent" if stream.uniform() < 0.7 else "random"
        if stagnation > patience:
            length, stagnation, kind = 1 + 2 * n // 5 + stream.below(n // 5 + 1), 0, "random"
        else:
            length = length + 1 if here == previous else shortest
        previous = here
        for _ in range(length):
            if kind == "directed":
                gain, table = best - cost(instance, p), deltas(instance, p)
                pair = min(
                    (uv for uv in table if until[uv] < now or table[uv] < gain), key=table.get
                )
            elif kind == "least recent":
                pair = next(iter(until))
            else:
                u = stream.below(n)
                pair = tuple(sorted([u, (u + 1 + stream.below(n - 1)) % n]))
            yield move(pair)


@pytest.mark.parametrize("seed", range(3))
def test_it_improves_when_a_plain_version_does(seed):
    instance = random_instance(seed, 14, "full", high=100)
    settings = {"jump": 0.15, "patience": 6, "directed": 0.4}
    trace = solve(instance, "bls", seed=seed, iterations=500, **settings).trace
    expected = [(0, trace["cost"][0])]
    for iteration, now in zip(range(1, 501), plain_bls(instance, seed, **settings), strict=False):
        if now < expected[-1][1]:
            expected.append((iteration, now))
    assert trace[["iteration", "cost"]].tolist() == expected
    assert expected[-1][0] > 30  # well past the first descent
