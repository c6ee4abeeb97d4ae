"""Hands the jobs of a sweep to one of Hydra's launcher plug-ins, such as joblib or submitit.

The basic launcher needs none of this: its jobs are merged into one plan, which keeps every core
busy to the end.
"""

import logging
import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from threading import Thread

from hydra import compose, initialize_config_dir
from hydra._internal.callbacks import Callbacks
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn
from hydra.errors import HydraException
from hydra.types import HydraContext
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from qapbench.cli.messages import show_messages
from qapbench.cli.overrides import Overrides
from qapbench.cli.submitit_jobs import watched_jobs
from qapbench.core.errors import InputError, unknown
from qapbench.runner.execute import execute
from qapbench.runner.plan import Names, Run, plan
from qapbench.runner.store import Store
from qapbench.study.config import Config, escaped
from qapbench.study.experiments import packaged
from qapbench.study.job import Job

_log = logging.getLogger(__name__)
_ON_THIS_MACHINE = ("joblib", "submitit_local")


@contextmanager
def _hydra() -> Iterator[None]:
    try:
        with initialize_config_dir(str(packaged("conf")), job_name="qapbench", version_base="1.3"):
            yield
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError("\n".join(str(error).strip().splitlines()[:2])) from None


def hydra_words(overrides: Overrides) -> list[str]:
    """The overrides of Hydra's own keys, once Hydra has checked them."""
    own = {key: value for key, value in overrides.items() if key.startswith("hydra")}
    words = [f"{'' if '/' in key else '++'}{key}={value}" for key, value in own.items()]
    if words:
        with _hydra():
            for key, value in own.items():
                options = GlobalHydra.instance().config_loader().get_group_options(key)
                if "/" in key and value not in options:
                    raise unknown(key, value, options)
            compose("config", words)
    return words


@_hydra()
def launch(
    name: str, words: list[str], configs: Sequence[Config], jobs: Sequence[Job], runs: Sequence[Run]
) -> None:
    """Has the launcher `name` make the runs. If a job dies, its runs are left for later."""
    for at, (each, job) in enumerate(zip(configs, jobs, strict=True)):
        keys = escaped(each.values | {"output": job.output})  # Hydra's keys may refer to them.
        ConfigStore.instance().store(f"job_{at}", keys, group="sweep", package="_global_")
    overrides = [[f"+sweep=job_{at}"] for at in range(len(jobs))]
    config = compose("config", [*overrides[0], *words], return_hydra_config=True)
    workers = max((run.cell.workers for run in runs), default=1)
    together, local = len(jobs), name in _ON_THIS_MACHINE
    if local:
        cores, asked = jobs[0].backend.local_cores, config.hydra.launcher.get("n_jobs", 0)
        at_once = min(max(1, cores // workers), len(jobs), asked if asked > 0 else cores)
        jobs = [replace(job, backend=replace(job.backend, jobs=cores // at_once)) for job in jobs]
        if name == "joblib":
            config.hydra.launcher.n_jobs = at_once
        else:  # It starts all the jobs that it is given.
            together = at_once
    cells = {run.cell for run in runs}
    names = {(cell.instance.name, cell.instance.digest): cell.instance_name for cell in cells}
    launcher = Plugins.instance().instantiate_launcher(
        hydra_context=HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config)),
        task_function=partial(_work, jobs, names, os.getpid() if local else None),
        config=config,
    )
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


def _work(
    jobs: Sequence[Job], names: Names, parent: int | None, _: DictConfig
) -> BaseException | None:
    """Returns what went wrong, which Hydra would report at length if it were raised."""
    show_messages()
    if parent is not None and parent != os.getpid():
        Thread(target=_end_with, args=(parent,), daemon=True).start()
    job = jobs[HydraConfig.get().job.num]
    try:
        with closing(Store(job.output, warn=False)) as store:
            execute(plan([job.experiment], names), store, job.backend, unit=None)
    except KeyboardInterrupt:  # The job was cancelled or has run out of time.
        return None
    except Exception as error:
        return error
    return None


def _end_with(parent: int) -> None:
    """A launcher's processes would go on working after their command was killed."""
    is_child = os.getppid() == parent  # If so, its death changes our parent id at once.
    with suppress(OSError):
        while not is_child or os.getppid() == parent:
            os.kill(parent, 0)
            time.sleep(0.1)
    os._exit(1)
