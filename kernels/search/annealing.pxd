cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle, cost_t


@cython.final
cdef class Annealing:
    cdef Search search
    cdef readonly TableHandle table  # for `begin` and `run`; the other methods take any table
    cdef readonly double hot, cold  # Connolly's temperatures, as `calibrate` last found them
    cdef readonly cost_t best_cost  # of the last call of `anneal`
    cdef vector[int] best
    cdef int rows  # of the table, through which the trials cycle
    cdef int u, v  # the next swap to try
    cdef double hazard_left

    cdef bint calibrate(self, SwapTable* table) noexcept nogil
    cdef bint anneal(
        self, SwapTable* table, int64_t trials, double hot, double cold, bint reheat
    ) noexcept nogil
    cdef int first_accepted(self, SwapTable* table, int end, double beta) noexcept nogil
    cdef bint accepts(self, SwapTable* table, int v, int level, double beta) noexcept nogil
