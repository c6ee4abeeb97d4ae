"""Clusters the rows of a matrix, by average linkage."""

from dataclasses import dataclass

import numpy as np

from qapbench.qap.data.matrices import Matrix


@dataclass(frozen=True)
class Dendrogram:
    leaves: list[int]
    """The rows, in an order that keeps each cluster together."""
    clusters: list[tuple[int, int]]
    """The first position in `leaves` and the size of each, in the order of their merging."""
    heights: list[float]
    """The mean distance between the two parts of each."""


def row_distances(rows: Matrix, others: Matrix) -> Matrix:
    """The Euclidean distance from each row of floats to each of the others."""
    products = np.einsum("ik,jk->ij", rows, others)  # not BLAS, which may take more cores
    squares = [np.einsum("ik,ik->i", each, each) for each in (rows, others)]
    distances: Matrix = np.sqrt(np.maximum(squares[0][:, None] + squares[1] - 2 * products, 0))
    return distances


def average_linkage(distances: Matrix) -> Dendrogram:
    """In O(n^2), by chains of nearest neighbours. SciPy has it too, but is slow to import."""
    n = len(distances)
    between = distances.astype(float)
    np.fill_diagonal(between, np.inf)
    members, merged, heights = {row: [row] for row in range(n)}, [], []
    chain: list[int] = []
    while len(members) > 1:
        chain = chain or [next(iter(members))]
        last, nearest = chain[-1], int(between[chain[-1]].argmin())
        if len(chain) < 2 or between[last, nearest] < between[last, chain[-2]]:
            chain.append(nearest)
            continue
        gone, kept = chain.pop(), chain.pop()
        heights.append(float(between[kept, gone]))
        sizes = len(members[kept]), len(members[gone])
        mean = (sizes[0] * between[kept] + sizes[1] * between[gone]) / sum(sizes)
        between[kept] = between[:, kept] = mean
        between[gone] = between[:, gone] = np.inf
        members[kept] += members.pop(gone)
        merged.append((kept, sum(sizes)))
    (leaves,) = members.values()
    position = np.argsort(leaves).tolist()
    return Dendrogram(leaves, [(position[first], size) for first, size in merged], heights)
