"""The cost of a permutation, and the table of its swap deltas that every search works on."""

import numpy as np

from cpython.long cimport PyLong_AsLongAndOverflow
from libc.stdint cimport int16_t, int32_t, int64_t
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
        const int* twins
        int active

    PackedInstance* new_packed_instance(const KernelMatrices&) except +

cdef extern from "swap/twins.hpp" namespace "qapbench":
    vector[int] twins_in "qapbench::first_twins" [T](const T*, const int64_t*, int) except +

ctypedef fused entry_t:
    int16_t
    int32_t
    int64_t

KINDS = {"unmarked": UNMARKED, "marked": MARKED, "any": ANY}


cdef const cost_t* entries(matrix) except? NULL:
    """A pointer to the entries. Typed memoryviews would double every module's build time."""
    if matrix is None:
        return NULL
    if matrix.dtype != np.int64 or not matrix.flags.c_contiguous:
        raise TypeError("the kernels need int64 matrices in row order")
    return <const cost_t*><size_t>matrix.ctypes.data


cdef bint read_permutation(permutation, int facilities, int n, vector[int]& p) except -1:
    """Sets p to the given locations and then the empty ones. False unless they are plainly valid.

    This is the quick way for an array, list or tuple of integers. It explains no fault.
    """
    items = permutation.tolist() if type(permutation) is np.ndarray else permutation
    if type(items) not in (list, tuple) or len(items) not in (facilities, n):
        return False
    cdef vector[char] taken = vector[char](n)
    cdef long location
    cdef int overflow
    p.clear()
    p.reserve(n)
    for item in items:
        location = PyLong_AsLongAndOverflow(item, &overflow) if type(item) is int else -1
        if not 0 <= location < n or taken[location]:
            return False
        taken[location] = True
        p.push_back(location)
    for location in range(n):
        if not taken[location]:
            p.push_back(location)
    return True


cdef object as_array(const vector[int]& p):
    cdef bytearray content = bytearray(p.size() * sizeof(Py_ssize_t))
    cdef Py_ssize_t* out = <Py_ssize_t*><char*>content
    for i in range(p.size()):
        out[i] = p[i]
    return np.frombuffer(content, np.intp)


def completed_if_valid(permutation, int facilities, int n):
    """The locations with the empty ones after them, or None unless they are plainly valid."""
    cdef vector[int] p
    return as_array(p) if read_permutation(permutation, facilities, n, p) else None


def first_twins(matrix, linear):
    """For each index, the first that can change places with it at no cost. It may be itself."""
    matrix = np.ascontiguousarray(matrix)
    linear = None if linear is None else np.ascontiguousarray(linear).view(np.int64)
    cdef size_t start = matrix.ctypes.data
    if matrix.itemsize == 2:
        return twins_in[int16_t](<const int16_t*>start, entries(linear), len(matrix))
    if matrix.itemsize == 4:
        return twins_in[int32_t](<const int32_t*>start, entries(linear), len(matrix))
    return twins_in[int64_t](<const int64_t*>start, entries(linear), len(matrix))


cdef int count_active(twins, matrices) except -1:
    """How many facilities come before the last twins, if those cost the same wherever they are."""
    cdef int active = len(twins)
    last, linear = twins[active - 1], matrices.linear
    if last < active - 1 and not matrices.flow[:, last].any():
        while twins[active - 1] == last and (linear is None or not linear[:, active - 1].any()):
            active -= 1
    return active


cdef cost_t quadratic_cost(
    const entry_t* flow, const entry_t* distance, const int* p, int facilities, int n
) noexcept nogil:
    cdef cost_t total = 0
    cdef const entry_t* flows
    cdef const entry_t* distances
    cdef int i, j
    for i in range(facilities):
        flows, distances = flow + i * n, distance + p[i] * n
        for j in range(facilities):
            total += <cost_t>flows[j] * distances[p[j]]
    return total


cdef class Model:
    """An instance in whole numbers. A cost of 1 is worth `unit`.

    `compact` holds the flows and distances as they were given, in 16, 32 or 64 bits. Packing them
    for the swap table takes seconds at the largest sizes, so it waits until a table is needed.
    A table offers no swap of two twins, which `find_twins()` lists as `first_twins` does.
    """

    def __init__(
        self, flow, distance, linear, prepare=None, double unit=1, facilities=None, find_twins=None
    ):
        if any([m is not None and m.shape != (len(flow),) * 2 for m in (flow, distance, linear)]):
            raise ValueError("the kernels need square matrices of one size")
        if flow.dtype != distance.dtype or flow.dtype not in (np.int16, np.int32, np.int64):
            raise TypeError("the kernels need two matrices of one integer type")
        self.compact = np.ascontiguousarray(flow), np.ascontiguousarray(distance)
        self.compact_flows = <const void*><size_t>self.compact[0].ctypes.data
        self.compact_distances = <const void*><size_t>self.compact[1].ctypes.data
        self.compact_bytes, self.linear, self.linears = flow.itemsize, linear, entries(linear)
        self.n, self.prepare, self.find_twins, self.unit = len(flow), prepare, find_twins, unit
        self.facilities = self.n if facilities is None else min(facilities, self.n)

    def __dealloc__(self):
        del self.packed

    @property
    def flow(self):
        return self._widened()[0]

    @property
    def distance(self):
        return self._widened()[1]

    @property
    def lane_bits(self):
        self.pack()
        return self.packed_lane_bits

    def pack(self):
        """Call this before using `packed`, `flows`, `distances`, `twins` or `active`."""
        cdef KernelMatrices given
        if self.packed != NULL:
            return
        matrices = self.prepare(self.flow, self.distance, self.linear)
        given.terms, given.n, _ = matrices.flow.shape
        given.flow, given.distance = entries(matrices.flow), entries(matrices.distance)
        given.linear = entries(matrices.linear)
        given.scale, given.lane_bits = matrices.scale, matrices.lane_bits
        twins = self.find_twins()
        if not any(twins):  # If all were twins, a search would have no swap to make.
            twins = range(self.n)
        given.narrow, given.active = matrices.narrow, count_active(twins, matrices)
        has_twins = len(set(twins)) < self.n
        self.flows, self.distances = entries(self.flow), entries(self.distance)
        if self.packed == NULL:  # Another thread may have packed it meanwhile.
            self.twins, self.active = twins, given.active
            given.twins = self.twins.data() if has_twins else NULL
            self.packed_lane_bits, self.packed = given.lane_bits, new_packed_instance(given)

    def cost(self, permutation):
        return self.cost_of(self.validate(permutation).data())

    def cost_if_valid(self, permutation):
        """Of a permutation of either length, or None unless it is plainly valid."""
        cdef vector[int] p
        valid = read_permutation(permutation, self.facilities, self.n, p)
        return self.cost_of(p.data()) if valid else None

    def _widened(self):
        if self.wide is None:
            wide = [matrix.astype(np.int64, copy=False) for matrix in self.compact]
            self.wide = self.wide or wide  # If another thread was first, its copy is in use.
        return self.wide

    cdef cost_t cost_of(self, const int* p) noexcept nogil:
        cdef const void* a = self.compact_flows
        cdef const void* b = self.compact_distances
        cdef cost_t total
        cdef int i, n = self.n, m = self.facilities
        if self.compact_bytes == 2:
            total = quadratic_cost[int16_t](<const int16_t*>a, <const int16_t*>b, p, m, n)
        elif self.compact_bytes == 4:
            total = quadratic_cost[int32_t](<const int32_t*>a, <const int32_t*>b, p, m, n)
        else:
            total = quadratic_cost[int64_t](<const int64_t*>a, <const int64_t*>b, p, m, n)
        if self.linears != NULL:
            for i in range(n):
                total += self.linears[i * n + p[i]]
        return total

    cdef vector[int] validate(self, permutation) except *:
        """The loops index by a permutation without checks, so it must be one."""
        cdef vector[int] p
        if not read_permutation(np.asarray(permutation), self.n, self.n, p):
            raise ValueError(f"not a permutation of 0..{self.n - 1}")
        return p


cdef class TableHandle:
    """Owns a C++ `SwapTable`. Compiled loops use it as `ptr`, and Python through the methods."""

    def __cinit__(self, Model model not None):
        model.pack()
        self.model = model
        self.ptr = model.packed.new_table()

    def __dealloc__(self):
        del self.ptr

    @property
    def permutation(self):
        return as_array(self.ptr.p)

    @property
    def cost(self):
        return self.ptr.cost

    def load(self, permutation):
        self.ptr.p = self.model.validate(permutation)
        self.ptr.cost = self.model.cost_of(self.ptr.p.data())
        for v in reversed(range(self.ptr.n)):
            self.ptr.fill_facility(v)
        self.ptr.unmark()

    def deltas(self):
        """Those of all pairs u < v, in row order."""
        cdef int u, v, n = self.ptr.n
        result = np.empty(n * (n - 1) // 2, np.int64)
        cdef cost_t* out = <cost_t*>entries(result)
        for u in range(n):
            for v in range(u + 1, n):
                out[0] = self.ptr.delta(u, v)
                out += 1
        return result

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
