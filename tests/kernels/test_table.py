import numpy as np
import pytest

from qapbench import Instance
from qapbench._kernels.common.dispatch import vector_path
from qapbench._kernels.swap.table import TableHandle
from qapbench.qap.search.numerics.model import model_of
from tests.reference import SHAPES, cost, deltas, random_instance, twins, with_twins

pytestmark = pytest.mark.usefixtures("path")


def loaded(instance, rng):
    table = TableHandle(model_of(instance))
    table.load(rng.permutation(instance.n))
    return table


def drained(table, kind):
    return list(iter(lambda: table.take(kind), None))


def in_order(instance, table, keep=lambda u, v: True):
    every, left_out = deltas(instance, table.permutation), twins(instance)
    return sorted((d, *pair) for pair, d in every.items() if pair not in left_out and keep(*pair))


def walk_and_compare(instance, seed, steps=6):
    rng = np.random.default_rng(seed)
    table = loaded(instance, rng)
    for _ in range(2):
        expected = in_order(instance, table)
        assert table.cost == cost(instance, table.permutation)
        assert [table.delta(v, u) for _, u, v in expected] == [delta for delta, *_ in expected]
        assert table.deltas().tolist() == list(deltas(instance, table.permutation).values())
        assert drained(table, "any") == expected
        for _ in range(steps):
            table.swap(*rng.choice(instance.n, 2, replace=False))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("low", "high"), [(0, 3), (-5, 6), (0, 200), (-(10**5), 10**5), (0, 10**7)]
)
def test_deltas_equal_differences_of_whole_costs(shape, low, high):
    for seed, n in enumerate([2, 3, 5, 8, 9, 16, 17, 33]):
        walk_and_compare(random_instance(seed, n, shape, high, low), seed)


@pytest.mark.parametrize(("n", "high"), [(64, 4), (65, 9), (83, 100), (49, 10**6)])
def test_many_strips(n, high):
    walk_and_compare(random_instance(n, n, high=high), n, steps=200)


@pytest.mark.parametrize("n", [128, 129])
def test_updates_equal_a_fresh_table_around_the_longest_shuffled_row(n):
    instance, rng = random_instance(n, n, high=4), np.random.default_rng(n)
    table, fresh = loaded(instance, rng), loaded(instance, rng)
    assert model_of(instance).lane_bits == 16
    for _ in range(200):
        table.swap(*rng.choice(n, 2, replace=False))
    fresh.load(table.permutation)
    assert table.cost == cost(instance, table.permutation)
    assert drained(table, "any") == drained(fresh, "any")


@pytest.mark.parametrize(
    ("large", "small", "bits"),
    [
        (127, 9, 16),
        (128, 9, 16),
        (2**14 - 1, 9, 32),
        (2**14, 9, 32),
        (10**5, 2, 32),
        (2**30 - 1, 9, 64),
        (2**30, 9, 64),
        (2**50, 9, 64),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_entries_at_the_edge_of_half_a_lane(large, small, bits, order):
    base = random_instance(1, 7, high=small)
    extreme = np.where(base.flow % 2, large, 0)
    extreme[0, 1] = extreme[1, 0] = 1
    instance = Instance(*[extreme, base.distance][::order])
    assert model_of(instance).lane_bits == bits
    walk_and_compare(instance, 2, steps=30)


@pytest.mark.parametrize("bits", [16, 32])
@pytest.mark.parametrize("beyond", [0, 1])
def test_a_delta_that_reaches_the_edge_of_a_lane(bits, beyond):
    """With only a linear term the bound is attained, so the last safe value is seen."""
    most = 2 ** (bits - 3) - 1 + beyond
    instance = Instance(np.zeros((3, 3)), np.zeros((3, 3)), [[0, most, 1], [most, 0, 1], [0, 0, 1]])
    assert model_of(instance).lane_bits == bits * (1 + beyond)
    table = TableHandle(model_of(instance))
    for start, sign in ([0, 1, 2], 1), ([1, 0, 2], -1):
        table.load(start)
        assert table.delta(0, 1) == sign * 2 * most
        assert drained(table, "any") == in_order(instance, table)


@pytest.mark.parametrize("seed", range(40))
def test_the_chosen_lane_holds_every_delta(seed):
    """Two-valued matrices come closest to the bound; their sizes straddle the lanes' limits."""
    rng = np.random.default_rng(seed)
    base = random_instance(seed, 5, SHAPES[seed % 5], high=2)
    scale = int(2 ** (rng.choice([6, 14]) + rng.uniform(-1, 1)))
    flow, distance = (m * scale + (m.T == 0) for m in (base.flow, base.distance))
    walk_and_compare(Instance(flow, distance), seed, steps=3)


@pytest.mark.parametrize("shape", SHAPES)
def test_floats_are_kept_to_many_digits(shape):
    instance = random_instance(3, 12, shape, floats=True)
    table, unit = loaded(instance, np.random.default_rng(0)), model_of(instance).unit
    table.swap(2, 7)
    whole = cost(instance, table.permutation)
    for (u, v), delta in deltas(instance, table.permutation).items():
        assert table.delta(u, v) * unit == pytest.approx(delta, abs=1e-8 * whole)


def test_short_decimals_are_exact_and_keep_a_small_lane():
    base = random_instance(4, 9, "full")
    model = model_of(Instance(base.flow / 10, base.distance / 100, base.linear / 1000))
    assert model.lane_bits == 16
    assert model.cost(range(9)) == cost(base, range(9))


@pytest.mark.parametrize("high", [5, 1000, 10**7])
def test_marks_stay_with_their_pairs(high):
    instance, rng = random_instance(5, 21, "full", high), np.random.default_rng(5)
    table = loaded(instance, rng)
    marked = {tuple(sorted(rng.choice(21, 2, replace=False))) for _ in range(60)}
    for u, v in marked:
        table.mark(v, u, True)
    for pair in sorted(marked)[::5]:
        table.swap(*pair)
    assert drained(table, "marked") == in_order(instance, table, lambda *pair: pair in marked)
    assert drained(table, "unmarked") == in_order(instance, table, lambda *pair: pair not in marked)


@pytest.mark.parametrize("shape", ["symmetric", "full"])
def test_a_branch_sorts_swaps_by_how_many_have_moved(shape):
    instance = random_instance(6, 19, shape)
    table, moved = loaded(instance, np.random.default_rng(6)), set()
    for pair in (3, 17), (0, 3), (18, 5), (17, 16):
        parent, table = table, table.branch(*pair)
        assert drained(parent, "any") == in_order(instance, parent)
        moved.update(pair)
        for count, kind in enumerate(["unmarked", "marked"]):
            expected = in_order(instance, table, lambda *uv, c=count: len(moved & set(uv)) == c)
            assert drained(table, kind) == expected


@pytest.mark.parametrize("shape", ["symmetric", "full"])
@pytest.mark.parametrize("high", [3, 1000, 10**7])
@pytest.mark.parametrize("active", [1, 9, 16, 32])
def test_twins_are_never_offered_and_idle_ones_at_the_end_have_no_cells(shape, high, active):
    kinds = [0, 1, -1, 1, 1, *range(5, 32)][:active] + [-1] * (41 - active)
    instance = with_twins(random_instance(8, 41, shape, high, low=1), kinds)
    if active == 1:  # A lone facility has no flows to tell it from the idle ones.
        instance = Instance(instance.flow[:1, :1], instance.distance, [range(41)])
    walk_and_compare(instance, active, steps=40)
    assert model_of(instance).active == active
    table = loaded(instance, np.random.default_rng(8)).branch(39, 40).branch(0, 38)
    moved = {0, 38, 39, 40}
    assert drained(table, "marked") == in_order(
        instance, table, lambda *uv: len(moved & {*uv}) == 1
    )


def test_the_switch_forces_the_portable_path(monkeypatch):
    monkeypatch.setenv("QAPBENCH_SIMD", "off")
    assert vector_path() == "portable"


def test_the_switch_stops_at_avx2(monkeypatch):
    monkeypatch.delenv("QAPBENCH_SIMD")
    widest = vector_path()
    monkeypatch.setenv("QAPBENCH_SIMD", "AVX2")
    assert vector_path() == ("portable" if widest == "portable" else "avx2")
