"""Builds baseline.c for this very processor, and runs it as `solve` would."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from tests.reference import Stream


@cache
def _library():
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_suffix(".c"), Path(folder, "baseline.so")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", built], check=True)
        library = ctypes.CDLL(str(built))
    library.tabu.restype = library.concentric.restype = ctypes.c_int64
    return library


def plain_solve(instance, solver, seed, **settings):
    """The best cost. Settings: `iterations` for tabu; `k` and then `runs` for concentric."""
    library = _library()
    library.set_instance(instance.n, instance.flow.ctypes, instance.distance.ctypes)
    return getattr(library, solver)(ctypes.c_uint64(Stream(seed).state), *settings.values())
