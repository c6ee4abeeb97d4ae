"""Hands the jobs of a sweep to one of Hydra's launcher plug-ins, such as joblib or submitit.

The basic launcher needs none of this: its jobs are merged into one plan, which keeps every core
busy to the end.
"""

import logging
import os
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from functools import partial
from threading import Thread

from hydra._internal.callbacks import Callbacks
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn
from hydra.types import HydraContext
from omegaconf import DictConfig

from qapbench.cli.composition import Composition, compose_words
from qapbench.cli.messages import show_messages
from qapbench.cli.quoting import literal
from qapbench.cli.submitit_jobs import watched_jobs
from qapbench.runner.execute import execute
from qapbench.runner.plan import plan
from qapbench.runner.store import Store
from qapbench.study.job import Job

_log = logging.getLogger(__name__)
_ON_THIS_MACHINE = ("joblib", "submitit_local")


def launcher_of(composition: Composition) -> str:
    return str(composition.given.get("hydra/launcher", "basic"))


def launch(compositions: Sequence[Composition], jobs: Sequence[Job], workers: int) -> None:
    """`workers` is the most cores that one run takes. A job that dies leaves its runs unmade."""
    output = f"++output={literal(str(jobs[0].output))}"
    words = [[*composition.words, output] for composition in compositions]
    config, name = compose_words(words[0]), launcher_of(compositions[0])
    together, local = len(jobs), name in _ON_THIS_MACHINE
    if local:
        cores, asked = jobs[0].backend.local_cores, config.hydra.launcher.get("n_jobs", 0)
        at_once = min(max(1, cores // workers), len(jobs), asked if asked > 0 else cores)
        jobs = [replace(job, backend=replace(job.backend, jobs=cores // at_once)) for job in jobs]
        if name == "joblib":
            config.hydra.launcher.n_jobs = at_once
        else:  # It starts all the jobs that it is given.
            together = at_once
    launcher = Plugins.instance().instantiate_launcher(
        hydra_context=HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config)),
        task_function=partial(_work, jobs, os.getpid() if local else None),
        config=config,
    )
    # The launcher adds the overrides of Hydra's own config again.
    overrides = [
        [word for word in job if not word.lstrip("+").startswith("hydra")] for job in words
    ]
    for first in range(0, len(jobs), together):
        results: Sequence[JobReturn] = []
        try:
            with watched_jobs(local=local) if name.startswith("submitit") else nullcontext():
                results = launcher.launch(overrides[first : first + together], first)
        except BrokenExecutor:
            _log.error("a process of the launcher died")
        for result in results:
            if isinstance(error := result.return_value, BaseException):
                raise error


def _work(jobs: Sequence[Job], parent: int | None, _: DictConfig) -> BaseException | None:
    """Returns what went wrong, which Hydra would report at length if it were raised."""
    show_messages()
    if parent is not None and parent != os.getpid():
        Thread(target=_end_with, args=(parent,), daemon=True).start()
    job = jobs[HydraConfig.get().job.num]
    try:
        with closing(Store(job.output, warn=False)) as store:
            execute(plan([job.experiment]), store, job.backend, bar=False)
    except KeyboardInterrupt:  # The job was cancelled or has run out of time.
        return None
    except Exception as error:
        return error
    return None


def _end_with(parent: int) -> None:
    """A launcher's processes would go on working after their command was killed."""
    is_child = os.getppid() == parent  # Then its end shows at once, before anyone has reaped it.
    with suppress(OSError):
        while not is_child or os.getppid() == parent:
            os.kill(parent, 0)
            time.sleep(0.1)
    os._exit(1)
