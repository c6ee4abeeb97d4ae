from itertools import permutations

import numpy as np
import pytest

from qapbench import Instance, load
from qapbench.qap import relaxation
from qapbench.qap.bounds import gilmore_lawler, lower_bound, projection_bound, scalar_product_bounds
from tests.reference import SHAPES, cost, optimum, random_instance


@pytest.mark.parametrize(
    ("name", "bounds"), [("tai100a", (15793620, 32370090)), ("tai100b", (128113007, 4837585174))]
)
def test_scalar_products_are_the_dissertations(name, bounds):
    assert scalar_product_bounds(load(name)) == bounds


@pytest.mark.parametrize(
    ("name", "by_rows", "projected"),
    [("nug12", 493, 472), ("nug20", 2057, 2196), ("nug30", 4539, 5266)],
)
def test_nugents_instances_have_their_well_known_bounds(name, by_rows, projected):
    instance = load(name)
    assert (gilmore_lawler(instance), projection_bound(instance)) == (by_rows, projected)
    assert lower_bound(instance) == max(by_rows, projected)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "entries", [{}, {"low": -9}, {"low": -9, "floats": True}, {"low": 10**8 - 9, "high": 10**8}]
)
def test_every_cost_lies_between_the_bounds(shape, entries):
    for seed, n in enumerate((2, 2, 3, 3, 4, 5)):
        instance = random_instance(seed, n, shape, **entries)
        costs = [cost(instance, p).item() for p in map(list, permutations(range(n)))]
        slack = 1e-9 if entries.get("floats") else 0
        assert lower_bound(instance) <= min(costs) + slack
        assert scalar_product_bounds(instance)[1] >= max(costs) - slack


def test_a_linear_problem_is_bounded_by_its_optimum():
    zeros = np.zeros((6, 6), dtype=int)
    instance = Instance(zeros, zeros, np.random.default_rng(0).integers(-50, 50, (6, 6)))
    assert gilmore_lawler(instance) == projection_bound(instance) == optimum(instance)


def test_one_facility():
    assert lower_bound(Instance([[3]], [[5]], [[-1]])) == 14


def odd_instance(seed):
    """With any of asymmetry, diagonals, a linear term, floats, spare places and constraints."""
    rng = np.random.default_rng(seed)
    n, span = int(rng.integers(3, 7)), [(0, 3), (-9, 9), (0, 99), (10**7 - 9, 10**7)][seed % 4]
    k = int(rng.integers(2, n + 1)) if rng.random() < 0.3 else n
    flow, distance, linear = (rng.integers(*span, size) for size in ((k, k), (n, n), (k, n)))
    if rng.random() < 0.4:
        flow, distance = (np.triu(m, 1) + np.triu(m, 1).T for m in (flow, distance))
    scale = [1, 1, 0.1, 1e-9 / 3, 1e12 / 7][rng.integers(5)]
    linear = [None, linear * scale, linear * 10**6 * scale][rng.integers(3)]
    kept = rng.permutation(n)
    fixed = {0: int(kept[0])} if rng.random() < 0.3 else {}
    forbidden = {1: kept[2:4].tolist()} if rng.random() < 0.3 else {}
    return Instance(flow * scale, distance, linear), fixed, forbidden


def with_steps(monkeypatch, steps):
    """Ends the relaxation after so many steps, whatever the clock says."""
    real, left = relaxation.relaxed_bound, iter(range(steps))
    stepped = lambda instance, _: real(instance, lambda _: next(left, None) is not None)  # noqa: E731
    monkeypatch.setattr(relaxation, "relaxed_bound", stepped)


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_the_relaxation_is_true_wherever_it_stops(first):
    raised = 0
    for seed in range(first, first + 250):
        instance, fixed, forbidden = odd_instance(seed)
        least = min(
            instance.cost(p)
            for p in permutations(range(instance.n), instance.facilities)
            if p[0] == fixed.get(0, p[0]) and p[1] not in forbidden.get(1, ())
        )
        with pytest.MonkeyPatch.context() as patch:
            with_steps(patch, [1, 2, 5, 12, 30, 60, 60][seed % 7])
            bound = lower_bound(instance, 1000, fixed=fixed, forbidden=forbidden)
        quick = lower_bound(instance)
        assert type(bound) is type(least)
        assert bound <= least, seed
        raised += bound > quick
    assert raised > 100


def test_the_relaxation_has_its_published_value_on_nug12(monkeypatch):
    with_steps(monkeypatch, 400)
    assert lower_bound(load("nug12"), seconds=1000) == 568


def test_huge_and_tiny_floats(monkeypatch):
    nug = load("nug12")
    for scale in (1e80, 1e-80):
        with monkeypatch.context() as patch:
            with_steps(patch, 60)
            bound = lower_bound(Instance(nug.flow * scale, nug.distance * scale), 1000)
        assert 550 < bound / scale**2 < 568


def test_beyond_its_limits_it_says_so(caplog):
    for instance, seconds in ((load("tai60a"), 1000), (load("nug30"), 0)):
        assert lower_bound(instance, seconds) == lower_bound(instance)
    assert "n = 60 is above the limit of 50" in caplog.text
    assert "n = 30 needs more time" in caplog.text
