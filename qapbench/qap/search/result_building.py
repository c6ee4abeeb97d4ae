"""From what a search found to a `Result`, in the terms of the instance that the user gave."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench._kernels.search import Search
from qapbench.core.run import Outcome
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.constraints import Constraints
from qapbench.qap.data.instance import Instance, Permutation, is_integral
from qapbench.qap.data.reduction import Reduction
from qapbench.qap.search.numerics.fixed_point import FixedPoint
from qapbench.qap.search.numerics.model import fixed_point_of
from qapbench.qap.search.result import Result

_TRACE = {
    kind: np.dtype([("iteration", np.int64), ("seconds", float), ("cost", kind)])
    for kind in (int, float)
}


def result_of(
    instance: Instance,
    search: Search,
    reduction: Reduction | None,
    start: Permutation | None,
    constraints: Constraints,
) -> Result:
    if search.permutation is None:  # The run was stopped before it had any answer.
        search.submit(search.next_start())
    found = search.permutation
    assert found is not None
    permutation, repaired = _restored(instance, found, reduction, constraints)
    steps = search.trace[-1:] if repaired else search.trace
    cost = instance.cost(permutation)
    # The search compares floats rounded, so its best may in truth be worse than the start.
    if (
        start is not None
        and not is_integral(search.instance)
        and (at_start := instance.cost(start)) < cost
    ):
        permutation, cost, steps = start, at_start, steps[:1]
    trace = _trace(steps, cost, fixed_point_of(search.instance))
    if constraints.forbidden and reduction is not None:
        trace = trace[trace["cost"] <= max(reduction.ceiling, cost)]
    result = Result(
        permutation[: instance.facilities], cost, search.iterations, search.seconds, trace
    )
    if (bound := math.inf if search.n == 1 else search.lower_bound) is None:
        return result
    bound += reduction.offset if reduction else 0
    if bound < cost:
        bound = max(bound, lower_bound(instance))
    return replace(result, lower_bound=min(cost, bound), optimal=bound >= cost)


def interim_outcome(
    instance: Instance, reduction: Reduction | None, constraints: Constraints, found: Permutation
) -> Outcome:
    """For a permutation of a search that has not ended. It has no counts and no trace."""
    permutation = _restored(instance, found, reduction, constraints)[0][: instance.facilities]
    return Outcome(instance.cost(permutation), 0, 0, solution_text(permutation))


def solution_text(permutation: Permutation) -> str:
    """As a record holds it, with the locations counted from 1."""
    return " ".join(map(str, (permutation + 1).tolist()))


def _restored(
    instance: Instance, found: Permutation, reduction: Reduction | None, constraints: Constraints
) -> tuple[Permutation, bool]:
    """The instance's own permutation, and whether it had to be repaired to keep the constraints."""
    if reduction is None:
        return found, False
    permutation = reduction.restore(found)
    if constraints.breakers(permutation):  # The search was too short to shed the penalties.
        return constraints.repaired(instance, permutation), True
    return permutation, False


def _trace(
    steps: list[tuple[int, float, int]], cost: int | float, fixed_point: FixedPoint
) -> NDArray[Any]:
    """The search's improvements, converted from the model's units to the instance's.

    The model caps huge penalties, and so understates the cost of an answer that pays one. Early
    improvements that may be such answers are left out.
    """
    steps = [step for step in steps[:-1] if step[2] < fixed_point.true_below] + steps[-1:]
    # Costs are measured from the final one, so any constant that the model leaves out cancels.
    final, unit = steps[-1][2], fixed_point.unit
    kind = type(cost)
    rows = [(step[0], step[1], cost + kind((step[2] - final) * unit)) for step in steps]
    return np.array(rows, _TRACE[kind])
