"""An instance with its constraints removed or its indices shuffled, and how to undo that."""

import math
from dataclasses import dataclass

import numpy as np

from qapbench.qap.data.constraints import Constraints
from qapbench.qap.data.instance import (
    Instance,
    Matrix,
    Permutation,
    compact_matrices,
    is_integral,
    widened,
)
from qapbench.qap.data.number_type import LARGEST_INTEGER_COST, cost_bound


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

    def reduce(self, permutation: Permutation) -> Permutation:
        number = np.full(len(self.fixed_locations), -1)
        number[self.locations] = np.arange(len(self.locations))
        smaller: Permutation = number[permutation[self.facilities]]
        return smaller


def reduced(instance: Instance, constraints: Constraints, seed: int | None = None) -> Reduction:
    """The problem of the free facilities, in a random order if there is a `seed`.

    Their flows with the fixed ones become a linear term, and so does a penalty on each placement
    that is forbidden.
    """
    # An instance needs a facility. If all are fixed, the last has only its own location left.
    fixed = dict(list(constraints.fixed.items())[: instance.n - 1])
    who, where = (np.array(list(side), dtype=np.intp) for side in (fixed, fixed.values()))
    facilities, locations = (np.delete(np.arange(instance.n), side) for side in (who, where))
    if seed is not None:
        rng = np.random.default_rng([seed, instance.n])
        facilities, locations = rng.permutation(facilities), rng.permutation(locations)
    flow, distance = compact_matrices(instance)

    def part(matrix: Matrix, rows: Permutation, columns: Permutation) -> Matrix:
        return widened(matrix[np.ix_(rows, columns)])

    linear = None if instance.linear is None else part(instance.linear, facilities, locations)
    offset = (part(flow, who, who) * part(distance, where, where)).sum()
    if fixed:
        ties = part(flow, facilities, who) @ part(distance, locations, where).T
        ties += part(flow, who, facilities).T @ part(distance, where, locations)
        linear = ties if linear is None else ties + linear
        offset += 0 if instance.linear is None else instance.linear[who, where].sum()
    ceiling = math.inf
    if constraints.forbidden:
        ceiling = cost_bound(flow, distance, instance.linear)
        penalties = _penalties(instance, constraints, ceiling)[np.ix_(facilities, locations)]
        linear = penalties if linear is None else linear + penalties
    fixed_locations = np.zeros(instance.n, dtype=np.intp)
    fixed_locations[who] = where
    smaller = Instance(
        flow.take(facilities, axis=0).take(facilities, axis=1),
        distance.take(locations, axis=0).take(locations, axis=1),
        linear,
        name=instance.name,
    )
    return Reduction(smaller, facilities, locations, fixed_locations, offset.item(), ceiling)


def _penalties(instance: Instance, constraints: Constraints, ceiling: float) -> Matrix:
    """A penalty exceeds any difference in cost. It is a float if an integer could overflow."""
    penalty = 3 * ceiling
    whole = (
        is_integral(instance) and penalty * (len(constraints.forbidden) + 1) < LARGEST_INTEGER_COST
    )
    penalties = np.zeros((instance.n, instance.n), np.int64 if whole else float)
    for facility, locations in constraints.forbidden.items():
        penalties[facility, locations] = penalty or 1
    return penalties
