"""SciPy's arguments, checked. The messages are SciPy's, since its users' code may match them."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance, Matrix, Permutation, permutation_with
from qapbench.qap.data.matrices import as_labelled_matrix
from qapbench.qap.data.number_type import common_type

Random = np.random.Generator | np.random.RandomState


class Matching:
    """The two matrices, the pairs that are fixed, and whether to maximise."""

    def __init__(self, a: Any, b: Any, partial_match: ArrayLike | None, maximize: bool) -> None:
        a, b = _dense(a), _dense(b)
        require(a.shape[0] == a.shape[1], "`A` must be square")
        require(b.shape[0] == b.shape[1], "`B` must be square")
        require(a.ndim == b.ndim == 2, "`A` and `B` must have exactly two dimensions")
        require(a.shape == b.shape, "`A` and `B` matrices must be of equal size")
        self.n, self.maximize = len(a), maximize
        self.a: Matrix
        self.b: Matrix
        self.a, self.b = _computable(a, b) if self.n else (a, b)
        self.fixed = pairs("partial_match", "seeds", partial_match, self.n)
        self.free_rows = np.delete(np.arange(self.n), list(self.fixed))
        self.free_columns = np.delete(np.arange(self.n), list(self.fixed.values()))

    def instance(self, columns: Permutation | None = None) -> Instance:
        """The problem to minimise, with B's nodes in the given order."""
        b = self.b if columns is None else self.b[np.ix_(columns, columns)]
        return Instance(-self.a if self.maximize else self.a, b)

    def score(self, col_ind: Permutation) -> Any:
        return np.sum(self.a * self.b[np.ix_(col_ind, col_ind)])

    def completed(
        self, guess: Mapping[int, int], arrange: Callable[[Permutation], Permutation]
    ) -> Permutation:
        """The fixed pairs, the guesses that agree with them, and the spare columns, arranged."""
        taken = set(self.fixed.values())
        placed = {row: to for row, to in guess.items() if to not in taken} | self.fixed
        return permutation_with(self.n, list(placed), list(placed.values()), arrange)


def pairs(name: str, noun: str, value: ArrayLike | None, n: int) -> dict[int, int]:
    """The rows of a two-column array, as a map from the nodes of A to those of B."""
    if value is None or np.shape(value) == (0,):
        return {}
    table = np.atleast_2d(value).astype(int)
    require(len(table) <= n, f"`{name}` can have only as many {noun} as there are nodes")
    require(table.shape[1] == 2, f"`{name}` must have two columns")
    require(table.ndim == 2, f"`{name}` must have exactly two dimensions")
    require((table >= 0).all(), f"`{name}` must contain only positive indices")
    require((table < n).all(), f"`{name}` entries must be less than number of nodes")
    distinct = all(len(set(column)) == len(column) for column in table.T)
    require(distinct, f"`{name}` column entries must be unique")
    return dict(table.tolist())


def generator(rng: Any) -> Random:
    """The stream that SciPy 1.17 would draw from, or else the one that NumPy makes of `rng`."""
    if rng is None or rng is np.random:
        return np.random.mtrand._rand  # What `np.random.seed` seeds.
    if isinstance(rng, Random):
        return rng
    if isinstance(rng, Integral) and 0 <= int(rng) < 2**32:
        return np.random.RandomState(int(rng))
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"{rng!r} cannot be used to seed a random number generator") from None


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


def _dense(matrix: Any) -> Matrix:
    return np.atleast_2d(np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix))


def _computable(a: Matrix, b: Matrix) -> tuple[Matrix, Matrix]:
    """Finite and 64 bits wide. Integers whose sums could overflow become floats."""
    a, b = as_labelled_matrix("A", a).values, as_labelled_matrix("B", b).values
    try:
        common_type(a, b)
    except InputError:
        return a.astype(float), b.astype(float)
    return a, b
