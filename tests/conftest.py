import gc
import logging
import os
import signal
import sys
from pathlib import Path

import pytest

from qapbench._kernels.common.dispatch import vector_path
from tests.patience.generous_limits import lengthen_limits


def pytest_configure():
    lengthen_limits()
    # The tests fill the cores already, and idle BLAS threads would spin in each process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.


def pytest_collection_finish():
    """Spares the garbage collector from walking the libraries and the tests again and again."""
    gc.freeze()


def vector_paths():
    """The settings of QAPBENCH_SIMD that give each of this processor's paths."""
    return ["", "avx2", "off"] if vector_path() == "avx512" else ["", "off"]


@pytest.fixture(params=vector_paths(), ids=lambda setting: setting or "widest")
def path(request, monkeypatch):
    """Runs a test on each vector path that the processor has."""
    monkeypatch.setenv("QAPBENCH_SIMD", request.param)


@pytest.fixture
def patient_children(monkeypatch):
    """Lengthens the limits in each Python process that a test starts, as they are in this one."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent / "patience"), prepend=os.pathsep)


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
