"""Where runs are made."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from threading import Event

from joblib import cpu_count
from threadpoolctl import threadpool_limits

from qapbench.core.errors import InputError
from qapbench.runner.plan import Run
from qapbench.runner.record import Record
from qapbench.runner.worker import Worker

Make = Callable[[Sequence[Run]], Iterable[Record]]


@dataclass(frozen=True)
class Pool:
    """A back end that is ready for work."""

    cores: int
    batch_seconds: float
    """How much work a lane takes at a time, so that dealing it out costs little."""
    lane: Callable[[], AbstractContextManager[Make]]


@dataclass(frozen=True)
class Backend:
    name: str = "local"
    jobs: int | None = None
    address: str | None = None

    @property
    def local_cores(self) -> int:
        return int(min(self.jobs or cpu_count(), cpu_count()))

    def open(self, cancel: Event) -> AbstractContextManager[Pool]:
        if self.name == "local":
            return _threads(self.local_cores, cancel)
        try:
            from qapbench.runner.cluster import cluster
        except ImportError:
            raise InputError("backend=dask needs Dask: pip install 'qapbench[dask]'") from None
        return cluster(self, cancel)


@contextmanager
def _threads(cores: int, cancel: Event) -> Iterator[Pool]:
    @contextmanager
    def lane() -> Iterator[Make]:
        with closing(Worker(cancel)) as worker:
            yield worker.make

    # A run's clock goes on while it waits for the GIL, by default for up to 5 ms at a time.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    try:
        with threadpool_limits(1):
            yield Pool(cores, batch_seconds=0.02, lane=lane)
    finally:
        sys.setswitchinterval(interval)
