"""Whole-number matrices in the form that the swap table needs, and the narrowest safe lane."""

from dataclasses import dataclass
from math import gcd

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Matrix

_LANE_BITS = (16, 32, 64)
_LARGEST_FOR_SORTED_BOUND = 128  # it takes O(n^3) time


@dataclass(frozen=True)
class KernelMatrices:
    """See `KernelMatrices` in kernels/swap/swap_table.hpp."""

    flow: Matrix
    distance: Matrix
    linear: Matrix | None
    scale: int
    lane_bits: int
    narrow: bool
    bound: int
    """No delta, divided by `scale`, is larger in size."""


def kernel_matrices(flow: Matrix, distance: Matrix, linear: Matrix | None) -> KernelMatrices:
    """Moves the diagonals into the linear term, and symmetrises a lone asymmetric matrix."""
    by_location = _linear_term(flow, distance, linear)
    if np.array_equal(distance, distance.T):
        flows, distances = np.add(flow, flow.T, order="C")[None], distance[None].copy()
    elif np.array_equal(flow, flow.T):
        flows, distances = flow[None].copy(), np.add(distance, distance.T, order="C")[None]
    else:
        flows, distances = (np.array([m, m.T], order="C") for m in (flow, distance))
    diagonal = np.arange(len(flow))
    flows[:, diagonal, diagonal] = distances[:, diagonal, diagonal] = 0

    scale = 1
    for matrix in (flows, distances):
        factor = gcd(common_divisor(matrix), common_divisor(by_location)) or 1
        if factor > 1:
            matrix //= factor
            by_location = None if by_location is None else by_location // factor
        scale *= factor
    if not (flows.any() and distances.any()) and by_location is None:
        scale = 1  # every delta is zero, and the product of the factors might overflow

    bound = _delta_bound(flows, distances, by_location)
    if bound >= _delta_limit(64):
        raise InputError(
            "the change in cost of a swap could overflow 64 bits; scale the matrices down"
        )
    bits = next(bits for bits in _LANE_BITS if bound < _delta_limit(bits))
    narrow = bound < _delta_limit(63) and _narrow(flows, distances, bits)
    return KernelMatrices(flows, distances, by_location, scale, bits, narrow, bound)


def _linear_term(flow: Matrix, distance: Matrix, linear: Matrix | None) -> Matrix | None:
    if linear is None and not (flow.diagonal().any() and distance.diagonal().any()):
        return None
    total = np.outer(distance.diagonal(), flow.diagonal())
    if linear is not None:
        total += linear.T
    total -= total.min(axis=0)  # a constant for each facility, which changes no delta
    return total if total.any() else None


def common_divisor(matrix: Matrix | None) -> int:
    """The greatest common divisor. The first row usually shows that it is 1 or 2."""
    if matrix is None:
        return 0
    rows = matrix.reshape(-1, matrix.shape[-1])
    divisor = int(np.gcd.reduce(rows[0]))
    if divisor == 1 or (divisor == 2 and not (rows & 1).any()):
        return divisor
    return int(np.gcd.reduce(rows, axis=None))


def _delta_bound(flows: Matrix, distances: Matrix, by_location: Matrix | None) -> int:
    """A delta is a sum of products of differences between two rows of each matrix."""
    linear = 0 if by_location is None else 2 * int(by_location.max())
    pairs = list(zip(flows, distances, strict=True))
    # With two terms the pair itself adds a product of differences as well.
    extra = linear + (len(pairs) - 1) * _span(flows) * _span(distances)
    bound = extra + sum(
        min(_row_difference_bound(a) * _span(b), _row_difference_bound(b) * _span(a))
        for a, b in pairs
    )
    close = any(1 <= bound / _delta_limit(bits) < 16 for bits in _LANE_BITS[:-1])
    if close and flows.shape[-1] <= _LARGEST_FOR_SORTED_BOUND:
        bound = extra + sum(_sorted_bound(a, b) for a, b in pairs)
    return bound


def _delta_limit(bits: int) -> int:
    """One bit of a lane is the sign, one the mark, and one value means no swap."""
    return (1 << (bits - 2)) - 1


def _span(matrix: Matrix) -> int:
    return int(matrix.max()) - int(matrix.min())


def _row_difference_bound(matrix: Matrix) -> int:
    """At least the sum of the absolute differences between any two rows."""
    heaviest = np.sort(np.abs(matrix).sum(axis=1, dtype=float))[-2:].sum()
    return min(len(matrix) * _span(matrix), int(heaviest * (1 + 1e-12)))


def _sorted_bound(flow: Matrix, distance: Matrix) -> int:
    """A tighter bound on a delta, by the rearrangement inequality.

    For each matrix, it sorts the absolute differences of every pair of rows, and takes the maximum
    at each rank. The bound is the scalar product of the two results.
    """
    first, second = np.triu_indices(len(flow), 1)

    def envelope(matrix: Matrix) -> list[int]:
        rows = matrix.astype(np.int32) if _span(matrix) < 2**31 else matrix
        differences = np.abs(rows[first] - rows[second])
        differences.sort(axis=1)
        return list(differences.max(axis=0, initial=0).tolist())

    return sum(a * b for a, b in zip(envelope(flow), envelope(distance), strict=True))


def _narrow(flows: Matrix, distances: Matrix, bits: int) -> bool:
    """Whether the entries and their differences fit half a lane, where products are cheaper."""
    span = max(_span(flows), _span(distances))  # with zero diagonals, no entry is larger
    if bits == 16:
        return span < 2**7 and flows.min() >= 0
    return span < (2**14 if bits == 32 else 2**30)
