"""An instance with its constraints removed or its indices shuffled, and how to undo that."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from qapbench.qap.data.constraints import Constraints
from qapbench.qap.data.instance import (
    Instance,
    Matrix,
    Permutation,
    adopting,
    compact_matrices,
    is_integral,
    widened,
)
from qapbench.qap.data.matrices import row_blocks
from qapbench.qap.data.number_type import LARGEST_INTEGER_COST, cost_bound

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Reduction:
    """Facility i of `instance` is `facilities[i]` of the original, and likewise for locations."""

    instance: Instance
    facilities: Permutation
    locations: Permutation
    fixed_locations: Permutation
    """The location of each fixed facility, in the original. The other entries mean nothing."""
    offset: int | float
    """What the fixed facilities cost among themselves."""
    ceiling: float
    """A cost of the original above this includes a penalty."""

    def restore(self, permutation: Permutation) -> Permutation:
        whole = self.fixed_locations.copy()
        whole[self.facilities] = self.locations[permutation]
        return whole

    def restored_bound(self, bound: float, original: Instance) -> int | float:
        return less_rounding(bound + self.offset, original)

    def reduce(self, permutation: Permutation) -> Permutation:
        number = np.full(len(self.fixed_locations), -1)
        number[self.locations] = np.arange(len(self.locations))
        smaller: Permutation = number[permutation[self.facilities]]
        return smaller


def less_rounding(bound: float, instance: Instance) -> int | float:
    """A lower bound, less what the rounding of floats may have added to it."""
    if isinstance(bound, float):
        bound -= _ROUNDING * cost_bound(*compact_matrices(instance), instance.linear)
    return math.ceil(bound) if is_integral(instance) and math.isfinite(bound) else bound


def reduced(
    instance: Instance,
    constraints: Constraints,
    seed: int | None = None,
    last: Collection[int] = (),
    has_time: Callable[[], bool] = lambda: True,
) -> Reduction | None:
    """The problem of the free facilities, or None if it is large and the time runs out first.

    Their flows with the fixed ones become a linear term, and so does a penalty on each placement
    that is forbidden. They are in a random order if there is a `seed`, but with `last` at the end.
    """
    # An instance needs a facility. If all are fixed, the last has only its own location left.
    fixed = dict(list(constraints.fixed.items())[: instance.n - 1])
    who, where = (np.array(list(side), dtype=np.intp) for side in (fixed, fixed.values()))
    facilities, locations = (np.delete(np.arange(instance.n), side) for side in (who, where))
    if seed is not None:
        rng = np.random.default_rng([seed, instance.n])
        facilities, locations = rng.permutation(facilities), rng.permutation(locations)
    facilities = facilities[np.argsort(np.isin(facilities, list(last)), kind="stable")]
    (flow, distance), given = compact_matrices(instance), instance.linear

    def part(matrix: Matrix, rows: Permutation, columns: Permutation) -> Matrix:
        return widened(matrix[np.ix_(rows, columns)])

    offset = (part(flow, who, who) * part(distance, where, where)).sum()
    offset += 0 if given is None else given[who, where].sum()
    ceiling = cost_bound(flow, distance, given) if constraints.forbidden else math.inf
    penalty, shape = _penalty(instance, constraints, ceiling), (len(facilities),) * 2
    to_fixed, from_fixed = part(distance, locations, where).T, part(distance, where, locations)

    # At the largest sizes fresh memory is most of the work, so each matrix is written just once.
    flows, distances = np.empty(shape, flow.dtype), np.empty(shape, flow.dtype)
    has_linear = given is not None or fixed or constraints.forbidden
    linear = np.zeros(shape, np.result_type(offset, penalty)) if has_linear else None
    is_large = len(blocks := row_blocks(len(facilities))) > 1
    for rows in blocks:
        if is_large and not has_time():
            return None
        free = facilities[rows]
        flows[rows] = flow[free].take(facilities, axis=1)
        distances[rows] = distance[locations[rows]].take(locations, axis=1)
        if linear is not None and fixed:
            linear[rows] = part(flow, free, who) @ to_fixed + part(flow, who, free).T @ from_fixed
        if linear is not None and given is not None:
            linear[rows] += given[free].take(locations, axis=1)
    for row, facility in enumerate(facilities.tolist()):
        if linear is not None and facility in constraints.forbidden:
            linear[row, np.isin(locations, constraints.forbidden[facility])] += penalty

    fixed_locations = np.zeros(instance.n, dtype=np.intp)
    fixed_locations[who] = where
    smaller = adopting(flows, distances, linear, instance.name)
    if is_large and not has_time():
        return None
    return Reduction(smaller, facilities, locations, fixed_locations, offset.item(), ceiling)


def _penalty(instance: Instance, constraints: Constraints, ceiling: float) -> int | float:
    """It exceeds any difference in cost. It is a float if an integer could overflow."""
    penalty = (3 * ceiling or 1) if constraints.forbidden else 0
    fits = penalty * (len(constraints.forbidden) + 1) < LARGEST_INTEGER_COST
    return int(penalty) if fits and is_integral(instance) else float(penalty)
