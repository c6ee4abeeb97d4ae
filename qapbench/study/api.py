"""`qapbench.run`: a whole study from a script or a notebook."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from qapbench.core.errors import InputError, unknown
from qapbench.core.problem import Case
from qapbench.qap.catalogue.entries import is_qaplibs
from qapbench.qap.generation import from_spec, is_generated_spec
from qapbench.qap.instance import Instance
from qapbench.report.runs import users_frame
from qapbench.runner.experiment import STOP_KEYS, mapping
from qapbench.runner.progress import in_notebook
from qapbench.runner.store import ORDER, plain_records
from qapbench.study.conduct import conduct
from qapbench.study.experiments import KEYS, find_experiment, packaged, read_experiment
from qapbench.study.job import job_of
from qapbench.study.notebook import show_report
from qapbench.study.request import Request
from qapbench.study.tuning import tune

_KEYS = (*(key for key in KEYS if key != "defaults"), "task", "backend")
_TASKS, _BACKENDS = ("run", "tune"), ("local", "dask")


def run(experiment: str | os.PathLike[str] | None = None, **keys: Any) -> pd.DataFrame:
    """Make a study's runs, store them, and write its report, as the command line does.

    The same call again makes only the runs that are missing. The report is printed, or in a
    notebook its main table is displayed. A run that fails is stored and returned as failed.

    Parameters
    ----------
    experiment : str or os.PathLike, optional
        The name or path of an :doc:`experiment file </running>`. The keys then override it, as on
        the command line.
    **keys
        The keys of an experiment file, such as `instances`, `solvers`, `repeats`, `stop` and
        `output`. An instance may be an :class:`Instance`. A solver, or an entry's `function`, may
        be the function itself. If that is edited, or anything that it refers to, its runs are made
        anew. `backend` is `"dask"` or `{"name": "dask", "address": ...}`. With the key `tune`, or
        with `task="tune"`, the solver is :doc:`tuned </tuning>` first.

    Returns
    -------
    pandas.DataFrame
        This study's runs, as :func:`read_runs` gives them. After tuning, those of the test.

    Raises
    ------
    ValueError
        If a key, an instance, a solver or a parameter is invalid. No run is made then.

    Examples
    --------
    >>> import tempfile
    >>> import qapbench
    >>> def walk(instance, *, rng):
    ...     table = qapbench.SwapTable(instance, rng.permutation(instance.n))
    ...     table.walk(5000, rng)
    ...     return table.permutation
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     runs = qapbench.run(instances=["tai12a"], solvers=[walk], repeats=2, output=folder)
    walk on tai12a
    ...
    >>> runs["cost"].tolist()
    [224416, 224416]
    """
    request = _request(experiment, keys)
    job = job_of(request, multirun=False)
    show = partial(show_report, job.output) if in_notebook() else print
    if request.config["task"] == "tune":
        conclusion = tune(job, request.config["tune"], show)
    else:
        conclusion = conduct([job], show)
    return users_frame(plain_records(sorted(conclusion.records, key=ORDER)))


def _request(experiment: str | os.PathLike[str] | None, keys: dict[str, Any]) -> Request:
    if not isinstance(experiment, str | os.PathLike | None):
        kind = type(experiment).__name__
        raise InputError(f"run takes an experiment's name or path, and then keywords; not {kind}")
    for key in keys.keys() & set(STOP_KEYS):
        raise InputError(f"unknown key {key!r}; did you mean stop={{{key!r}: ...}}?")
    path = None if experiment is None else find_experiment(os.fspath(experiment))
    written: dict[str, Any] = read_experiment(path) if path else {}
    instances: dict[str, Case] = {}
    given = _plain(mapping("experiment", keys, _KEYS), instances)
    if "solver" in given and "solvers" in given:
        raise InputError("give solver or solvers, not both")
    if "solvers" in given:
        if not isinstance(given["solvers"], list):
            raise InputError("solvers must be a list; give a single one as solver=")
        given["solvers"] = list(map(_entry, given["solvers"]))
    if "solver" in given:
        given["solver"] = _entry(given["solver"])
    if "solver" in given and not path:  # As in a file, the entry may have its own stop rule.
        given["solvers"] = [given.pop("solver")]

    defaults = yaml.safe_load((packaged("conf") / "config.yaml").read_bytes())
    config = {key: defaults[key] for key in defaults if key not in ("defaults", "hydra")}
    config |= {"task": "tune" if given.get("tune") else "run"} | written | given
    for key in ("stop", "report_options", "tune"):
        config[key] = defaults[key] | mapping(key, written.get(key)) | mapping(key, given.get(key))
    config["backend"] = _backend(given.get("backend", "local"))
    if config["task"] not in _TASKS:
        raise unknown("task", config["task"], _TASKS)
    if path is None or "solvers" in given:  # The keys are then the experiment, and not overrides.
        overrides = {key: given[key] for key in given.keys() - {"instances", "repeats", "stop"}}
        written = written | {"repeats": config["repeats"]}
    else:
        overrides = given | {"experiment": os.fspath(path)}
        for key in ("stop", "solver"):
            overrides |= {f"{key}.{k}": v for k, v in mapping(key, overrides.pop(key, {})).items()}
        overrides |= {f"solver.grid.{k}": v for k, v in overrides.get("solver.grid", {}).items()}
    return Request(config, overrides, path.stem if path else None, written, instances=instances)


def _entry(solver: object) -> dict[str, Any]:
    if callable(solver):
        return {"function": solver}
    return mapping("a solver", {"name": solver} if isinstance(solver, str) else solver)


def _backend(given: object) -> dict[str, Any]:
    given = {"name": given} if isinstance(given, str) else given
    backend = {"name": "dask"} | mapping("backend", given, ("name", "address"))
    if backend["name"] not in _BACKENDS:
        raise unknown("backend", backend["name"], _BACKENDS)
    return backend


def _plain(value: Any, instances: dict[str, Case]) -> Any:
    """The value as a file would hold it. An `Instance` is set aside, and a name stands for it."""
    if isinstance(value, Instance):
        instances[name := _name_for(value)] = value
        return name
    if isinstance(value, Mapping):
        return {_plain(key, instances): _plain(item, instances) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range | set):
        return [_plain(item, instances) for item in value]
    if isinstance(value, os.PathLike):
        return str(Path(value))
    return value


def _name_for(instance: Instance) -> str:
    """Its own, if that loads it. A saved config can then be run again."""
    is_generated = is_generated_spec(instance.name)
    with suppress(InputError):
        if is_generated and from_spec(instance.name).digest == instance.digest:
            return instance.name
    if is_qaplibs(instance.name, instance.digest):
        return instance.name
    return f"<{instance.name} {instance.digest[:12]}>"
