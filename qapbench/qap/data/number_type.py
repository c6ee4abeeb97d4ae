"""Chooses between exact integers and floats for an instance, and refuses what fits neither."""

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.data.matrices import Matrix, row_blocks

# The terms of a swap's delta can reach four times the largest cost, and must fit too.
LARGEST_INTEGER_COST = 2**61
_LARGEST_FLOAT_COST = 1e300
_LARGEST_EXACT_FLOAT = 2**53
_MOST_PLACES = 9


def common_type(flow: Matrix, distance: Matrix, linear: Matrix | None = None) -> type:
    """int64 if every entry is whole and no cost can overflow; float64 if floats were given."""
    matrices = [matrix for matrix in (flow, distance, linear) if matrix is not None]
    floats = [matrix for matrix in matrices if matrix.dtype.kind == "f"]
    bound = cost_bound(flow, distance, linear)
    if bound < LARGEST_INTEGER_COST and all(map(is_whole, floats)):
        return np.int64
    if floats and bound < _LARGEST_FLOAT_COST:
        return np.float64
    limit = _LARGEST_FLOAT_COST if floats else LARGEST_INTEGER_COST
    raise InputError(
        f"costs could overflow 64 bits: flows up to {largest_size(flow):.3g} and distances up to "
        f"{largest_size(distance):.3g}{'' if linear is None else ', with the linear term,'} allow "
        f"{bound:.2g}, and the limit is {limit:.2g}; use larger units"
    )


def narrowed(whole: Matrix) -> Matrix:
    """Whole numbers in a small integer type, to keep memory low while a large file is read."""
    return whole.astype(narrowest_type(whole))


def narrowest_type(*wholes: Matrix) -> type:
    largest = max(map(largest_size, wholes))
    return np.int16 if largest < 2**15 else np.int32 if largest < 2**31 else np.int64


def cost_bound(flow: Matrix, distance: Matrix, linear: Matrix | None) -> float:
    """No permutation's cost is larger in magnitude, nor is any single entry."""
    bound = min(
        total_size(flow) * max(largest_size(distance), 1.0),
        total_size(distance) * max(largest_size(flow), 1.0),
    )
    bound = max(bound, largest_size(flow), largest_size(distance))
    return bound if linear is None else bound + sum(map(largest_size, linear))


def largest_size(matrix: Matrix) -> float:
    return max(float(matrix.max()), -float(matrix.min()))


def total_size(matrix: Matrix) -> float:
    with np.errstate(over="ignore"):
        return sum(float(np.abs(block, dtype=np.float64).sum()) for block in _blocks(matrix))


def is_whole(matrix: Matrix) -> bool:
    exact = largest_size(matrix) <= _LARGEST_EXACT_FLOAT
    return exact and all((block == np.rint(block)).all() for block in _blocks(matrix))


def _blocks(matrix: Matrix) -> list[Matrix]:
    return [matrix[rows] for rows in row_blocks(len(matrix))]


def as_whole(values: Matrix) -> tuple[Matrix, float]:
    """Short decimals as whole numbers, and their factor, so that 0.1 + 0.2 can be 0.3."""
    for places in range(_MOST_PLACES + 1):
        scaled = np.rint(values * 10.0**places)
        if (scaled / 10.0**places == values).all():
            return scaled, 10.0**places
    return values, 1
