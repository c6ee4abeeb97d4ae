"""Every key of the config, for the command line, experiment files and `qapbench.run` alike."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import Form, Key, mapping
from qapbench.core.parameters import BOOLEAN, Parameter, Parsed, Range, number
from qapbench.core.stop import STOP_KEYS
from qapbench.registry import problems_keys

_TASKS = ("run", "tune", "report", "merge", "list", "check", "read")
_BACKENDS = ("local", "dask")
_WITH_REPORT = ("run", "tune", "report", "merge")


def schema() -> dict[str, Key]:
    return {key.name: key for key in _KEYS} | problems_keys()


def _checked(name: str, default: Any, rule: Parsed) -> Key:
    parameter = Parameter(name, default, rule, optional=default is None)
    return Key(name, default, partial(parameter.validate, owner="config"))


def _task(name: object) -> object:
    if name not in _TASKS:
        raise unknown("task", name, _TASKS)
    return name


def _jobs(count: object) -> Any:
    """-1 stands for all cores, as in joblib."""
    return None if count == -1 else _checked("jobs", None, _FROM_ONE).parse(count)


def _output(folder: object) -> object:
    if isinstance(folder, Collection) and not isinstance(folder, str):
        raise InputError(f"config: output must be one folder, not {folder}")
    return folder


def _backend(given: object) -> dict[str, Any]:
    backend = mapping("backend", given, ("name", "address"))
    name, address = backend["name"], backend.get("address")
    if name not in _BACKENDS:
        raise unknown("backend", name, _BACKENDS)
    if name == "dask":
        return {"name": name, "address": None if address is None else str(address)}
    if address is not None:
        raise InputError("backend.address needs backend=dask")
    return {"name": name}


_FROM_ONE = number(int, Range(1, math.inf))
_LISTED_OPTIONS: dict[str, Form] = dict.fromkeys(
    ("solvers", "instances", "columns", "published"), "list"
)
_KEYS = (
    Key("experiment", form="name", tasks=_WITH_REPORT, in_files=False),
    Key("task", "run", _task, tasks=_TASKS, in_files=False, saved=False),
    Key("title", form="text", tasks=_WITH_REPORT),
    Key("instances", [], form="list", tasks=("run", "tune", "check", "read"), saved=False),
    Key(
        "solver",
        {},
        form="name",
        parts={"command": "list", "*": "value"},
        tasks=_WITH_REPORT,
        saved=False,
    ),
    Key("solvers", form=None),
    replace(_checked("repeats", 1, _FROM_ONE), saved=False),
    _checked("seed", 0, number(int, Range(0, math.inf))),
    Key(
        "stop",
        dict.fromkeys(STOP_KEYS),
        form=None,
        parts=dict.fromkeys(STOP_KEYS, "value"),
        saved=False,
    ),
    _checked("relabel", False, BOOLEAN),
    _checked("timeout", None, number(float, Range(0.001, math.inf))),
    Key("jobs", parse=_jobs),
    Key("backend", {"name": "local"}, _backend, "name", {"address": "value"}, in_files=False),
    Key("output", parse=_output, form="path", tasks=_WITH_REPORT),
    Key("reuse", [], form="list"),
    Key("redo", [], form="list", tasks=("run",), in_files=False, saved=False),
    Key("folders", [], form="list", tasks=("merge",), in_files=False, saved=False),
    Key("report", tasks=_WITH_REPORT),
    Key(
        "report_options", {}, form=None, parts={**_LISTED_OPTIONS, "*": "value"}, tasks=_WITH_REPORT
    ),
    Key(
        "tune",
        {},
        form=None,
        parts={"trials": "value", "test": "list", "space.*": "value"},
        tasks=("tune",),
        saved=False,
    ),
    Key("solution", form="path", tasks=("check",), in_files=False, saved=False),
)
