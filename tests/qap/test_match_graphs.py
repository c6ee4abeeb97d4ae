from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse

from qapbench import match_graphs
from tests.patience.clocks import ended_by_ctrl_c
from tests.patience.generous_limits import PATIENCE
from tests.reference import matching_score


def noisy_pair(n, seed=0):
    """Directed and weighted, with the true partners. The second has lost a tenth of the arcs."""
    rng = np.random.default_rng(seed)
    a = rng.integers(1, 5, (n, n)) * (rng.random((n, n)) < 8 / n)
    order = rng.permutation(n)
    b = (a * (rng.random((n, n)) > 0.1))[np.ix_(order, order)]
    return a, b, dict(enumerate(np.argsort(order).tolist()))


def as_frame(matrix):
    """The columns are in another order than the rows."""
    return pd.DataFrame(matrix).iloc[:, ::-1]


def as_multigraph(matrix):
    return nx.from_numpy_array(matrix, parallel_edges=True, create_using=nx.MultiDiGraph)


FORMS = [np.array, np.ndarray.tolist, scipy.sparse.dok_array, as_frame, nx.DiGraph, as_multigraph]


@pytest.mark.parametrize("n", [30, 130])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_true_pairs(form, n):
    a, b, truth = noisy_pair(n)
    match = match_graphs(form(a), b, seed=1)
    assert match.pairs == truth
    assert match.score == matching_score(list(truth.values()), [(a, b)])
    assert isinstance(match.score, int)


@pytest.mark.parametrize("sizes", [(1, 1), (1, 3), (5, 5), (3, 5), (5, 4)])
@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize("extra", ["none", "similarity", "between", "fixed"])
def test_small_graphs_get_the_best_matching(sizes, layers, extra):
    (rows, columns), n = sizes, max(sizes)
    rng = np.random.default_rng([*sizes, layers])
    a, b = (rng.integers(-3, 9, (layers, size, size)) for size in sizes)
    similarity, ab, ba = (rng.uniform(-9, 30, shape) for shape in (sizes, sizes, sizes[::-1]))
    given = {"similarity": similarity, "between": (ab, ba), "fixed": {0: columns - 1}}
    match = match_graphs(a, b, seed=0, **{key: given[key] for key in given if key == extra})

    def padded(*matrices):
        return [np.pad(matrix, [(0, n - size) for size in matrix.shape]) for matrix in matrices]

    problem = (
        list(map(padded, a, b)),
        [padded(ab, ba)] if extra == "between" else [],
        padded(similarity)[0] if extra == "similarity" else None,
    )
    orders = [p for p in permutations(range(n)) if extra != "fixed" or p[0] == columns - 1]
    scores = {p: matching_score(p, *problem) for p in orders}
    found = next(p for p in orders if all(p[u] == v for u, v in match.pairs.items()))
    assert len(set(match.pairs.values())) == min(rows, columns)
    assert match.score == pytest.approx(scores[found]) == max(scores.values())


def test_a_graph_is_found_within_a_larger_one():
    a, b, truth = noisy_pair(150)
    assert match_graphs(a[:140, :140], b, seed=1).pairs == {u: truth[u] for u in range(140)}


@pytest.mark.parametrize("n", [20, 120])
def test_known_pairs_are_kept_even_if_wrong(n):
    a, b, truth = noisy_pair(n)
    pairs = match_graphs(a, b, fixed=[(0, truth[1]), (1, truth[0])], seed=1).pairs
    assert pairs == truth | {0: truth[1], 1: truth[0]}


def test_the_arcs_between_can_settle_it_alone():
    ab, _, _ = noisy_pair(120)
    ab += np.eye(120, dtype=int) * 20
    order, empty = np.random.default_rng(0).permutation(120), np.zeros((120, 120))
    match = match_graphs(empty, empty, between=(ab[:, order], ab[order]), seed=1)
    assert list(match.pairs.values()) == np.argsort(order).tolist()


def test_labels_are_followed_through_layers_and_similarity():
    a = [nx.Graph([("x", "y")]), nx.Graph([("z", "y")])]
    b = [nx.Graph([((0, 1), "q")]), nx.Graph([("q", 7)])]
    assert match_graphs(a, b).pairs == {"x": (0, 1), "y": "q", "z": 7}
    similarity = pd.DataFrame([[9]], index=["x"], columns=[7])
    assert match_graphs(a, b, similarity=similarity).pairs["x"] == 7


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_the_units_do_not_matter(scale):
    a, b, truth = noisy_pair(120)
    assert match_graphs(a * scale, b * scale, seed=1).pairs == truth


@pytest.mark.parametrize(("across", "within"), [(-1e9, 0), (0, 1e9), (1e8, 1e8)])
def test_a_large_similarity_does_not_drown_the_edges(across, within):
    """A second, empty layer keeps swaps from mending the answer."""
    a, b, truth = noisy_pair(150)
    types, loops = np.argsort(list(truth.values())) % 2, 10**4 * np.eye(150)
    similarity = np.where(np.arange(150)[:, None] % 2 == types, within, across)
    assert match_graphs([a + loops, 0 * a], [b + loops, b], None, similarity, seed=1).pairs == truth


def test_a_similarity_far_above_the_edges_is_a_linear_assignment():
    a, b, _ = noisy_pair(150)
    similarity = np.random.default_rng(0).random((150, 150)) * 1e9
    best = scipy.optimize.linear_sum_assignment(-similarity)[1].tolist()
    assert list(match_graphs([a, a], [b, b], None, similarity, seed=1).pairs.values()) == best


def test_a_ring_fits_its_copy():
    assert match_graphs(nx.cycle_graph(150), nx.cycle_graph(150), seed=1).score == 300


def test_a_seed_repeats_and_the_order_of_the_nodes_gives_nothing_away():
    ring = nx.cycle_graph(120)
    first, again, other = (match_graphs(ring, ring, seed=seed).pairs for seed in (1, 1, 2))
    assert first == again != other
    assert match_graphs(ring, ring, iterations=0, seed=1).score < 40


@pytest.mark.parametrize("n", [10, 120])
@pytest.mark.parametrize("stop", [{"seconds": 0}, {"iterations": 0}, {"iterations": 30}])
def test_any_budget_gives_a_matching(stop, n):
    a, b, _ = noisy_pair(n)
    match = match_graphs(a, b, **stop)
    assert sorted(match.pairs.values()) == list(range(n))
    assert match.score == matching_score(list(match.pairs.values()), [(a, b)])


def test_ctrl_c_ends_it():
    a, b, _ = noisy_pair(300)
    match_graphs(a, b, iterations=1)
    with ended_by_ctrl_c(after_cpu_seconds=0.1):
        match_graphs(a, b, seconds=2 * PATIENCE)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a": scipy.sparse.eye_array(10**6)}, "a has 1,000,000 nodes, and the limit is 5,000"),
        ({"b": nx.Graph()}, "b has no nodes"),
        ({"a": {0: [1]}}, "a must be a matrix or a networkx graph, not {0"),
        ({"a": np.ones((3, 2))}, r"a must be square, but has the shape \(3, 2\)"),
        ({"a": np.full((3, 3), np.nan)}, "NaN|finite"),
        ({"a": pd.DataFrame({"from": [0, 1], "to": [1, 2]})}, "from_pandas_edgelist"),
        ({"a": nx.Graph([(0, 1, {"weight": "2"})])}, r"the edge \(0, 1\) has the weight '2'"),
        ({"a": [np.eye(3)] * 2}, "as many layers, but have 2 and 1"),
        ({"fixed": {0: 3}}, "fixed has the node 3, which b lacks"),
        ({"fixed": {0: 1, 2: 1}}, "the node 1 of b more than once"),
        ({"a": pd.DataFrame([[0, 1], [1, 2], [2, 3]])}, "only one of them has 2"),
        ({"a": pd.DataFrame(np.eye(2), ["x", "y"], ["x", "y "])}, "only one of them has 'y '"),
        ({"a": np.array(3)}, "a must be a matrix"),
        ({"fixed": ("ab", "cd")}, "or a list of such pairs"),
        ({"fixed": [0, 1]}, "or a list of such pairs"),
        ({"similarity": np.eye(2)}, "similarity must be 3 by 3"),
        ({"between": np.eye(3)}, r"between must be a pair \(ab, ba\)"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        match_graphs(**{"a": np.eye(3), "b": np.eye(3)} | arguments)
