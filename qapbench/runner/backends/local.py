"""The local back end, which makes runs in threads of this process."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from threading import Event

from threadpoolctl import threadpool_limits

from qapbench.runner.backends.base import Backend, MakeRuns, Pool
from qapbench.runner.worker import Worker


@contextmanager
def local_pool(backend: Backend, cancel: Event) -> Iterator[Pool]:
    @contextmanager
    def open_worker() -> Iterator[MakeRuns]:
        with closing(Worker(cancel)) as worker:
            yield worker.make

    # A run's clock goes on while it waits for the GIL, by default for up to 5 ms at a time.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        with threadpool_limits(1):
            yield Pool(backend.local_cores, batch_seconds=0.02, open_worker=open_worker)
    finally:
        sys.setswitchinterval(interval)
