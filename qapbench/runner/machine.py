"""The facts that a reader needs to judge the times in a report."""

import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from joblib import cpu_count

from qapbench._kernels.common.dispatch import vector_path

_PACKAGES = ("qapbench", "numpy", "scipy", "joblib")


def machine_facts() -> dict[str, str | int]:
    facts: dict[str, str | int] = {
        "cpu": _processor(),
        "cores": cpu_count(),
        "vector_path": vector_path(),
        "system": platform.platform(),
        "python": platform.python_version(),
    }
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            facts[package] = version(package)
    return facts


def processor_and_path() -> str:
    """What decides the speed of a run, as its record gives it."""
    return f"{_processor()}, {vector_path()}"


@cache
def _processor() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
