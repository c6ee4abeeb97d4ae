"""The features of an instance, held to brute force and to SciPy."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import pdist, squareform

from qapbench import Instance, features, generate, load
from qapbench.qap.analysis.coordinates import pivot_scaling
from qapbench.qap.analysis.dendrogram import average_linkage, row_distances
from qapbench.qap.io.generation.kinds import KINDS
from tests.reference import SHAPES, cost, random_instance, swapped


@pytest.mark.parametrize("shape", SHAPES)
def test_ruggedness_is_that_of_all_permutations_and_swaps(shape):
    n, instance = 6, random_instance(3, 6, shape)
    costs = {p: cost(instance, p) for p in permutations(range(n))}
    pairs = list(combinations(range(n), 2))
    steps = [costs[tuple(swapped(p, u, v))] - costs[p] for p in costs for u, v in pairs]
    length = 2 * np.var(list(costs.values())) / np.mean(np.square(steps))
    expected = 100 - 400 / (n - 2) * (length - n / 4)
    assert features(instance)["ruggedness"] == pytest.approx(expected)


def test_a_case_worked_by_hand():
    found = features(Instance([[0, 3, 0], [1, 0, 0], [0, 0, 5]], 1 - np.eye(3)))
    assert found["flow_sparsity"] == pytest.approx(4 / 6)
    assert found["flow_asymmetry"] == (3 - 1) / (3 + 1)
    assert found["flow_dominance"] == pytest.approx(100 * (35 / 9 - 1) ** 0.5)
    assert (found["distance_sparsity"], found["distance_mean_degree"]) == (0, 0)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_features_of_empty_matrices_are_finite(n):
    assert np.isfinite(list(features(Instance(np.zeros((n, n)), np.ones((n, n)))).values())).all()


def test_features_need_an_instance():
    with pytest.raises(ValueError, match="needs an Instance"):
        features("nug12")
    assert features(load("nug12"))["n"] == 12


def test_the_dendrogram_and_the_clustering_are_scipys():
    matrix = generate("euclidean", 40).distance * 1.0
    tree, expected = (
        average_linkage(row_distances(matrix, matrix)),
        linkage(pdist(matrix), "average"),
    )
    assert sorted(tree.heights) == pytest.approx(expected[:, 2])
    joined = squareform(cophenet(expected))
    for (first, size), height in zip(tree.clusters, tree.heights, strict=True):
        members = tree.leaves[first : first + size]
        assert joined[np.ix_(members, members)].max() == pytest.approx(height)
    tightness = 1 - np.median(expected[:, 2]) / pdist(matrix).mean()
    clustering = min(cophenet(expected, pdist(matrix))[0], tightness)
    assert features(Instance(matrix, matrix))["flow_clustering"] == pytest.approx(clustering)


def test_scaling_recovers_points_in_a_plane():
    distances = pdist(np.random.default_rng(0).random((200, 2)) * [3, 1])
    points = pivot_scaling(squareform(distances).__getitem__, 3)
    assert np.corrcoef(pdist(points), distances)[0, 1] > 0.99


@pytest.mark.parametrize(
    "name", ["tho150", "tai256c", "esc128", *(f"{kind}:n=90" for kind in KINDS)]
)
def test_features_do_not_depend_on_the_labelling(name):
    instance, rng = load(name), np.random.default_rng(0)
    for _ in range(3):
        p, q = rng.permutation(instance.n), rng.permutation(instance.n)
        relabelled = Instance(instance.flow[np.ix_(p, p)], instance.distance[np.ix_(q, q)])
        assert features(relabelled) == pytest.approx(features(instance))
