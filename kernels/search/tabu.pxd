cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.tabu_memory cimport AgeQueue, ExpiryQueue
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport Swap, TableHandle, cost_t


@cython.final
cdef class TabuSearch:
    cdef Search search
    cdef readonly TableHandle table
    cdef int n, shortest, longest
    cdef bint cubic, by_cost
    cdef int64_t iteration, age
    cdef cost_t best_cost  # of this walk
    cdef vector[int] best, occupant
    cdef vector[int64_t] tabu_until  # the last tabu iteration of facility * n + location
    cdef vector[int] tabu_locations  # by facility, n each: the locations that may still be tabu
    cdef vector[int] tabu_count
    cdef ExpiryQueue expiries
    cdef AgeQueue free_placements  # the placements that are neither made nor tabu

    cdef int clear_memory(self) except -1 nogil
    cdef bint walk(self, int64_t iterations) noexcept nogil
    cdef inline Swap choose(self) noexcept nogil
    cdef inline Swap best_aspired_by_age(self) noexcept nogil
    cdef inline void move(self, Swap swap) noexcept nogil
    cdef inline int draw_tenure(self) noexcept nogil
    cdef inline void make_tabu(self, int facility, int location) noexcept nogil
    cdef inline void update_marks(self, int facility, int location) noexcept nogil
    cdef inline void expire(self) noexcept nogil
