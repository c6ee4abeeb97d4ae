"""Instances derived from another, each with the way back: fixed assignments and relabellings."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.instance import Instance, Matrix, Permutation, compact_matrices, widened


@dataclass(frozen=True)
class Reduction:
    """Facility i of `instance` is `facilities[i]` of the original, and likewise for locations."""

    instance: Instance
    facilities: Permutation
    locations: Permutation
    fixed_locations: Permutation
    """The original's permutation, right for the facilities that are left out."""
    offset: int | float
    """What those cost among themselves."""

    def restore(self, permutation: Permutation) -> Permutation:
        whole = self.fixed_locations.copy()
        whole[self.facilities] = self.locations[permutation]
        return whole

    def reduce(self, permutation: Permutation) -> Permutation:
        number = np.full(len(self.fixed_locations), -1)
        number[self.locations] = np.arange(len(self.locations))
        reduced: Permutation = number[permutation[self.facilities]]
        if (reduced < 0).any():
            raise InputError("start does not keep the fixed assignments")
        return reduced


def relabelled(instance: Instance, seed: int) -> Reduction:
    """The same problem with its facilities and locations in random orders."""
    rng = np.random.default_rng([seed, instance.n])
    return _reduction(instance, rng.permutation(instance.n), rng.permutation(instance.n), {})


def without_fixed(instance: Instance, fixed: Mapping[int, int]) -> Reduction:
    """The problem of the free facilities, whose flows with the fixed ones become a linear term."""
    _check(instance, fixed)
    # An instance needs a facility. If all are fixed, the last has only its own location left.
    kept = dict(list(fixed.items())[: instance.n - 1])
    everything = np.arange(instance.n)
    facilities = np.delete(everything, list(kept))
    return _reduction(instance, facilities, np.delete(everything, list(kept.values())), kept)


def _check(instance: Instance, fixed: Mapping[int, int]) -> None:
    if not isinstance(fixed, Mapping):
        raise InputError(f"fixed must map facilities to locations, not {fixed!r}")
    holder: dict[int, int] = {}
    for facility, location in fixed.items():
        for kind, index, count in (
            ("facility", facility, instance.facilities),
            ("location", location, instance.n),
        ):
            if not isinstance(index, Integral) or not 0 <= index < count:
                raise InputError(
                    f"fixed: a {kind} is a number from 0 to {count - 1}, not {index!r}"
                )
        if (other := holder.setdefault(location, facility)) != facility:
            raise InputError(f"fixed: facilities {other} and {facility} share location {location}")


def _reduction(
    instance: Instance, facilities: Permutation, locations: Permutation, fixed: Mapping[int, int]
) -> Reduction:
    flow, distance = compact_matrices(instance)
    who, where = (np.array(list(side), dtype=np.intp) for side in (fixed, fixed.values()))

    def part(matrix: Matrix, rows: Permutation, columns: Permutation) -> Matrix:
        return widened(matrix[np.ix_(rows, columns)])

    linear = None if instance.linear is None else part(instance.linear, facilities, locations)
    offset = (part(flow, who, who) * part(distance, where, where)).sum()
    if fixed:
        ties = part(flow, facilities, who) @ part(distance, locations, where).T
        ties += part(flow, who, facilities).T @ part(distance, where, locations)
        linear = ties if linear is None else ties + linear
        offset += 0 if instance.linear is None else instance.linear[who, where].sum()
    fixed_locations = np.zeros(instance.n, dtype=np.intp)
    fixed_locations[who] = where
    reduced = Instance(
        flow.take(facilities, axis=0).take(facilities, axis=1),
        distance.take(locations, axis=0).take(locations, axis=1),
        linear,
        name=instance.name,
    )
    return Reduction(reduced, facilities, locations, fixed_locations, offset.item())
