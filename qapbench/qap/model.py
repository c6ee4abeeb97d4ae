"""The kernels' view of an instance, which is always in whole numbers.

A search adds billions of small changes to its table, and only integers do that without drift. So
floats are searched in fixed point: exactly if they are short decimals, and otherwise rounded as
finely as 64-bit costs allow. The cost in a result always comes from the instance itself.
"""

import math
from weakref import WeakKeyDictionary

import numpy as np

from qapbench._kernels.table import Model, vector_path
from qapbench.qap.instance import Instance, Matrix
from qapbench.qap.terms import terms_of

_COST_BITS = 59
_FACTOR_BITS = 28  # sums and differences of such entries still multiply in one instruction
_MOST_DECIMALS = 6

_models: WeakKeyDictionary[Instance, dict[str, Model]] = WeakKeyDictionary()


def model_of(instance: Instance) -> Model:
    """Built once for as long as the instance lives."""
    by_path = _models.setdefault(instance, {})
    path = vector_path()
    if path not in by_path:
        by_path[path] = _build(instance)
    return by_path[path]


def _build(instance: Instance) -> Model:
    flow, distance, linear = instance.flow, instance.distance, instance.linear
    unit = 1.0
    if flow.dtype.kind == "f":
        per_flow, per_distance = _decimal_scales(instance) or _binary_scales(instance)
        flow, distance = _whole(flow * per_flow), _whole(distance * per_distance)
        linear = None if linear is None else _whole(linear * per_flow * per_distance)
        unit = 1 / per_flow / per_distance
    return Model(flow, distance, linear, terms_of(flow, distance, linear), unit)


def _whole(matrix: Matrix) -> Matrix:
    whole: Matrix = np.rint(matrix).astype(np.int64)
    return whole


def _largest_cost(instance: Instance) -> float:
    flow, distance = np.abs(instance.flow), np.abs(instance.distance)
    quadratic = min(flow.sum() * distance.max(), distance.sum() * flow.max())
    linear = 0 if instance.linear is None else np.abs(instance.linear).max(axis=1).sum()
    return float(quadratic + linear)


def _decimal_scales(instance: Instance) -> tuple[float, float] | None:
    places = []
    for matrix in (instance.flow, instance.distance, instance.linear):
        if (count := 0 if matrix is None else _decimal_places(matrix)) is None:
            return None
        places.append(count)
    flow, distance, linear = places
    flow = max(flow, linear - distance)
    if _largest_cost(instance) * 10.0 ** (flow + distance) >= 2**_COST_BITS:
        return None
    return 10.0**flow, 10.0**distance


def _decimal_places(matrix: Matrix) -> int | None:
    def whole(values: Matrix) -> bool:
        return bool((np.abs(values - np.rint(values)) <= 1e-15 * np.abs(values)).all())

    if np.abs(matrix).max() * 10.0**_MOST_DECIMALS >= 2**_COST_BITS:
        return None
    for places in range(_MOST_DECIMALS + 1):
        if whole(matrix[0] * 10.0**places) and whole(matrix * 10.0**places):
            return places
    return None


def _binary_scales(instance: Instance) -> tuple[float, float]:
    """Powers of two that share the bits of a cost evenly between the two matrices."""
    flow, distance = (_bits(np.abs(m).max()) for m in (instance.flow, instance.distance))
    spare = _COST_BITS - _bits(_largest_cost(instance))
    width = (spare + flow + distance) // 2
    if instance.linear is None:
        width = min(width, _FACTOR_BITS)
    width = min(width, _COST_BITS)
    return 2.0 ** min(width - flow, 1000), 2.0 ** min(width - distance, 1000)


def _bits(value: float) -> int:
    return math.frexp(value)[1]
