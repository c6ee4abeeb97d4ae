"""Looks after the jobs that Hydra's submitit launcher submits, which it does not hand out."""

import logging
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from qapbench.core.errors import InputError

_log = logging.getLogger(__name__)


@contextmanager
def watched_jobs(*, local: bool) -> Iterator[None]:
    """Cancels the jobs if the command is interrupted. If one dies, waits for the others."""
    from submitit import AutoExecutor
    from submitit.core.utils import FailedJobError, UncompletedJobError

    jobs: list[Any] = []
    submit = AutoExecutor.map_array

    def submit_and_note(*arguments: Any) -> list[Any]:
        jobs.extend(submit(*arguments))
        return jobs

    try:
        with patch.object(AutoExecutor, "map_array", submit_and_note):
            try:
                yield
            except (UncompletedJobError, FailedJobError) as error:
                if not jobs:
                    cause = str(error).strip().partition("\n")[0]
                    raise InputError(f"the jobs could not be submitted: {cause}") from None
                for job in jobs:
                    job.wait()
                    if not job.paths.result_pickle.exists():
                        _log.error("job %s died; its log is %s", job.job_id, job.paths.stderr)
    except BaseException:
        for job in jobs:
            if not local:
                job.cancel(check=False)
            elif not job.done():  # Its id is a process's, which `cancel` would end in a traceback.
                os.kill(int(job.job_id), signal.SIGTERM)
        raise
