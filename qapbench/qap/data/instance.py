"""A quadratic assignment problem."""

import hashlib
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import product
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qapbench._kernels.swap.table import Model, completed_if_valid
from qapbench.core.errors import InputError
from qapbench.core.parameters import is_number
from qapbench.core.reading import Reading
from qapbench.qap.data.matrices import (
    LabelledMatrix,
    Matrix,
    Names,
    as_labelled_matrix,
    distinct,
    linear_in_order,
    row_blocks,
)
from qapbench.qap.data.number_type import common_type, narrowest_type

__all__ = ["Instance", "Matrix", "Permutation"]

Permutation = NDArray[np.intp]

_LARGEST_KEPT_WIDE = 512  # Above this n, whole numbers are stored in as few bits as hold them.


class Instance:
    """A QAP instance: flows between facilities and distances between locations.

    A permutation `p` puts facility i at location `p[i]`. Its cost is the sum over all i and j of
    `flow[i, j] * distance[p[i], p[j]]`, plus the sum over all i of `linear[i, p[i]]`.

    A matrix is given as nested lists, a NumPy array, a SciPy sparse matrix or a pandas
    DataFrame, whose rows and columns are matched by label. The instance keeps read-only copies.
    They are all int64 if every entry is a whole number, and otherwise all float64. Whole numbers
    that are given as floats stay float64 if their costs could overflow int64.

    Parameters
    ----------
    flow : array_like
        The flow from each facility to each other, as a square matrix.
    distance : array_like
        The distance from each location to each other, as a square matrix. There may be more
        locations than facilities, but not fewer.
    linear : array_like, optional
        The linear term, with a row for each facility and a column for each location.
        `linear[i, j]` is the cost of putting facility i at location j.
    name : str, default "instance"
        What reports call the instance.
    best_known : int or float, optional
        The least cost known, against which gaps are measured.
    facility_names, location_names : iterable of str, optional
        A distinct name for each facility, or for each location. By default they are the row
        labels of `flow` and of `distance`, if those have any.

    Attributes
    ----------
    n : int
        The number of locations.
    facilities : int
        The number of facilities. If it is less than `n`, then `flow` and `linear` are padded with
        zeros.
    linear : numpy.ndarray or None
        The linear term, n by n.
    name : str
        What reports call the instance.
    best_known : int, float or None
        The least cost known.
    facility_names, location_names : tuple of str, or None
        The names, in the order of the matrices' rows.

    Raises
    ------
    ValueError
        If a matrix has the wrong shape or an entry that is not a finite number, if labels do not
        match, or if the instance is beyond :doc:`the limits </files>`.

    See Also
    --------
    load : Read an instance of QAPLIB, or one from a file.

    Examples
    --------
    Two facilities, with three locations to choose from:

    >>> import qapbench
    >>> flow = [[0, 2], [1, 0]]
    >>> distance = [[0, 5, 9], [5, 0, 4], [9, 4, 0]]
    >>> instance = qapbench.Instance(flow, distance, name="pair")
    >>> instance
    <Instance 'pair', n=3, facilities=2, int64>
    >>> instance.flow
    array([[0, 2, 0],
           [1, 0, 0],
           [0, 0, 0]])
    """

    _reading: Reading | None = None  # of the user's file, if it came from one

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
            shape, names = (self.facilities, self.n), (self.facility_names, self.location_names)
            given.append(linear_in_order(as_labelled_matrix("linear", linear), shape, *names))
        self._store(given, partial(_padded, n=self.n))

    @cached_property
    def flow(self) -> Matrix:
        """The flow from each facility to each other, n by n.

        Examples
        --------
        >>> import qapbench
        >>> qapbench.Instance([[0, 2], [1, 0]], [[0, 5], [5, 0]]).flow.tolist()
        [[0, 2], [1, 0]]
        """
        return widened(self._stored[0])

    @cached_property
    def distance(self) -> Matrix:
        """The distance from each location to each other, n by n.

        Examples
        --------
        >>> import qapbench
        >>> qapbench.Instance([[0, 2], [1, 0]], [[0, 5], [5, 0]]).distance.tolist()
        [[0, 5], [5, 0]]
        """
        return widened(self._stored[1])

    @cached_property
    def digest(self) -> str:
        """A SHA-256 hash of the instance's numbers, in hexadecimal.

        Names, labels and the form in which the matrices were given play no part in it.

        Examples
        --------
        >>> import qapbench
        >>> first = qapbench.Instance([[0, 2], [1, 0]], [[0, 5], [5, 0]], name="first")
        >>> second = qapbench.Instance([[0.0, 2.0], [1.0, 0.0]], [[0, 5], [5, 0]])
        >>> first.digest == second.digest
        True
        """
        kind = self._stored[0].dtype.kind
        content = hashlib.sha256(f"{self.facilities} {self.n} {kind}".encode())
        for matrix, rows in product(self._matrices(), row_blocks(self.n)):
            content.update(matrix[rows].astype(f"<{kind}8", copy=False).data)
        return content.hexdigest()

    def cost(self, permutation: ArrayLike) -> int | float:
        """Compute the cost of a permutation.

        Parameters
        ----------
        permutation : array_like of int
            The 0-based location of each facility. With fewer facilities than locations, all `n`
            entries may be given too, since the padding costs nothing.

        Returns
        -------
        int or float
            The cost. It is an exact integer if the matrices hold integers.

        Raises
        ------
        ValueError
            If the permutation has the wrong length, repeats a location or holds anything but
            the whole numbers from 0 to n - 1.

        Examples
        --------
        Locations 2 and 1 are 4 apart, and the flows between the facilities add up to 3:

        >>> import qapbench
        >>> instance = qapbench.Instance([[0, 2], [1, 0]], [[0, 5, 9], [5, 0, 4], [9, 4, 0]])
        >>> instance.cost([2, 1])
        12
        """
        if (whole := self._whole_numbers) is not None:
            exact = whole.cost_if_valid(permutation)
            return whole.cost(completed(self, permutation)) if exact is None else exact
        m, (flow, distance) = self.facilities, self._stored
        p, total = completed(self, permutation)[:m], 0.0
        for rows in row_blocks(m) if self.n > _LARGEST_KEPT_WIDE else [slice(m)]:
            apart = distance.take(p[rows], axis=0).take(p, axis=1)
            total += (apart * flow[:m, :m][rows]).sum()
        if self.linear is not None:
            total += self.linear[np.arange(m), p].sum()
        return float(total)

    def __repr__(self) -> str:
        facts = [repr(self.name), f"n={self.n}"]
        if self.facilities < self.n:
            facts.append(f"facilities={self.facilities}")
        facts.append("int64" if is_integral(self) else "float64")
        if self.linear is not None:
            facts.append("with a linear term")
        if self.best_known is not None:
            facts.append(f"best_known={self.best_known}")
        return f"<Instance {', '.join(facts)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_whole_numbers"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Copying and unpickling make arrays writable, which would let the digest go stale."""
        self.__dict__.update(state)
        wide = tuple(state[name] for name in ("flow", "distance") if name in state)
        self.__dict__.setdefault("_stored", wide)  # A pickle may hold only the 64-bit matrices.
        for matrix in (*wide, *self._matrices()):
            matrix.flags.writeable = False

    @cached_property
    def _whole_numbers(self) -> Model | None:
        """The compiled model by which `cost` is computed, or None if the instance has floats."""
        if not is_integral(self):
            return None
        return Model(*self._stored, self.linear, facilities=self.facilities)

    def _store(self, given: list[Matrix], convert: Callable[[Matrix, type], Matrix]) -> None:
        kind = common_type(*given)
        compact = kind is np.int64 and self.n > _LARGEST_KEPT_WIDE
        stored = narrowest_type(*given[:2]) if compact else kind
        self._stored = convert(given[0], stored), convert(given[1], stored)
        self.linear: Matrix | None = convert(given[2], kind) if given[2:] else None
        for matrix in self._matrices():
            matrix.flags.writeable = False

    def _qapbench_identity(self) -> tuple[object, ...]:
        """What a plug-in's revision covers, if the plug-in refers to this instance."""
        return self.name, self.digest, self.best_known

    def _matrices(self) -> list[Matrix]:
        return [matrix for matrix in (*self._stored, self.linear) if matrix is not None]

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
        return p.astype(np.intp, copy=False)


def adopting(flow: Matrix, distance: Matrix, linear: Matrix | None, name: str) -> Instance:
    """An instance that takes over valid square matrices, where `Instance` would copy them."""
    instance = Instance([[0]], [[0]], name=name)
    instance.facilities = instance.n = len(flow)
    instance._store([m for m in (flow, distance, linear) if m is not None], np.asarray)
    return instance


def completed(instance: Instance, permutation: ArrayLike) -> Permutation:
    """Checks a permutation of either length. Appends the locations that it leaves empty."""
    sizes = instance.facilities, instance.n
    if (whole := completed_if_valid(permutation, *sizes)) is None:
        whole = completed_if_valid(instance._locations(permutation), *sizes)
    assert whole is not None
    return whole


def permutation_with(
    n: int,
    rows: Permutation | list[int],
    columns: Permutation | list[int],
    arrange: Callable[[Permutation], Permutation] = np.asarray,
) -> Permutation:
    """These pairs, and for the other rows the spare columns, in order or as arranged."""
    permutation = np.arange(n)
    permutation[np.delete(permutation, rows)] = arrange(np.delete(permutation, columns))
    permutation[rows] = columns
    return permutation


def compact_matrices(instance: Instance) -> tuple[Matrix, Matrix]:
    """The flows and distances as they are stored, which for large n may be in 16 or 32 bits.

    Products of such entries overflow. But reading `flow` or `distance` makes an int64 copy, which
    takes 200 MB at n = 5,000.
    """
    return instance._stored


def placement_costs(instance: Instance) -> Matrix:
    """What a facility pays at a location, wherever the others are."""
    costs = np.outer(instance.flow.diagonal(), instance.distance.diagonal())
    return costs if instance.linear is None else costs + instance.linear


def reading_of(instance: Instance) -> Reading | None:
    return instance._reading


def is_integral(instance: Instance) -> bool:
    return instance._stored[0].dtype.kind == "i"


def widened(matrix: Matrix) -> Matrix:
    """A read-only matrix of 64-bit entries."""
    wide = matrix.astype(f"{matrix.dtype.kind}8", copy=False)
    wide.flags.writeable = False
    return wide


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


def _padded(values: Matrix, kind: type, n: int) -> Matrix:
    matrix: Matrix = np.zeros((n, n), dtype=kind)
    matrix[: values.shape[0], : values.shape[1]] = values
    matrix += 0  # Turns -0.0 into 0.0, so that equal numbers have equal digests.
    return matrix
