"""One run of one strategy."""

import logging
import math
import os
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from threading import Event
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.problem import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.constraints import Constraints, constraints_of
from qapbench.qap.formats.reading import listed
from qapbench.qap.instance import Instance, Permutation
from qapbench.qap.load import as_instance
from qapbench.qap.names import permutation_of, sides_of
from qapbench.qap.observed_search import Observer
from qapbench.qap.plugins import Solver, resolve
from qapbench.qap.reduction import reduced
from qapbench.qap.result import Result
from qapbench.qap.result_building import interim_result, result_of, with_bound
from qapbench.qap.search_setup import ROUNDING, new_search

__all__ = ["ended_unsearched", "new_search", "run", "solve"]

_NOTHING: Mapping[Any, Any] = MappingProxyType({})  # A plug-in may be given None on purpose.
_SEED = Parameter("seed", None, number(int, Range(0, math.inf)), optional=True)


def solve(
    instance: Instance | str | os.PathLike[str],
    solver: Solver = "auto",
    *,
    seed: int | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    target: int | float | str | None = None,
    start: ArrayLike | Mapping[Any, int | str] | None = None,
    fixed: Mapping[Any, int | str] | None = None,
    forbidden: Mapping[Any, Any] | None = _NOTHING,
    **parameters: Any,
) -> Result:
    """Search for an assignment of low cost.

    The search ends at the first of `seconds`, `iterations` and `target` that it reaches. With
    none of them, a strategy that does not end by itself takes one second. A target may be out of
    reach, so a target alone is given a minute.

    Parameters
    ----------
    instance : Instance, str or os.PathLike
        The instance, or a name or path that :func:`load` accepts.
    solver : str, callable or list of str, default "auto"
        The name of a :doc:`strategy </strategies>`, or a :doc:`plug-in </study>`: a function or
        class, a string such as `"module:function"` or `"file.py:function"`, or the words of a
        command.
    seed : int, optional
        The seed of the random numbers, from 0 up. A seed and an iteration limit give the same
        result every time. By default a seed is drawn afresh.
    seconds : float, optional
        The limit on elapsed time.
    iterations : int, optional
        The limit on iterations, in the strategy's own unit.
    target : int, float or "best_known", optional
        A cost that is low enough to end the search. `"best_known"` stands for the instance's
        best-known cost.
    start : array_like or mapping, optional
        A permutation to begin from, or `{facility: location}` for every facility. The result is
        never worse than it.
    fixed : mapping, optional
        The facilities that may not move, as `{facility: location}`. Here, in `start` and in
        `forbidden`, an integer is an index from 0, and a string is a label.
    forbidden : mapping, optional
        Where facilities may not go, as `{facility: [locations]}`.
    **parameters
        The strategy's own parameters.

    Returns
    -------
    Result
        The best permutation found, with its cost and the trace of improvements.

    Raises
    ------
    ValueError
        If the instance or the strategy is unknown, if an argument or a parameter is invalid, or if
        the constraints cannot all hold.

    Examples
    --------
    >>> import qapbench
    >>> qapbench.solve("tai12a", seed=1, iterations=20_000).cost
    224416

    Tabu search with one of its parameters, and with facility 0 held at location 3:

    >>> result = qapbench.solve(
    ...     "tai12a", "tabu", tenure="cubic", fixed={0: 3}, seed=1, iterations=2000
    ... )
    >>> int(result.permutation[0])
    3
    """
    instance = as_instance(instance, "solve")
    strategy = resolve(solver)
    if forbidden is not _NOTHING and (strategy.open_ended or "forbidden" in strategy.parameters):
        parameters, forbidden = parameters | {"forbidden": forbidden}, None
        logging.getLogger(__name__).warning(
            f"{strategy.name} takes forbidden as a parameter of its own, so solve passes it on, "
            "and does not enforce it as a constraint"
        )
    stop = Stop.checked(seconds, iterations, target, best_known=instance.best_known)
    seed = _SEED.validate(seed, "solve")
    trial = Trial(
        strategy.validate(parameters), stop, secrets.randbits(64) if seed is None else seed
    )
    result, _ = run(instance, strategy, trial, start=start, fixed=fixed, forbidden=forbidden)
    if ended_unsearched(result, strategy, stop):
        logging.getLogger(__name__).warning(
            f"{instance.name}: the time ran out before {strategy.name} could search, so the answer "
            "is only its starting point; allow more seconds"
        )
    return result


def ended_unsearched(result: Result, strategy: Strategy, stop: Stop) -> bool:
    """Whether the time ran out before the first answer was improved, or a first iteration ended."""
    limit = stop.time_limit if stop.seconds is None and not strategy.ends else stop.seconds
    ran_out = limit is not None and result.seconds >= limit
    return strategy.builtin and ran_out and result.iterations <= 1 and len(result.trace) <= 1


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
    on_best: Callable[[Callable[[], Result]], None] | None = None,
) -> tuple[Result, float]:
    """Makes one run. Returns its result, and the processor time spent on other threads.

    After `answer_deadline` seconds, an answer is kept only if it is the first. While the run is
    under way, `on_best` is given functions that build its best result so far.
    """
    stop = trial.stop
    monitor = StopMonitor(
        stop.seconds if strategy.ends else stop.time_limit, stop.iterations, cancel
    )
    given = first = None if start is None else permutation_of(instance, start, "start")
    constraints, reduction = constraints_of(instance), None
    if fixed is not None or not (forbidden is None or forbidden is _NOTHING):
        constraints = Constraints.checked(instance, fixed, forbidden)
    if given is not None and constraints and (breakers := constraints.breakers(given)):
        names = listed([sides_of(instance)[0].labels[at] for at in breakers])
        raise InputError(f"start does not keep the constraints on {names}")
    if constraints or fixed is not None or trial.relabel:
        reduction = reduced(instance, constraints, trial.seed if trial.relabel else None)
        first = None if first is None else reduction.reduce(first)
        if stop.target is not None:
            # A float offset is rounded, which must not put the target just out of reach.
            slack = ROUNDING * abs(reduction.offset) if isinstance(reduction.offset, float) else 0
            stop = replace(stop, target=stop.target - reduction.offset + slack)

    def pass_on(found: Permutation) -> None:
        assert on_best is not None
        on_best(partial(interim_result, instance, found, reduction, constraints))

    observer = None if on_best is None else Observer(pass_on)
    searched = instance if reduction is None else reduction.instance
    search = new_search(searched, stop, trial.seed, monitor, first, observer)
    search.answer_deadline = answer_deadline
    try:
        if search.n > 1:
            strategy.function(search, **trial.parameters)
    finally:
        search.checkpoint()
    search.raise_if_interrupted()
    result = result_of(instance, search, reduction, given, constraints)
    if strategy.proves:
        result = with_bound(result, instance, search, reduction)
    return result, search.worker_cpu_seconds
