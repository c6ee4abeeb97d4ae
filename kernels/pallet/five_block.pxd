cimport cython
from libc.stdint cimport int16_t, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor

ctypedef vector[vector[int16_t]] Int16Matrix


@cython.final
cdef class Axis:
    cdef int size
    cdef vector[int64_t] points
    cdef Int16Matrix remainder  # [i][j] is the last point that is at most points[i] - points[j]
    cdef Int16Matrix cuts  # [i] lists the raster points between 0 and points[i]

    cdef inline bint is_raster(self, int whole, int cut) noexcept nogil:
        """Whether no longer cut would leave as much on its other side."""
        return self.remainder[whole][self.remainder[whole][cut]] == cut


cdef struct Pinwheel:
    int16_t x1, x2, y1, y2


@cython.final
cdef class FiveBlockSearch:
    cdef StopMonitor monitor
    cdef Axis across, up
    cdef int64_t box_area
    cdef Int16Matrix initial_bounds, counts, upper_bounds
    cdef vector[vector[Pinwheel]] divisions
    cdef int pinwheel_depth

    cdef void solve(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void try_cuts(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void try_pinwheels(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void consider(self, int x, int y, Pinwheel at, int wanted, int depth) noexcept nogil
    cdef int goal(self, int x, int y, int wanted) noexcept nogil
    cdef bint can_improve(self, int x, int y, int wanted) noexcept nogil
    cdef list grids_in(self, int x, int y, int64_t left, int64_t bottom)
