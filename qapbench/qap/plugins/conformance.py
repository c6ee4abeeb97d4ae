"""Puts a strategy through a few small runs, in a process that may crash or hang."""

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
from qapbench.core.problem import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.instance import Instance, Permutation
from qapbench.qap.plugins import Solver, resolve
from qapbench.qap.plugins.process import ending, kill_family
from qapbench.qap.result import Result
from qapbench.qap.solve import run

_BRIEF = Stop(seconds=0.1)
_COUNTED = Stop(iterations=30)
_SECONDS_FOR_A_PROGRAM = 1.0  # beside the iterations, of which a program may know nothing
_SECONDS_TO_END = 5.0  # the first run may import or compile
_SECONDS_LATE = 1.0


def check_strategy(strategy: Solver, /, **parameters: Any) -> None:
    """Raises a ValueError that names the cause, unless the strategy behaves as one must.

    The strategy and its parameters are given as to `solve`. It must answer with permutations on
    each kind of instance, keep a time limit, repeat itself for a seed and an iteration limit, and
    pass true costs to `stop`. It may end by itself at any time.
    """
    resolved = resolve(strategy)
    is_program = isinstance(strategy, list | tuple)
    counted = replace(_COUNTED, seconds=_SECONDS_FOR_A_PROGRAM) if is_program else _COUNTED
    validated = resolved.validate(parameters)
    context = multiprocessing.get_context("fork")  # Only a fork can run a notebook's function.
    ours, theirs = context.Pipe(duplex=False)
    with ours:
        with theirs:
            examiner = context.Process(
                target=_Examination(resolved, validated, counted, theirs).sit
            )
            examiner.start()
        assert examiner.pid is not None
        try:
            occasion, fault = _verdict(ours, examiner)
        finally:
            kill_family(examiner.pid)
            examiner.kill()
            examiner.join()
    if fault is not None:
        raise InputError(f"{resolved.name} fails the check {occasion}: {fault}")


def _verdict(reports: Connection, examiner: BaseProcess) -> tuple[str, str | None]:
    """The occasion of the last run, and its fault if it has one."""
    occasion = "at its start"
    while reports.poll(_SECONDS_TO_END):
        try:
            kind, text = reports.recv()
        except EOFError:
            examiner.join(_SECONDS_TO_END)
            break
        if kind == "verdict":
            return occasion, text
        occasion = text
    if (status := examiner.exitcode) is not None:
        return occasion, f"its process crashed with {ending(status)}"
    return (
        occasion,
        f"it hangs or ignores the stop rule, and was killed after {_SECONDS_TO_END:g} s",
    )


@dataclass(frozen=True)
class _Examination:
    strategy: Strategy
    parameters: Mapping[str, Any]
    counted: Stop
    reports: Connection

    def sit(self) -> None:
        os.setsid()
        fault = None
        try:
            self._repeats_itself()
            self._keeps_time()
            self._takes_any_instance()
            self._tells_true_costs()
        except BaseException as error:
            said = str(error) if isinstance(error, InputError) else repr(error)
            fault = ", ".join([said, *getattr(error, "__notes__", ())])
        self.reports.send(("verdict", fault))

    def _repeats_itself(self) -> None:
        instance, stop = _instance(20, symmetric=True), self.counted
        occasion = f"with a limit of {stop.iterations} iterations"
        first = self._run(occasion, instance, stop)
        if stop.seconds is not None and first.seconds > stop.seconds / 2:
            return  # The clock may have ended it.
        again = self._run(occasion, instance, stop)
        if (first.permutation != again.permutation).any():
            raise InputError(
                "one seed gave two answers, so it is not repeatable; "
                "draw all random numbers from rng, or from the seed"
            )

    def _keeps_time(self) -> None:
        result = self._run(f"with a limit of {_BRIEF.seconds} s", _instance(20, True), _BRIEF)
        if result.seconds > _BRIEF.time_limit + _SECONDS_LATE:
            raise InputError(f"it overran the time limit, and took {result.seconds:.1f} s")

    def _takes_any_instance(self) -> None:
        stop, whole = replace(_BRIEF, iterations=_COUNTED.iterations), _instance(7, False)
        self._run("on an asymmetric instance with a linear term", whole, stop)
        self._run("on floats", Instance(whole.flow / 7, whole.distance - 0.5), stop)
        fewer = Instance(whole.flow[:5, :5], whole.distance)
        self._run("with fewer facilities than locations", fewer, stop, start=np.arange(2, 7))

    def _tells_true_costs(self) -> None:
        """A target below the optimum ends a run only if the strategy's own sums are wrong."""
        if self.strategy.builtin or self.counted.seconds is not None:
            return  # We cost all their answers.
        instance, occasion = _instance(5, False), "with a target that no permutation reaches"
        target = min(map(instance.cost, permutations(range(instance.n)))) - 1
        plain = self._run(occasion, instance, self.counted)
        aiming = self._run(occasion, instance, replace(self.counted, target=target))
        if aiming.iterations < plain.iterations:
            raise InputError(
                "it passed stop a wrong cost, below the optimum; "
                "check its sums for asymmetric matrices, diagonals and instance.linear"
            )

    def _run(
        self, occasion: str, instance: Instance, stop: Stop, start: Permutation | None = None
    ) -> Result:
        self.reports.send(("run", occasion))
        return run(instance, self.strategy, Trial(self.parameters, stop, seed=1), start=start)[0]


def _instance(n: int, symmetric: bool) -> Instance:
    """An asymmetric one has diagonals and a linear term too."""
    flow, distance, linear = np.random.default_rng(n).integers(1, 50, (3, n, n))
    if symmetric:
        return Instance(*(np.triu(matrix, 1) + np.triu(matrix, 1).T for matrix in (flow, distance)))
    return Instance(flow, distance, linear)
