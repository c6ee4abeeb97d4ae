"""Lets commands that share a folder share its runs, so that none is made twice.

A claim is an advisory lock on one byte of an empty file, at an offset taken from the run's id.
The system drops it when its process ends, however that happens. On a file system without locks
every claim succeeds: a run may then be made twice, and is still reported once.
"""

import errno
import fcntl
import os
from contextlib import suppress
from pathlib import Path

from qapbench.runner.plan import Run


class Claims:
    def __init__(self, directory: Path) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        self._descriptor = os.open(directory / ".claims", os.O_WRONLY | os.O_CREAT, 0o666)
        with suppress(OSError):  # Whoever may write in the folder may claim runs.
            os.fchmod(self._descriptor, directory.stat().st_mode & 0o666)

    def take(self, run: Run) -> bool:
        """False if another process is making the run."""
        try:
            self._lock(run, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EACCES, errno.EAGAIN)
        return True

    def release(self, run: Run) -> None:
        with suppress(OSError):
            self._lock(run, fcntl.LOCK_UN)

    def close(self) -> None:
        os.close(self._descriptor)

    def _lock(self, run: Run, operation: int) -> None:
        fcntl.lockf(self._descriptor, operation, 1, int(run.id[:15], 16))
