import numpy as np
import pytest

from qapbench import solve
from tests.qap.solvers.shuffled import PlainDescent, improvements
from tests.reference import Stream, cost, random_instance


def plain_fant(instance, seed, reinforcement, rules):
    """Yields the cost of each ant, and notes the rule that updated the traces after it."""
    n, stream = instance.n, Stream(seed)
    descend = PlainDescent(instance, stream)
    traces, deposit, best = np.ones((n, n), dtype=int), 1, None
    while True:
        p, free = [None] * n, list(range(n))
        for facility in stream.permutation(n):
            sums = traces[facility, free].cumsum()
            at = np.searchsorted(sums, int(stream.uniform() * sums[-1]), side="right")
            p[facility], free[at] = free[at], free[-1]
            free.pop()
        p = descend(p, passes=2)
        if best is None or cost(instance, p) < cost(instance, best):
            rules.append("better")
            best, deposit, traces[:] = p, 1, 1
        elif p == best:
            rules.append("same")
            traces[:] = deposit = deposit + 1
        else:
            rules.append("other")
            traces[range(n), p] += deposit
            traces[range(n), best] += reinforcement
        yield cost(instance, p)


@pytest.mark.parametrize(("shape", "reinforcement"), [("symmetric", 5), ("full", 10)])
def test_the_ants_are_those_of_the_plain_rules(shape, reinforcement):
    instance, histories = random_instance(1, 11, shape, high=100), []
    for seed in range(4):
        histories.append([])
        expected = improvements(plain_fant(instance, seed, reinforcement, histories[-1]), 50)
        result = solve(instance, "fant", seed=seed, iterations=50, reinforcement=reinforcement)
        assert dict(result.trace[["iteration", "cost"]].tolist()) == expected
    # A later improvement is what shows that a repeat of the best was handled alike.
    assert any("better" in rules[rules.index("same") :] for rules in histories if "same" in rules)
