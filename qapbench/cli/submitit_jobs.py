"""Looks after the jobs that Hydra's submitit launcher submits, which it does not hand out."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from qapbench.core.errors import InputError

_log = logging.getLogger(__name__)


@contextmanager
def watched_jobs() -> Iterator[None]:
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
                    if job.exception() is not None:
                        _log.error("job %s died; its log is %s", job.job_id, job.paths.stderr)
    except BaseException:
        for job in jobs:
            job.cancel(check=False)
        raise
