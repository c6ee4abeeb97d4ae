"""The Dask back end.

Instances are sent with their runs and records are sent back, so a worker needs neither the output
folder nor QAPLIB.

Each thread submits its batches to the Dask client directly. joblib's own Dask back end is not used:
it waits for ever on a task that keeps killing its workers, and makes the runs in this process if
the cluster has a single thread.
"""

import logging
import signal
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from threading import Event, get_ident
from typing import Any

import dask
from distributed import Client, KilledWorker, LocalCluster
from distributed.utils import silence_logging_cmgr

from qapbench.core.errors import InputError
from qapbench.runner.backends import Backend, Pool
from qapbench.runner.plan import Run
from qapbench.runner.record import Record, failure_record
from qapbench.runner.store import RESUME
from qapbench.runner.worker import Worker

_log = logging.getLogger(__name__)
_SECONDS_TO_CONNECT = 10
_POLL_SECONDS = 0.1


@contextmanager
def dask_pool(backend: Backend, cancel: Event) -> Iterator[Pool]:
    with ExitStack() as stack:
        # Dask logs its errors as tracebacks. We report them in one line instead.
        stack.enter_context(silence_logging_cmgr(logging.CRITICAL))
        client = stack.enter_context(
            _connect(backend.address or _start_local_cluster(backend, stack))
        )
        threads = _await_workers(client, cancel)
        if backend.address is None:  # Ctrl-C reaches our own workers too, which would restart.
            client.run(_ignore_interrupts)
        session = uuid.uuid4().hex
        stack.callback(_cancel_session, client, session)

        def make(runs: Sequence[Run]) -> list[Record]:
            future = client.submit(_make_batch, _Batch(session, runs), pure=False)
            done = Event()
            future.add_done_callback(lambda _: done.set())
            while not done.wait(_POLL_SECONDS):
                if cancel.is_set():
                    return []
            try:
                return list(future.result())
            except KilledWorker:
                if len(runs) == 1:
                    return [
                        failure_record(runs[0], "crashed: every Dask worker that tried it died")
                    ]
                return [record for run in runs if not cancel.is_set() for record in make([run])]
            except (Exception, CancelledError) as error:
                cause = f"{type(error).__name__}: {error}".partition("\n")[0]
                raise InputError(f"the Dask cluster failed ({cause})\n{RESUME}") from None

        cores = backend.jobs if backend.address and backend.jobs else threads
        yield Pool(cores, batch_seconds=0.25, open_worker=lambda: nullcontext(make))


def _start_local_cluster(backend: Backend, stack: ExitStack) -> str:
    """Starts a cluster that listens on loopback alone, and returns its address."""
    stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
    local = LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=backend.local_cores,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )
    return str(stack.enter_context(local).scheduler_address)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)


def _connect(address: str) -> Any:
    try:
        return Client(  # type: ignore[no-untyped-call]
            address, timeout=_SECONDS_TO_CONNECT, set_as_default=False
        )
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _await_workers(client: Any, cancel: Event) -> int:
    """Waits until the cluster has a worker, and returns its number of threads."""
    if not client.nthreads():
        _log.warning("waiting for a worker to join %s", client.scheduler.address)
    while not (threads := sum(client.nthreads().values())):
        if cancel.is_set():
            raise KeyboardInterrupt
        time.sleep(_POLL_SECONDS)
    return int(threads)


def _cancel_session(client: Any, session: str) -> None:
    """Tells the workers to stop this command's runs, as Dask cannot stop a task that has begun."""
    if client.status == "running":
        with suppress(OSError):
            client.run(_close_session, session, on_error="ignore")


@dataclass(frozen=True)
class _Batch:
    """The runs of one task, wrapped because Dask would search a plain list for nested tasks."""

    session: str
    runs: Sequence[Run]

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


@dataclass
class _Session:
    """What a Dask worker keeps for one command: a `Worker` for each of its threads."""

    cancel: Event = field(default_factory=Event)
    idle: dict[int, Worker] = field(default_factory=dict)


_sessions: dict[str, _Session] = {}


def _make_batch(batch: _Batch) -> list[Record]:
    session = _sessions.setdefault(batch.session, _Session())
    worker = session.idle.pop(get_ident(), None) or Worker(session.cancel, {})
    records = list(worker.make(batch.runs))
    if session.cancel.is_set():
        worker.close()
    else:
        session.idle[get_ident()] = worker
    return records


def _close_session(name: str) -> None:
    session = _sessions.setdefault(name, _Session())
    session.cancel.set()
    while session.idle:
        session.idle.popitem()[1].close()
