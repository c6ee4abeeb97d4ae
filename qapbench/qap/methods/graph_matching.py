"""Matches two graphs by softassign, and then matches the regions that fit badly again.

A first cooling gets most nodes right, but may leave whole branches crossed. With the rest held in
place, softassign mends such a region quickly, since the work falls with the square of its size.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.graph.layered_tabu import walk
from qapbench._kernels.graph.soft_assignment import SparseMatrix
from qapbench._kernels.search import Search
from qapbench.qap.data.instance import Matrix, Permutation
from qapbench.qap.data.matrices import row_blocks, transposed
from qapbench.qap.methods.budget import has_budget, spend, swap_cells
from qapbench.qap.methods.score import Score
from qapbench.qap.methods.softassign import SoftAssignment, best_assignment


class _Round(NamedTuple):
    share: float
    """Of the nodes, which are matched again."""
    by_degree: bool = True
    """Whether gains are divided by the nodes' norms, so that hubs do not draw all to them."""
    noise: float = 0.01


STEPS = 40
PATIENCE = 12
"""The rounds without a gain after which there is probably no more to find."""
_FIRST = _Round(1, noise=0.0003)
_LATER = (
    _Round(0.15),
    _Round(0.3, by_degree=False),
    _Round(0.15),
    _Round(0.3),
    _Round(0.6, by_degree=False),
    _Round(1, noise=0.1),
)
_HOT, _COLD = 20, 300  # the first and the last beta, where two nodes that fit perfectly gain 1
_FEATURES = 3  # their weight at first. It falls evenly to nothing.
_SMALLEST_REGION = 40
_FEW_MISFITS = 0.1  # A region grows from all the nodes that fit badly, or from this share of them.
_LARGEST_WALKED = 64  # A cooling's answer is polished by swaps, or above this size by replies.
_WALK, _CELLS_PER_SWAP = 4, 6  # swaps for each node, and their work for each pair and term
_REPLIES, _INERTIA = 2, 1e-4  # A node keeps its partner unless another gains this much more.
_USUAL_SWAPS, _USUAL_CELLS = 3000, 4 * 10**9
_LEAST_SIZE = 0.1  # of a node, against the mean, in squared weights
_LEAST_UNIT, _LEAST_GAIN = 1e-10, 1e-6


def usual_iterations(n: int) -> int:
    """Enough for the first cooling of a sparse graph and a few more, or for a second's work."""
    return max(_USUAL_SWAPS, _USUAL_CELLS // swap_cells(n))


def matched_answers(
    search: Search, steps: int = STEPS, patience: float = math.inf
) -> Iterator[Permutation]:
    """For an instance that `is_matching`."""
    if has_budget(search):
        matcher = GraphMatcher(Score.of_model(search.model), search, search.next_seed(), steps)
        yield from matcher.matchings(np.arange(search.n), np.arange(search.n), patience)


class GraphMatcher:
    def __init__(self, score: Score, monitor: StopMonitor, seed: int, steps: int = STEPS) -> None:
        self._score, self._monitor, self._steps = score, monitor, steps
        self._rng = np.random.default_rng(seed)
        self._links, features = [], []
        for side in zip(
            *((left, right) for left, right, crossed in score.terms if not crossed), strict=True
        ):
            self._links.append(np.logical_or.reduce([matrix != 0 for matrix in side]))
            features.append(_features(side, self._links[-1], monitor))
        both = np.vstack(features)
        both = (both - both.mean(axis=0)) / (both.std(axis=0) + 1e-6)
        self._features = np.split(both.round(3).astype(np.float32), 2)
        self._sizes, self._unit = _sizes(score)

    def matchings(
        self, match: Permutation, free: Permutation, patience: float
    ) -> Iterator[Permutation]:
        """Better and better ones, until `patience` rounds gain nothing. Only `free` nodes move."""
        match, rows, kind, failures = match.copy(), free, _FIRST, 0
        match[free] = self._rng.permutation(match[free])  # The nodes' order must give nothing away.
        yield match.copy()
        for later in cycle(_LATER):
            if failures >= patience or not has_budget(self._monitor):
                return
            if kind is not _FIRST:
                rows = self._region(
                    match, free, max(round(kind.share * len(free)), _SMALLEST_REGION)
                )
            moves, gain = self._rematched(match, rows, kind)
            match[rows] = match[rows][moves]
            kind, failures = later, 0 if gain > _LEAST_GAIN * self._unit else failures + 1
            yield match.copy()

    def _rematched(
        self, match: Permutation, rows: Permutation, kind: _Round
    ) -> tuple[Permutation, float]:
        """How to permute the partners of these nodes, and what that gains."""
        part = self._score.part(match, rows, self._monitor)
        if not self._monitor.running():  # The part may then be unfinished.
            return np.arange(len(rows)), 0
        candidates = [self._cooled(part, (rows, match[rows]), kind)]
        if len(rows) <= _LARGEST_WALKED:
            candidates += self._walked(part, candidates[0])
        else:
            candidates += self._replies(part, candidates[0])
        return max(map(part.merged, candidates), key=itemgetter(1))

    def _walked(self, part: Score, start: Permutation) -> Iterator[Permutation]:
        """The best answer of a short tabu search."""
        n, swaps = part.n, _WALK * max(part.n, _SMALLEST_REGION)
        if spend(self._monitor, _CELLS_PER_SWAP * n * n * len(part.terms) * swaps, self._score.n):
            framed = part.part(start, np.arange(n), self._monitor)
            gains = SoftAssignment(framed, self._monitor, n).gains_under(np.arange(n))
            seed = int(self._rng.integers(2**63))
            yield start[walk(framed.terms, gains, swaps, seed, self._monitor)]

    def _replies(self, part: Score, match: Permutation) -> Iterator[Permutation]:
        """In each, all nodes take their best partners, as if the others stayed as in the last."""
        soft = SoftAssignment(part, self._monitor, self._score.n)
        for _ in range(_REPLIES):
            gains = soft.gains_under(match)
            gains[np.arange(part.n), match] += _INERTIA * self._unit
            if (reply := best_assignment(gains, self._monitor)) is None:
                return
            yield (match := reply)

    def _cooled(self, part: Score, nodes: Sequence[Permutation], kind: _Round) -> Permutation:
        ours, theirs = (
            1 / sizes[at] if kind.by_degree else np.ones_like(sizes[at])
            for sizes, at in zip(self._sizes, nodes, strict=True)
        )
        soft = SoftAssignment(part, self._monitor, self._score.n, (ours / self._unit, theirs))
        soft.disturb(kind.noise, self._rng)
        likeness = _likeness(self._features[0][nodes[0]], self._features[1][nodes[1]])
        for progress in soft.schedule(self._steps):
            beta = _HOT * (_COLD / _HOT) ** progress
            soft.step(beta, likeness, _FEATURES * (1 - progress))
        return soft.rounded()

    def _region(self, match: Permutation, free: Permutation, size: int) -> Permutation:
        """Free nodes that fit badly, and those nearest to them in either graph."""
        ours, theirs = self._links[0], self._links[1].take(match, axis=0).take(match, axis=1)
        rng, is_open = self._rng, np.isin(np.arange(len(match)), free)
        misfits = np.flatnonzero((ours != theirs).any(axis=1) & is_open)
        misfits = rng.permutation(misfits if len(misfits) else free)
        frontier = misfits[: math.ceil(len(misfits) * rng.choice([1, _FEW_MISFITS]))]
        region: list[int] = []
        while len(region) < size and len(frontier):
            region += frontier.tolist()
            is_open[frontier] = False
            near = ours[frontier].any(axis=0) | theirs[frontier].any(axis=0)
            frontier = rng.permutation(np.flatnonzero(near & is_open))
        return np.array([*region, *rng.permutation(np.flatnonzero(is_open))][:size])


def _features(matrices: Sequence[Matrix], links: Matrix, monitor: StopMonitor) -> Matrix:
    """For each node: its weights out and in, its clustering, and two means over its neighbours."""
    graph = links.astype(np.float32)
    sparse, paths, degree = SparseMatrix(graph), np.zeros_like(graph), links.sum(axis=1)
    sparse.add_product(graph, paths, monitor)
    clustering = paths.sum(axis=1, dtype=float, where=links) / np.maximum(degree * (degree - 1), 1)
    own = np.column_stack([np.log1p(degree), clustering]).astype(np.float32)
    sparse.add_product(own, around := np.zeros((2, len(links)), np.float32), monitor)
    weights = []
    for matrix in matrices[0], *(matrices[1:] or matrices):  # A symmetric one is both out and in.
        total = np.abs(matrix).sum(axis=1, dtype=float)
        weights.append(np.log1p(total * np.count_nonzero(matrix) / (total.sum() or 1)))
    return np.column_stack([*weights, clustering, *around / np.maximum(degree, 1)])


def _sizes(score: Score) -> tuple[Matrix, float]:
    """Each node's norm, against a typical one, and what two typical nodes gain if they fit."""
    squares = np.zeros((2, score.n))
    for left, right, _ in score.terms:
        ours, theirs = (np.square(matrix).sum(axis=1, dtype=float) for matrix in (left, right))
        if ours.any() and theirs.any():
            ratio = np.sqrt(theirs.mean() / ours.mean())
            squares += [ours * ratio, theirs / ratio]
    mean = float(squares.mean())
    sizes = np.sqrt(squares / (mean or 1) + _LEAST_SIZE).astype(np.float32)
    return sizes, max(mean, _LEAST_UNIT)


def _likeness(ours: Matrix, theirs: Matrix) -> Matrix:
    """Minus the distance between the features of each node of one graph and each of the other."""
    likeness, columns = np.zeros((len(ours), len(theirs)), np.float32), transposed(theirs)
    for rows in row_blocks(len(ours), 32):
        for feature, others in zip(ours[rows].T, columns, strict=True):
            likeness[rows] += np.square(feature[:, None] - others)
    np.negative(np.sqrt(likeness, out=likeness), out=likeness)
    return likeness
