"""One run of one strategy."""

import math
import os
import secrets
from collections.abc import Mapping
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.problem import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.instance import Instance, Permutation
from qapbench.qap.load import load
from qapbench.qap.numerics.fixed_point import FixedPoint
from qapbench.qap.numerics.model import fixed_point_of, model_of
from qapbench.qap.plugins import Solver, resolve
from qapbench.qap.reduction import Reduction, relabelled, without_fixed
from qapbench.qap.result import Result

_SEED = Parameter("seed", None, number(int, Range(0, math.inf)), optional=True)
_ROUNDING = 1e-12  # the relative error that a sum of floats may have


def solve(
    instance: Instance | str | os.PathLike[str],
    solver: Solver = "auto",
    *,
    seed: int | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    target: int | float | str | None = None,
    start: ArrayLike | None = None,
    fixed: Mapping[int, int] | None = None,
    **parameters: Any,
) -> Result:
    """Searches for a cheap assignment with a strategy, given by name or as a plug-in.

    The instance may be given by a name or path, as to `load`. The search ends at the first of
    `seconds`, `iterations` and `target` (a cost, or "best_known"). With none of them, a strategy
    that does not end by itself takes one second; a target alone is given a minute. The result is
    never worse than `start`, and puts each facility of `fixed` at its location. A seed and an
    iteration limit give the same result every time. Other keywords are the strategy's parameters.
    """
    if isinstance(instance, str | os.PathLike):
        instance = load(instance)
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"solve needs a name, a path or an Instance(flow, distance), not {kind}")
    strategy = resolve(solver)
    stop = Stop.checked(seconds, iterations, target, best_known=instance.best_known)
    seed = _SEED.validate(seed, "solve")
    trial = Trial(
        strategy.validate(parameters), stop, secrets.randbits(64) if seed is None else seed
    )
    return run(instance, strategy, trial, start=start, fixed=fixed)[0]


def run(
    instance: Instance,
    strategy: Strategy,
    trial: Trial,
    *,
    start: ArrayLike | None = None,
    fixed: Mapping[int, int] | None = None,
    cancel: Event | None = None,
) -> tuple[Result, float]:
    """The result, and the processor time that the strategy spent on other threads."""
    stop = trial.stop
    monitor = StopMonitor(
        stop.seconds if strategy.ends else stop.time_limit, stop.iterations, cancel
    )
    given = first = None if start is None else _completed(instance, start)
    reduction = None
    if fixed is not None:
        reduction = without_fixed(instance, fixed)
    elif trial.relabel:
        reduction = relabelled(instance, trial.seed)
    if reduction is not None:
        first = None if first is None else reduction.reduce(first)
        if stop.target is not None:
            # A float offset is rounded, which must not put the target just out of reach.
            slack = _ROUNDING * abs(reduction.offset) if isinstance(reduction.offset, float) else 0
            stop = replace(stop, target=stop.target - reduction.offset + slack)

    searched = instance if reduction is None else reduction.instance
    search = new_search(searched, stop, trial.seed, monitor, first)
    if search.n > 1:
        strategy.function(search, **trial.parameters)
    search.raise_if_interrupted()
    return _result(instance, search, reduction, given), search.worker_cpu_seconds


def new_search(
    instance: Instance,
    stop: Stop,
    seed: int,
    monitor: StopMonitor,
    start: Permutation | None = None,
) -> Search:
    model = model_of(instance)
    if (target := stop.target) is None:
        return Search(instance, model, stop, seed, monitor, start)
    if instance.flow.dtype.kind == "i":
        return Search(instance, model, stop, seed, monitor, start, math.floor(target))

    def reached(permutation: Permutation) -> bool:
        return instance.cost(permutation) <= target + _ROUNDING * abs(target)

    # The model's costs are rounded, so the instance decides on those near the target.
    near = fixed_point_of(instance).ceiling(target)
    return Search(instance, model, stop, seed, monitor, start, near, reached)


def _completed(instance: Instance, start: ArrayLike) -> Permutation:
    """The start, with the empty locations after it."""
    try:
        instance.cost(start)
    except InputError as error:
        raise InputError(f"start: {error}") from None
    given = np.asarray(start).astype(np.intp)
    return np.concatenate([given, np.setdiff1d(np.arange(instance.n), given)])


def _result(
    instance: Instance, search: Search, reduction: Reduction | None, start: Permutation | None
) -> Result:
    if search.permutation is None:  # stopped before it began
        search.submit(search.next_start())
    permutation = search.permutation
    assert permutation is not None
    if reduction is not None:
        permutation = reduction.restore(permutation)
    cost, steps = instance.cost(permutation), search.trace
    if start is not None and (at_start := instance.cost(start)) < cost:  # rounding misled it
        permutation, cost, steps = start, at_start, steps[:1]
    trace = _trace(steps, cost, fixed_point_of(search.instance))
    permutation = permutation[: instance.facilities]
    return Result(permutation, cost, search.iterations, search.seconds, trace)


def _trace(
    steps: list[tuple[int, float, int]], cost: int | float, whole: FixedPoint
) -> NDArray[Any]:
    """The model's improvements in the instance's units, but for those that capping understates."""
    steps = [step for step in steps[:-1] if step[2] < whole.true_below] + steps[-1:]
    kind = np.int64 if isinstance(cost, int) else float
    trace = np.array(steps, dtype=[("iteration", np.int64), ("seconds", float), ("cost", kind)])
    # Measured from the last improvement, which takes care of any offset.
    trace["cost"] = [cost + (step[2] - steps[-1][2]) * whole.unit for step in steps]
    return trace
