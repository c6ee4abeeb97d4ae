"""Deals the missing runs out to the lanes, and takes their records back."""

from collections import deque
from collections.abc import Callable, Iterable
from threading import Event, Lock

from qapbench.runner.claims import Claims
from qapbench.runner.plan import Cell, Run
from qapbench.runner.record import Record
from qapbench.runner.store import Store

_LARGEST_BATCH = 100
_SECONDS_BETWEEN_LOOKS = 0.05


class Agenda:
    """Safe for threads.

    Runs go out repeat by repeat, and within a repeat the largest first. An unfinished folder
    then covers every cell, and the pace so far is a fair guide to the time left.
    """

    def __init__(
        self,
        runs: Iterable[Run],
        store: Store,
        claims: Claims,
        cancel: Event,
        show: Callable[[Record], None],
    ) -> None:
        self._waiting = deque(sorted(runs, key=lambda run: (run.repeat, -run.cell.instance.n)))
        self._store, self._claims, self._cancel, self._show = store, claims, cancel, show
        self._pace: dict[Cell, float] = {}
        self._lock = Lock()

    def take(self, seconds: float) -> list[Run]:
        """The next run, or as many as will take about that time. Empty when none is left."""
        while self._waiting and not self._cancel.is_set():
            with self._lock:
                claimed = self._claim(seconds)
                self._store.refresh()
                if batch := [run for run in claimed if not self._made_elsewhere(run)]:
                    return batch
            if not claimed:
                self._cancel.wait(_SECONDS_BETWEEN_LOOKS)
        return []

    def finish(self, run: Run, record: Record) -> None:
        with self._lock:
            self._store.add(record)
            self._claims.release(run)
            if record["status"] == "ok":
                self._pace[run.cell] = record["seconds"]
            self._show(record)

    def _claim(self, seconds: float) -> list[Run]:
        claimed: list[Run] = []
        left = seconds
        for _ in range(len(self._waiting)):
            left_after = left - self._pace.get(self._waiting[0].cell, seconds)
            if claimed and (left_after < 0 or len(claimed) == _LARGEST_BATCH):
                break
            run = self._waiting.popleft()
            if self._claims.take(run):
                claimed.append(run)
                left = left_after
            else:
                self._waiting.append(run)
        return claimed

    def _made_elsewhere(self, run: Run) -> bool:
        if finished := self._store.finished(run.key):
            self._claims.release(run)
            self._show(self._store.records[run.key])
        return finished
