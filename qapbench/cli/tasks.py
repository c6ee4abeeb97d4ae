"""What a command does: run, tune, report, merge, list, check or read."""

import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qapbench.cli.launching import hydra_words, launch
from qapbench.cli.listing import listing
from qapbench.cli.messages import show_messages
from qapbench.cli.overrides import Overrides, configs_of, jobs_of
from qapbench.core.errors import InputError
from qapbench.core.keys import names
from qapbench.registry import problem_of
from qapbench.study.conduct import conduct
from qapbench.study.config import Config
from qapbench.study.job import jobs_for
from qapbench.study.merging import merge_folders
from qapbench.study.pinning import pinned
from qapbench.study.reporting import report_folder
from qapbench.study.saved_config import as_yaml, combined
from qapbench.study.schema import schema

_READ_BY_A_LAUNCHER = ("hydra.launcher.", "hydra.job.env_", "hydra.sweep.")


def run_task(words: Sequence[str], *, multirun: bool, show_config: bool) -> int:
    show_messages()
    sweep = jobs_of(words, multirun=multirun)
    for key in ("task", "backend", "backend.address", "jobs", "hydra/launcher"):
        if len({repr(overrides.get(key)) for overrides in sweep}) > 1:
            raise InputError(f"{key} cannot be swept: it changes no run")
    configs, for_hydra = (
        [config for each in sweep for config in configs_of(each)],
        hydra_words(sweep[0]),
    )
    values, launcher = configs[0].values, sweep[0].get("hydra/launcher", "basic")
    _warn_of_ignored(sweep[0], task := values["task"], launcher)
    if task == "list":
        print(*listing(), sep="\n")
        return 0
    if task == "check":
        return max(map(_check, configs))
    if task == "read":
        return max(map(_read, configs))
    if values["solution"] is not None:
        raise InputError("solution= needs task=check")

    jobs = jobs_for(configs, multirun=multirun)
    if show_config:
        tuning = {"tune": values["tune"]} if task == "tune" else {}
        print(as_yaml(combined([job.config for job in jobs]) | tuning), end="")
        return 0
    if task == "merge":
        if not (values["folders"] and configs[0].gives("output")):
            raise InputError("task=merge needs 'folders=[FIRST,SECOND]' and output=FOLDER")
        merge_folders(names("folders", values["folders"]), jobs[0].output)
    if task in ("merge", "report"):
        print(report_folder(configs[0], jobs[0]))
        return 0
    jobs = [pinned(job, values["tune"]) for job in jobs]
    if task == "tune":
        if multirun or launcher != "basic":
            raise InputError("task=tune takes no sweep or launcher; use backend=dask")
        from qapbench.study.tuning import tune  # It loads pandas.

        return 0 if tune(jobs[0], values["tune"]).sound else 1
    launched = partial(launch, launcher, for_hydra, configs, jobs)
    return 0 if conduct(jobs, launch=None if launcher == "basic" else launched).sound else 1


def _warn_of_ignored(overrides: Overrides, task: str, launcher: str) -> None:
    """Names the keys that have no effect. The report names the options that it does not read."""
    for name in overrides:
        key = schema().get(name.partition(".")[0])
        if task not in (key.tasks if key else ("run", "tune")):
            reason = f"task={task} does not read it"
        elif key or name == "hydra/launcher":
            continue
        elif not name.startswith(_READ_BY_A_LAUNCHER):
            hint = "; output= sets the folder" if name.endswith("dir") else ""
            reason = f"of Hydra's own keys, only a launcher's are read{hint}"
        elif launcher == "basic":
            reason = "no hydra/launcher is chosen"
        else:
            continue
        logging.getLogger(__name__).warning(f"{name} is ignored: {reason}")


def _check(config: Config) -> int:
    specs, solution = names("instances", config.values["instances"]), config.values["solution"]
    if solution is None or len(specs) > 1:
        raise InputError("task=check needs solution=FILE, and takes at most one instance")
    spec, path = next(iter(specs), None), Path(solution).expanduser()
    is_right, explanation = problem_of(spec or "", config.options).check(spec, config.options, path)
    print(explanation)
    return 0 if is_right else 1


def _read(config: Config) -> int:
    if not (specs := names("instances", config.values["instances"])):
        raise InputError("task=read needs instances=FILE")
    logging.getLogger("qapbench.core.reading").disabled = True  # It is printed with the rest.
    try:
        for spec in specs:
            for part in problem_of(spec).expand(spec):
                print(*problem_of(spec, config.options).describe(part, config.options), sep="\n")
    finally:
        logging.getLogger("qapbench.core.reading").disabled = False
    return 0
