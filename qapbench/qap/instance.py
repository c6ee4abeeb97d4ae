"""A quadratic assignment problem."""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Matrix = NDArray[Any]
Permutation = NDArray[np.intp]


class Instance:
    """Flows between facilities, distances between locations, and an optional linear term.

    The matrices are n by n, read-only, and either all int64 or all float64. With fewer
    `facilities` than locations, `flow` and `linear` are padded with zeros.
    """

    def __init__(
        self,
        flow: ArrayLike,
        distance: ArrayLike,
        linear: ArrayLike | None = None,
        *,
        name: str = "instance",
        best_known: int | float | None = None,
    ) -> None:
        given = [np.asarray(matrix) for matrix in (flow, distance, linear) if matrix is not None]
        kind = np.int64 if all(matrix.dtype.kind in "biu" for matrix in given) else np.float64
        self.flow: Matrix = given[0].astype(kind)
        self.distance: Matrix = given[1].astype(kind)
        self.linear: Matrix | None = None if linear is None else given[2].astype(kind)
        self.n = self.facilities = len(self.distance)
        self.name = name
        self.best_known = best_known

    @cached_property
    def digest(self) -> str:
        matrices = (self.flow, self.distance, self.linear)
        return hashlib.sha256(b"".join(m.tobytes() for m in matrices if m is not None)).hexdigest()

    def cost(self, permutation: ArrayLike) -> int | float:
        """The cost of putting each facility i at the 0-based location `permutation[i]`."""
        p = np.asarray(permutation)
        total = (self.flow[: len(p), : len(p)] * self.distance[np.ix_(p, p)]).sum()
        if self.linear is not None:
            total += self.linear[np.arange(len(p)), p].sum()
        cost: int | float = total.item()
        return cost
