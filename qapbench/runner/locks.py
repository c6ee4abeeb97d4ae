"""Locks on runs, so that commands that share an output folder make no run twice.

A run's lock is an advisory lock on one byte of the empty file `.claims`, at an offset taken from
the run's id. The system releases it when its process ends, however that happens. On a file system
without locks every attempt succeeds: a run may then be made twice, and is still reported once.
"""

import errno
import fcntl
import os
from contextlib import suppress
from pathlib import Path

from qapbench.runner.plan import Run


class RunLocks:
    def __init__(self, directory: Path) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        self._descriptor = os.open(directory / ".claims", os.O_WRONLY | os.O_CREAT, 0o666)
        with suppress(OSError):  # Whoever may write in the folder may lock runs.
            os.fchmod(self._descriptor, directory.stat().st_mode & 0o666)

    def acquire(self, run: Run) -> bool:
        """False if another process is making the run."""
        try:
            self._lockf(run, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EACCES, errno.EAGAIN)
        return True

    def release(self, run: Run) -> None:
        with suppress(OSError):
            self._lockf(run, fcntl.LOCK_UN)

    def close(self) -> None:
        os.close(self._descriptor)

    def _lockf(self, run: Run, operation: int) -> None:
        fcntl.lockf(self._descriptor, operation, 1, int(run.id[:15], 16))
