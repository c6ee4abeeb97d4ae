"""Annealing on a budget of swaps, so that it can share one with tabu search."""

import numpy as np

from libc.math cimport M_LN2, log2, pow
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.annealing cimport Annealing
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, Table, cost_t

cdef int BINS_PER_OCTAVE = 4


def cool(Annealing annealer not None, int64_t steps, double hot, double cold):
    """Cools a loaded annealer geometrically. False if the stop rule cut it short.

    A step, which is an iteration, makes a swap or refuses as many as take the same time. So little
    of the budget goes to the hot sweeps, in which many swaps are made.
    """
    cdef Search search = annealer.search
    cdef SwapTable* table = annealer.table.c
    cdef double coldness = 1 / (hot * M_LN2), factor = pow(hot / cold, 1.0 / max(steps, 1))
    cdef int n = table.n, u = annealer.u, v
    with nogil:
        while steps > 0 and search.step(search.scan_work):
            steps -= 1
            coldness *= factor
            for _ in range(n // 4 + 4):
                u, v = annealer.u, annealer.first_accepted(table, n, coldness)
                annealer.v = v + 1
                if annealer.v >= n:
                    annealer.u = u + 1 if u < n - 2 else 0
                    annealer.v = annealer.u + 1
                if v < n:
                    search.swap(table, u, v)
                    break
    return steps == 0


def temperatures(Table table not None, crowds):
    """About the temperature at which a sweep would accept each given number of uphill swaps."""
    cdef vector[double] counts = vector[double](64 * BINS_PER_OCTAVE)
    cdef cost_t delta
    cdef int u, v
    for u in range(table.c.n):
        for v in range(u + 1, table.c.n):
            delta = table.c.delta(u, v)
            if delta > 0:
                counts[<int>(BINS_PER_OCTAVE * log2(delta))] += 1
    weights = np.trim_zeros(np.array(counts), "b")
    sizes = np.exp2((np.arange(len(weights) + 1) + 0.5) / BINS_PER_OCTAVE)
    accepted = (weights * np.exp(-sizes[:len(weights)] / sizes[:, None])).sum(axis=1)
    return sizes[np.searchsorted(accepted[:len(weights)], crowds)].tolist()
