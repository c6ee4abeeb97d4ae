"""What the back ends have in common: the user's settings, and the pool that each opens."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

from joblib import cpu_count

from qapbench.runner.plan import Run
from qapbench.runner.record import Record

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
        return int(min(self.jobs or cpu_count(), cpu_count()))
