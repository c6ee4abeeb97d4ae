from libc.stdint cimport int64_t, uint64_t
from libcpp cimport bool
from libcpp.vector cimport vector

ctypedef int64_t cost_t


cdef extern from "swap/swap_table.hpp" namespace "qapbench" nogil:
    const cost_t NO_DELTA

    cdef struct Swap:
        int u, v
        cost_t delta

    cdef enum Kind:
        UNMARKED, MARKED, ANY

    cdef cppclass Cells:
        void mark(Py_ssize_t u, Py_ssize_t v, bool on) noexcept

    cdef cppclass SwapTable:
        int n
        vector[int] p
        cost_t cost
        Cells cells
        void fill_facility(int v) noexcept
        void unmark() noexcept
        void copy(const SwapTable& other) noexcept
        void swap(int r, int s) noexcept
        void branch(SwapTable& parent, int r, int s) noexcept
        cost_t least(Kind kind) noexcept
        Swap best(Kind kind) noexcept
        void drop(Kind kind, const Swap& best) noexcept
        cost_t delta(int u, int v) noexcept
        cost_t least_after(int u) noexcept
        bool marked(int u, int v) noexcept
        void mark(int u, int v, bool on) noexcept

    cdef cppclass PackedInstance:
        SwapTable* new_table() except +
        double placement_costs(const int* p, int location, uint64_t* out) noexcept


cdef bint read_permutation(permutation, int facilities, int n, vector[int]& p) except -1
cdef object as_array(const vector[int]& p)


cdef class Model:
    cdef readonly int n
    cdef int facilities  # Any further rows are padding.
    cdef readonly double unit
    cdef readonly object compact, linear
    cdef const void* compact_flows
    cdef const void* compact_distances
    cdef int compact_bytes  # of an entry
    cdef const cost_t* linears  # n by n in row order, or NULL if there is no linear term
    cdef object prepare, find_twins, wide

    # These are set by `pack`.
    cdef int packed_lane_bits
    cdef const cost_t* flows
    cdef const cost_t* distances
    cdef PackedInstance* packed
    cdef readonly vector[int] twins  # for each facility, the first of its twins
    cdef readonly int active  # The facilities from this one on are idle twins.

    cdef cost_t cost_of(self, const int* p) noexcept nogil
    cdef vector[int] validate(self, permutation) except *

    cdef inline bint are_twins(self, int u, int v) noexcept nogil:
        return self.twins[u] == self.twins[v]


cdef class TableHandle:
    cdef Model model
    cdef SwapTable* ptr

    cdef check_pair(self, int u, int v)
