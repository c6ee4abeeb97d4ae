import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from qapbench import generate, load
from qapbench.qap.io.generation.kinds import KINDS
from qapbench.registry import problem_of
from tests.reference import optimum

DIGESTS = {
    "uniform": "1caf2f47a9d7",
    "grid": "1262a86a2d21",
    "euclidean": "6d8c04494071",
    "clustered": "ecb113c28cff",
    "planted": "f1f39e3d946e",
    "mesh": "50ae5753fc37",
    "delaunay": "9304d6f3d171",
    "tree": "7af25619295c",
    "grey": "92c5d4dc7724",
    "correlated": "15a89c45a27f",
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_gives_the_same_numbers_for_good(kind):
    assert generate(kind, 30, seed=1).digest[:12] == DIGESTS[kind]
    assert generate(kind, 30, seed=2).digest[:12] != DIGESTS[kind]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [2, 3, 7, 8])
def test_a_best_known_cost_is_the_optimum(kind, n):
    instance = generate(kind, n)
    assert instance.n == n
    assert instance.best_known == (optimum(instance) if kind in ("mesh", "planted") else None)


def test_the_graphs_are_what_they_are_called():
    edges = {kind: generate(kind, 100).flow > 0 for kind in ("tree", "mesh", "delaunay")}
    assert [connected_components(graph)[0] for graph in edges.values()] == [1, 1, 1]
    assert (edges["tree"].sum(), edges["mesh"].sum()) == (2 * 99, 2 * 180)
    assert 2 * 270 < edges["delaunay"].sum() <= 2 * (3 * 100 - 6)


def test_grey_has_the_distances_of_tai64c():
    ours, taillards = generate("grey", 64).distance, load("tai64c").distance
    assert np.abs(np.sort(ours, axis=1) - np.sort(taillards, axis=1)).max() <= 1


def test_its_name_is_its_spelling():
    instance = generate("mesh", 24, 5, shape=(2, 12))
    assert load(instance.name).digest == load("Mesh: shape=2x12 :seed=5").digest == instance.digest
    assert problem_of(instance.name).instances(instance.name, {})[0].best_known == 2 * (12 + 22)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("mash:n=9", "did you mean mesh"),
        ("mesh", "as in mesh:n=400"),
        ("mesh:400", "as in mesh:n=400"),
        ("mesh:seed=1", "size is missing"),
        ("mesh:n=9:sed=1", "did you mean seed"),
        ("mesh:n=9:n=16", "give n once"),
        ("mesh:n=9.5", "whole numbers"),
        ("mesh:n=5001", "from 2 to 5000"),
        ("mesh:n=9:shape=2x4", "8 cells, but n is 9"),
        ("tree:shape=2x4", "has no grid"),
    ],
)
def test_a_bad_spelling_is_named(spec, message):
    with pytest.raises(ValueError, match=message):
        load(spec)
