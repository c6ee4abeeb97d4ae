cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor


@cython.final
cdef class LinearAssignment:
    cdef int n
    cdef readonly vector[int] row_of  # the answer, by column
    cdef vector[int] column_of, predecessor, order
    cdef vector[double] price, length

    cdef bint minimise(self, const double* costs, StopMonitor monitor) noexcept nogil
    cdef double row_spread(self, const double* costs) noexcept nogil
    cdef void auction(self, const double* costs, double epsilon, StopMonitor monitor) noexcept nogil
    cdef int augment(self, const double* costs, int first) noexcept nogil
