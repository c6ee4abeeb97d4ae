import numpy as np
import pytest

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.grasp.path_relinking import PathRelinker
from qapbench._kernels.swap.table import TableHandle
from qapbench.core.stop import Stop
from qapbench.qap.search.run import new_search
from tests.reference import SHAPES, cost, deltas, random_instance, swapped

DIRECTIONS = ["forward", "backward", "mixed"]


def distance(p, q):
    return sum(a != b for a, b in zip(p, q, strict=True))


def plain_path(instance, own, guide, direction):
    """Each point between the ends, with how far its end has come."""
    ends, gone, end = [own, guide], [0, 0], int(direction == "backward")
    while (before := distance(*ends)) > 2:
        p, goal = ends[end], ends[1 - end]
        moves = [swapped(p, u, p.index(goal[u])) for u in range(len(p)) if p[u] != goal[u]]
        ends[end] = min(moves, key=lambda q: cost(instance, q))
        gone[end] += before - distance(*ends)
        yield ends[end], gone[end]
        end ^= direction == "mixed"


def relinked(instance, own, guide, direction, margin):
    search = new_search(instance, Stop(), 0, StopMonitor())
    table = TableHandle(search.model)
    table.load(own)
    return PathRelinker(search, direction, margin).between(table, guide), table


@pytest.mark.parametrize("margin", [0, 0.3])
@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("shape", SHAPES)
def test_it_chooses_the_cheapest_inner_point_of_a_plain_path(shape, direction, margin):
    instance, rng = random_instance(2, 19, shape, high=4), np.random.default_rng(3)
    own, guide = rng.permutation(19).tolist(), rng.permutation(19).tolist()
    length = distance(own, guide)
    edge = int(margin * length)
    path = plain_path(instance, own, guide, direction)
    inner = [p for p, gone in path if edge <= gone <= length - edge]
    expected = min(inner, key=lambda p: cost(instance, p))

    moved, table = relinked(instance, own, guide, direction, margin)
    assert moved
    assert table.permutation.tolist() == expected
    assert table.cost == cost(instance, expected)
    assert all(table.delta(*pair) == delta for pair, delta in deltas(instance, expected).items())


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("guide", [[0, 1, 2, 3], [0, 2, 1, 3]])
def test_ends_within_one_swap_have_nothing_between_them(guide, direction):
    moved, table = relinked(random_instance(0, 4), [0, 1, 2, 3], guide, direction, 0)
    assert not moved
    assert table.permutation.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_the_widest_margin_still_leaves_a_point_between_the_ends(direction):
    rng = np.random.default_rng(0)
    for n in list(range(3, 9)) * 20:
        own, guide = rng.permutation(n).tolist(), rng.permutation(n).tolist()
        moved, table = relinked(random_instance(n, n), own, guide, direction, 0.5)
        assert not moved or table.permutation.tolist() not in (own, guide)
