"""The cost of a permutation, and the table of its swap deltas that every search works on."""

import numpy as np

from libcpp cimport bool
from libcpp.vector cimport vector


cdef extern from "swap/swap_table.hpp" namespace "qapbench":
    cdef struct KernelMatrices:
        int n, terms
        const cost_t* flow
        const cost_t* distance
        const cost_t* linear
        cost_t scale
        int lane_bits
        bool narrow

    PackedInstance* new_packed_instance(const KernelMatrices&) except +

KINDS = {"unmarked": UNMARKED, "marked": MARKED, "any": ANY}


cdef const cost_t* entries(matrix) except? NULL:
    """A pointer to the entries. Typed memoryviews would double every module's build time."""
    if matrix is None:
        return NULL
    if matrix.dtype != np.int64 or not matrix.flags.c_contiguous:
        raise TypeError("the kernels need int64 matrices in row order")
    return <const cost_t*><size_t>matrix.ctypes.data


cdef class Model:
    """An instance in whole numbers, packed for the vector loops. A cost of 1 is worth `unit`."""

    def __init__(self, flow, distance, linear, matrices, double unit=1):
        cdef KernelMatrices given
        given.terms, given.n, _ = matrices.flow.shape
        given.flow, given.distance = entries(matrices.flow), entries(matrices.distance)
        given.linear = entries(matrices.linear)
        given.scale, given.lane_bits = matrices.scale, matrices.lane_bits
        given.narrow = matrices.narrow
        self.n, self.lane_bits, self.unit = given.n, given.lane_bits, unit
        self.flow, self.distance, self.linear = flow, distance, linear
        self.flows, self.distances, self.linears = entries(flow), entries(distance), entries(linear)
        self.packed = new_packed_instance(given)

    def __dealloc__(self):
        del self.packed

    def cost(self, permutation):
        return self.cost_of(self.validate(permutation).data())

    cdef cost_t cost_of(self, const int* p) noexcept nogil:
        cdef cost_t total = 0
        cdef const cost_t* flows
        cdef const cost_t* distances
        cdef int i, j
        for i in range(self.n):
            flows, distances = self.flows + i * self.n, self.distances + p[i] * self.n
            for j in range(self.n):
                total += flows[j] * distances[p[j]]
            if self.linears != NULL:
                total += self.linears[i * self.n + p[i]]
        return total

    cdef vector[int] validate(self, permutation) except *:
        """The loops index by a permutation without checks, so it must be one."""
        cdef list locations = np.asarray(permutation).tolist()
        if sorted(locations) != list(range(self.n)):
            raise ValueError(f"not a permutation of 0..{self.n - 1}")
        return locations


cdef class TableHandle:
    """Owns a C++ `SwapTable`. Compiled loops use it as `ptr`, and Python through the methods."""

    def __cinit__(self, Model model not None):
        self.model = model
        self.ptr = model.packed.new_table()

    def __dealloc__(self):
        del self.ptr

    @property
    def permutation(self):
        return np.array(self.ptr.p, dtype=np.intp)

    @property
    def cost(self):
        return self.ptr.cost

    def load(self, permutation):
        self.ptr.p = self.model.validate(permutation)
        self.ptr.cost = self.model.cost_of(self.ptr.p.data())
        for v in reversed(range(self.ptr.n)):
            self.ptr.fill_facility(v)
        self.ptr.unmark()

    def delta(self, int u, int v):
        self.check_pair(u, v)
        return self.ptr.delta(u, v)

    def mark(self, int u, int v, bint on):
        self.check_pair(u, v)
        self.ptr.mark(u, v, on)

    def swap(self, int r, int s):
        self.check_pair(r, s)
        self.ptr.swap(r, s)

    def branch(self, int r, int s):
        """A new table, one swap further."""
        self.check_pair(r, s)
        cdef TableHandle child = TableHandle(self.model)
        child.ptr.branch(self.ptr[0], r, s)
        return child

    def take(self, kind):
        """The next best swap of a kind, as (delta, u, v), or None. Each is given only once."""
        cdef Swap swap = self.ptr.best(KINDS[kind])
        if swap.u < 0:
            return None
        self.ptr.drop(KINDS[kind], swap)
        return swap.delta, swap.u, swap.v

    cdef check_pair(self, int u, int v):
        if u == v or not (0 <= u < self.ptr.n and 0 <= v < self.ptr.n):
            raise IndexError(f"{u} and {v} are not two facilities")
