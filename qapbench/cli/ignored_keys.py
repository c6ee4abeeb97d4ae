"""Names the keys of a command that have no effect on it."""

import logging
from collections.abc import Iterable

_READ_BY = {
    "list": {"task"},
    "check": {"task", "instances", "solution", "metric", "fixed", "forbidden"},
    "report": {
        "task",
        "output",
        "experiment",
        "solver",
        "title",
        "report",
        "report_options",
        "current",
    },
}
_READ_BY_A_LAUNCHER = ("hydra.launcher.", "hydra.job.env_", "hydra.sweep.")


def warn_of_ignored(keys: Iterable[str], task: str, launcher: str) -> None:
    """Options that a report does not read are named by the report."""
    for key in keys:
        first = key.partition(".")[0]
        if first not in _READ_BY.get(task, [first]) or (first == "tune" and task != "tune"):
            reason = f"task={task} does not read it"
        elif not key.startswith("hydra") or key == "hydra/launcher":
            continue
        elif not key.startswith(_READ_BY_A_LAUNCHER):
            hint = "; output= sets the folder" if key.endswith("dir") else ""
            reason = f"of Hydra's own keys, only a launcher's are read{hint}"
        elif launcher == "basic":
            reason = "no hydra/launcher is chosen"
        else:
            continue
        logging.getLogger(__name__).warning(f"{key} is ignored: {reason}")
