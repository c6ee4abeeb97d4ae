import math
from itertools import combinations

import pytest

from qapbench import Instance, load, solve
from tests.reference import Stream, cost, deltas, random_instance, swapped


def plain_bls(instance, seed, jump, patience, directed):
    """Yields the cost after each swap."""
    n, stream = instance.n, Stream(seed)
    p, now, stagnation, previous = stream.permutation(n), 0, 0, None
    active = instance.facilities
    pairs = [(u, v) for u, v in combinations(range(n), 2) if u < active]
    made = dict.fromkeys(pairs, -math.inf)  # least recent first
    best, shortest, longest = cost(instance, p), 7 * n // 10, 9 * n // 10
    usual = length = max(5, math.ceil(jump * active))

    def move(pair):
        nonlocal p, now, best, stagnation
        del made[pair]
        made[pair], p, now = now, swapped(p, *pair), now + 1
        if cost(instance, p) < best:
            best, stagnation = cost(instance, p), 0
        return cost(instance, p)

    def directed_swap(after):
        if min(after.values()) < best:
            return min(after, key=after.get)
        after = {pair: value for pair, value in after.items() if value != previous}
        chosen = min((pair for pair in after if now - made[pair] > longest), key=after.get)
        for pair, time in made.items():  # A tenure is drawn only where it decides.
            undecided = (
                shortest < now - time <= longest and after.get(pair, math.inf) < after[chosen]
            )
            if undecided and shortest + stream.below(longest - shortest + 1) < now - time:
                chosen = pair
        return chosen

    def random_swap(after):
        while True:
            u = stream.below(active)
            if after[pair := tuple(sorted([u, (u + 1 + stream.below(n - 1)) % n]))] != previous:
                return pair

    while True:
        descended = 0
        while min((table := deltas(instance, p)).values()) < 0:
            descended += 1
            yield move(min(table, key=table.get))
        if stagnation > patience:
            stagnation, length = 0, math.ceil(active * (0.4 + 0.2 * stream.uniform()))
        elif cost(instance, p) == previous:
            length += 1
        elif descended >= 2:
            stagnation, length = stagnation + 1, usual
        previous = cost(instance, p)
        for _ in range(length):
            after = {pair: cost(instance, swapped(p, *pair)) for pair in pairs}
            if stream.uniform() < max(math.exp(-stagnation / patience), directed):
                yield move(directed_swap(after))
            else:
                yield move(next(iter(made)) if stream.uniform() < 0.3 else random_swap(after))


@pytest.mark.parametrize(("seed", "facilities"), [(0, 14), (1, 14), (2, 14), (3, 10)])
def test_it_improves_when_a_plain_version_does(seed, facilities):
    """Two empty locations are never swapped, and jumps are measured by the facilities."""
    full = random_instance(seed, 14, "full", high=100)
    instance = Instance(
        full.flow[:facilities, :facilities], full.distance, full.linear[:facilities]
    )
    settings = {"jump": 0.15, "patience": 6, "directed": 0.4}
    trace = solve(instance, "bls", seed=seed, iterations=500, **settings).trace
    expected = [(0, trace["cost"][0])]
    for iteration, now in zip(range(1, 501), plain_bls(instance, seed, **settings), strict=False):
        if now < expected[-1][1]:
            expected.append((iteration, now))
    assert trace[["iteration", "cost"]].tolist() == expected
    assert expected[-1][0] > 30  # well past the first descent


def test_it_is_not_trapped_by_swaps_that_change_nothing():
    """The authors' program has a mean gap of 0.07% on tai64c, whose facilities are of two kinds."""
    instance = load("tai64c")
    costs = [solve(instance, "bls", seed=seed, iterations=20_000).cost for seed in range(20)]
    assert sum(costs) / 20 < 1.002 * instance.best_known
