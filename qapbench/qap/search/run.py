"""Sets up a search, lets a strategy work on it, and returns the result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench.core.errors import InputError, listed
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.constraints import Constraints, constraints_of
from qapbench.qap.data.instance import Instance, Permutation, is_integral
from qapbench.qap.data.names import permutation_of, sides_of
from qapbench.qap.data.reduction import Reduction, reduced
from qapbench.qap.io.generation import generate
from qapbench.qap.search.numerics.fixed_point import FixedPoint
from qapbench.qap.search.numerics.model import fixed_point_of, model_of
from qapbench.qap.search.observed import ObservedSearch
from qapbench.qap.search.result import Result
from qapbench.qap.search.twins import to_come_last

_ROUNDING = 1e-12  # the relative error that a sum of floats may have
_WARM_UP_N, _WARM_UP_ITERATIONS, _WARM_UP_SECONDS = 12, 5, 0.02
_PROVERS = ("exact", "portfolio")  # They may promise a bound, however short the time.
_TRACE = {
    kind: np.dtype([("iteration", np.int64), ("seconds", float), ("cost", kind)])
    for kind in (int, float)
}


def run(
    instance: Instance,
    strategy: Strategy,
    trial: Trial,
    *,
    start: object = None,
    fixed: object = None,
    forbidden: object = None,
    cancel: Event | None = None,
    answer_deadline: float = math.inf,
    incumbent: Incumbent | None = None,
) -> tuple[Result, float]:
    """Makes one run. Returns its result, and the processor time spent on other threads.

    After `answer_deadline` seconds, an answer is kept only if it is the first.
    """
    stop = trial.stop
    given = first = None if start is None else permutation_of(instance, start, "start")
    constraints, reduction = constraints_of(instance), None
    if fixed is not None or forbidden is not None:
        constraints = Constraints.checked(instance, fixed, forbidden)
    if given is not None and constraints and (breakers := constraints.breakers(given)):
        names = listed([sides_of(instance)[0].labels[at] for at in breakers])
        raise InputError(f"start does not keep the constraints on {names}")
    strategy = strategy.prepared(searched_size(instance, constraints), trial)
    monitor = StopMonitor(
        stop.seconds if strategy.ends else stop.time_limit, stop.iterations, cancel
    )
    idle = to_come_last(instance, constraints, strategy)
    are_scattered = bool(idle) and idle[0] < instance.n - len(idle)
    if constraints or fixed is not None or trial.relabel or are_scattered:
        seed = trial.seed if trial.relabel else None
        is_owed_a_turn = not strategy.builtin or strategy.name in _PROVERS
        has_time = (lambda: True) if is_owed_a_turn else monitor.running
        if (reduction := reduced(instance, constraints, seed, idle, has_time)) is None:
            monitor.raise_if_interrupted()
            return _unsearched(instance, constraints, given, trial.seed, monitor), 0
        first = None if first is None else reduction.reduce(first)
        if stop.target is not None:
            # A float offset is rounded, which must not put the target just out of reach.
            slack = _ROUNDING * abs(reduction.offset) if isinstance(reduction.offset, float) else 0
            stop = replace(stop, target=stop.target - reduction.offset + slack)

    searched = instance if reduction is None else reduction.instance
    kind = Search if incumbent is None else ObservedSearch
    search = new_search(searched, stop, trial.seed, monitor, first, kind)
    if incumbent is not None and isinstance(search, ObservedSearch):
        search.incumbent = incumbent
        search.outcome_of = partial(_interim_outcome, instance, reduction, constraints)
    search.answer_deadline = answer_deadline
    try:
        if search.n > 1:
            strategy.function(search, **trial.parameters)
    finally:
        search.checkpoint()
    search.raise_if_interrupted()
    return _result_of(instance, search, reduction, given, constraints), search.worker_cpu_seconds


def searched_size(instance: Instance, constraints: Constraints) -> int:
    return max(1, instance.n - len(constraints.fixed))


def ended_unsearched(result: Result, strategy: Strategy, stop: Stop) -> bool:
    """Whether the time ran out before the first answer was improved, or a first iteration ended."""
    limit = stop.seconds if strategy.ends else stop.time_limit
    ran_out = limit is not None and result.seconds >= limit
    return strategy.builtin and ran_out and result.iterations <= 1 and len(result.trace) <= 1


def warm_up(like: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
    """An untimed first call of a strategy, in which Numba or the like can compile.

    The instance is tiny, with the same types of matrices as `like`. The strategy sees limits of
    the kinds that it will be given. But only iterations end the call, since compiling would use up
    any time limit before the main loop was reached.
    """
    tiny = generate("uniform", _WARM_UP_N + (like.n == _WARM_UP_N))
    unit = 1 if is_integral(like) else 0.3
    linear = None if like.linear is None else np.eye(tiny.n, dtype=int) * unit
    instance = Instance(tiny.flow * unit, tiny.distance, linear, name="warm-up")
    real = trial.stop
    shown = Stop(
        None if real.seconds is None and real.bounded else _WARM_UP_SECONDS,
        None if real.iterations is None else _WARM_UP_ITERATIONS,
        None if real.target is None else type(real.target)(0),
    )
    strategy = strategy.prepared(instance.n, trial)
    search = new_search(instance, shown, trial.seed, StopMonitor(None, _WARM_UP_ITERATIONS, cancel))
    strategy.function(search, **trial.parameters)


def new_search(
    instance: Instance,
    stop: Stop,
    seed: int,
    monitor: StopMonitor,
    start: Permutation | None = None,
    kind: type[Search] = Search,
) -> Search:
    return kind(instance, model_of(instance), stop, seed, monitor, start, *_target(instance, stop))


def _target(
    instance: Instance, stop: Stop
) -> tuple[int | None, Callable[[Permutation], bool] | None]:
    """The model's cost at which to halt, and any check that a permutation must also pass."""
    if (target := stop.target) is None:
        return None, None
    if is_integral(instance):
        return math.floor(target), None

    def reached(permutation: Permutation) -> bool:
        return instance.cost(permutation) <= target + _ROUNDING * abs(target)

    # The model's costs are rounded, so one near the target is checked with the instance's floats.
    return fixed_point_of(instance).ceiling(target), reached


def _result_of(
    instance: Instance,
    search: Search,
    reduction: Reduction | None,
    start: Permutation | None,
    constraints: Constraints,
) -> Result:
    """What a search found, in the terms of the instance that the user gave."""
    if search.permutation is None:  # The run was stopped before it had any answer.
        search.submit(search.next_start())
    found = search.permutation
    assert found is not None
    permutation, repaired = _restored(instance, found, reduction, constraints)
    steps = search.trace[-1:] if repaired else search.trace
    cost = instance.cost(permutation)
    # The search compares rounded costs, so with floats its best may be worse than the start.
    if start is not None and not is_integral(search.instance) and instance.cost(start) < cost:
        permutation, cost, steps = start, instance.cost(start), steps[:1]
    trace = _trace(steps, cost, fixed_point_of(search.instance))
    if constraints.forbidden and reduction is not None:
        trace = trace[trace["cost"] <= max(reduction.ceiling, cost)]
    result = Result(
        permutation[: instance.facilities],
        cost,
        search.iterations,
        search.seconds,
        trace,
        seconds_by_method=search.seconds_by_method,
        found_by=search.found_by,
    )
    if (bound := math.inf if search.n == 1 else search.lower_bound) is None:
        return result
    if reduction and is_integral(instance) and not is_integral(reduction.instance):
        bound = reduction.restored_bound(float(min(bound, cost - reduction.offset)), instance)
    elif reduction:
        bound += reduction.offset
    if bound < cost:
        bound = max(bound, lower_bound(instance))
    return replace(result, lower_bound=min(cost, bound), optimal=bound >= cost)


def _unsearched(
    instance: Instance,
    constraints: Constraints,
    start: Permutation | None,
    seed: int,
    monitor: StopMonitor,
) -> Result:
    """The result of a run whose time ran out while it was being set up."""
    if start is None:
        start = constraints.repaired(instance, np.random.default_rng(seed).permutation(instance.n))
    cost = instance.cost(start)
    trace = np.array([(0, monitor.seconds, cost)], _TRACE[type(cost)])
    return Result(start[: instance.facilities], cost, 0, monitor.seconds, trace)


def _interim_outcome(
    instance: Instance, reduction: Reduction | None, constraints: Constraints, found: Permutation
) -> Outcome:
    """The outcome so far of a search that has not ended. It has no counts and no trace."""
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
    if constraints.breakers(permutation):  # The search ended on a forbidden placement.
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
