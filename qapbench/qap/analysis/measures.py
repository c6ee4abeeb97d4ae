"""Numbers that describe one matrix. Each takes milliseconds at any size, if need be on a sample."""

import numpy as np

from qapbench.qap.analysis.dendrogram import average_linkage, row_distances
from qapbench.qap.data.matrices import Matrix, off_diagonal
from qapbench.qap.data.number_type import largest_size

SAMPLE = 64  # rows and columns
_CLUSTERED_COLUMNS = 512
_MOST_SPARSE_DENSITY = 0.25


def sample(matrix: Matrix) -> Matrix:
    """Evenly spaced rows, and the same columns, as floats."""
    chosen = _spaced(len(matrix), SAMPLE)
    return np.array(matrix[np.ix_(chosen, chosen)], float)


def commonest(matrix: Matrix) -> int | float:
    """The commonest entry off the diagonal. In a sparse matrix it is usually 0."""
    chosen = _spaced(len(matrix), SAMPLE)
    entries = off_diagonal(matrix[np.ix_(chosen, chosen)])
    values, counts = np.unique(entries, return_counts=True)
    return values[counts.argmax()].item() if len(values) else 0


def mean_degree(matrix: Matrix) -> float:
    """How many entries of a row, off the diagonal, differ from the commonest entry."""
    background = commonest(matrix)
    on_diagonal = np.count_nonzero(matrix.diagonal() != background)
    return int(np.count_nonzero(matrix != background) - on_diagonal) / len(matrix)


def most_sparse_degree(n: float) -> float:
    """The greatest mean degree at which a matrix of n rows counts as sparse."""
    return _MOST_SPARSE_DENSITY * n


def linked_share(matrix: Matrix) -> float:
    """The share of the indices whose row or column holds other than the commonest entry."""
    linked = matrix != commonest(matrix)
    np.fill_diagonal(linked, False)
    return float((linked.any(axis=0) | linked.any(axis=1)).mean())


def offset_of(matrix: Matrix) -> int | float:
    """What to subtract, off the diagonal, for entries that look like distances. It is usually 0.

    Such a constant adds the same to every layout's cost. But it keeps the matrix from looking like
    a map, and costs precision in 32-bit floats.
    """
    values = np.unique(matrix[0, 1:]).tolist()
    if len(values) < 2 or 0 <= 2 * values[0] <= values[-1]:
        return 0
    offset: int | float = 2 * values[0] - values[1]
    return offset


def dimension(matrix: Matrix) -> float:
    """How many eigenvalues of a sample matter, once its rows and columns are centred.

    It is about half the sample's size for noise, and under 6 for distances in a plane, whatever
    their offset and their diagonal.
    """
    entries = sample(matrix)
    plain = entries - offset_of(matrix)
    np.fill_diagonal(plain, 0)
    return min(_dimension(entries), _dimension(plain))


def _dimension(entries: Matrix) -> float:
    centred = (entries + entries.T) / (np.abs(entries).max() or 1)
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    square = np.einsum("ik,jk->ij", centred, centred)  # not BLAS, which may take more cores
    return float(square.trace() ** 2 / (square**2).sum()) if square.any() else len(centred)


def is_like_a_map(matrix: Matrix) -> bool:
    return dimension(matrix) < min(len(matrix), SAMPLE) / 5


def is_even(matrix: Matrix) -> bool:
    """Whether the entries spread by no more than their mean size."""
    entries = sample(matrix)
    return bool(entries.std() <= np.abs(entries).mean())


def peak(matrix: Matrix) -> float:
    """How many times the largest entry is as large as the mean one."""
    return float(largest_size(matrix) / (np.abs(sample(matrix)).mean() or 1))


def clustering(matrix: Matrix, least: float = 0) -> float:
    """From 0 to 1: how well the rows fall into tight groups, and groups of groups.

    It is the lesser of two figures for the dendrogram of a sample: its cophenetic correlation, and
    how far its median height lies below the mean distance between rows. Equal rows count as
    one, since to exchange them changes nothing. A figure below `least` may be given as 0.
    """
    n = len(matrix)
    sampled = matrix[np.ix_(_spaced(n, SAMPLE), _spaced(n, _CLUSTERED_COLUMNS))]
    rows = np.array(list({row.tobytes(): row for row in sampled}.values()), float)
    rows /= np.abs(rows).max() or 1
    distances = row_distances(rows, rows)
    if least and len(rows) > 1:  # No row joins a cluster below the height of its nearest neighbour.
        others = off_diagonal(distances)
        if np.sort(others.min(axis=1))[len(rows) // 2 - 1] > (1 - least) * others.mean():
            return 0.0
    tree = average_linkage(distances)
    joined = np.zeros_like(distances)
    for (first, size), height in reversed(list(zip(tree.clusters, tree.heights, strict=True))):
        joined[first : first + size, first : first + size] = height
    pairs = np.triu_indices(len(distances), 1)
    actual = distances[np.ix_(tree.leaves, tree.leaves)][pairs]
    if len(actual) < 2 or np.ptp(joined[pairs]) < 1e-9:
        return 0.0
    deviations = [(values - values.mean()) / values.std() for values in (actual, joined[pairs])]
    correlation = (deviations[0] * deviations[1]).mean()
    return max(0.0, float(min(correlation, 1 - np.median(tree.heights) / actual.mean())))


def _spaced(n: int, most: int) -> Matrix:
    count = min(n, most)
    return np.arange(count) * n // count
