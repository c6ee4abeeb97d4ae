cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search cimport Search
from qapbench._kernels.table cimport Swap, Table, cost_t


cdef struct Placement:  # a facility at a location
    int64_t until  # the last iteration at which it is tabu
    int older, newer  # neighbours in the queue of free placements; -1 outside it


cdef struct Expiry:
    int facility, location, next


@cython.final
cdef class Tabu:
    cdef Search search
    cdef readonly Table table
    cdef int n, shortest, longest
    cdef bint cubic, by_cost
    cdef int64_t now, age
    cdef cost_t best_cost
    cdef vector[int] best, occupant
    cdef vector[Placement] placements  # facility * n + location, and then the queue's end
    cdef vector[int] banned, banned_count  # for each facility, the locations that may be tabu
    cdef vector[Expiry] expiries  # two for each slot of the wheel
    cdef vector[int] wheel  # the first expiry of each iteration, modulo the size

    cdef void forget(self) noexcept nogil
    cdef bint walk(self, int64_t iterations) noexcept nogil
    cdef Swap choose(self) noexcept nogil
    cdef void move(self, Swap swap) noexcept nogil
    cdef void ban(self, int facility, int location, int entry) noexcept nogil
    cdef void remark(self, int facility, int location) noexcept nogil
    cdef void expire(self) noexcept nogil
    cdef void enqueue(self, int placement) noexcept nogil
    cdef void dequeue(self, int placement) noexcept nogil
