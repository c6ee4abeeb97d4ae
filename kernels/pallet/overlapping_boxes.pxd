# Overlapping boxes on a pallet. The headers say what each method does.

from libc.stdint cimport int64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector


cdef extern from "pallet/overlapping_boxes.hpp" nogil:
    cdef struct PlacedBox:
        int64_t x, y, dx, dy

    cdef struct Orientation:
        int64_t dx, dy
        vector[int64_t] xs, ys

    cdef cppclass OverlapGrid:
        int cells()
        PlacedBox box(int position)
        void clear()
        int64_t draft_without(int position)
        int64_t least_above(int64_t level)
        int collect(int64_t level, int barred, int *positions)

    cdef cppclass OverlappingBoxes:
        unique_ptr[OverlapGrid] grid
        vector[int] at
        int64_t overlap
        void set_up(const vector[Orientation] &orientations, int64_t largest) except +
        void place_all(const vector[int] &positions)
        void put(int box, int position)
        void remove(int box)
        void move(int box, int position)
        int64_t overlap_of(int box)
        int worst()
        bint touch(int first, int second)
        void drop_overlapping() except +
