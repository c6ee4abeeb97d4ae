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

from qapbench.qap.data.instance import Instance, Matrix, compact_matrices
from qapbench.qap.data.matrices import row_blocks
from qapbench.qap.data.number_type import largest_size, total_size
from qapbench.qap.search.numerics.penalties import capped
from qapbench.qap.search.numerics.rounding import Products, share_bits

_COST_BITS = 59
_FINEST_UNIT = 1070  # as a negative power of two, near the least float
_MOST_DECIMALS = 6
_COARSE = 1e-3  # a relative error in the products that a good answer pays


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
        None if linear is None else _whole(linear * per_flow * per_distance),
        1 / per_flow / per_distance,
    )


def _decimal_places(matrix: Matrix) -> int | None:
    def whole(values: Matrix) -> bool:
        return bool((np.abs(values - np.rint(values)) <= 1e-15 * np.abs(values)).all())

    if largest_size(matrix) >= 2**_COST_BITS:
        return None
    for places in range(_MOST_DECIMALS + 1):
        if whole(matrix[0] * 10.0**places) and whole(matrix * 10.0**places):
            return places
    return None


def _binary(name: str, flow: Matrix, distance: Matrix, linear: Matrix | None) -> FixedPoint:
    quadratic = _quadratic_bound(flow, distance)
    term = capped(linear, quadratic)
    largest_bits = math.frexp(quadratic + _linear_bound(term.linear))[1]
    total, products = min(_COST_BITS - largest_bits, _FINEST_UNIT), Products.of(flow, distance)
    exponents = share_bits(total, flow, distance, products, keep_total=linear is not None)
    if products.error(*exponents) > _COARSE:
        _warn_once(name)
    both = sum(exponents)
    return FixedPoint(
        *_whole_pair(flow, distance, _times_power_of_two, exponents),
        None if term.linear is None else _whole(np.ldexp(term.linear, both)),
        math.ldexp(1, -both),
        term.offset,
        term.true_below / math.ldexp(1, -both),
        term.excess,
    )


@lru_cache
def _warn_once(name: str) -> None:
    logging.getLogger(__name__).warning(
        f"{name}: the numbers span too wide a range for 64 bits, so the search rounds the small "
        "ones coarsely and may miss better answers; make any penalties smaller"
    )


def _quadratic_bound(flow: Matrix, distance: Matrix) -> float:
    return min(total_size(flow) * largest_size(distance), total_size(distance) * largest_size(flow))


def _linear_bound(linear: Matrix | None) -> float:
    return 0 if linear is None else float(np.abs(linear).max(axis=1).sum())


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


def _whole(matrix: Matrix) -> Matrix:
    whole: Matrix = np.rint(matrix).astype(np.int64)
    return whole
