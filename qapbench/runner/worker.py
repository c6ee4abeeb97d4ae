"""Makes runs and verifies them, in a local thread or on a Dask worker."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from threading import Event

from qapbench.core.errors import InputError, error_text
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Reference, Trial
from qapbench.registry import PROBLEMS
from qapbench.runner.isolation.parent import PluginError, PluginProcess
from qapbench.runner.plan import Run
from qapbench.runner.record import Record, failure_record, success_record

UnderWay = dict[Run, Incumbent]
"""The runs that have begun and not finished. Other threads change it, so read a copy."""


class Worker:
    """Makes one thread's runs: built-in strategies in that thread, and plug-ins in a process."""

    def __init__(self, cancel: Event, under_way: UnderWay) -> None:
        self._cancel, self._under_way = cancel, under_way
        self._warm: set[Reference] = set()
        self._plugin_process = PluginProcess(cancel)

    def make(self, runs: Iterable[Run]) -> Iterator[Record]:
        """Yields each run's record as it ends. A cancelled run has none, and ends the batch."""
        for run in runs:
            if self._cancel.is_set():
                return
            incumbent = self._under_way[run] = Incumbent()
            try:
                record = self._make_one(run, incumbent)
            except KeyboardInterrupt:
                self._cancel.set()
                return
            del self._under_way[run]
            yield record

    def close(self) -> None:
        self._plugin_process.close()

    def _make_one(self, run: Run, incumbent: Incumbent) -> Record:
        cell = run.cell
        trial = Trial(cell.parameters, cell.stop, run.seed, cell.relabel)
        try:
            if cell.builtin:
                outcome, cpu_seconds = self._run_in_this_thread(run, trial, incumbent)
            else:
                outcome, cpu_seconds = self._plugin_process.run(cell, trial, incumbent)
        except PluginError as error:
            return failure_record(run, str(error))
        except Exception as error:
            return failure_record(run, error_text(error))
        problem = PROBLEMS[cell.problem]
        try:
            problem.verify(cell.instance, outcome)
        except Exception as error:
            return failure_record(run, f"invalid answer: {error}")
        outcome = replace(outcome, details=problem.details(cell.instance, outcome))
        return success_record(run, outcome, cpu_seconds)

    def _run_in_this_thread(
        self, run: Run, trial: Trial, incumbent: Incumbent
    ) -> tuple[Outcome, float]:
        cell = run.cell
        problem = PROBLEMS[cell.problem]
        strategy = problem.strategies.resolve(cell.reference)
        if problem.revision(cell.instance, strategy, cell.parameters) != cell.revision:
            raise InputError(f"this worker has another revision of {strategy.name}")
        if cell.stop.seconds is not None and cell.reference not in self._warm:
            self._warm.add(cell.reference)  # A short first run must not include NumPy's imports.
            with suppress(Exception):
                problem.warm_up(cell.instance, strategy, trial, self._cancel)
        began = time.thread_time()
        outcome = problem.run(cell.instance, strategy, trial, self._cancel, incumbent)
        return outcome, time.thread_time() - began + outcome.worker_cpu_seconds
