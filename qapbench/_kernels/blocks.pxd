cimport cython
from libc.stdint cimport int16_t, int64_t

from qapbench._kernels.watch cimport Watch


@cython.final
cdef class Axis:
    cdef int size
    cdef const int64_t[::1] points
    cdef const int16_t[:, ::1] less
    cdef int16_t[:, ::1] cuts
    cdef int16_t[::1] cut_count

    cdef inline bint is_raster(self, int whole, int cut) noexcept nogil:
        """Whether no longer cut would leave as much on its other side."""
        return self.less[whole, self.less[whole, cut]] == cut


cdef struct Pinwheel:
    int16_t x1, x2, y1, y2


@cython.final
cdef class Blocks:
    cdef Watch watch
    cdef Axis across, up
    cdef int64_t box_area
    cdef const int16_t[:, ::1] bounds
    cdef int16_t[:, ::1] counts, hopes
    cdef Pinwheel[:, ::1] divisions
    cdef int pinwheel_depth

    cdef void improve(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void try_cuts(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void try_pinwheels(self, int x, int y, int wanted, int depth) noexcept nogil
    cdef void consider(self, int x, int y, Pinwheel at, int wanted, int depth) noexcept nogil
    cdef int goal(self, int x, int y, int wanted) noexcept nogil
    cdef bint may_gain(self, int x, int y, int wanted) noexcept nogil
    cdef list grids_in(self, int x, int y, int64_t left, int64_t bottom)
