"""A quadratic assignment problem."""

import hashlib
from collections.abc import Iterable
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qapbench.core.errors import InputError
from qapbench.core.parameters import is_number
from qapbench.qap.matrices import LabelledMatrix, Matrix, Names, as_labelled_matrix, distinct, match
from qapbench.qap.numerics.number_type import common_type

__all__ = ["Instance", "Matrix", "Permutation"]

Permutation = NDArray[np.intp]


class Instance:
    """Flows between facilities, distances between locations, and an optional linear term.

    A matrix is given as nested lists, a NumPy array, a SciPy sparse matrix or a pandas
    DataFrame, whose rows and columns are matched by label. `linear[i, j]` is the cost of putting
    facility i at location j.

    The instance keeps copies: n by n, read-only, and either all int64 or all float64. `n` counts
    the locations. With fewer `facilities` than that, `flow` and `linear` are padded with zeros.
    """

    def __init__(
        self,
        flow: ArrayLike,
        distance: ArrayLike,
        linear: ArrayLike | None = None,
        *,
        name: str = "instance",
        best_known: int | float | None = None,
        facility_names: Iterable[str] | None = None,
        location_names: Iterable[str] | None = None,
    ) -> None:
        flows = as_labelled_matrix("flow", flow).square()
        distances = as_labelled_matrix("distance", distance).square()
        self.name = str(name)
        self.best_known = _known_cost(best_known)
        self.facilities, self.n = len(flows.values), len(distances.values)
        if self.facilities > self.n:
            raise InputError(
                f"more facilities than locations: {flows.title} has {self.facilities} rows "
                f"and {distances.title} only {self.n}"
            )
        self.facility_names = _names("facility_names", facility_names, flows)
        self.location_names = _names("location_names", location_names, distances)
        given = [flows.values, distances.values]
        if linear is not None:
            given.append(self._in_order(as_labelled_matrix("linear", linear)))
        kind = common_type(*given)
        self.flow: Matrix = _padded(given[0], self.n, kind)
        self.distance: Matrix = _padded(given[1], self.n, kind)
        self.linear: Matrix | None = None if linear is None else _padded(given[2], self.n, kind)

    @cached_property
    def digest(self) -> str:
        """A hash of the numbers alone: names, labels and the form they came in play no part."""
        content = hashlib.sha256(f"{self.facilities} {self.n} {self.flow.dtype.kind}".encode())
        for matrix in self._matrices():
            content.update(matrix.astype(matrix.dtype.newbyteorder("<"), copy=False).data)
        return content.hexdigest()

    def cost(self, permutation: ArrayLike) -> int | float:
        """The cost of putting each facility i at the 0-based location `permutation[i]`.

        There is one entry for each facility. All n may be given, since padding costs nothing.
        """
        p = self._locations(permutation)
        m = self.facilities
        products = self.distance.take(p, axis=0).take(p, axis=1)
        products *= self.flow[:m, :m]
        total = products.sum()
        if self.linear is not None:
            total += self.linear[np.arange(m), p].sum()
        cost: int | float = total.item()
        return cost

    def __repr__(self) -> str:
        facts = [repr(self.name), f"n={self.n}"]
        if self.facilities < self.n:
            facts.append(f"facilities={self.facilities}")
        facts.append(str(self.flow.dtype))
        if self.linear is not None:
            facts.append("with a linear term")
        if self.best_known is not None:
            facts.append(f"best_known={self.best_known}")
        return f"<Instance {', '.join(facts)}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Copying and unpickling make arrays writable, which would let the digest go stale."""
        self.__dict__.update(state)
        for matrix in self._matrices():
            matrix.flags.writeable = False

    def _matrices(self) -> list[Matrix]:
        return [matrix for matrix in (self.flow, self.distance, self.linear) if matrix is not None]

    def _in_order(self, linear: LabelledMatrix) -> Matrix:
        """The linear term, with its labels matched to the facilities' and the locations'."""
        values = linear.values
        if values.shape != (self.facilities, self.n):
            raise InputError(
                f"{linear.title} must be {self.facilities} by {self.n} (facilities by locations), "
                f"but is {values.shape[0]} by {values.shape[1]}"
            )
        if linear.rows and (names := self.facility_names):
            values = values[match(linear.title, linear.rows, "its rows", names, "flow")]
        if linear.columns and (names := self.location_names):
            order = match(linear.title, linear.columns, "its columns", names, "distance")
            values = values[:, order]
        return values

    def _locations(self, permutation: ArrayLike) -> Permutation:
        try:
            p = np.asarray(permutation)
        except ValueError:
            raise InputError("a permutation must be a flat list of locations") from None
        if p.ndim != 1 or len(p) not in (self.facilities, self.n):
            found = f"{len(p)} entries" if p.ndim == 1 else f"shape {p.shape}"
            raise InputError(f"the permutation has {found}, for {self.facilities} facilities")
        places = p.tolist()
        if p.dtype.kind not in "iu":
            for place in places:
                if isinstance(place, bool) or not isinstance(place, Real) or place % 1 != 0:
                    raise InputError(f"the permutation holds {place!r:.40}, not a whole number")
        if min(places) < 0 or max(places) >= self.n:
            stray = next(place for place in places if not 0 <= place < self.n)
            raise InputError(
                f"the permutation holds {stray}, but locations are 0-based: 0 to {self.n - 1}"
            )
        if len(set(places)) < len(places):
            repeated = next(place for place in places if places.count(place) > 1)
            raise InputError(f"the permutation uses location {repeated} more than once")
        return p[: self.facilities].astype(np.intp, copy=False)


def _known_cost(cost: Any) -> int | float | None:
    if cost is None:
        return None
    if not is_number(cost):
        raise InputError(f"best_known must be a finite number, not {cost!r:.40}")
    return int(cost) if isinstance(cost, Integral) else float(cost)


def _names(keyword: str, given: Iterable[str] | None, table: LabelledMatrix) -> Names | None:
    if given is None:
        return table.rows and distinct(table.title, table.rows)
    names = distinct(keyword, given)
    if len(names) != len(table.values):
        raise InputError(f"{keyword} has {len(names)} names, for {len(table.values)} rows")
    return names


def _padded(values: Matrix, n: int, kind: type) -> Matrix:
    matrix: Matrix = np.zeros((n, n), dtype=kind)
    matrix[: values.shape[0], : values.shape[1]] = values
    matrix += 0  # Turns -0.0 into 0.0, so that equal numbers have equal digests.
    matrix.flags.writeable = False
    return matrix
