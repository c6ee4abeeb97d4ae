"""Bounds on the cost of any permutation.

A lower bound shows how far a heuristic's answer can be from the optimum, at most. All these bounds
allow for diagonals, asymmetry, negative entries and a linear term. For whole numbers they are
rigorous. For floats they hold up to rounding, which `lower_bound` allows for if it has `seconds`.
"""

import logging
import math
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, number
from qapbench.qap.data.constraints import Constraints
from qapbench.qap.data.instance import (
    Instance,
    Matrix,
    compact_matrices,
    placement_costs,
    widened,
)
from qapbench.qap.data.matrices import LARGEST_RELAXED, off_diagonal, row_blocks
from qapbench.qap.data.reduction import less_rounding, reduced

_LARGEST_FOR_CUBIC_TIME = 512
_SECONDS = Parameter("seconds", None, number(float, Range(0, math.inf)), optional=True)
_CHUNK = 2**20  # entries that are multiplied at once, to keep memory low
_EXACT_BITS = 52  # A float holds whole numbers of this many bits, and their differences, exactly.
_EIGENVALUE_ERROR = 1e-11  # relative to the product of the matrices' norms


def lower_bound(
    instance: Instance,
    seconds: float | None = None,
    *,
    fixed: Mapping[Any, int | str] | None = None,
    forbidden: Mapping[Any, Any] | None = None,
) -> int | float:
    """Compute the best lower bound that the time allows.

    Without `seconds`, it takes about a second or less. Up to n = 512 it is then the greatest of
    :func:`~qapbench.qap.bounds.gilmore_lawler`, :func:`~qapbench.qap.bounds.projection_bound` and
    the lower of the :func:`~qapbench.qap.bounds.scalar_product_bounds`. Above that, it is the last
    alone.

    With `seconds`, it goes on to the doubly nonnegative relaxation, which is usually within a few
    percent of the optimum. That takes up to 50 locations that are not fixed, and then 420 MB.
    Beyond that, or if the time is too short to begin, a warning says so.

    Parameters
    ----------
    instance : qapbench.Instance
        The instance to bound.
    seconds : float, optional
        The limit on elapsed time. It ends sooner if the bound has stopped rising.
    fixed : mapping, optional
        The facilities that may not move, as :func:`qapbench.solve` takes them.
    forbidden : mapping, optional
        Where facilities may not go, as :func:`qapbench.solve` takes them.

    Returns
    -------
    int or float
        No permutation that keeps the constraints costs less. It is an integer if the matrices hold
        integers.

    Examples
    --------
    >>> import qapbench
    >>> instance = qapbench.load("tai12a")
    >>> qapbench.lower_bound(instance), instance.best_known
    (195918, 224416)
    >>> qapbench.lower_bound(qapbench.load("tai10a"), seconds=60)
    135028
    """
    if not isinstance(instance, Instance):
        raise InputError(f"lower_bound needs an Instance, as load gives, not {instance!r:.40}")
    seconds = _SECONDS.validate(seconds, "lower_bound")
    deadline = None if seconds is None else time.perf_counter() + seconds
    constraints = Constraints.checked(instance, fixed, forbidden)
    quick = _quick_bound(instance)
    if deadline is None and not constraints:
        return quick
    if not constraints:
        return max(less_rounding(quick, instance), _bound_by(instance, deadline))
    rest = reduced(instance, constraints)
    assert rest is not None
    bound = max(_quick_bound(rest.instance), _bound_by(rest.instance, deadline))
    return max(less_rounding(quick, instance), rest.restored_bound(bound, instance))


def _quick_bound(instance: Instance) -> int | float:
    bounds = [scalar_product_bounds(instance)[0]]
    if 1 < instance.n <= _LARGEST_FOR_CUBIC_TIME:
        bounds += [gilmore_lawler(instance), projection_bound(instance)]
    return max(bounds)


def _bound_by(instance: Instance, deadline: float | None) -> int | float:
    """The relaxation's, which is minus infinity if it has no time."""
    if deadline is None:
        return -math.inf
    from qapbench.qap.relaxation import relaxed_bound  # It loads SciPy.

    bound = relaxed_bound(instance, lambda needed: time.perf_counter() + needed < deadline)
    if bound is None and instance.n > 2:
        cause = (
            f"is above the limit of {LARGEST_RELAXED}"
            if instance.n > LARGEST_RELAXED
            else "needs more time"
        )
        logging.getLogger(__name__).warning(
            f"{instance.name}: only the quick bounds are used, as n = {instance.n} {cause}"
        )
    return -math.inf if bound is None else bound


def scalar_product_bounds(instance: Instance) -> tuple[int | float, int | float]:
    """Compute the least and the greatest cost if any flow could be paired with any distance.

    The least pairs the largest flows with the shortest distances, and the greatest pairs them
    with the longest. Diagonal entries pair only with each other. With a linear term, each
    facility adds its cheapest placement to the one, and its costliest to the other.

    Parameters
    ----------
    instance : qapbench.Instance
        The instance to bound.

    Returns
    -------
    low : int or float
        No permutation costs less.
    high : int or float
        No permutation costs more.

    Examples
    --------
    >>> import qapbench
    >>> from qapbench.qap.bounds import scalar_product_bounds
    >>> scalar_product_bounds(qapbench.load("tai12a"))
    (190800, 434220)
    """
    low: int | float = 0
    high: int | float = 0
    for part in (np.diagonal, off_diagonal):
        flows, distances = (np.sort(part(m), axis=None) for m in compact_matrices(instance))
        low += _scalar_product(flows, distances[::-1])
        high += _scalar_product(flows, distances)
    if instance.linear is not None:
        low += instance.linear.min(axis=1).sum().item()
        high += instance.linear.max(axis=1).sum().item()
    return low, high


def gilmore_lawler(instance: Instance) -> int | float:
    """Compute the Gilmore-Lawler lower bound.

    For each facility at each location, it finds the least cost of pairing that facility's flows
    with that location's distances in any order. The bound is the cheapest linear assignment of
    those costs. A facility is charged for its outgoing flows, as is usual.

    Parameters
    ----------
    instance : qapbench.Instance
        The instance to bound.

    Returns
    -------
    int or float
        No permutation costs less. It is an integer if the matrices hold integers.

    Examples
    --------
    >>> import qapbench
    >>> from qapbench.qap.bounds import gilmore_lawler
    >>> gilmore_lawler(qapbench.load("tai12a"))
    195918
    """
    flows = np.sort(off_diagonal(instance.flow), axis=1)
    distances = np.sort(off_diagonal(instance.distance), axis=1)[:, ::-1]
    return _least_assignment(_product(flows, distances.T) + placement_costs(instance))


def projection_bound(instance: Instance) -> int | float:
    """Compute the projected eigenvalue bound of Hadley, Rendl and Wolkowicz (1992).

    That bound covers the symmetric parts of the matrices. The skew-symmetric parts add their
    least scalar product, which is zero unless both matrices are asymmetric.

    Parameters
    ----------
    instance : qapbench.Instance
        The instance to bound.

    Returns
    -------
    int or float
        No permutation costs less. It is an integer if the matrices hold integers.

    Examples
    --------
    >>> import qapbench
    >>> from qapbench.qap.bounds import projection_bound
    >>> projection_bound(qapbench.load("tai12a"))
    193124
    """
    from scipy.linalg import helmert

    n, basis = instance.n, helmert(instance.n)
    spectra, sums, skews, norms = [], [], [], []
    for matrix in (instance.flow, instance.distance):
        arcs = matrix.astype(float)
        np.fill_diagonal(arcs, 0)
        symmetric = (arcs + arcs.T) / 2
        spectra.append(np.linalg.eigvalsh(basis @ symmetric @ basis.T))
        sums.append(symmetric.sum(axis=1))
        skews.append(np.sort(arcs - symmetric, axis=None))
        norms.append(n * np.abs(arcs).max())
    placements = placement_costs(instance).astype(float)
    bound = float(
        spectra[0] @ spectra[1][::-1]
        + _least_assignment(2 / n * np.outer(*sums) + placements)
        - sums[0].mean() * sums[1].mean()
        + skews[0] @ skews[1][::-1]
        - _EIGENVALUE_ERROR * (norms[0] * norms[1] + n * np.abs(placements).max())
    )
    return math.ceil(bound) if instance.flow.dtype.kind == "i" else bound


def _scalar_product(first: Matrix, second: Matrix) -> int | float:
    parts = row_blocks(len(first), _CHUNK)
    return sum((widened(first[part]) * second[part]).sum().item() for part in parts)


def _product(left: Matrix, right: Matrix) -> Matrix:
    """The matrix product. It uses floats where they are exact, as NumPy is far faster on them."""
    largest = np.abs(left).sum(axis=1, dtype=float).max() * np.abs(right).max(initial=0)
    kind = float if largest < 2**_EXACT_BITS else left.dtype
    product: Matrix = (left.astype(kind) @ right.astype(kind)).astype(left.dtype)
    return product


def _least_assignment(costs: Matrix) -> int | float:
    """The cost of the cheapest linear assignment, or a lower bound on it.

    SciPy works in floats, so whole numbers that are too long for those are first rounded down.
    """
    from scipy.optimize import linear_sum_assignment

    if costs.dtype.kind == "f":
        return float(costs[linear_sum_assignment(costs)].sum())
    longest = (len(costs) * int(np.abs(costs).max())).bit_length()
    unit = 1 << max(0, longest - _EXACT_BITS)
    rounded = costs // unit
    return unit * int(rounded[linear_sum_assignment(rounded)].sum())
