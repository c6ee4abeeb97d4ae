"""A copy of a model that is rounded to fit 32-bit lanes, in which swaps are twice as fast or more.

Its entries are multiples of a step, so its costs are in the units of the true model.
"""

import math
from typing import NamedTuple

import numpy as np

from qapbench._kernels.swap.table import Model, TableHandle
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.number_type import total_size
from qapbench.qap.search.numerics.kernel_matrices import common_divisor, kernel_matrices

# Of a matrix. With its transpose added, the most still fit the half of a lane.
_MOST_LEVELS, _FEWEST_LEVELS = 2**13 - 2, 2**9
_LARGEST_DELTA = 2**30
_MISJUDGED = 0.25  # A delta is misjudged if it is off by this share.
_MOST_MISJUDGED = 0.25  # times n


class Rounded(NamedTuple):
    model: Model
    error: int
    """The most by which a cost is off."""


def rounded_copy(model: Model, optimum: TableHandle) -> Rounded | None:
    """None unless the copy judges nearly every swap of this local optimum as the model does.

    A local optimum has the small deltas on which a search decides. So this one test finds whatever
    would be lost in rounding: light flows, short distances, or all that lies beside a penalty.
    """
    if (copy := _finest_that_fits(model)) is None:
        return None
    table, deltas = TableHandle(copy.model), optimum.deltas()
    table.load(optimum.permutation)
    misjudged = np.abs(table.deltas() - deltas) > _MISJUDGED * np.abs(deltas)
    return copy if np.count_nonzero(misjudged) <= _MOST_MISJUDGED * model.n else None


def _finest_that_fits(model: Model) -> Rounded | None:
    levels = float(_MOST_LEVELS)
    while levels >= _FEWEST_LEVELS:
        a, b = _step(model.flow, levels), _step(model.distance, levels)
        flow, distance = _multiples(model.flow, a), _multiples(model.distance, b)
        linear = None if model.linear is None else _multiples(model.linear, a * b)
        if (bound := kernel_matrices(flow, distance, linear).bound) < _LARGEST_DELTA - 1:
            copy = Model(flow, distance, linear, kernel_matrices, find_twins=model.twins.copy)
            error = total_size(flow) * b + total_size(model.distance) * a + model.n * a * b
            return Rounded(copy, math.ceil(error / 2))
        levels *= 0.95 * math.sqrt(_LARGEST_DELTA / bound)
    return None


def _step(matrix: Matrix, levels: float) -> int:
    """A matrix of few distinct levels, such as whole flows beside float distances, stays exact."""
    span = max(int(matrix.max()), 0) - min(int(matrix.min()), 0)
    return max(common_divisor(matrix), math.ceil(span / levels), 1)


def _multiples(matrix: Matrix, step: int) -> Matrix:
    rounded: Matrix = (matrix + step // 2) // step * step
    return rounded
