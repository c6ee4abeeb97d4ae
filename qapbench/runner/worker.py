"""Makes runs and verifies them, on whichever machine it finds itself."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from threading import Event

from qapbench.core.errors import InputError
from qapbench.core.problem import Outcome, Trial
from qapbench.runner.isolation import Isolated, PluginError, describe
from qapbench.runner.plan import Run
from qapbench.runner.problems import PROBLEMS
from qapbench.runner.record import Record, failure, success


class Worker:
    """Serves one thread. Built-in strategies run in that thread, and plug-ins in a process."""

    def __init__(self, cancel: Event) -> None:
        self._cancel = cancel
        self._isolated = Isolated(cancel)

    def make(self, runs: Iterable[Run]) -> Iterator[Record]:
        """A record for each run, as it ends. A run that is cancelled has none, nor do the rest."""
        for run in runs:
            if self._cancel.is_set():
                return
            try:
                record = self._record(run)
            except KeyboardInterrupt:
                self._cancel.set()
                return
            yield record

    def close(self) -> None:
        self._isolated.close()

    def _record(self, run: Run) -> Record:
        cell = run.cell
        trial = Trial(cell.parameters, cell.stop, run.seed, cell.relabel)
        try:
            if cell.builtin:
                outcome, cpu_seconds = self._in_this_thread(run, trial)
            else:
                outcome, cpu_seconds = self._isolated.run(cell, trial)
        except PluginError as error:
            return failure(run, str(error))
        except Exception as error:
            return failure(run, describe(error))
        problem = PROBLEMS[cell.problem]
        try:
            problem.verify(cell.instance, outcome)
        except Exception as error:
            return failure(run, f"invalid answer: {error}")
        outcome = replace(outcome, details=problem.describe(cell.instance, outcome))
        return success(run, outcome, cpu_seconds)

    def _in_this_thread(self, run: Run, trial: Trial) -> tuple[Outcome, float]:
        cell = run.cell
        problem = PROBLEMS[cell.problem]
        strategy = problem.strategy(cell.reference)
        if strategy.revision != cell.revision:
            raise InputError(f"this worker has another revision of {strategy.name}")
        began = time.thread_time()
        outcome = problem.run(cell.instance, strategy, trial, self._cancel)
        return outcome, time.thread_time() - began + outcome.worker_cpu_seconds
