import logging
import sys

import pytest


@pytest.fixture(params=["vector", "portable"])
def path(request, monkeypatch):
    """Runs a test on the processor's best path and on the portable one."""
    monkeypatch.setenv("QAPBENCH_SIMD", "off" if request.param == "portable" else "")


@pytest.fixture(autouse=True)
def _as_found(tmp_path_factory):
    """Undoes what a command does to its process: its log's settings, and its plug-ins' modules."""
    log, before, folders = logging.getLogger("qapbench"), set(sys.modules), sys.path.copy()
    yield
    log.handlers, log.propagate, sys.path[:] = [], True, folders
    log.setLevel(logging.NOTSET)
    for name in sys.modules.keys() - before:
        if str(getattr(sys.modules[name], "__file__", "")).startswith(
            str(tmp_path_factory.getbasetemp())
        ):
            del sys.modules[name]
