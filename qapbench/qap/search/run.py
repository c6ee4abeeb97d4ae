"""Sets up a search, lets a strategy work on it, and returns the result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench.core.errors import InputError, listed
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.data.constraints import Constraints, constraints_of
from qapbench.qap.data.instance import Instance, Permutation, is_integral
from qapbench.qap.data.names import permutation_of, sides_of
from qapbench.qap.data.reduction import reduced
from qapbench.qap.io.generation import generate
from qapbench.qap.search.numerics.model import fixed_point_of, model_of
from qapbench.qap.search.observed import ObservedSearch
from qapbench.qap.search.result import Result
from qapbench.qap.search.result_building import interim_outcome, result_of

_ROUNDING = 1e-12  # the relative error that a sum of floats may have
_WARM_UP_N, _WARM_UP_ITERATIONS, _WARM_UP_SECONDS = 12, 5, 0.02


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
    monitor = StopMonitor(
        stop.seconds if strategy.ends else stop.time_limit, stop.iterations, cancel
    )
    given = first = None if start is None else permutation_of(instance, start, "start")
    constraints, reduction = constraints_of(instance), None
    if fixed is not None or forbidden is not None:
        constraints = Constraints.checked(instance, fixed, forbidden)
    if given is not None and constraints and (breakers := constraints.breakers(given)):
        names = listed([sides_of(instance)[0].labels[at] for at in breakers])
        raise InputError(f"start does not keep the constraints on {names}")
    if constraints or fixed is not None or trial.relabel:
        reduction = reduced(instance, constraints, trial.seed if trial.relabel else None)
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
        search.outcome_of = partial(interim_outcome, instance, reduction, constraints)
    search.answer_deadline = answer_deadline
    try:
        if search.n > 1:
            strategy.function(search, **trial.parameters)
    finally:
        search.checkpoint()
    search.raise_if_interrupted()
    return result_of(instance, search, reduction, given, constraints), search.worker_cpu_seconds


def ended_unsearched(result: Result, strategy: Strategy, stop: Stop) -> bool:
    """Whether the time ran out before the first answer was improved, or a first iteration ended."""
    limit = stop.time_limit if stop.seconds is None and not strategy.ends else stop.seconds
    ran_out = limit is not None and result.seconds >= limit
    return strategy.builtin and ran_out and result.iterations <= 1 and len(result.trace) <= 1


def warm_up(like: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
    """An untimed first call of a strategy, in which Numba or the like can compile.

    The instance is tiny, with the same types of matrices as `like`. The strategy sees limits of
    the kinds that it will be given. But only iterations end the call, since compiling would use up
    any time limit before the main loop was reached.
    """
    tiny, unit = (
        generate("uniform", _WARM_UP_N + (like.n == _WARM_UP_N)),
        1 if is_integral(like) else 0.3,
    )
    linear = None if like.linear is None else np.eye(tiny.n, dtype=int) * unit
    instance = Instance(tiny.flow * unit, tiny.distance, linear, name="warm-up")
    real = trial.stop
    shown = Stop(
        None if real.seconds is None and real.bounded else _WARM_UP_SECONDS,
        None if real.iterations is None else _WARM_UP_ITERATIONS,
        None if real.target is None else type(real.target)(0),
    )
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
