from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


cdef extern from "grasp/candidates.hpp" namespace "qapbench::greedy" nogil:
    cdef enum Weighting:
        EVEN, FALLING, INVERSE

    cdef struct Cell:
        int row, column

    cdef cppclass Candidates:
        int size
        float lowest, highest
        vector[int] facilities, row_of, column_of, p
        vector[float] noise
        Candidates(int, const cost_t*, const cost_t*, const cost_t*) except +
        void reset() noexcept
        float cost(Cell cell) noexcept
        void place(Cell cell) noexcept
        float bound_for(int count) noexcept
        double weigh(float bound, Weighting kind) noexcept
        Cell draw_weighted(double across, double down) noexcept


cdef class Construction:
    cdef Search search
    cdef Candidates* candidates
    cdef readonly double alpha
    cdef bint by_quality

    cdef const int* build(self) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef Cell choose(self) noexcept nogil
    cdef void learn(self, cost_t cost) noexcept nogil
    cdef Cell draw_any(self) noexcept nogil
    cdef Cell draw_weighted(self) noexcept nogil
    cdef Cell draw_up_to(self, float bound) noexcept nogil
    cdef Cell draw_from_cheapest(self, int count) noexcept nogil
    cdef float rcl_threshold(self) noexcept nogil
    cdef int rcl_length(self) noexcept nogil
