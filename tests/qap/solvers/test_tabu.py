import pytest

from qapbench import solve
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search.tabu import TabuSearch
from qapbench.core.stop import Stop
from qapbench.qap.search.run import new_search
from tests.reference import Stream, cost, deltas, random_instance, swapped, with_twins


def plain_tabu(instance, seed, shortest, longest, cubic, by_cost, age):
    """Yields each permutation of the walk, and the rule that chose it."""
    n, stream = instance.n, Stream(seed)
    p = stream.permutation(n)
    until = [[-(n * i + j) for j in range(n)] for i in range(n)]
    best = cost(instance, p)
    for now in range(1, 10**9):
        ranked, here = [], cost(instance, p)
        for (u, v), delta in deltas(instance, p).items():
            freed = min(until[u][p[v]], until[v][p[u]])
            if by_cost and here + delta < best:
                ranked.append((0, delta, u, v, "cost"))
            elif age is not None and freed < now - age:
                ranked.append((0, delta, u, v, "age"))
            else:
                ranked.append((1, delta, u, v, "free") if freed < now else (2, delta, u, v, "tabu"))
        *_, u, v, rule = min(ranked)
        for facility in u, v:
            if cubic:
                tenure = int(stream.uniform() ** 3 * longest)
            else:
                tenure = shortest + stream.below(longest - shortest + 1)
            until[facility][p[facility]] = now + tenure
        p = swapped(p, u, v)
        best = min(best, cost(instance, p))
        yield p, rule


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(
    ("n", "shape", "high", "rules", "seen"),
    [
        (8, "symmetric", 4, (7, 8, False, True, 320), {"cost", "age", "free"}),
        (8, "full", 10**6, (0, 64, True, True, 320), {"cost", "age", "free"}),
        (9, "asymmetric", 500, (0, 3, False, False, 300), {"age", "free"}),
        (18, "symmetric", 3, (16, 19, False, True, 400), {"cost", "age", "free"}),
        (4, "asymmetric flow", 9, (20, 30, False, False, None), {"free", "tabu"}),
    ],
)
def test_every_move_is_the_plain_rules_move(n, shape, high, rules, seen):
    instance = random_instance(n, n, shape, high)
    kernel = TabuSearch(new_search(instance, Stop(), 1, StopMonitor()), *rules)
    kernel.begin()
    walk, used = plain_tabu(instance, 1, *rules), set()
    for _ in range(200 if n > 10 else 700):
        p, rule = next(walk)
        kernel.run(1)
        assert kernel.table.permutation.tolist() == p
        used.add(rule)
    assert used == seen


@pytest.mark.parametrize(
    ("tenure", "rules"), [("uniform", (9, 11, False)), ("cubic", (0, 80, True)), (4, (4, 4, False))]
)
def test_the_strategy_uses_taillards_numbers(tenure, rules):
    instance = random_instance(0, 10, high=100)
    walk, improvements = plain_tabu(instance, 3, *rules, True, 500), []
    for iteration in range(1, 601):
        if (now := cost(instance, next(walk)[0])) < min([10**9] + [c for _, c in improvements]):
            improvements.append((iteration, now))
    result = solve(instance, "tabu", seed=3, iterations=600, tenure=tenure)
    assert result.trace[["iteration", "cost"]].tolist()[1:] == improvements


@pytest.mark.parametrize("age", [None, 150])
def test_no_move_is_wasted_on_twins(age):
    kinds = [0, 1, 1, 1, -1, 5, 6, -1, -1, -1]
    instance = with_twins(random_instance(1, 10, "full", high=100), kinds)
    kernel = TabuSearch(new_search(instance, Stop(), 1, StopMonitor()), 9, 11, False, True, age)
    kernel.begin()
    for _ in range(2000):
        before = kernel.table.permutation
        kernel.run(1)
        u, v = (before != kernel.table.permutation).nonzero()[0]
        assert kinds[u] != kinds[v]
    assert kernel.table.cost == cost(instance, kernel.table.permutation)
