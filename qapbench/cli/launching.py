"""Hands the jobs of a sweep to one of Hydra's launcher plug-ins, such as joblib or submitit.

The basic launcher needs none of this: its jobs are merged into one plan, which keeps every core
busy to the end.
"""

import os
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from threading import Thread

from hydra._internal.callbacks import Callbacks
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig

from qapbench.cli.composition import Composition, compose_words
from qapbench.cli.job import Job
from qapbench.cli.messages import show_messages
from qapbench.cli.quoting import literal
from qapbench.core.errors import InputError
from qapbench.runner.execute import execute
from qapbench.runner.plan import plan
from qapbench.runner.store import RESUME, Store


def launcher_of(composition: Composition) -> str:
    return str(composition.given.get("hydra/launcher", "basic"))


def launch(compositions: Sequence[Composition], jobs: Sequence[Job], workers: int) -> None:
    """`workers` is the most cores that one run takes."""
    output = f"++output={literal(str(jobs[0].output))}"
    words = [[*composition.words, output] for composition in compositions]
    config = compose_words(words[0])
    parent = os.getpid() if launcher_of(compositions[0]) == "joblib" else None
    if parent:  # The jobs share this machine's cores.
        cores, asked = jobs[0].backend.local_cores, config.hydra.launcher.n_jobs
        at_once = min(max(1, cores // workers), len(jobs), asked if asked > 0 else cores)
        config.hydra.launcher.n_jobs = at_once
        jobs = [replace(job, backend=replace(job.backend, jobs=cores // at_once)) for job in jobs]
    launcher = Plugins.instance().instantiate_launcher(
        hydra_context=HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config)),
        task_function=partial(_work, jobs, parent),
        config=config,
    )
    # The launcher adds the overrides of Hydra's own config again.
    overrides = [
        [word for word in job if not word.lstrip("+").startswith("hydra")] for job in words
    ]
    try:
        results = launcher.launch(overrides, initial_job_idx=0)
    except BrokenExecutor:
        raise InputError(f"a process of the launcher died\n{RESUME}") from None
    for result in results:
        if isinstance(error := result.return_value, BaseException):
            raise error


def _work(jobs: Sequence[Job], parent: int | None, _: DictConfig) -> BaseException | None:
    """Returns what went wrong, which Hydra would report at length if it were raised."""
    show_messages()
    if parent not in (None, os.getpid()):
        Thread(target=_end_with, args=(parent,), daemon=True).start()
    job = jobs[HydraConfig.get().job.num]
    try:
        with closing(Store(job.output, warn=False)) as store:
            execute(plan([job.experiment]), store, job.backend, bar=False)
    except Exception as error:
        return error
    return None


def _end_with(parent: int | None) -> None:
    """joblib's processes would go on working after their command was killed."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
