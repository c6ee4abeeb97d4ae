"""`qapbench.run`: a whole study from a script or a notebook."""

import os
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import mapping
from qapbench.core.stop import STOP_KEYS
from qapbench.registry import PROBLEMS
from qapbench.report.runs import users_frame
from qapbench.runner.progress import in_notebook
from qapbench.runner.store import ORDER, plain_records
from qapbench.study.conduct import conduct
from qapbench.study.config import Place, merge, places_of
from qapbench.study.job import jobs_for
from qapbench.study.pinning import pinned
from qapbench.study.schema import schema
from qapbench.study.tuning import tune

_TASKS = ("run", "tune")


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
    configs = merge(_given(experiment, keys))
    task, tuning = configs[0].values["task"], configs[0].values["tune"]
    job, *others = (
        pinned(job, tuning, has_caller=True) for job in jobs_for(configs, multirun=False)
    )
    show = partial(_show_in_notebook, job.output) if in_notebook() else print
    if task not in _TASKS:
        raise unknown("task", task, _TASKS)
    conclusion = tune(job, tuning, show) if task == "tune" else conduct([job, *others], show)
    return users_frame(plain_records(sorted(conclusion.records, key=ORDER)))


def _given(experiment: object, keys: dict[str, Any]) -> dict[Place, Any]:
    """The arguments as the command line would give them."""
    if not isinstance(experiment, str | os.PathLike | None):
        kind = type(experiment).__name__
        raise InputError(f"run takes an experiment's name or path, and then keywords; not {kind}")
    for key in keys.keys() & set(STOP_KEYS):
        raise InputError(f"unknown key {key!r}; did you mean stop={{{key!r}: ...}}?")
    known = [name for name, key in schema().items() if set(key.tasks) & set(_TASKS)]
    given = _plain(mapping("experiment", keys, known) | {"experiment": experiment})
    if "solver" in given and "solvers" in given:
        raise InputError("give solver or solvers, not both")
    if "solvers" in given:
        if not isinstance(given["solvers"], list):
            raise InputError("solvers must be a list; give a single one as solver=")
        given["solvers"] = list(map(_entry, given["solvers"]))
    if "solver" in given:
        given["solver"] = _entry(given["solver"])
    if isinstance(given.get("backend", ""), Mapping | None):
        given["backend"] = {"name": "dask"} | mapping("backend", given["backend"])
    return places_of({"task": "tune" if given.get("tune") else "run"} | given)


def _entry(solver: object) -> object:
    return {"function": solver} if callable(solver) else solver


def _plain(value: Any) -> Any:
    """The value as a file would hold it."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range | set):
        return list(map(_plain, value))
    if isinstance(value, os.PathLike):
        return str(Path(value))
    return next(filter(None, (problem.spec_for(value) for problem in PROBLEMS.values())), value)


def _show_in_notebook(folder: Path, _: str) -> None:
    """Displays the report's main findings and its first table, in place of its long text."""
    display = import_module("IPython.display")
    excerpt = (folder / "overview.md").read_text(encoding="utf-8")
    display.display(display.Markdown(f"{excerpt}\nThe whole report: `{folder / 'report.html'}`"))
