"""An instance as a weighted graph and a map, for the searches that keep no swap table.

Files disagree on which matrix holds the flows. The indices of the sparser one are called vertices,
and those of the other sites. The numbers are 32-bit floats, which only guide a search.
"""

from dataclasses import dataclass

import numpy as np

from qapbench._kernels.graph.bisection import Bisection
from qapbench._kernels.swap.table import Model
from qapbench.qap.analysis.coordinates import pivot_scaling
from qapbench.qap.analysis.measures import commonest, mean_degree, most_sparse_degree, offset_of
from qapbench.qap.data.matrices import Matrix, is_symmetric, row_blocks, transposed


@dataclass(frozen=True)
class Graph:
    """Up to a constant, a layout costs its linear term plus weight times length for each pair.

    If neither matrix is symmetric there are two terms: the matrices and their transposes.
    """

    vertices_are_facilities: bool
    site_indices: Matrix
    """The instance's index of each site. Near sites get near numbers, which suits the cache."""
    lengths: Matrix
    """Term by site by site."""
    linear: Matrix | None
    """Vertex by site."""
    weights: Matrix
    """Term by arc, or without arcs, term by vertex by vertex."""
    first_arc: Matrix | None = None
    """The arcs of vertex v are those from `first_arc[v]` up to `first_arc[v + 1]`."""
    partners: Matrix | None = None
    """The other end of each arc."""
    points: Matrix | None = None
    """Three coordinates for each site."""


def graph_of(model: Model, *, with_arcs: bool) -> Graph:
    flow, distance = model.compact
    by_facility = not with_arcs or mean_degree(flow) <= mean_degree(distance)
    ties, apart = (flow, distance) if by_facility else (distance, flow)
    linear = model.linear if by_facility or model.linear is None else model.linear.T
    linear = _linear_term(ties, apart, linear)
    background = commonest(ties)  # It adds the same to every layout's cost.
    if with_arcs and _repels(ties, background):  # Negating both keeps every cost.
        ties, apart, background = -ties.astype(np.int64), -apart.astype(np.int64), -background
    if (offset := offset_of(apart)) or apart.diagonal().any():
        apart = apart.astype(np.int64) - offset if offset else apart.copy()
        np.fill_diagonal(apart, 0)
    indices, points = np.arange(model.n), None
    if with_arcs:
        points = pivot_scaling(lambda site: apart[site] / 2 + apart[:, site] / 2, 3)
        indices = Bisection(points).order
        points, apart = points[indices], apart.take(indices, axis=0).take(indices, axis=1)
        linear = None if linear is None else linear.take(indices, axis=1)

    # As in the swap table, a lone asymmetric matrix is added to its transpose.
    if is_symmetric(apart):
        lengths, sum_weights = _terms(apart, 1, added=False), True
    else:
        lengths, sum_weights = _terms(apart, 2 - is_symmetric(ties), added=True), False
    if not with_arcs:
        return Graph(by_facility, indices, lengths, linear, _terms(ties, len(lengths), sum_weights))

    linked = ties != background
    linked |= transposed(linked)
    np.fill_diagonal(linked, False)
    vertices, partners = np.divmod(np.flatnonzero(linked), model.n)
    both = np.array([ties[vertices, partners], ties[partners, vertices]], float) - background
    weights = both.sum(axis=0, keepdims=True) if sum_weights else both[: len(lengths)]
    first_arc = np.searchsorted(vertices, np.arange(model.n + 1))
    arcs = weights.astype(np.float32), first_arc.astype(np.intc), partners.astype(np.intc)
    return Graph(by_facility, indices, lengths, linear, *arcs, points)


def _repels(ties: Matrix, background: float) -> bool:
    """Whether it is sparse, and most of the entries that stand out lie below the rest."""
    if ties.min() == background:
        return False
    below, above = (
        np.count_nonzero(m) - np.count_nonzero(m.diagonal())
        for m in (ties < background, ties > background)
    )
    return bool(below > above and mean_degree(ties) <= most_sparse_degree(len(ties)))


def _terms(matrix: Matrix, count: int, added: bool) -> Matrix:
    """Two terms are the matrix and its transpose. One is their sum if `added`, else the matrix."""
    terms = np.empty((count, *matrix.shape), np.float32)
    terms[0] = matrix
    if count == 2:
        transposed(terms[0], terms[1])
    elif added:
        terms[0] += matrix if is_symmetric(matrix) else transposed(matrix)
    for term in terms:
        np.fill_diagonal(term, 0)
    return terms


def _linear_term(ties: Matrix, apart: Matrix, linear: Matrix | None) -> Matrix | None:
    """The linear term plus the products of the diagonals, less each vertex's least entry."""
    if linear is None and not (ties.diagonal().any() and apart.diagonal().any()):
        return None
    own, there = ties.diagonal().astype(np.int64), apart.diagonal().astype(np.int64)
    term = np.empty(ties.shape, np.float32)
    for rows in row_blocks(len(ties), 16):  # which stay in the cache
        total = np.outer(own[rows], there) + (0 if linear is None else linear[rows])
        term[rows] = total - total.min(axis=1, keepdims=True)
    return term
