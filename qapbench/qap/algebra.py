"""The algebra of Resendo and Rangel (2006): the QAP as an assignment of edges to edges.

A symmetric instance is a pair of cliques with N = n(n - 1)/2 edges each. Everything here counts
from 0, and a solution has three forms:

- a *vertex permutation* (the paper's phi) gives each facility its location;
- an *edge permutation* (xi) gives each edge of the flows an edge of the distances;
- a *sorted permutation* (rho) does the same, with each edge named by the rank of its weight.

Only n! of the N! edge permutations come from a vertex permutation. The *head* of an edge
permutation is its first n - 1 entries, which are those of the edges at vertex 0.
"""

from enum import Enum
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from qapbench.qap.data.instance import Matrix, Permutation


class Feasibility(Enum):
    """How much of an edge permutation comes from a vertex permutation.

    Attributes
    ----------
    FEASIBLE
        A vertex permutation gives every edge.
    PSEUDO_FEASIBLE
        A vertex permutation gives the head, which is the first n - 1 edges, but not the rest.
    INFEASIBLE
        No vertex permutation gives the head.

    Examples
    --------
    >>> from qapbench.qap.algebra import Feasibility, vertex_permutation
    >>> feasibility, vertices = vertex_permutation([0, 1, 2, 5, 4, 3])
    >>> feasibility is Feasibility.PSEUDO_FEASIBLE
    True
    """

    FEASIBLE = "a vertex permutation gives every edge"
    PSEUDO_FEASIBLE = "a vertex permutation gives the head, the first n - 1 edges, but not the rest"
    INFEASIBLE = "no vertex permutation gives the head"


def edge_index(i: ArrayLike, j: ArrayLike, n: int) -> Permutation:
    """Find the index of the edge between two vertices (the paper's psi).

    Edges are numbered in the row order of a matrix's upper triangle: (0, 1), (0, 2) and so on.

    Parameters
    ----------
    i, j : int or array_like of int
        The edge's two different vertices, in either order. Arrays are broadcast together.
    n : int
        The number of vertices.

    Returns
    -------
    numpy.ndarray
        The index of each edge. For two integers, the array has no dimensions.

    Examples
    --------
    >>> from qapbench.qap.algebra import edge_index
    >>> edge_index([0, 1, 3], [1, 2, 2], n=4)
    array([0, 3, 5])
    """
    low, high = np.minimum(i, j), np.maximum(i, j)
    return np.asarray(low * n - low * (low + 3) // 2 + high - 1)


def edge_ends(index: ArrayLike, n: int) -> tuple[Permutation, Permutation]:
    """Find the two vertices of an edge, as the inverse of :func:`edge_index`.

    Parameters
    ----------
    index : int or array_like of int
        The index of each edge.
    n : int
        The number of vertices.

    Returns
    -------
    low : numpy.ndarray
        The lesser vertex of each edge, in the shape of `index`.
    high : numpy.ndarray
        The greater vertex of each edge.

    Examples
    --------
    >>> from qapbench.qap.algebra import edge_ends
    >>> edge_ends([0, 3, 5], n=4)
    (array([0, 1, 2]), array([1, 2, 3]))
    """
    low, high = np.triu_indices(n, 1)
    return low[np.asarray(index)], high[np.asarray(index)]


def edge_permutation(vertices: ArrayLike) -> Permutation:
    """Turn a vertex permutation into its edge permutation.

    Parameters
    ----------
    vertices : array_like of int
        The location of each of the n facilities.

    Returns
    -------
    numpy.ndarray
        For each of the N edges between facilities, the index of the edge between their locations.

    Examples
    --------
    >>> from qapbench.qap.algebra import edge_permutation
    >>> edge_permutation([1, 0, 2, 3])
    array([0, 3, 4, 1, 2, 5])
    """
    p = np.asarray(vertices)
    low, high = np.triu_indices(len(p), 1)
    return edge_index(p[low], p[high], len(p))


def vertex_permutation(edges: ArrayLike) -> tuple[Feasibility, Permutation | None]:
    """Find the vertex permutation behind an edge permutation (the paper's SolViável).

    Parameters
    ----------
    edges : array_like of int
        A permutation of the N edges.

    Returns
    -------
    feasibility : Feasibility
        Whether a vertex permutation gives all the edges, only the head, or not even that.
    vertices : numpy.ndarray or None
        The vertex permutation that gives the head, or None if there is none.

    Examples
    --------
    >>> from qapbench.qap.algebra import vertex_permutation
    >>> feasibility, vertices = vertex_permutation([0, 3, 4, 1, 2, 5])
    >>> feasibility.name, vertices
    ('FEASIBLE', array([1, 0, 2, 3]))

    The edges 0, 1 and 5 have no vertex in common, so they cannot be a head:

    >>> feasibility, vertices = vertex_permutation([0, 1, 5, 2, 3, 4])
    >>> feasibility.name, vertices
    ('INFEASIBLE', None)
    """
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
    """List the edges at each vertex (the paper's HeadQ).

    Parameters
    ----------
    n : int
        The number of vertices.

    Returns
    -------
    numpy.ndarray
        An n by n - 1 matrix, whose row i holds the indices of the edges at vertex i. In any
        order, they are the head of a solution that puts facility 0 at location i.

    Examples
    --------
    >>> from qapbench.qap.algebra import head_matrix
    >>> head_matrix(4)
    array([[0, 1, 2],
           [0, 3, 4],
           [1, 3, 5],
           [2, 4, 5]])
    """
    rows, columns = np.indices((n, n - 1))
    return edge_index(rows, columns + (columns >= rows), n)


def inversions(permutation: ArrayLike) -> int:
    """Count the pairs of a permutation that are out of order.

    Parameters
    ----------
    permutation : array_like of int
        A permutation of 0 to N - 1.

    Returns
    -------
    int
        The number of pairs in which the greater value comes first.

    Notes
    -----
    It takes O(N log N) time, as a radix sort from the top bit. Among values whose higher bits
    agree, each one with a 0 in the next bit is out of order with every earlier one with a 1.

    Examples
    --------
    >>> from qapbench.qap.algebra import inversions
    >>> inversions([3, 0, 1, 2, 5, 4])
    4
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
    """The relaxation of a symmetric QAP to a linear assignment of its sorted edges.

    It allows any edge permutation, whether or not a vertex permutation gives it. The flows and
    the distances are sorted in opposite directions, so the identity is the cheapest sorted
    permutation. Ties keep their order. A cost counts each edge once, so it is half of QAPLIB's.

    Parameters
    ----------
    flow, distance : numpy.ndarray
        Two n by n matrices. Only the entries above their diagonals are read.
    flows_rise : bool, default False
        By default flows fall and distances rise, as in the paper's text. If true, flows rise and
        distances fall, as in its examples.

    Attributes
    ----------
    n : int
        The number of vertices.
    flows, distances : numpy.ndarray
        The weights of the N edges, sorted.
    flow_ranks, distance_ranks : numpy.ndarray
        For each edge, its place in `flows`, or in `distances`.

    Examples
    --------
    >>> import numpy as np
    >>> from qapbench.qap.algebra import Relaxation
    >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
    >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
    >>> relaxation = Relaxation(flow, distance)
    >>> relaxation.flows, relaxation.distances
    (array([5, 3, 2]), array([ 8, 13, 15]))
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
        """Compute the cost of a sorted permutation.

        Parameters
        ----------
        ranks : array_like of int
            For each of the sorted flows, the rank of the distance that it is paired with.

        Returns
        -------
        int or float
            The sum of flow times distance, with each edge counted once.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.cost([0, 1, 2])  # 5 * 8 + 3 * 13 + 2 * 15
        109
        """
        total: float = (self.flows @ self.distances[np.asarray(ranks)]).item()
        return total

    def bounds(self) -> tuple[float, float]:
        """Compute the least and the greatest cost of any sorted permutation.

        Returns
        -------
        low : int or float
            The cost of the sorted permutation with no inversion.
        high : int or float
            The cost of the one in which every pair is inverted.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.bounds()
        (109, 130)
        """
        ranks = np.arange(len(self.flows))
        return self.cost(ranks), self.cost(ranks[::-1])

    def to_sorted(self, edges: ArrayLike) -> Permutation:
        """Turn an edge permutation into its sorted permutation.

        Parameters
        ----------
        edges : array_like of int
            For each edge of the flows, the index of an edge of the distances.

        Returns
        -------
        numpy.ndarray
            For each of the sorted flows, the rank of the distance that it is paired with.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.to_sorted([0, 1, 2])
        array([2, 0, 1])
        """
        return self.distance_ranks.take(np.take(np.asarray(edges), self._by_flow))

    def to_edges(self, ranks: ArrayLike) -> Permutation:
        """Turn a sorted permutation into its edge permutation, undoing :meth:`to_sorted`.

        Parameters
        ----------
        ranks : array_like of int
            For each of the sorted flows, the rank of the distance that it is paired with.

        Returns
        -------
        numpy.ndarray
            For each edge of the flows, the index of an edge of the distances.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.to_edges([2, 0, 1])
        array([0, 1, 2])
        """
        return self._by_distance.take(np.take(np.asarray(ranks), self.flow_ranks))

    def ranked_heads(self) -> Permutation:
        """List the ranks of the distances at each location (the paper's `HeadQ*`).

        Returns
        -------
        numpy.ndarray
            The :func:`head_matrix`, with each edge replaced by the rank of its distance.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.ranked_heads()
        array([[2, 1],
               [2, 0],
               [1, 0]])
        """
        return self.distance_ranks[head_matrix(self.n)]

    def starts(self) -> Permutation:
        """List the vertex permutations from which HeuristicHead starts.

        Each is that of a row of the :func:`head_matrix`, once the row is sorted by
        :meth:`ranked_heads`.

        Returns
        -------
        numpy.ndarray
            An n by n matrix. Row i puts facility 0 at location i, and the other facilities at
            the other locations by rising distance from i, or by falling distance with
            `flows_rise`.

        Examples
        --------
        >>> import numpy as np
        >>> from qapbench.qap.algebra import Relaxation
        >>> flow = np.array([[0, 5, 2], [5, 0, 3], [2, 3, 0]])
        >>> distance = np.array([[0, 15, 13], [15, 0, 8], [13, 8, 0]])
        >>> relaxation = Relaxation(flow, distance)
        >>> relaxation.starts()
        array([[0, 2, 1],
               [1, 2, 0],
               [2, 1, 0]])
        """
        rows, columns = np.arange(self.n)[:, None], np.argsort(self.ranked_heads(), axis=1)
        return np.hstack([rows, columns + (columns >= rows)])
