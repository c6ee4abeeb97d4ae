"""Runs baseline.c as `solve` would."""

import ctypes
import time
from functools import cache
from statistics import median

from benchmarks.native import compiled
from qapbench import load
from tests.reference import Stream


def plain_solve(instance, solver, seed, **settings):
    """The best cost. Settings: `iterations` for tabu; `k` and then `runs` for concentric."""
    library = compiled("baseline")
    library.tabu.restype = library.concentric.restype = ctypes.c_int64
    library.set_instance(instance.n, instance.flow.ctypes, instance.distance.ctypes)
    return getattr(library, solver)(ctypes.c_uint64(Stream(seed).state), *settings.values())


@cache
def unit_of_time():
    """U: the seconds that the baseline needs for 24,000 tabu iterations on tai100a."""
    instance, times = load("tai100a"), []
    plain_solve(instance, "tabu", 0, iterations=1)  # compiles it
    for seed in range(3):
        began = time.perf_counter()
        plain_solve(instance, "tabu", seed, iterations=24_000)
        times.append(time.perf_counter() - began)
    return median(times)
