"""A score to maximise over the matchings of two sets of n nodes, in 32-bit floats.

It is more general than an instance's cost, since it may have several pairs of matrices. Its
rounded numbers only guide a search.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.graph.soft_assignment import SparseMatrix
from qapbench._kernels.swap.table import Model
from qapbench.qap.analysis.structure import background_of
from qapbench.qap.data.instance import Matrix, Permutation
from qapbench.qap.data.matrices import is_symmetric, row_blocks, transposed
from qapbench.qap.data.number_type import largest_size

Pair = tuple[Matrix, Matrix]

_SAMPLED_ROWS = 64
_LARGEST_LINEAR = 1e18  # Penalties are cut to this, so that no sum overflows.


class Term(NamedTuple):
    """Matching i to k gains left[i, u] * right[k, v] for each node u whose partner is v.

    The rows of `left` are nodes of the first set, and those of `right` nodes of the second. So are
    their columns, unless the term is `crossed`, and then they are those of the other set.
    """

    left: Matrix
    right: Matrix
    crossed: bool = False


@dataclass(frozen=True)
class Score:
    """The sum of the linear gains, and half that of the terms, which meet each arc at both ends."""

    terms: Sequence[Term]
    linear: Matrix

    @classmethod
    def of(cls, layers: Sequence[Pair], between: Sequence[Pair], linear: Matrix | None) -> Self:
        """All matrices are n by n. They are scaled, so that any units fit 32 bits."""
        pairs = [(*pair, False) for pair in layers] + [(*pair, True) for pair in between]
        sizes = [(largest_size(a), largest_size(b)) for a, b, _ in pairs]
        unit = max(a * b for a, b in sizes) or (linear is not None and largest_size(linear)) or 1
        gains = _linear_gains(layers, linear, unit)
        terms = []
        for (first, second, crossed), (a_size, b_size) in zip(pairs, sizes, strict=True):
            root = np.sqrt(a_size * b_size / unit)
            a, b = _scaled(first, root / (a_size or 1)), _scaled(second, root / (b_size or 1))
            if crossed:
                terms += [Term(a, b, True), Term(transposed(b), transposed(a), True)]
                continue
            np.fill_diagonal(a, 0)
            np.fill_diagonal(b, 0)
            if is_symmetric(a) and is_symmetric(b):
                a *= 2
                terms.append(Term(a, b))
            else:
                terms += [Term(a, b), Term(transposed(a), transposed(b))]
        return cls(terms, gains)

    @classmethod
    def of_model(cls, model: Model) -> Self:
        """Minus the cost, but for a constant. The backgrounds are taken away, to leave few arcs."""
        matrices = []
        for matrix, sign in zip(model.compact, (-1, 1), strict=True):
            arcs = np.empty(matrix.shape, np.float32)
            np.subtract(matrix, float(background_of(matrix)), out=arcs)
            np.fill_diagonal(arcs, matrix.diagonal())
            matrices.append(np.multiply(arcs, sign, out=arcs))
        flow, distance = matrices
        return cls.of([(flow, distance)], [], None if model.linear is None else -1.0 * model.linear)

    @property
    def n(self) -> int:
        return len(self.linear)

    def part(self, match: Permutation, rows: Permutation, monitor: StopMonitor) -> "Score":
        """The score of `rows` and their partners, while all other nodes stay as they are matched.

        In it, node i of the first set is rows[i], and node i of the second is match[rows[i]].
        """
        others = np.delete(np.arange(self.n), rows)
        free, held = (rows, match[rows]), (others, match[others])
        terms, linear = [], _block(self.linear, *free)
        for left, right, crossed in self.terms:
            left, right = left.take(free[0], axis=0), right.take(free[1], axis=0)
            ours, theirs = (1, 0) if crossed else (0, 1)
            terms.append(Term(left.take(free[ours], 1), right.take(free[theirs], 1), crossed))
            if len(others):
                ties = transposed(left.take(held[ours], axis=1))
                SparseMatrix(right.take(held[theirs], axis=1)).add_product(ties, linear, monitor)
        return Score(terms, linear)

    def merged(self, match: Permutation) -> tuple[Permutation, float]:
        """The best of `match` and the identity, and how much it gains over the identity.

        The nodes that `match` moves fall into groups with no arc between them. So each group gains
        or loses on its own, and only those that do not lose are moved.
        """
        stay = np.arange(self.n)
        moved = np.flatnonzero(match != stay)
        gains = self.linear[moved, match[moved]] - self.linear[moved, moved].astype(float)
        linked = match[moved, None] == moved
        for left, right, crossed in self.terms:
            columns = np.argsort(match) if crossed else match
            for block in row_blocks(len(moved)):
                rows = moved[block]
                after = _block(right, match[rows], columns)
                change = left[rows] * (after - right[rows].astype(float))
                gains[block] += change.sum(axis=1) - change[:, moved].sum(axis=1) / 2
                linked[block] |= _block(left, rows, moved) != 0
        groups = _components(linked)
        gains = np.bincount(groups, gains)
        taken = moved[gains[groups] >= 0]
        stay[taken] = match[taken]
        return stay, float(gains.clip(min=0).sum())


def sampled_rows(matrix: Matrix) -> Matrix:
    return matrix[:: -(-len(matrix) // _SAMPLED_ROWS)]


def _linear_gains(layers: Sequence[Pair], linear: Matrix | None, unit: float) -> Matrix:
    """With those of the loops. A constant in a row or a column changes no choice, so each is
    lowered to a greatest entry of 0. That keeps a large bonus from drowning the arcs in 32 bits.
    """
    loops = [(a.diagonal(), b.diagonal()) for a, b in layers]
    loops = [(a, b) for a, b in loops if a.any() and b.any()]
    if linear is None and not loops:
        return np.zeros(layers[0][0].shape, np.float32)
    gains = np.zeros(layers[0][0].shape) if linear is None else linear.astype(float)
    for a, b in loops:
        gains += np.multiply.outer(a, b, dtype=float)
    gains -= gains.max(axis=1, keepdims=True)
    gains -= gains.max(axis=0)
    np.maximum(gains, -_LARGEST_LINEAR * float(unit), out=gains)
    return _scaled(gains, 1 / unit)


def _scaled(matrix: Matrix, factor: float) -> Matrix:
    scaled: Matrix = np.multiply(matrix, factor, out=np.empty(matrix.shape, np.float32))
    return scaled


def _block(matrix: Matrix, rows: Permutation, columns: Permutation) -> Matrix:
    block: Matrix = matrix.take(rows, axis=0).take(columns, axis=1)
    return block


def _components(linked: Matrix) -> Permutation:
    """For each node of a graph, the least node that is connected to it."""
    (u, v), labels = np.nonzero(linked | linked.T), np.arange(len(linked))
    while True:
        lower = labels.copy()
        np.minimum.at(lower, u, labels[v])
        if (lower == labels).all():
            return labels
        labels = lower[lower]
