from itertools import permutations

import numpy as np
import pytest

from qapbench import Instance, load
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
