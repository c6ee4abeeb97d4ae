"""What the back ends have in common: the user's settings, and the pool that each opens."""

import os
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
        """At most those of the machine, or of the SLURM job, which may not be bound to them."""
        granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
        cores = min(cpu_count(), int(granted)) if granted.isdecimal() else cpu_count()
        return max(1, int(min(self.jobs or cores, cores)))
