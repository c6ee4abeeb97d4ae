"""Watches and cancels the jobs of Hydra's submitit launcher, which itself does neither."""

import logging
import os
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from qapbench.core.errors import InputError

_log = logging.getLogger(__name__)
_LONGEST_PAUSE = 30  # seconds between two questions to SLURM
_SHARED_DISK_LAG = 15  # seconds


class _JobDiedError(Exception):
    """Ends the launcher, which would ask for the job's result."""


@contextmanager
def watched_jobs(*, local: bool) -> Iterator[None]:
    """Cancels the jobs if the command is interrupted. If one dies, waits for the others."""
    from submitit import AutoExecutor
    from submitit.core.utils import FailedJobError

    jobs: list[Any] = []
    submit = AutoExecutor.map_array

    def submit_and_wait(*arguments: Any) -> list[Any]:
        jobs.extend(submit(*arguments))
        pause = 0.05
        while _without_result(jobs) and _any_alive(jobs, local):
            time.sleep(pause := min(1.2 * pause, 1 if local else _LONGEST_PAUSE))
        if _without_result(jobs) and not local:
            time.sleep(_SHARED_DISK_LAG)
        if _without_result(jobs):
            raise _JobDiedError
        return jobs

    try:
        with patch.object(AutoExecutor, "map_array", submit_and_wait):
            yield
    except _JobDiedError:
        for job in _without_result(jobs):
            _log.error("job %s died; its log is %s", job.job_id, job.paths.stderr)
    except FailedJobError as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"the jobs failed to start: {cause}") from None
    except BaseException:
        for job in jobs:
            if not local:
                job.cancel(check=False)
            elif not job.done():  # `cancel` would make a local job print a traceback.
                os.kill(int(job.job_id), signal.SIGTERM)
        raise


def _without_result(jobs: list[Any]) -> list[Any]:
    return [job for job in jobs if not job.paths.result_pickle.exists()]


def _any_alive(jobs: list[Any], local: bool) -> bool:
    """submitit asks SLURM's accounting, and so waits for ever on a cluster that keeps none."""
    if local:
        return not all(job.done() for job in jobs)
    array = str(jobs[0].job_id).partition("_")[0]
    reply = subprocess.run(["squeue", "--noheader", "--jobs", array], capture_output=True)
    return (
        bool(reply.stdout.strip()) if reply.returncode == 0 else b"Invalid job" not in reply.stderr
    )
