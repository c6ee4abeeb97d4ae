cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, cost_t

cdef enum:
    MAX_WINDOW = 12  # 12! arrangements take seconds


cdef struct Arrangement:  # of a window: its facilities and locations are numbered from 0
    int places[MAX_WINDOW]


@cython.final
cdef class WindowSearch:
    cdef Search search
    cdef int size
    cdef vector[int] inside, outside
    cdef int locations[MAX_WINDOW]
    cdef bint symmetric  # whether the distances are; if so, `sent` includes `received`
    cdef cost_t sent[MAX_WINDOW][MAX_WINDOW]  # how much more facility r sends to k than r + 1 does
    cdef cost_t received[MAX_WINDOW][MAX_WINDOW]
    cdef cost_t skew[MAX_WINDOW]  # how much more r sends to r + 1 than it gets back
    cdef cost_t distance[MAX_WINDOW][MAX_WINDOW]
    cdef cost_t linear[MAX_WINDOW][MAX_WINDOW]

    cdef bint improve(self, SwapTable* table) noexcept nogil
    cdef void set_up_subproblem(self, const int* p) noexcept nogil
    cdef cost_t best_arrangement(self, Arrangement* best) noexcept nogil
    cdef cost_t adjacent_delta(self, const int* places, int r) noexcept nogil


cdef bint increment(int* digits, int n) noexcept nogil
cdef void iris_permutation(const int* digits, int n, int* p) noexcept nogil
