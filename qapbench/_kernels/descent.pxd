from qapbench._kernels.search cimport Search
from qapbench._kernels.table cimport SwapTable


cdef bint descend(Search search, SwapTable* table, bint first, bint counted) noexcept nogil
