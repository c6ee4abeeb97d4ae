"""Checks a strategy on a few small runs. They are made in a child process, which may crash."""

import multiprocessing
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import permutations
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.plugins.process import ending, kill_family
from qapbench.qap.data.instance import Instance, Permutation
from qapbench.qap.plugins import Solver, resolve
from qapbench.qap.search.result import Result
from qapbench.qap.search.run import run

_TIME_LIMIT = Stop(seconds=0.1)
_ITERATION_LIMIT = Stop(iterations=30)
_SECONDS_FOR_A_PROGRAM = 1.0  # A program may ignore an iteration limit, so it gets this one too.
_SECONDS_TO_END = 5.0  # A longer run counts as hung. The first may import or compile.
_SECONDS_LATE = 1.0  # A run may overrun its time limit by this much.


def check_strategy(strategy: Solver, /, **parameters: Any) -> None:
    """Check that a strategy behaves as :func:`solve` and the experiments expect.

    The check makes a few small runs in a forked process, so that it can report a crash or a hang
    too. It returns in silence if the strategy does all of the following.

    - It answers with valid permutations on each kind of instance: symmetric, asymmetric with a
      linear term, in floats, and with fewer facilities than locations.
    - It keeps a time limit.
    - It gives the same answer twice for one seed and iteration limit. This is not asked of a
      program that runs by the clock.
    - It passes true costs to `stop`. The check notices only a cost below the optimum.

    A strategy may end by itself at any time. :doc:`/study` shows how to write one.

    Parameters
    ----------
    strategy : str, callable or list of str
        The strategy, in any form that :func:`solve` accepts as its `solver`.
    **parameters
        The strategy's own parameters.

    Raises
    ------
    ValueError
        If the strategy fails the check. The message names the run and the cause.

    Examples
    --------
    >>> import qapbench
    >>> def sample(instance, *, rng, stop):
    ...     while not stop():
    ...         yield rng.permutation(instance.n)
    >>> qapbench.check_strategy(sample)

    This one puts every facility at the same location:

    >>> def crowd(instance):
    ...     return [0] * instance.n
    >>> try:
    ...     qapbench.check_strategy(crowd)
    ... except ValueError as error:
    ...     print(error)
    crowd fails the check with a limit of 30 iterations: ...
    """
    resolved = resolve(strategy)
    is_program = isinstance(strategy, list | tuple)
    stop = replace(_ITERATION_LIMIT, seconds=_SECONDS_FOR_A_PROGRAM if is_program else None)
    validated = resolved.validate(parameters)
    context = multiprocessing.get_context("fork")  # Only a fork can run a notebook's function.
    receiver, sender = context.Pipe(duplex=False)
    with receiver:
        with sender:
            child = context.Process(target=_Checks(resolved, validated, stop, sender).run_all)
            child.start()
        assert child.pid is not None
        try:
            description, fault = _wait_for_outcome(receiver, child)
        finally:
            kill_family(child.pid)
            child.kill()
            child.join()
    if fault is not None:
        raise InputError(f"{resolved.name} fails the check {description}: {fault}")


def _wait_for_outcome(reports: Connection, child: BaseProcess) -> tuple[str, str | None]:
    """Waits for the checks. Returns the description of the last run, and its fault or None."""
    description = "at its start"
    while reports.poll(_SECONDS_TO_END):
        try:
            kind, text = reports.recv()
        except EOFError:
            child.join(_SECONDS_TO_END)
            break
        if kind == "outcome":
            return description, text
        description = text
    if (status := child.exitcode) is not None:
        return description, f"its process crashed with {ending(status)}"
    fault = f"it hangs or ignores the stop rule, and was killed after {_SECONDS_TO_END:g} s"
    return description, fault


@dataclass(frozen=True)
class _Checks:
    """The checks, which run in the child process and report each run to the parent."""

    strategy: Strategy
    parameters: Mapping[str, Any]
    iteration_limit: Stop
    reports: Connection

    def run_all(self) -> None:
        os.setsid()
        fault = None
        try:
            self._check_repeatability()
            self._check_time_limit()
            self._check_instance_kinds()
            self._check_reported_costs()
        except BaseException as error:
            message = str(error) if isinstance(error, InputError) else repr(error)
            fault = ", ".join([message, *getattr(error, "__notes__", ())])
        self.reports.send(("outcome", fault))

    def _check_repeatability(self) -> None:
        instance, stop = _instance(20, symmetric=True), self.iteration_limit
        description = f"with a limit of {stop.iterations} iterations"
        first = self._run(description, instance, stop)
        if stop.seconds is not None and first.seconds > stop.seconds / 2:
            return  # The clock may have ended the run, and then it need not repeat.
        again = self._run(description, instance, stop)
        if (first.permutation != again.permutation).any():
            raise InputError(
                "one seed gave two answers, so it is not repeatable; "
                "draw all random numbers from rng, or from the seed"
            )

    def _check_time_limit(self) -> None:
        description = f"with a limit of {_TIME_LIMIT.seconds} s"
        result = self._run(description, _instance(20, symmetric=True), _TIME_LIMIT)
        if result.seconds > _TIME_LIMIT.time_limit + _SECONDS_LATE:
            raise InputError(f"it overran the time limit, and took {result.seconds:.1f} s")

    def _check_instance_kinds(self) -> None:
        stop = replace(_TIME_LIMIT, iterations=_ITERATION_LIMIT.iterations)
        integers = _instance(7, symmetric=False)
        self._run("on an asymmetric instance with a linear term", integers, stop)
        self._run("on floats", Instance(integers.flow / 7, integers.distance - 0.5), stop)
        fewer = Instance(integers.flow[:5, :5], integers.distance)
        self._run("with fewer facilities than locations", fewer, stop, start=np.arange(2, 7))

    def _check_reported_costs(self) -> None:
        """A target below the optimum ends a run only if the strategy's own sums are wrong."""
        if self.strategy.builtin or self.iteration_limit.seconds is not None:
            return  # Built-in strategies and programs do not pass costs to `stop`.
        instance, description = _instance(5, False), "with a target that no permutation reaches"
        target = min(map(instance.cost, permutations(range(instance.n)))) - 1
        without_target = self._run(description, instance, self.iteration_limit)
        with_target = self._run(description, instance, replace(self.iteration_limit, target=target))
        if with_target.iterations < without_target.iterations:
            raise InputError(
                "it passed stop a wrong cost, below the optimum; "
                "check its sums for asymmetric matrices, diagonals and instance.linear"
            )

    def _run(
        self, description: str, instance: Instance, stop: Stop, start: Permutation | None = None
    ) -> Result:
        self.reports.send(("run", description))
        return run(instance, self.strategy, Trial(self.parameters, stop, seed=1), start=start)[0]


def _instance(n: int, symmetric: bool) -> Instance:
    """A random instance. An asymmetric one has diagonals and a linear term too."""
    flow, distance, linear = np.random.default_rng(n).integers(1, 50, (3, n, n))
    if symmetric:
        return Instance(*(np.triu(matrix, 1) + np.triu(matrix, 1).T for matrix in (flow, distance)))
    return Instance(flow, distance, linear)
