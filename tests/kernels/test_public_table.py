import copy
import math
import pickle
import signal
import threading
from itertools import combinations

import numpy as np
import pytest

from qapbench import Instance, SwapTable, generate
from tests.reference import SHAPES, random_instance, swapped, with_twins


def with_empty_locations(instance, m):
    return Instance(instance.flow[:m, :m], instance.distance, instance.linear[:m])


def with_penalties(instance):
    penalties = np.random.default_rng(0).choice([0, 0, 0, 0, 0, 1e15, 1e40], (instance.n,) * 2)
    np.fill_diagonal(penalties, 0)
    return Instance(instance.flow, instance.distance, instance.linear + penalties)


INSTANCES = {shape: random_instance(1, 9, shape) for shape in SHAPES} | {
    "two": random_instance(2, 2, "full"),
    "two strips": random_instance(3, 19, high=4),
    "wide": random_instance(4, 7, "full", high=10**8, low=-(10**8)),
    "floats": random_instance(5, 9, "full", floats=True, low=-3),
    "decimals": Instance(random_instance(6, 8).flow / 10, random_instance(6, 8).distance),
    "empty locations": with_empty_locations(random_instance(7, 9, "full"), 5),
    "floats and empties": with_empty_locations(random_instance(8, 8, "full", floats=True), 6),
    "twins": with_empty_locations(
        with_twins(random_instance(7, 19, "full"), [0, 0, 2, -1, -1, *range(5, 19)]), 5
    ),
    "penalties": with_penalties(random_instance(9, 8, "full", floats=True)),
}


def terms(instance, p):
    linear = [] if instance.linear is None else instance.linear[range(len(p)), p].tolist()
    return [*(instance.flow * instance.distance[np.ix_(p, p)]).ravel().tolist(), *linear]


class PlainTable:
    def __init__(self, instance, p):
        self.instance, self.p, self.left = instance, list(p), {}
        self.sum = sum if instance.flow.dtype.kind == "i" else math.fsum

    def cost(self):
        return self.sum(terms(self.instance, self.p))

    def delta(self, u, v):
        before = [-term for term in terms(self.instance, self.p)]
        return self.sum(terms(self.instance, swapped(self.p, u, v)) + before)

    def allowed(self):
        pairs = combinations(range(self.instance.n), 2)
        return [
            (u, v) for u, v in pairs if u < self.instance.facilities and not self.left.get((u, v))
        ]

    def swap(self, u, v):
        self.p = swapped(self.p, u, v)
        self.left = {pair: max(0, left - 1) for pair, left in self.left.items()}


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("name", INSTANCES)
def test_it_agrees_with_a_plain_table_under_random_calls(name):
    instance, rng = INSTANCES[name], np.random.default_rng(0)
    n, whole = instance.n, instance.flow.dtype.kind == "i"
    table, plain = SwapTable(instance, range(instance.facilities)), PlainTable(instance, range(n))

    def near(value, error=1e-9):
        return value if whole else pytest.approx(value, rel=1e-11, abs=error)

    calls = ["best"] * 6 + ["swap", "forbid"] * 4 + "copy pickle reset descend walk deltas".split()
    for call in rng.choice(calls, 300):
        u, v = rng.integers(n, size=2)
        if call == "best":
            best, expected = (
                table.best(),
                min(plain.allowed(), key=lambda pair: plain.delta(*pair), default=None),
            )
            if expected is None:
                assert best is None
                continue
            assert best[:2] == expected if whole else best[:2] in plain.allowed()
            assert best[2] == near(plain.delta(*expected), 1e-3)
            assert best[2] == table.delta(*best[:2])
            call, (u, v, _) = rng.choice(["swap", "forbid"]), best
        if call == "swap":
            assert table.delta(u, v) == near(plain.delta(u, v))
            table.swap(u, v), plain.swap(u, v)
        elif call == "forbid":
            plain.left[min(u, v), max(u, v)] = swaps = rng.integers(6)
            table.forbid(u, v, swaps)
        elif call == "copy":
            old, table = table, copy.copy(table)
            old.swap(0, 1)
        elif call == "pickle":
            table = pickle.loads(pickle.dumps(table))
        elif call == "reset":
            plain = PlainTable(instance, rng.permutation(n))
            table.reset(plain.p)
        elif call == "deltas":
            assert table.deltas()[u].tolist() == near([plain.delta(u, k) for k in range(n)])
        else:
            before, cost = table.cost, table.descend() if call == "descend" else table.walk(9, rng)
            plain = PlainTable(instance, table.permutation)
            assert cost == table.cost
            assert cost <= before + (0 if whole else 1e-11 * abs(before))
            assert call == "walk" or min(plain.delta(*pair) for pair in plain.allowed()) > -1e-3
        assert table.permutation.tolist() == plain.p
        assert table.cost == near(plain.cost())
        assert type(table.cost) is (int if whole else float)


def test_a_walk_ends_on_its_best_and_follows_its_seed():
    costs = [SwapTable("tai20a", range(20)).walk(swaps, rng=3) for swaps in range(0, 400, 20)]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < SwapTable("tai20a", range(20)).descend() < costs[0]


def test_a_pair_may_be_forbidden_for_ever_and_again_and_again():
    table = SwapTable(random_instance(0, 2), [0, 1])
    for _ in range(100):
        table.forbid(0, 1, 2**63 - 1), table.swap(0, 1)
    assert table.best() is None
    table.forbid(1, 0, 1), table.swap(0, 1)
    assert table.best() == (0, 1, 0)


def test_a_descent_clears_a_mark_that_an_idle_swap_ended():
    table = SwapTable("tai12a", range(12))
    table.descend()
    u, v, _ = best = table.best()
    table.swap(u, v), table.forbid(u, v, 2), table.swap(u, v), table.swap(0, 0), table.descend()
    assert table.best() == best


@pytest.mark.parametrize("seed", [161, 371])
def test_a_descent_never_climbs_beside_huge_distances(seed):
    """The rounded deltas have the wrong sign at the end of these walks."""
    rng = np.random.default_rng(seed)
    matrices = rng.random((3, 7, 7))
    matrices[1][rng.random((7, 7)) < 0.06] = 10.0 ** rng.choice([12, 18, 30])
    table = SwapTable(Instance(*matrices), rng.permutation(7))
    assert table.walk(100, 1) >= table.descend()


def test_a_walk_among_spare_locations_keeps_its_released_result():
    """A plug-in's stored runs depend on it, and no revision would notice a change."""
    rng = np.random.default_rng(0)
    instance = Instance(rng.integers(0, 9, (12, 12)), rng.integers(0, 9, (40, 40)))
    assert SwapTable(instance, range(12)).walk(300, 1) == 1536


class Counted(SwapTable):
    __slots__ = ("__dict__", "count")

    def __init__(self):
        super().__init__("tai12a", range(12))
        self.count, self.note = 3, "kept"


def test_a_pickle_keeps_a_subclass_and_its_attributes():
    table = pickle.loads(pickle.dumps(Counted()))
    assert (type(table), table.count, table.note, table.cost) == (Counted, 3, "kept", 339684)


def test_one_facility_has_no_swap():
    table = SwapTable(Instance([[2]], [[3]]), [0])
    assert (table.best(), table.descend(), table.walk(5, 0)) == (None, 6, 6)


@pytest.mark.parametrize(
    ("misuse", "error"),
    [
        (lambda table: table.swap(0, 5), IndexError),
        (lambda table: table.delta(-1, 0), IndexError),
        (lambda table: table.swap(0, 2**32 + 1), IndexError),
        (lambda table: table.swap(0.5, 1), TypeError),
        (lambda table: table.forbid(0, None, 1), TypeError),
        (lambda table: table.forbid(0, 1, -1), ValueError),
        (lambda table: table.walk(-1, 0), ValueError),
        (lambda table: table.walk(1, "rng"), TypeError),
        (lambda table: table.reset([0, 0, 1, 2, 3]), ValueError),
        (lambda table: table.reset(np.eye(5, dtype=int)), ValueError),
        (lambda table: table.__init__("tai12a", range(12)), RuntimeError),
        (lambda table: SwapTable.__new__(SwapTable).best(), RuntimeError),
        (lambda table: SwapTable.__new__(SwapTable).deltas(), RuntimeError),
        (lambda table: SwapTable(None, [0]), ValueError),
    ],
)
def test_a_misuse_raises_and_changes_nothing(misuse, error):
    table = SwapTable(random_instance(0, 5), range(5))
    before = table.cost, table.best()
    with pytest.raises(error):
        misuse(table)
    assert (table.cost, table.best()) == before


def test_a_long_call_lets_threads_run_keeps_them_out_and_stops_on_ctrl_c():
    table, main = SwapTable(generate("uniform", 50), range(50)), threading.main_thread().ident
    before = table.cost

    def intrude():
        try:
            while True:
                table.best()
        except RuntimeError:
            signal.pthread_kill(main, signal.SIGINT)

    threading.Thread(target=intrude, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        table.walk(10**15, 0)
    assert table.cost == before > table.descend()
