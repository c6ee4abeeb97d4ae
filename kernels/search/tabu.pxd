cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.tabu_memory cimport AgeQueue, Calendar
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport Swap, Table, cost_t


@cython.final
cdef class Tabu:
    cdef Search search
    cdef readonly Table table
    cdef int n, shortest, longest
    cdef bint cubic, by_cost
    cdef int64_t now, age
    cdef cost_t best_cost  # of this walk
    cdef vector[int] best, occupant
    cdef vector[int64_t] until  # by placement, facility * n + location: its last tabu iteration
    cdef vector[int] banned, banned_count  # for each facility, the locations that may be tabu
    cdef Calendar endings
    cdef AgeQueue free  # the placements that are neither made nor tabu

    cdef int forget(self) except -1 nogil
    cdef bint walk(self, int64_t iterations) noexcept nogil
    cdef inline Swap choose(self) noexcept nogil
    cdef inline Swap long_free(self) noexcept nogil
    cdef inline void move(self, Swap swap) noexcept nogil
    cdef inline void ban(self, int facility, int location) noexcept nogil
    cdef inline void remark(self, int facility, int location) noexcept nogil
    cdef inline void expire(self) noexcept nogil
