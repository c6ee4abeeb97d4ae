cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle


@cython.final
cdef class PathRelinker:
    cdef Search search
    cdef bint from_own, from_guide  # which ends move
    cdef double margin
    cdef TableHandle guide_table, chosen
    cdef vector[int] occupants  # of each location: n for the table's end, n for the guide's
    cdef vector[int] differing  # the facilities that the two ends place differently

    cdef bint relink(self, SwapTable* table, const int* guide) noexcept nogil
    cdef int step_towards(self, SwapTable* table, int* occupant, const int* goal) noexcept nogil
