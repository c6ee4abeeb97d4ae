from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable


cdef bint descend(Search search, SwapTable* table, bint first, bint counted) noexcept nogil
