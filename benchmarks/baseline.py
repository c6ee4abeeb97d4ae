"""Runs baseline.c as `solve` would."""

import ctypes

from benchmarks.native import compiled
from tests.reference import Stream


def plain_solve(instance, solver, seed, **settings):
    """The best cost. Settings: `iterations` for tabu; `k` and then `runs` for concentric."""
    library = compiled("baseline")
    library.tabu.restype = library.concentric.restype = ctypes.c_int64
    library.set_instance(instance.n, instance.flow.ctypes, instance.distance.ctypes)
    return getattr(library, solver)(ctypes.c_uint64(Stream(seed).state), *settings.values())
