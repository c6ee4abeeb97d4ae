"""The searches without a swap table, held to whole costs and brute force."""

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from qapbench import Instance, generate
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.graph.beam_search import BeamSearch
from qapbench._kernels.graph.bisection import Bisection
from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.graph.table_free_annealing import TableFreeAnnealing
from qapbench.core.stop import Stop
from qapbench.qap.search.numerics.graph import graph_of
from qapbench.qap.search.run import new_search
from tests.reference import SHAPES, cost, optimum, random_instance, swapped

every_shape = pytest.mark.parametrize("shape", SHAPES)
either_sparse = pytest.mark.parametrize("sparse", ["flow", "distance"])


def thinned(n, shape, sparse):
    """One matrix is mostly 2, and not 0, which the graph must treat as its background."""
    instance = random_instance(n, n, shape, low=-4)
    kept = random_instance(1, n, high=3).flow == 1
    matrices = {"flow": instance.flow, "distance": instance.distance}
    matrices[sparse] = np.where(kept | np.eye(n, dtype=bool), matrices[sparse], 2)
    return Instance(**matrices, linear=instance.linear)


def prepared(instance, with_arcs=True):
    search = new_search(instance, Stop(), 0, StopMonitor())
    return search, GraphModel(graph_of(search.model, with_arcs=with_arcs))


@every_shape
@either_sparse
@pytest.mark.parametrize("with_arcs", [False, True])
def test_a_delta_is_the_change_in_cost(shape, sparse, with_arcs):
    instance = thinned(11, shape, sparse)
    search, model = prepared(instance, with_arcs)
    annealer, p = TableFreeAnnealing(search, model), search.next_start()
    assert model.graph.vertices_are_facilities == (sparse == "flow" or not with_arcs)
    facility = np.arange(11) if model.graph.vertices_are_facilities else np.argsort(p)
    for u, v in zip(*np.nonzero(~np.eye(11, dtype=bool)), strict=True):
        change = cost(instance, swapped(p, facility[u], facility[v])) - cost(instance, p)
        assert annealer.delta(p, u, v) == change


@every_shape
@either_sparse
def test_a_beam_that_keeps_every_layout_is_exact(shape, sparse):
    instance = thinned(7, shape, sparse)
    assert cost(instance, BeamSearch(*prepared(instance)).run(5040)) == optimum(instance)


def test_hops_are_scipys():
    instance = Instance(
        generate("tree", 30).flow * (np.arange(30) > 3), generate("tree", 30).distance
    )
    expected = shortest_path(instance.flow, directed=False, unweighted=True)
    _, model = prepared(instance)
    assert [model.hops(v).tolist() for v in range(30)] == np.nan_to_num(
        expected, posinf=-1
    ).tolist()


def test_bisection_matches_a_set_of_points_with_its_stretched_copy():
    rng = np.random.default_rng(0)
    points, order = rng.random((101, 3)), rng.permutation(101)
    cuts = Bisection(points)
    assert order[cuts.arrange(np.exp(points[order] * [1, 5, 9]))].tolist() == cuts.order.tolist()
    with pytest.raises(ValueError, match="as many"):
        cuts.arrange(points[1:])
