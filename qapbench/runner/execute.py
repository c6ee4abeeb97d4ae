"""Makes the runs of a plan that a folder lacks."""

import logging
import signal
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from itertools import groupby
from pathlib import Path
from threading import Event, Thread, current_thread, main_thread

from joblib import Parallel, delayed

from qapbench.core.errors import not_installed
from qapbench.runner.backends import Backend, Pool, local_pool
from qapbench.runner.locks import RunLocks
from qapbench.runner.plan import Run
from qapbench.runner.progress import Progress
from qapbench.runner.record import planned_fields
from qapbench.runner.run_queue import RunQueue
from qapbench.runner.store import Store
from qapbench.runner.worker import UnderWay

_log = logging.getLogger(__name__)
_SECONDS_WORTH_SAVING = 1.0  # of a run that is cut short, unless it is the only one
_SECONDS_OF_ONE_SIGNAL = 0.5  # `timeout` and other wrappers deliver their signal twice

OnInterrupt = Callable[[UnderWay], None]


def reuse_stored_runs(runs: Sequence[Run], store: Store, folders: Iterable[Path] = ()) -> None:
    """Copies in the runs that were made in other folders, or here under another name."""
    for folder in (None, *folders):
        if not (missing := [run for run in runs if not store.finished(run.key)]):
            return
        records = (store if folder is None else Store(folder)).records.values()
        made = {record["id"]: record for record in records if record["status"] == "ok"}
        found = [run for run in missing if run.id in made and run.key not in store.attempts]
        for run in found:
            store.add(made[run.id] | planned_fields(run))
        if found and folder is not None:
            _log.info("reused %s runs from %s", f"{len(found):,}", folder)


def execute(
    runs: Sequence[Run],
    store: Store,
    backend: Backend,
    *,
    unit: str | None = "runs",
    on_interrupt: OnInterrupt | None = None,
) -> None:
    """Stores each run as it ends. Raises KeyboardInterrupt soon after a signal to end.

    Before that, `on_interrupt` is given the runs that were cut short. The progress bar counts in
    `unit`, and without one there is no bar.
    """
    with closing(Executor(store, backend, unit=unit)) as executor:
        executor.make(runs, on_interrupt)


class Executor:
    """For several plans in turn. Its cluster and its plug-ins' processes last until `close`."""

    def __init__(self, store: Store, backend: Backend, *, unit: str | None) -> None:
        self._store, self._backend, self._unit = store, backend, unit
        self._cancel, self._opened = Event(), ExitStack()
        self._under_way: UnderWay = {}
        self._pool: Pool | None = None

    def make(self, runs: Sequence[Run], on_interrupt: OnInterrupt | None = None) -> None:
        missing = [run for run in runs if not self._store.finished(run.key)]
        if not missing:
            return
        missing.sort(key=lambda run: run.cell.workers)
        pool = self._pool = self._pool or self._opened.enter_context(self._open_pool())
        under_way = self._under_way if self._backend.name == "local" else None
        with (
            closing(RunLocks(self._store.directory)) as locks,
            _cancelling_on_signals(self._cancel),
        ):
            try:
                with closing(Progress(len(runs), missing, under_way, self._unit)) as progress:
                    self._make_missing(missing, pool, locks, progress)
            except KeyboardInterrupt:  # A second signal ends the wait, but must not lose answers.
                self._cancel.set()
            if self._cancel.is_set() and on_interrupt is not None:
                least = 0 if len(missing) == 1 else _SECONDS_WORTH_SAVING
                cut_short = self._under_way.copy().items()
                on_interrupt({run: best for run, best in cut_short if best.seconds >= least})
        if self._cancel.is_set():
            raise KeyboardInterrupt

    def _open_pool(self) -> AbstractContextManager[Pool]:
        if self._backend.name == "local":
            return local_pool(self._backend, self._cancel, self._under_way)
        try:
            from qapbench.runner.dask_backend import dask_pool
        except ImportError:
            raise not_installed("backend=dask", "dask[distributed]") from None
        return dask_pool(self._backend, self._cancel)

    def _make_missing(
        self, missing: Sequence[Run], pool: Pool, locks: RunLocks, progress: Progress
    ) -> None:
        for workers, alike in groupby(missing, key=lambda run: run.cell.workers):
            queue = RunQueue(alike, self._store, locks, self._cancel, progress)
            threads = min(max(1, pool.cores // workers), len(missing))
            errors = Parallel(n_jobs=threads, backend="threading")(
                delayed(_drain_queue)(queue, pool, self._cancel) for _ in range(threads)
            )
            if error := next(filter(None, errors), None):
                raise error

    def close(self) -> None:
        self._opened.close()


def _drain_queue(queue: RunQueue, pool: Pool, cancel: Event) -> Exception | None:
    """One thread's loop: it takes runs from the queue and makes them, until none is left.

    An error is returned, since raising it would make joblib abandon the other threads.
    """
    try:
        with pool.open_worker() as make:
            while batch := queue.take(pool.batch_seconds):
                for run, record in zip(batch, make(batch), strict=False):
                    queue.finish(run, record)
    except Exception as error:
        cancel.set()
        return error
    return None


@contextmanager
def _cancelling_on_signals(cancel: Event) -> Iterator[None]:
    """Turns the first SIGINT, SIGTERM or SIGHUP into `cancel`. A later one interrupts at once.

    The threads then stop by themselves, so that none is cut off while it stores a run.
    """
    received: float | None = None

    def handle(number: int, _: object) -> None:
        nonlocal received
        if received is None:
            received = time.monotonic()
            # The interrupted thread may hold the event's lock, so another one sets it.
            Thread(target=cancel.set).start()
        elif number != signal.SIGHUP and time.monotonic() - received > _SECONDS_OF_ONE_SIGNAL:
            raise KeyboardInterrupt

    signals = [signal.SIGINT, signal.SIGTERM]
    signals += [signal.SIGHUP] * (signal.getsignal(signal.SIGHUP) == signal.SIG_DFL)  # not nohup
    signals *= current_thread() is main_thread()
    previous = {number: signal.signal(number, handle) for number in signals}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
