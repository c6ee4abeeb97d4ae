from itertools import pairwise, permutations
from math import factorial

import numpy as np
import pytest

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search.plain_changes import WindowSearch, positions_kept
from qapbench._kernels.swap.table import TableHandle
from qapbench.core.stop import Stop
from qapbench.qap.combinatorics import iris_permutation, plain_unrank
from qapbench.qap.search.run import new_search
from tests.reference import SHAPES, cost, random_instance


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("n", "size"), [(2, 5), (5, 5), (9, 0), (9, 3), (9, 6)])
def test_a_window_finds_its_cheapest_arrangement(shape, n, size):
    instance, rng = random_instance(n, n, shape, high=50, low=-20), np.random.default_rng(size)
    p, order = rng.permutation(n), rng.permutation(n)
    inside = order[max(0, n - size) :]
    candidates = np.tile(p, (factorial(len(inside)), 1))
    candidates[:, inside] = list(permutations(p[inside]))
    least = min(cost(instance, q) for q in candidates)

    search = new_search(instance, Stop(), 0, StopMonitor())
    table, window = TableHandle(search.model), WindowSearch(search, size, order)
    table.load(p)
    assert window.apply(table) == (least < cost(instance, p))
    assert table.cost == cost(instance, table.permutation) == least
    assert table.permutation.tolist() in candidates.tolist()
    assert not window.apply(table)


@pytest.mark.parametrize("n", range(1, 7))
def test_positions_kept_against_the_plain_orders(n):
    orders = {
        "iris": [iris_permutation(index, n) for index in range(factorial(n))],
        "plain_changes": [plain_unrank(rank, n) for rank in range(factorial(n))],
        "lexicographic": list(permutations(range(n))),
    }
    for name, order in orders.items():
        kept = [np.equal(p, q).sum() for p, q in pairwise(order)]
        assert positions_kept(name, n) == [kept.count(r) for r in range(n)]
