"""Shrinks a linear term's huge entries, such as 1e12 for "forbidden", and keeps the optimum."""

import math
from dataclasses import dataclass

import numpy as np

from qapbench._kernels.swap.linear_assignment import LinearAssignment
from qapbench.qap.data.instance import Matrix

_HEADROOM = 4  # times what a good answer can cost
_WORTH_CAPPING = 16  # times the quadratic term's bound
_MODERATE_RANGE = 1e6  # needs no cap if there is no quadratic term


@dataclass(frozen=True)
class Capped:
    linear: Matrix | None
    offset: float = 0
    """What every permutation pays on top."""
    true_below: float = math.inf
    """A permutation that now costs less than this pays no capped entry."""
    excess: Matrix | None = None
    """What the cap took off each entry, if it took anything."""


def capped(linear: Matrix | None, quadratic: float) -> Capped:
    """Caps the entries that no optimum uses. `quadratic` bounds the size of the quadratic term.

    Once the rows and columns have lost their minima, no entry is negative. Any one assignment then
    bounds the optimum, and a permutation that pays an entry well above that bound is worse.
    """
    if linear is None or np.abs(linear).max() <= _WORTH_CAPPING * quadratic:
        return Capped(linear)
    offset = 0.0
    for axis in (1, 0):
        least = linear.min(axis=axis, keepdims=True)
        linear, offset = linear - least, offset + float(least.sum())
    if not linear.any():
        return Capped(linear, offset)
    small = quadratic or _MODERATE_RANGE * float(linear[linear > 0].min())
    cap = _HEADROOM * (_cheap_assignment(linear, small) + small)
    if linear.max() <= cap:
        return Capped(linear, offset)
    return Capped(np.minimum(linear, cap), offset, cap / 2, np.maximum(linear - cap, 0))


def _cheap_assignment(linear: Matrix, small: float) -> float:
    """The cost of an assignment that avoids the huge entries wherever it can.

    It is found on the entries' logarithms, since floats would lose the small entries in a sum with
    huge ones.
    """
    assignment = LinearAssignment(len(linear))
    assignment.solve((np.log(linear + small) - math.log(small)) ** 3)
    return float(linear[assignment.row_of, np.arange(len(linear))].sum())
