"""A plant without rules, from its matrices. Its sizes and capacities are 1."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qapbench.core.errors import InputError
from qapbench.plant.instance import Plant
from qapbench.plant.model import MOST_DEPARTMENTS, MOST_LOCATIONS
from qapbench.qap.data.instance import Instance, reading_of
from qapbench.qap.data.matrices import LabelledMatrix, as_labelled_matrix, linear_in_order
from qapbench.qap.data.names import Side
from qapbench.qap.data.number_type import (
    LARGEST_INTEGER_COST,
    common_type,
    largest_size,
    total_size,
)


def from_matrices(
    name: str, flow: ArrayLike, distance: ArrayLike, linear: ArrayLike | None
) -> Plant:
    flows, distances = (
        as_labelled_matrix(*each).square() for each in (("flow", flow), ("distance", distance))
    )
    n, m = len(flows.values), len(distances.values)
    check_limits(name, n, m)
    costs = np.zeros((n, m), np.int8)
    if linear is not None:
        costs = linear_in_order(
            as_labelled_matrix("linear", linear), (n, m), flows.rows, distances.rows
        )
    given = flows.values, distances.values, costs
    kind = common_type(*given)
    # Departments may share a location, so every flow can meet the longest distance.
    if total_size(given[0]) * largest_size(given[1]) + total_size(costs) > LARGEST_INTEGER_COST:
        kind = np.float64
    flow, distance, linear = (each.astype(kind) for each in given)
    sides = Side("department", n, flows.rows), Side("location", m, distances.rows)
    return Plant(name, flow, distance, linear, *sides, np.ones(n), np.ones(m))


def from_instance(instance: Instance) -> Plant:
    check_limits(instance.name, n := instance.facilities, instance.n)
    flow = LabelledMatrix("flow", instance.flow[:n, :n], instance.facility_names)
    distance = LabelledMatrix("distance", instance.distance, instance.location_names)
    linear = None if instance.linear is None else instance.linear[:n]
    return replace(
        from_matrices(instance.name, flow, distance, linear), reading=reading_of(instance)
    )


def check_limits(name: str, departments: int, locations: int) -> None:
    if departments > MOST_DEPARTMENTS or locations > MOST_LOCATIONS:
        raise InputError(
            f"{name} has {departments:,} departments and {locations:,} locations; with rules, the "
            f"limits are {MOST_DEPARTMENTS:,} and {MOST_LOCATIONS:,}"
        )
