cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


@cython.final
cdef class EliteSet:
    cdef Search search
    cdef int n, capacity, diversity
    cdef bint replace_similar
    cdef vector[vector[int]] members  # the cheapest first
    cdef vector[cost_t] costs
    cdef vector[int] distances  # from the permutation last measured

    cdef bint add(self, const int* p, cost_t cost) noexcept nogil
    cdef int guide(self, const int* p, bint by_distance) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void measure_distances(self, const int* p) noexcept nogil
