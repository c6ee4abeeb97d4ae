"""The local back end, which makes runs in threads of this process."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from threading import Event

from threadpoolctl import threadpool_limits

from qapbench.runner.backends.base import Backend, MakeRuns, Pool
from qapbench.runner.under_way import RunsUnderWay
from qapbench.runner.worker import Worker


@contextmanager
def local_pool(backend: Backend, cancel: Event, under_way: RunsUnderWay) -> Iterator[Pool]:
    idle: SimpleQueue[Worker] = SimpleQueue()

    @contextmanager
    def open_worker() -> Iterator[MakeRuns]:
        try:
            worker = idle.get_nowait()
        except Empty:
            worker = Worker(cancel, under_way)
        try:
            yield worker.make
        finally:
            idle.put(worker)

    # A run's clock goes on while it waits for the GIL, by default for up to 5 ms at a time.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        with threadpool_limits(1):
            yield Pool(backend.local_cores, batch_seconds=0.02, open_worker=open_worker)
    finally:
        sys.setswitchinterval(interval)
        while not idle.empty():
            idle.get().close()
