"""The annealing schedule of `auto`. Its iterations take as long as those of tabu search."""

import numpy as np

from libc.math cimport M_LN2, log2, pow
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.annealing cimport Annealing
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle, cost_t

cdef int BINS_PER_OCTAVE = 4


def cool(Annealing annealer not None, int64_t steps, double hot, double cold):
    """Cools a loaded annealer geometrically. False if the stop rule cut it short.

    Each step is one iteration. It tries swaps until it makes one, or until the refusals have taken
    as long as a swap would. So every temperature gets the same time, not the same number of trials.
    """
    cdef Search search = annealer.search
    cdef SwapTable* table = annealer.table.ptr
    cdef double beta = 1 / (hot * M_LN2), factor = pow(hot / cold, 1.0 / max(steps, 1))
    cdef int n = table.n, u = annealer.u, v
    with nogil:
        while steps > 0 and search.begin_iteration(search.swap_work):
            steps -= 1
            beta *= factor
            for _ in range(n // 4 + 4):
                u, v = annealer.u, annealer.first_accepted(table, n, beta)
                annealer.v = v + 1
                if annealer.v >= n:
                    annealer.u = u + 1 if u + 1 < annealer.rows else 0
                    annealer.v = annealer.u + 1
                if v < n:
                    search.swap(table, u, v)
                    break
    return steps == 0


def temperatures(TableHandle table not None, accepted_counts):
    """For each count, the temperature at which about so many uphill swaps would be accepted."""
    cdef vector[double] counts = vector[double](64 * BINS_PER_OCTAVE)
    cdef cost_t delta
    cdef int u, v
    for u in range(table.ptr.n):
        for v in range(u + 1, table.ptr.n):
            delta = table.ptr.delta(u, v)
            if delta > 0:
                counts[<int>(BINS_PER_OCTAVE * log2(delta))] += 1
    weights = np.trim_zeros(np.array(counts), "b")
    sizes = np.exp2((np.arange(len(weights) + 1) + 0.5) / BINS_PER_OCTAVE)
    accepted = (weights * np.exp(-sizes[:len(weights)] / sizes[:, None])).sum(axis=1)
    return sizes[np.searchsorted(accepted[:len(weights)], accepted_counts)].tolist()
