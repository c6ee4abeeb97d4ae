"""Builds a plain C baseline for this very processor."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path


@cache
def compiled(name):
    """The library from NAME.c in this folder."""
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name(f"{name}.c"), Path(folder, f"{name}.so")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", built], check=True)
        return ctypes.CDLL(str(built))
