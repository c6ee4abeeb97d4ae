"""Where runs are made. The local back end uses threads of this process, and `dask` a cluster."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Event

from joblib import cpu_count
from threadpoolctl import threadpool_limits

from qapbench.runner.plan import Run
from qapbench.runner.record import Record
from qapbench.runner.worker import UnderWay, Worker

MakeRuns = Callable[[Sequence[Run]], Iterable[Record]]
"""Makes a batch of runs, and gives their records in the same order."""


@dataclass(frozen=True)
class Pool:
    """A back end that is ready for work."""

    cores: int
    batch_seconds: float
    """How many seconds of runs a thread takes from the queue at once, to keep overhead low."""
    open_worker: Callable[[], AbstractContextManager[MakeRuns]]
    """Each thread that takes runs from the queue calls this once, for its own `MakeRuns`."""


@dataclass(frozen=True)
class Backend:
    """The config's `backend` and `jobs`."""

    name: str = "local"
    jobs: int | None = None
    address: str | None = None

    @property
    def local_cores(self) -> int:
        """`jobs`, but no more than the machine has or SLURM has granted."""
        granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
        cores = min(cpu_count(), int(granted)) if granted.isdecimal() else cpu_count()
        return max(1, int(min(self.jobs or cores, cores)))


@contextmanager
def local_pool(backend: Backend, cancel: Event, under_way: UnderWay) -> Iterator[Pool]:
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
