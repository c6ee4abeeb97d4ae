"""Seeded instances in the manner of the hard families, and of kinds that QAPLIB lacks."""

import numpy as np
from scipy.spatial.distance import cdist

from qapbench import Instance


def _symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def _grid(n):
    width = max(w for w in range(1, int(n**0.5) + 1) if n % w == 0)
    points = np.column_stack(np.divmod(np.arange(n), width))
    return cdist(points, points, "cityblock").astype(int)


def uniform(n, rng):
    return [_symmetric(rng.integers(0, 100, (n, n))) for _ in range(2)]


def grid(n, rng):
    return _symmetric(rng.integers(0, 250, (n, n)) * (rng.random((n, n)) < 0.4)), _grid(n)


def clustered(n, rng):
    """Sites in clusters, and flows that span orders of magnitude."""
    centres = rng.uniform(0, 1000, (max(2, n // 12), 2))
    points = centres[rng.integers(len(centres), size=n)] + rng.normal(0, 40, (n, 2))
    flow = (10 ** rng.uniform(-4, 3.9, (n, n))).astype(int)
    np.fill_diagonal(flow, 0)
    return flow, np.rint(cdist(points, points)).astype(int)


def sparse(n, rng):
    return _symmetric(rng.integers(1, 10, (n, n)) * (rng.random((n, n)) < 4 / n)), _grid(n)


def tree(n, rng):
    flow = np.zeros((n, n), dtype=int)
    flow[rng.integers(np.arange(1, n)), np.arange(1, n)] = rng.integers(1, 100, n - 1)
    return _symmetric(flow), _symmetric(rng.integers(1, 100, (n, n)))


def euclidean(n, rng):
    """Floats in both matrices."""
    points = rng.random((n, 2))
    return _symmetric(rng.exponential(1, (n, n)) * (rng.random((n, n)) < 0.2)), cdist(
        points, points
    )


def half_empty(n, rng):
    """Twice as many locations as facilities."""
    return grid(n // 2, rng)[0], _grid(n)


def generated(kind, n, seed=0):
    matrices = kind(n, np.random.default_rng([n, seed]))
    return Instance(*matrices, name=f"{kind.__name__}{n}")
