"""SciPy's options for FAQ, as one Frank-Wolfe descent."""

import operator
from typing import Any

import numpy as np

from qapbench._kernels.search import Search
from qapbench.qap.data.instance import Matrix
from qapbench.qap.methods.frank_wolfe import STEPS, TOLERANCE, descend_from
from qapbench.qap.scipy_interface.arguments import Matching, Random, require

FAQ_OPTIONS = frozenset({"P0", "shuffle_input", "maxiter", "tol"})

_MOST_STEPS = 2**31 - 1
_BALANCING_PASSES = 100


class Relaxation:
    """Takes its own options out of `options`."""

    def __init__(self, matching: Matching, rng: Random, options: dict[str, Any]) -> None:
        self.steps = min(operator.index(options.pop("maxiter", STEPS)), _MOST_STEPS)
        self.tolerance = options.pop("tol", TOLERANCE)
        require(self.steps > 0, "'maxiter' must be a positive integer")
        require(self.tolerance > 0, "'tol' must be a positive float")
        free = matching.free_columns
        given = options.pop("P0", "barycenter")
        self._point = _first_point(given, len(free), rng)
        self.columns = np.arange(matching.n)
        """The order of B's nodes, which decides ties."""
        if options.pop("shuffle_input", False):
            self.columns[free] = rng.permutation(free)
            if self._point is not None and not isinstance(given, str):  # It follows its nodes.
                self._point = self._point.take(np.searchsorted(free, self.columns[free]), axis=1)

    def descend(self, search: Search) -> None:
        descend_from(search, self._point, self.steps, self.tolerance)


def _first_point(given: Any, size: int, rng: Random) -> Matrix | None:
    """None is the barycentre."""
    if isinstance(given, str):
        require(given in ("barycenter", "randomized"), "Invalid 'P0' parameter string")
        if given == "barycenter" or size == 0:
            return None
        return (_balanced(rng.uniform(size=(size, size))) + 1 / size) / 2
    point = np.atleast_2d(np.array(given, dtype=float, order="C"))
    require(point.shape == (size, size), "`P0` matrix must have shape m' x m', where m'=n-m")
    balanced = all(np.allclose(point.sum(axis), 1) for axis in (0, 1))
    require(balanced and (point >= 0).all(), "`P0` matrix must be doubly stochastic")
    return point


def _balanced(matrix: Matrix) -> Matrix:
    """Made doubly stochastic by scaling columns and rows in turn (Sinkhorn and Knopp)."""
    for _ in range(_BALANCING_PASSES):
        matrix /= matrix.sum(axis=1, keepdims=True)
        if np.allclose(sums := matrix.sum(axis=0), 1):
            break
        matrix /= sums
    return matrix
