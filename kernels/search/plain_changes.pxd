cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, cost_t

cdef enum:
    WIDEST = 12  # 12! arrangements take seconds


cdef struct Arrangement:  # of a window: its facilities and locations are numbered from 0
    int places[WIDEST]


@cython.final
cdef class Window:
    cdef Search search
    cdef int size
    cdef vector[int] inside, outside
    cdef int locations[WIDEST]
    cdef bint symmetric  # whether the distances are; if so, `sent` includes `received`
    cdef cost_t sent[WIDEST][WIDEST]  # how much more facility r sends to k than r + 1 does
    cdef cost_t received[WIDEST][WIDEST]
    cdef cost_t skew[WIDEST]  # how much more r sends to r + 1 than it gets back
    cdef cost_t distance[WIDEST][WIDEST]
    cdef cost_t linear[WIDEST][WIDEST]

    cdef bint improve(self, SwapTable* table) noexcept nogil
    cdef void reduce(self, const int* p) noexcept nogil
    cdef cost_t cheapest(self, Arrangement* best) noexcept nogil
    cdef cost_t change(self, const int* places, int r) noexcept nogil


cdef bint increment(int* digits, int n) noexcept nogil
cdef void iris_permutation(const int* digits, int n, int* p) noexcept nogil
