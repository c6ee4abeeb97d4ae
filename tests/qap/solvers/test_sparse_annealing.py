import sys

import numpy as np
import pytest

from qapbench import Instance, generate, solve


def edge_length(instance, **settings):
    result = solve(instance, "sparse_annealing", seed=0, iterations=1500, **settings)
    return result.cost / instance.flow.sum()


@pytest.mark.parametrize("shape", [(30, 30), (10, 90), (10, 10, 9)])
def test_a_drawing_unfolds_a_mesh_that_annealing_alone_leaves_tangled(shape):
    instance = generate("mesh", 900, shape=shape)
    assert edge_length(instance) < min(1.6, edge_length(instance, embedding=False))


def test_a_mesh_keeps_together_among_many_empty_locations():
    instance = Instance(generate("mesh", 225).flow, generate("mesh", 900).distance)
    assert edge_length(instance) < 1.4


def test_separate_parts_of_a_graph_are_each_laid_out():
    instance = Instance(
        np.kron(np.eye(4), generate("mesh", 100).flow), generate("mesh", 400).distance
    )
    result = solve(instance, "sparse_annealing", seed=0, iterations=10_000)
    assert result.cost < 1.4 * instance.flow.sum()


@pytest.mark.parametrize(
    "restated",
    [
        lambda flow, distance: (-flow, -distance),
        lambda flow, distance: (-flow, 62 - distance),
        lambda flow, distance: (flow, distance + 10**9 * (distance > 0)),
        lambda flow, distance: (flow, distance + 999 * (distance == 0)),
    ],
    ids=["negated", "closeness", "offset", "diagonal"],
)
def test_auto_lays_out_a_mesh_however_it_is_stated(restated):
    mesh = generate("mesh", 400)
    result = solve(Instance(*restated(mesh.flow, mesh.distance)), seed=1, iterations=4000)
    assert mesh.cost(result.permutation) < 1.1 * mesh.best_known


@pytest.mark.parametrize("solver", ["auto", "sparse_annealing", "group_moves", "beam"])
@pytest.mark.parametrize("limit", [{"iterations": sys.maxsize}, {"seconds": 1e308}])
def test_a_limit_may_be_as_good_as_none(solver, limit):
    assert solve("mesh:n=16", solver, seed=1, target=96, **limit).cost <= 96
