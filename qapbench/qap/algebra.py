"""The algebra of Resendo and Rangel (2006): the QAP as an assignment of edges to edges.

A symmetric instance is a pair of cliques with N = n(n - 1)/2 edges each. Everything here counts
from 0, and a solution has three forms:

- a vertex permutation (the paper's phi) gives each facility its location;
- an edge permutation (xi) gives each edge of the flows an edge of the distances;
- a sorted permutation (rho) does the same, with each edge named by the rank of its weight.

Only n! of the N! edge permutations come from a vertex permutation.
"""

from enum import Enum
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from qapbench.qap.instance import Matrix, Permutation


class Feasibility(Enum):
    FEASIBLE = "a vertex permutation gives every edge"
    PSEUDO_FEASIBLE = "a vertex permutation gives the head, the first n - 1 edges, but not the rest"
    INFEASIBLE = "no vertex permutation gives the head"


def edge_index(i: ArrayLike, j: ArrayLike, n: int) -> Permutation:
    """The place of the edge between two vertices, in row order (the paper's psi)."""
    low, high = np.minimum(i, j), np.maximum(i, j)
    return np.asarray(low * n - low * (low + 3) // 2 + high - 1)


def edge_ends(index: ArrayLike, n: int) -> tuple[Permutation, Permutation]:
    """The inverse of `edge_index`, with the lesser vertex first."""
    low, high = np.triu_indices(n, 1)
    return low[np.asarray(index)], high[np.asarray(index)]


def edge_permutation(vertices: ArrayLike) -> Permutation:
    p = np.asarray(vertices)
    low, high = np.triu_indices(len(p), 1)
    return edge_index(p[low], p[high], len(p))


def vertex_permutation(edges: ArrayLike) -> tuple[Feasibility, Permutation | None]:
    """SolViável: how feasible an edge permutation is, and the vertex permutation of its head."""
    edges = np.asarray(edges)
    n = (1 + isqrt(1 + 8 * len(edges))) // 2
    low, high = edge_ends(edges[: n - 1], n)
    for centre in (low[0], high[0]):
        if ((low == centre) | (high == centre)).all():
            vertices = np.concatenate([[centre], low + high - centre])
            whole = np.array_equal(edge_permutation(vertices), edges)
            return Feasibility.FEASIBLE if whole else Feasibility.PSEUDO_FEASIBLE, vertices
    return Feasibility.INFEASIBLE, None


def head_matrix(n: int) -> Permutation:
    """HeadQ. Row i holds the edges at vertex i. In any order, they are the head of a solution."""
    rows, columns = np.indices((n, n - 1))
    return edge_index(rows, columns + (columns >= rows), n)


def inversions(permutation: ArrayLike) -> int:
    """How many pairs of a permutation of 0..N - 1 are out of order, in O(N log N).

    It is a radix sort from the top bit. Among values whose higher bits agree, each one with a 0
    in the next bit is out of order with every earlier one with a 1.
    """
    values, count = np.array(permutation), 0
    places = np.arange(len(values))
    for bit in reversed(range(len(values).bit_length())):
        group, one = values >> (bit + 1), (values >> bit & 1).astype(bool)
        ones_before = np.cumsum(one) - one - (group << bit)  # half of each earlier group are ones
        count += int(ones_before[~one].sum())
        moved = np.where(one, ((2 * group + 1) << bit) + ones_before, places - ones_before)
        values[moved] = values.copy()
    return count


class Relaxation:
    """The linear assignment of the sorted edges, from the upper triangles of two matrices.

    Flows fall and distances rise, as in the paper's text, or the reverse with `flows_rise`, as in
    its examples. Ties keep their order. A cost counts each edge once, so it is half of QAPLIB's.
    """

    def __init__(self, flow: Matrix, distance: Matrix, *, flows_rise: bool = False) -> None:
        self.n = len(flow)
        upper, sign = np.triu_indices(self.n, 1), 1 if flows_rise else -1
        self._by_flow = np.argsort(sign * flow[upper], kind="stable")
        self._by_distance = np.argsort(-sign * distance[upper], kind="stable")
        self.flows = flow[upper][self._by_flow]
        self.distances = distance[upper][self._by_distance]
        self.flow_ranks = np.argsort(self._by_flow)
        self.distance_ranks = np.argsort(self._by_distance)

    def cost(self, ranks: ArrayLike) -> float:
        """The cost of a sorted permutation."""
        total: float = (self.flows @ self.distances[np.asarray(ranks)]).item()
        return total

    def bounds(self) -> tuple[float, float]:
        """The costs of the sorted permutations with no inversion, and with every one."""
        ranks = np.arange(len(self.flows))
        return self.cost(ranks), self.cost(ranks[::-1])

    def to_sorted(self, edges: ArrayLike) -> Permutation:
        return self.distance_ranks.take(np.take(np.asarray(edges), self._by_flow))

    def to_edges(self, ranks: ArrayLike) -> Permutation:
        return self._by_distance.take(np.take(np.asarray(ranks), self.flow_ranks))

    def ranked_heads(self) -> Permutation:
        """HeadQ*: HeadQ, with the rank of each edge's distance."""
        return self.distance_ranks[head_matrix(self.n)]

    def starts(self) -> Permutation:
        """The vertex permutation of each row of HeadQ, once the rows are sorted by HeadQ*."""
        rows, columns = np.arange(self.n)[:, None], np.argsort(self.ranked_heads(), axis=1)
        return np.hstack([rows, columns + (columns >= rows)])
