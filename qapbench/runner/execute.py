"""Makes the runs of a plan that a folder lacks."""

import logging
import signal
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path
from threading import Event, Thread, current_thread, main_thread

from joblib import Parallel, delayed

from qapbench.runner.agenda import Agenda
from qapbench.runner.backend import Backend, Pool
from qapbench.runner.claims import Claims
from qapbench.runner.plan import Run
from qapbench.runner.progress import Progress
from qapbench.runner.record import heading
from qapbench.runner.store import Store

_log = logging.getLogger(__name__)


def adopt(runs: Sequence[Run], store: Store, folders: Iterable[Path] = ()) -> None:
    """Copies in the runs that were made in other folders, or here under another name."""
    for folder in (None, *folders):
        if not (missing := [run for run in runs if not store.finished(run.key)]):
            return
        records = (store if folder is None else Store(folder)).records.values()
        made = {record["id"]: record for record in records if record["status"] == "ok"}
        found = [run for run in missing if run.id in made]
        for run in found:
            store.add(made[run.id] | heading(run))
        if found and folder is not None:
            _log.info("reused %s runs from %s", f"{len(found):,}", folder)


def execute(runs: Sequence[Run], store: Store, backend: Backend, *, bar: bool = True) -> None:
    """Stores each run as it ends. Raises KeyboardInterrupt soon after SIGINT or SIGTERM."""
    missing = [run for run in runs if not store.finished(run.key)]
    if not missing:
        return
    missing.sort(key=lambda run: run.cell.workers)
    cancel = Event()
    with (
        closing(Claims(store.directory)) as claims,
        backend.open(cancel) as pool,
        _cancelling_on_signals(cancel),
        closing(Progress(len(runs), len(runs) - len(missing), bar=bar)) as progress,
    ):
        for workers, alike in groupby(missing, key=lambda run: run.cell.workers):
            agenda = Agenda(alike, store, claims, cancel, progress.show)
            lanes = min(max(1, pool.cores // workers), len(missing))
            errors = Parallel(n_jobs=lanes, backend="threading")(
                delayed(_lane)(agenda, pool, cancel) for _ in range(lanes)
            )
            if error := next(filter(None, errors), None):
                raise error
    if cancel.is_set():
        raise KeyboardInterrupt


def _lane(agenda: Agenda, pool: Pool, cancel: Event) -> Exception | None:
    """Returns its error, since raising it would make joblib abandon the other lanes."""
    try:
        with pool.lane() as make:
            while batch := agenda.take(pool.batch_seconds):
                for run, record in zip(batch, make(batch), strict=False):
                    agenda.finish(run, record)
    except Exception as error:
        cancel.set()
        return error
    return None


@contextmanager
def _cancelling_on_signals(cancel: Event) -> Iterator[None]:
    """The first signal lets the lanes wind up, so that none is cut off while it stores a run."""
    received = False

    def handle(*_: object) -> None:
        nonlocal received
        if received:
            raise KeyboardInterrupt
        received = True
        # The interrupted thread may hold the event's lock, so another one sets it.
        Thread(target=cancel.set).start()

    signals = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    previous = {number: signal.signal(number, handle) for number in signals}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
