"""The cost of a permutation, and the table of its swap deltas that every search works on."""

import os

import numpy as np

from libcpp cimport bool
from libcpp.vector cimport vector


cdef extern from "swap/swap_table.hpp" namespace "qapbench":
    cdef struct Terms:
        int n, count
        const cost_t* flow
        const cost_t* distance
        const cost_t* linear
        cost_t scale
        int lane_bits
        bool narrow

    bool has_avx2 "::has_avx2" ()
    Kernel* new_avx2_kernel "qapbench::avx2::new_kernel" (const Terms&) except +
    Kernel* new_portable_kernel "qapbench::portable::new_kernel" (const Terms&) except +

KINDS = {"unmarked": UNMARKED, "marked": MARKED, "any": ANY}


def vector_path():
    """`avx2` where the processor has it, unless QAPBENCH_SIMD is `off`; otherwise `portable`."""
    allowed = os.environ.get("QAPBENCH_SIMD", "").strip().lower() != "off"
    return "avx2" if allowed and has_avx2() else "portable"


cdef const cost_t* entries(matrix) except? NULL:
    """A plain pointer, since typed memoryviews would double every kernel's build time."""
    if matrix is None:
        return NULL
    if matrix.dtype != np.int64 or not matrix.flags.c_contiguous:
        raise TypeError("the kernels need int64 matrices in row order")
    return <const cost_t*><size_t>matrix.ctypes.data


cdef class Model:
    """An instance in whole numbers, packed for the vector loops. A cost of 1 is worth `unit`."""

    def __init__(self, flow, distance, linear, terms, double unit=1):
        cdef Terms given
        given.count, given.n, _ = terms.flow.shape
        given.flow, given.distance = entries(terms.flow), entries(terms.distance)
        given.linear = entries(terms.linear)
        given.scale, given.lane_bits, given.narrow = terms.scale, terms.lane_bits, terms.narrow
        self.n, self.lane_bits, self.unit = given.n, given.lane_bits, unit
        self.flow, self.distance, self.linear = flow, distance, linear
        self.flows, self.distances, self.linears = entries(flow), entries(distance), entries(linear)
        if vector_path() == "avx2":
            self.kernel = new_avx2_kernel(given)
        else:
            self.kernel = new_portable_kernel(given)

    def __dealloc__(self):
        del self.kernel

    def cost(self, permutation):
        return self.cost_of(self.checked(permutation).data())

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

    cdef vector[int] checked(self, permutation) except *:
        """The loops index by a permutation without checks, so it must be one."""
        cdef list locations = np.asarray(permutation).tolist()
        if sorted(locations) != list(range(self.n)):
            raise ValueError(f"not a permutation of 0..{self.n - 1}")
        return locations


cdef class Table:
    """Owns a `SwapTable`, which loops reach as `c`. The methods show it to Python."""

    def __cinit__(self, Model model not None):
        self.model = model
        self.c = model.kernel.new_table()

    def __dealloc__(self):
        del self.c

    @property
    def permutation(self):
        return np.array(self.c.p, dtype=np.intp)

    @property
    def cost(self):
        return self.c.cost

    def load(self, permutation):
        self.c.p = self.model.checked(permutation)
        self.c.cost = self.model.cost_of(self.c.p.data())
        for v in reversed(range(self.c.n)):
            self.c.fill(v)
        self.c.unmark()

    def delta(self, int u, int v):
        self.check_pair(u, v)
        return self.c.delta(u, v)

    def mark(self, int u, int v, bint on):
        self.check_pair(u, v)
        self.c.mark(u, v, on)

    def swap(self, int r, int s):
        self.check_pair(r, s)
        self.c.swap(r, s)

    def branch(self, int r, int s):
        """A new table, one swap further."""
        self.check_pair(r, s)
        cdef Table child = Table(self.model)
        child.c.branch(self.c[0], r, s)
        return child

    def take(self, kind):
        """The best swap of a kind that is not yet taken, as (delta, u, v), or None."""
        cdef Swap swap = self.c.best(KINDS[kind])
        if swap.u < 0:
            return None
        self.c.drop(KINDS[kind], swap)
        return swap.delta, swap.u, swap.v

    cdef check_pair(self, int u, int v):
        if u == v or not (0 <= u < self.c.n and 0 <= v < self.c.n):
            raise IndexError(f"{u} and {v} are not two facilities")
