"""Floats as whole numbers: exactly if they are short decimals, and otherwise finely rounded.

A search adds billions of small changes to its table, and only integers do that without drift.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from qapbench._kernels.swap.linear_assignment import LinearAssignment
from qapbench.qap.data.instance import Instance, Matrix, compact_matrices
from qapbench.qap.data.matrices import row_blocks
from qapbench.qap.data.number_type import largest_size, total_size

_COST_BITS = 59
_FINEST_UNIT = 1070  # as a negative power of two, near the least float
_MOST_DECIMALS = 6
_COARSE = 1e-3  # a relative error in the products that a good answer pays
_HEADROOM = 4  # The cap on the linear term is this times what a good answer can cost.
_WORTH_CAPPING = 16  # A linear term is capped only above this times the quadratic term's bound.
_MODERATE_RANGE = 1e6  # With no quadratic term, entries within this ratio need no cap.
_ENTRY_BITS = 59
_FAST_BITS = 28  # sums and differences of such entries still multiply in one instruction
_SAMPLE = 2**16  # entries of each matrix, from which the error of rounding is estimated
_FINE = 1e-5  # a relative error that is worth accepting for speed


@dataclass(frozen=True)
class FixedPoint:
    """A cost c of these matrices stands for `offset` + c * `unit`, if c is below `true_below`."""

    flow: Matrix
    distance: Matrix
    linear: Matrix | None
    unit: float = 1
    offset: float = 0
    true_below: float = math.inf
    excess: Matrix | None = None
    """What was taken off huge entries of the linear term, in the instance's units."""

    def ceiling(self, cost: float) -> int:
        """The most that a permutation costs here, if its true cost is at most `cost`."""
        slack = sum(float(np.abs(m).sum(dtype=float)) for m in (self.flow, self.distance))
        above = cost - self.offset + 1e-12 * (abs(cost) + abs(self.offset))
        return int(np.clip(above / self.unit + slack + len(self.flow), -(2.0**63), 2.0**63))


def fixed_point(instance: Instance) -> FixedPoint:
    flow, distance, linear = *compact_matrices(instance), instance.linear
    if flow.dtype.kind == "i":
        return FixedPoint(flow, distance, linear)
    if not (flow.any() and distance.any()):
        flow = distance = np.zeros_like(flow)
    return _decimal(flow, distance, linear) or _binary(instance.name, flow, distance, linear)


def _decimal(flow: Matrix, distance: Matrix, linear: Matrix | None) -> FixedPoint | None:
    places = []
    for matrix in (flow, distance, linear):
        if (count := 0 if matrix is None else _decimal_places(matrix)) is None:
            return None
        places.append(count)
    per_flow, per_distance = 10.0 ** max(places[0], places[2] - places[1]), 10.0 ** places[1]
    largest = _quadratic_bound(flow, distance) + _linear_bound(linear)
    if largest * per_flow * per_distance >= 2**_COST_BITS:
        return None
    return FixedPoint(
        *_whole_pair(flow, distance, np.multiply, (per_flow, per_distance)),
        None if linear is None else _whole(linear, lambda rows: rows * per_flow * per_distance),
        1 / per_flow / per_distance,
    )


def _decimal_places(matrix: Matrix) -> int | None:
    def whole(values: Matrix) -> bool:
        return bool((np.abs(values - np.rint(values)) <= 1e-15 * np.abs(values)).all())

    if largest_size(matrix) >= 2**_COST_BITS:
        return None
    for places in range(_MOST_DECIMALS + 1):
        if all(whole(matrix[rows] * 10.0**places) for rows in (slice(1), *row_blocks(len(matrix)))):
            return places
    return None


def _binary(name: str, flow: Matrix, distance: Matrix, linear: Matrix | None) -> FixedPoint:
    quadratic = _quadratic_bound(flow, distance)
    offset, true_below, excess = 0.0, math.inf, None
    if linear is not None and largest_size(linear) > _WORTH_CAPPING * quadratic:
        for axis in (1, 0):  # Every permutation pays the least entry of each row and column.
            least = linear.min(axis=axis, keepdims=True)
            linear, offset = linear - least, offset + float(least.sum())
        if linear.any() and linear.max() > (cap := _cap(linear, quadratic)):
            true_below, excess = cap / 2, np.maximum(linear - cap, 0)
            linear = np.minimum(linear, cap)
    largest_bits = _bits(quadratic + _linear_bound(linear))
    total, products = min(_COST_BITS - largest_bits, _FINEST_UNIT), _Products(flow, distance)
    exponents = _share_bits(total, flow, distance, products, keep_total=linear is not None)
    if products.error(*exponents) > _COARSE:
        _warn_once(name)
    unit = math.ldexp(1, -sum(exponents))
    flow, distance = _whole_pair(flow, distance, _times_power_of_two, exponents)
    linear = None if linear is None else _whole(linear, lambda rows: np.ldexp(rows, sum(exponents)))
    return FixedPoint(flow, distance, linear, unit, offset, true_below / unit, excess)


def _cap(linear: Matrix, quadratic: float) -> float:
    """A value to which huge entries, such as 1e12 for "forbidden", can fall and keep the optimum.

    No entry may be negative, and `quadratic` bounds the size of the quadratic term. Any one
    assignment then bounds the optimum, and a permutation that pays far more for one entry is worse.
    """
    small = quadratic or _MODERATE_RANGE * float(linear[linear > 0].min())
    return _HEADROOM * (_cheap_assignment(linear, small) + small)


def _cheap_assignment(linear: Matrix, small: float) -> float:
    """The cost of an assignment that avoids the huge entries wherever it can.

    It is found on the entries' logarithms, since floats would lose the small entries in a sum with
    huge ones.
    """
    assignment = LinearAssignment(len(linear))
    assignment.solve((np.log(linear + small) - math.log(small)) ** 3)
    return float(linear[assignment.row_of, np.arange(len(linear))].sum())


class _Products:
    """A sample of the products in a good answer's cost: heavy flows times short distances."""

    def __init__(self, flow: Matrix, distance: Matrix) -> None:
        cells = np.arange(0, flow.size, flow.size // _SAMPLE + 1)
        arcs = cells[cells % (len(flow) + 1) != 0]
        flows, distances = np.sort(flow.take(arcs))[::-1], np.sort(distance.take(arcs))
        paid = flows * distances != 0
        self.flows, self.distances = np.abs(flows[paid]), np.abs(distances[paid])

    def error(self, per_flow: int, per_distance: int) -> float:
        """Their relative error, if the matrices are scaled by these powers of two and rounded."""
        flows, distances = np.ldexp(self.flows, per_flow), np.ldexp(self.distances, per_distance)
        exact = flows * distances
        missed = np.abs(np.rint(flows) * np.rint(distances) - exact).sum()
        return float(missed / exact.sum()) if exact.any() else float(len(exact) > 0)


def _share_bits(
    total: int, flow: Matrix, distance: Matrix, products: _Products, *, keep_total: bool
) -> tuple[int, int]:
    """The powers of two by which to scale the matrices, which add up to `total` at most.

    The error is least if the usual factors on each side get equally many bits. If the error
    stays small, the entries are kept narrow enough for the kernel's faster multiplication.
    """
    if not flow.any():
        return 0, total
    flow_bits, distance_bits = (_bits(largest_size(matrix)) for matrix in (flow, distance))
    lead = distance_bits - flow_bits
    if products.flows.size:
        lead = _bits(products.distances.mean()) - _bits(products.flows.mean())

    def within(width: int) -> tuple[int, int]:
        per_flow = min(max((total + lead) // 2, total - width + distance_bits), width - flow_bits)
        return per_flow, min(total - per_flow, width - distance_bits)

    fast = within(_FAST_BITS)
    if (sum(fast) == total or not keep_total) and products.error(*fast) <= _FINE:
        return fast
    return within(_ENTRY_BITS)


def _bits(value: float) -> int:
    return math.frexp(value)[1]


@lru_cache
def _warn_once(name: str) -> None:
    logging.getLogger(__name__).warning(
        f"{name}: the numbers span too wide a range for 64 bits, so the search rounds the small "
        "ones coarsely and may miss better answers; make any penalties smaller"
    )


def _quadratic_bound(flow: Matrix, distance: Matrix) -> float:
    return min(total_size(flow) * largest_size(distance), total_size(distance) * largest_size(flow))


def _linear_bound(linear: Matrix | None) -> float:
    return 0 if linear is None else float(np.maximum(linear.max(1), -linear.min(1)).sum())


def _times_power_of_two(values: Any, exponent: int) -> Any:
    """As `np.ldexp`, which is several times slower, wherever the power is itself a float."""
    return values * 2.0**exponent if abs(exponent) < 1000 else np.ldexp(values, exponent)


def _whole_pair(
    flow: Matrix, distance: Matrix, scale: Callable[[Any, Any], Any], factors: tuple[float, float]
) -> tuple[Matrix, Matrix]:
    """Both matrices, scaled and rounded. It goes block by block, which is faster for large n."""
    pairs = list(zip((flow, distance), factors, strict=True))
    largest = max(scale(largest_size(matrix), factor) for matrix, factor in pairs)
    wholes = np.empty((2, *flow.shape), np.int32 if largest < 2**31 - 1 else np.int64)
    for whole, (matrix, factor) in zip(wholes, pairs, strict=True):
        for rows in row_blocks(len(matrix), 32):
            whole[rows] = np.rint(scale(matrix[rows], factor))
    return wholes[0], wholes[1]


def _whole(matrix: Matrix, scale: Callable[[Matrix], Matrix]) -> Matrix:
    whole = np.empty(matrix.shape, np.int64)
    for rows in row_blocks(len(matrix), 32):
        whole[rows] = np.rint(scale(matrix[rows]))
    return whole
