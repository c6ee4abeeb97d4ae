# Overlapping boxes on a pallet. The headers say what each method does.

from libc.stdint cimport int64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector


cdef extern from "pallet/overlap.hpp" nogil:
    cdef struct Placed:
        int64_t x, y, dx, dy

    cdef struct Turn:
        int64_t dx, dy
        vector[int64_t] xs, ys

    cdef cppclass OverlapGrid:
        int cells()
        Placed box(int position)
        void clear()
        int64_t draft_without(int position)
        int64_t least_above(int64_t level)
        int collect(int64_t level, int barred, int *positions)

    cdef cppclass Pile:
        unique_ptr[OverlapGrid] grid
        vector[int] at
        int64_t overlap
        void open(const vector[Turn] &turns, int64_t largest, bint wide) except +
        void lay(const vector[int] &positions)
        void put(int box, int position)
        void lift(int box)
        void shift(int box, int position)
        int64_t overlap_of(int box)
        int worst()
        bint touch(int first, int second)
        void part() except +
