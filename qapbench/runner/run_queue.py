"""The queue from which threads take the missing runs, and to which they return the records."""

from collections import deque
from collections.abc import Iterable
from threading import Event, Lock

from qapbench.runner.locks import RunLocks
from qapbench.runner.plan import Cell, Run
from qapbench.runner.progress import Progress
from qapbench.runner.record import Record
from qapbench.runner.store import Store

_LARGEST_BATCH = 100
_POLL_SECONDS = 0.05


class RunQueue:
    """A queue that several threads may use at once.

    Runs are given out repeat by repeat, and within a repeat the largest instance first. An
    unfinished folder then covers every cell, and the pace so far is a fair guide to the time left.
    """

    def __init__(
        self,
        runs: Iterable[Run],
        store: Store,
        locks: RunLocks,
        cancel: Event,
        progress: Progress,
    ) -> None:
        self._waiting = deque(sorted(runs, key=lambda run: (run.repeat, -run.cell.instance.n)))
        self._store, self._locks, self._cancel, self._progress = store, locks, cancel, progress
        self._last_seconds: dict[Cell, float] = {}
        self._mutex = Lock()

    def take(self, seconds: float) -> list[Run]:
        """The next run, or as many as will take about that time. Empty when none is left."""
        while self._waiting and not self._cancel.is_set():
            with self._mutex:
                locked = self._lock_batch(seconds)
                self._store.refresh()
                if batch := [run for run in locked if not self._skip_if_stored(run)]:
                    return batch
            if not locked:
                self._cancel.wait(_POLL_SECONDS)
        return []

    def finish(self, run: Run, record: Record) -> None:
        with self._mutex:
            self._store.add(record)
            self._locks.release(run)
            if record["status"] == "ok":
                self._last_seconds[run.cell] = record["seconds"]
            self._progress.show(record)

    def _lock_batch(self, seconds: float) -> list[Run]:
        """Locks about `seconds` of runs. One that another command has locked goes to the back."""
        locked: list[Run] = []
        left = seconds
        for _ in range(len(self._waiting)):
            left_after = left - self._last_seconds.get(self._waiting[0].cell, seconds)
            if locked and (left_after < 0 or len(locked) == _LARGEST_BATCH):
                break
            run = self._waiting.popleft()
            if self._locks.acquire(run):
                locked.append(run)
                left = left_after
            else:
                self._waiting.append(run)
        return locked

    def _skip_if_stored(self, run: Run) -> bool:
        """Whether another command has made the run meanwhile. If so, it is shown as finished."""
        if finished := self._store.finished(run.key):
            self._locks.release(run)
            self._progress.count()
        return finished
