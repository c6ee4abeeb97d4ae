import pytest

from qapbench import load, solve
from tests.reference import (
    Stream,
    cost,
    deltas,
    optimum,
    random_instance,
    swapped,
    twins,
    with_twins,
)


def plain_scan(instance, centre, k, depth, examined):
    """Section 2.1 of the paper. Returns a better centre, or else the lists by distance."""
    lists = {distance: [] for distance in range(depth + 3)}
    lists[0], left_out = [(cost(instance, centre), centre)], twins(instance)
    for distance in range(depth + 1):
        for own, p in lists[distance]:
            examined.append(p)
            swaps = [item for item in deltas(instance, p).items() if item[0] not in left_out]
            neighbours = [(own + d, swapped(p, *uv)) for uv, d in swaps]
            least, best = min(neighbours, key=lambda neighbour: neighbour[0])
            if least < lists[0][0][0]:
                return best, None
            for neighbour in neighbours:
                away = sum(a != b for a, b in zip(neighbour[1], centre, strict=True))
                if away > distance and neighbour not in lists[away]:
                    lists[away] = sorted([*lists[away], neighbour], key=lambda m: m[0])[:k]
    return None, [lists[distance] for distance in range(2, depth + 1) if lists[distance]]


def plain_concentric(instance, k, runs, seed):
    n, stream, examined, found = instance.n, Stream(seed), [], []
    for _ in range(runs):
        centre = stream.permutation(n)
        best, fruitless = cost(instance, centre), 0
        while fruitless < 5:
            depth, better = min(n, max(3, n - 4 + stream.below(3))), centre
            while better is not None:
                centre = better
                better, lists = plain_scan(instance, centre, k, depth, examined)
            if cost(instance, centre) < best:
                best, fruitless = cost(instance, centre), 0
            else:
                fruitless += 1
                nearest = min((members[0] for members in lists), key=lambda m: m[0])
                centre = (lists[-1][0] if fruitless % 2 else nearest)[1]
        found.append(best)
    return min(found), len(examined)


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(
    ("n", "k", "shape", "high"),
    [
        (2, 1, "full", 9),
        (3, 20, "symmetric", 9),
        (5, 2, "asymmetric", 9),
        (9, 3, "symmetric", 2),
        (10, 12, "full", 10**6),
        (12, 4, "asymmetric flow", 900),
        (17, 1, "symmetric", 5),
    ],
)
def test_it_examines_what_the_papers_procedure_does(n, k, shape, high):
    instance = random_instance(n, n, shape, high)
    result = solve(instance, "concentric", seed=k, k=k, runs=2)
    assert (result.cost, result.iterations) == plain_concentric(instance, k, 2, seed=k)


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("k", [1, 3])
def test_it_leaves_out_the_swaps_of_twins(k):
    instance = with_twins(random_instance(k, 11, high=50), [0, 1, 1, -1, 4, 5, 6, -1, -1, -1, -1])
    result = solve(instance, "concentric", seed=k, k=k, runs=2)
    assert (result.cost, result.iterations) == plain_concentric(instance, k, 2, seed=k)


@pytest.mark.parametrize(("k", "runs"), [(1, 120), (7, 17), (9, 13), (500, 1)])
def test_with_no_stop_rule_it_makes_the_papers_number_of_runs(k, runs):
    default = solve(load("tai10a"), "concentric", seed=1, k=k)
    assert (
        default.iterations == solve(load("tai10a"), "concentric", seed=1, k=k, runs=runs).iterations
    )


def test_without_runs_it_restarts_until_the_stop_rule():
    assert solve(load("tai10a"), "concentric", iterations=100_000).iterations == 100_000
    assert solve(load("tai10a"), "concentric", iterations=100_000, runs=1).iterations < 1000


def test_a_huge_k_is_an_error_only_once_its_lists_outgrow_the_memory(monkeypatch):
    monkeypatch.setattr("qapbench.qap.solvers.concentric._MOST_BYTES", 2**20)
    tiny = random_instance(0, 5)
    assert solve(tiny, "concentric", k=10**9, seed=1).cost == optimum(tiny)
    with pytest.raises(ValueError, match="k = 1000000000 needs too much memory at n = 30; up to"):
        solve(load("nug30"), "concentric", k=10**9, seed=1)
