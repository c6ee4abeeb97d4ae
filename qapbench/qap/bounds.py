"""Bounds on the cost of any permutation.

All of them allow for diagonals, asymmetry, negative entries and a linear term. For whole numbers
they are rigorous; for floats they hold up to rounding.
"""

import math

import numpy as np

from qapbench.qap.instance import Instance, Matrix

_LARGEST_FOR_CUBIC_TIME = 512
_EXACT_BITS = 52  # floats hold whole numbers below this, and their differences
_EIGENVALUE_ERROR = 1e-11  # relative to the product of the matrices' norms


def lower_bound(instance: Instance) -> int | float:
    """The best of the bounds that take about a second or less at this size."""
    bounds = [scalar_product_bounds(instance)[0]]
    if 1 < instance.n <= _LARGEST_FOR_CUBIC_TIME:
        bounds += [gilmore_lawler(instance), projection_bound(instance)]
    return max(bounds)


def scalar_product_bounds(instance: Instance) -> tuple[int | float, int | float]:
    """The least and the greatest cost if flows could be paired with distances at will.

    Diagonal entries pair only with each other. Each facility adds its extreme linear cost.
    """
    low = high = 0
    for part in (np.diagonal, _off_diagonal):
        flows, distances = (np.sort(part(m), axis=None) for m in (instance.flow, instance.distance))
        low += (flows * distances[::-1]).sum().item()
        high += (flows * distances).sum().item()
    if instance.linear is not None:
        low += instance.linear.min(axis=1).sum().item()
        high += instance.linear.max(axis=1).sum().item()
    return low, high


def gilmore_lawler(instance: Instance) -> int | float:
    """The cheapest assignment, if each facility could pair its own flows with distances at will.

    It charges a facility for its outgoing flows, as is usual.
    """
    flows = np.sort(_off_diagonal(instance.flow), axis=1)
    distances = np.sort(_off_diagonal(instance.distance), axis=1)[:, ::-1]
    return _least_assignment(_product(flows, distances.T) + _placement_costs(instance))


def projection_bound(instance: Instance) -> int | float:
    """The projected eigenvalue bound (Hadley, Rendl and Wolkowicz 1992).

    It covers the symmetric parts of the matrices. The skew parts add their least scalar product,
    which is zero unless both matrices are asymmetric.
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
    placements = _placement_costs(instance).astype(float)
    bound = float(
        spectra[0] @ spectra[1][::-1]
        + _least_assignment(2 / n * np.outer(*sums) + placements)
        - sums[0].mean() * sums[1].mean()
        + skews[0] @ skews[1][::-1]
        - _EIGENVALUE_ERROR * (norms[0] * norms[1] + n * np.abs(placements).max())
    )
    return math.ceil(bound) if instance.flow.dtype.kind == "i" else bound


def _off_diagonal(matrix: Matrix) -> Matrix:
    n = len(matrix)
    return matrix[~np.eye(n, dtype=bool)].reshape(n, n - 1)


def _placement_costs(instance: Instance) -> Matrix:
    """What a facility pays at a location, wherever the others are."""
    costs = np.outer(instance.flow.diagonal(), instance.distance.diagonal())
    return costs if instance.linear is None else costs + instance.linear


def _product(left: Matrix, right: Matrix) -> Matrix:
    """NumPy multiplies floats far faster than integers, so it gets floats if that is exact."""
    product: Matrix
    largest = np.abs(left).sum(axis=1, dtype=float).max() * np.abs(right).max(initial=0)
    if largest < 2**_EXACT_BITS:
        product = (left.astype(float) @ right.astype(float)).astype(left.dtype)
    else:
        product = left @ right
    return product


def _least_assignment(costs: Matrix) -> int | float:
    """SciPy works in floats, so whole numbers too long for them are first rounded down."""
    from scipy.optimize import linear_sum_assignment

    if costs.dtype.kind == "f":
        return float(costs[linear_sum_assignment(costs)].sum())
    longest = (len(costs) * int(np.abs(costs).max())).bit_length()
    unit = 1 << max(0, longest - _EXACT_BITS)
    rounded = costs // unit
    return unit * int(rounded[linear_sum_assignment(rounded)].sum())
