"""`qapbench.match_graphs`: which node of one graph is which node of another."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.errors import InputError
from qapbench.core.run import Trial, seed_or_fresh
from qapbench.core.stop import Stop
from qapbench.qap.data.instance import Instance, Matrix, Permutation, permutation_with
from qapbench.qap.data.matrices import row_blocks
from qapbench.qap.data.number_type import cost_bound
from qapbench.qap.matching.graphs import Graph, known_pairs, titled_layers, weights
from qapbench.qap.methods.budget import swap_cells
from qapbench.qap.methods.graph_matching import PATIENCE, GraphMatcher, usual_iterations
from qapbench.qap.methods.score import Pair, Score
from qapbench.qap.search.run import run
from qapbench.qap.solvers import STRATEGIES

_LARGEST_FOR_SWAPS = 500  # Up to this n, `auto` goes on from the answer, if there is one layer.
_MOST_SWAPS, _MOST_CELLS = 15, 10**9  # for `auto` without a stop rule: for each cell, and in all
_LARGEST_EXACT_SUM = 2**53


@dataclass(frozen=True)
class Match:
    """A matching of two graphs, as :func:`match_graphs` returns it.

    Attributes
    ----------
    pairs : dict
        The partner in `b` of each matched node of `a`. A node is an index for a matrix, a label for
        a DataFrame, and the node itself for a networkx graph.
    score : int or float
        The sum of `a[i, j] * b[pairs[i], pairs[j]]` over all layers, plus any terms for
        `similarity` and `between`. An undirected edge counts in both directions.

    Examples
    --------
    >>> import qapbench
    >>> match = qapbench.match_graphs([[0, 3], [0, 0]], [[0, 0], [2, 0]])
    >>> match
    Match(pairs={0: 1, 1: 0}, score=6)
    """

    pairs: dict[Hashable, Hashable]
    score: int | float


def match_graphs(
    a: Any,
    b: Any,
    fixed: Any = None,
    similarity: Any = None,
    between: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Match:
    """Pair the nodes of two graphs, so that as much weight of their edges as possible coincides.

    Every node of the smaller graph gets a partner. With no limit on `seconds` or `iterations`, the
    search ends by itself, and soon. :doc:`/matching` has a worked example.

    Parameters
    ----------
    a, b : array_like, sparse matrix, DataFrame, networkx graph, or list of those
        The graphs, of up to 5,000 nodes each. They may be directed and weighted, and of different
        sizes. A list holds layers, which are several kinds of edge on the same nodes.
    fixed : mapping or list of pairs, optional
        The pairs that are known already, as `{node of a: node of b}`.
    similarity : array_like, sparse matrix or DataFrame, optional
        `similarity[i, k]` is added to the score if node i of `a` is matched to node k of `b`.
    between : pair of matrices, optional
        `(ab, ba)`, the arcs from the nodes of `a` to those of `b`, and back. The score then gains
        the sum of `ab[i, pairs[j]] * ba[pairs[i], j]`. Each may be a list of layers.
    seconds : float, optional
        How long to search.
    iterations : int, optional
        How much work to do, in the unit of the strategy `auto`.
    seed : int, optional
        The seed of the random numbers. Without `seconds`, it gives the same match every time.

    Returns
    -------
    Match
        The best pairs found, with their score.

    Raises
    ------
    ValueError
        If a graph is too large or cannot be read, or if the arguments do not fit each other.

    Examples
    --------
    A path of three nodes is found in a copy that is numbered differently:

    >>> import qapbench
    >>> path = [[0, 2, 0], [2, 0, 1], [0, 1, 0]]
    >>> copy = [[0, 1, 2], [1, 0, 0], [2, 0, 0]]
    >>> qapbench.match_graphs(path, copy, seed=1)
    Match(pairs={0: 2, 1: 0, 2: 1}, score=10)
    """
    stop, seed = Stop.checked(seconds, iterations), seed_or_fresh(seed, "match_graphs")
    monitor = StopMonitor(stop.seconds, stop.iterations)
    first, second = Graph.read("a", a), Graph.read("b", b)
    known = {} if fixed is None else known_pairs(fixed, first, second)
    n = max(len(first.nodes), len(second.nodes))
    layers = _paired("a", first.layers, "b", second.layers, n)
    crossing = [] if between is None else _crossing(between, first, second, n)
    linear = (
        None if similarity is None else _padded(weights("similarity", similarity, first, second), n)
    )

    if not sum(cost_bound(*pair, linear) for pair in [*layers, *crossing]) < 1e300:
        raise InputError("the weights are so large that the score would overflow; scale them down")
    swaps_follow = n <= _LARGEST_FOR_SWAPS and len(layers) == 1 and not crossing
    if not stop.bounded:
        monitor = StopMonitor(None, usual_iterations(n))
    patience = math.inf if stop.bounded and not swaps_follow else PATIENCE
    match = _by_softassign(Score.of(layers, crossing, linear), known, monitor, seed, patience)
    if swaps_follow:
        seconds = None if stop.seconds is None else max(0, monitor.seconds_left)
        left = Stop(seconds, monitor.iterations_left) if stop.bounded else _usual_stop(n)
        match = _by_swaps(layers[0], linear, known, Trial({"workers": 1}, left, seed), match)
    partners = list(second.nodes)
    pairs = zip(first.nodes, match.tolist(), strict=False)
    return Match(
        {node: partners[row] for node, row in pairs if row < len(partners)},
        _score(match, layers, crossing, linear),
    )


def _by_softassign(
    score: Score, known: dict[int, int], monitor: StopMonitor, seed: int, patience: float
) -> Permutation:
    rows, columns = np.array([list(known), list(known.values())], int)
    match, free = permutation_with(score.n, rows, columns), np.delete(np.arange(score.n), rows)
    if len(free) > 1:
        for found in GraphMatcher(score, monitor, seed).matchings(match, free, patience):
            match = found
    monitor.raise_if_interrupted()
    return match


def _by_swaps(
    layer: Pair, linear: Matrix | None, known: dict[int, int], trial: Trial, start: Permutation
) -> Permutation:
    a, b = (matrix.astype(float) for matrix in layer)
    instance = Instance(-a, b, None if linear is None else -1.0 * linear)
    return run(instance, STRATEGIES["auto"], trial, start=start, fixed=known or None)[0].permutation


def _usual_stop(n: int) -> Stop:
    return Stop(iterations=min(_MOST_SWAPS * swap_cells(n), _MOST_CELLS // swap_cells(n)))


def _crossing(between: Any, a: Graph, b: Graph, n: int) -> list[Pair]:
    if not isinstance(between, list | tuple) or len(between) != 2:
        raise InputError("between must be a pair (ab, ba): the arcs from a to b, and those back")
    ab, ba = (
        [weights(title, layer, *ends) for title, layer in titled_layers(name, given)]
        for name, given, ends in zip(("ab", "ba"), between, [(a, b), (b, a)], strict=True)
    )
    return _paired("ab", ab, "ba", ba, n)


def _paired(
    name: str, ours: Sequence[Matrix], other: str, theirs: Sequence[Matrix], n: int
) -> list[Pair]:
    if len(ours) != len(theirs):
        raise InputError(
            f"{name} and {other} must have as many layers, but have {len(ours)} and {len(theirs)}"
        )
    return [(_padded(a, n), _padded(b, n)) for a, b in zip(ours, theirs, strict=True)]


def _padded(matrix: Matrix, n: int) -> Matrix:
    """The smaller graph gains nodes without edges. To be matched to one is to have no partner."""
    return (
        matrix
        if matrix.shape == (n, n)
        else np.pad(matrix, [(0, n - size) for size in matrix.shape])
    )


def _score(
    match: Permutation, layers: list[Pair], crossing: list[Pair], linear: Matrix | None
) -> int | float:
    """From the user's own numbers. It is an integer if they all are, and the sum is exact."""
    total = 0.0 if linear is None else linear[np.arange(len(match)), match].sum(dtype=float)
    for rows in row_blocks(len(match)):
        for a, b in layers:
            total += np.multiply(a[rows], b[match[rows]].take(match, axis=1), dtype=float).sum()
        for ab, ba in crossing:
            total += np.multiply(ab[rows].take(match, axis=1), ba[match[rows]], dtype=float).sum()
    matrices = [
        matrix for pair in (*layers, *crossing, [linear]) for matrix in pair if matrix is not None
    ]
    whole = all(matrix.dtype.kind == "i" for matrix in matrices) and abs(total) < _LARGEST_EXACT_SUM
    return int(total) if whole else float(total)
