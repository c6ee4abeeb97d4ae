from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable


cdef bint descend(Search search, SwapTable* table, bint first, bint counted) noexcept nogil
cdef void list_pairs(vector[int]& pairs, int n) noexcept nogil
cdef bint descend_shuffled(
    Search search, SwapTable* table, vector[int]& pairs, int passes
) noexcept nogil
