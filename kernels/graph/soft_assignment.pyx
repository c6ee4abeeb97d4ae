"""The two steps of softassign: products with a sparse matrix, and Sinkhorn's balancing.

All matrices are NumPy arrays of 32-bit floats, row after row. No BLAS is used, since it takes
other cores, and gives other bits on other machines.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor


cdef extern from "graph/soft_assignment.hpp" namespace "qapbench::soft" nogil:
    const int PANEL

    cdef cppclass SparseRows:
        int columns
        vector[size_t] starts
        void add_row(const float* row, float scale) except +

    cdef cppclass Passes:
        void multiply_panel(const SparseRows&, const float*, int, int, float*, float*)
        void exponentiate(float*, const float*, float, const float*, float, int)
        float balance(const float*, const float*, float*, int)
        void move_half_way(float*, const float*, float, const float*, int)


cdef float* entries_of(array, tuple shape) except NULL:
    if array.shape != shape or array.dtype.char != "f" or not array.flags.c_contiguous:
        raise ValueError(f"expected contiguous 32-bit floats of shape {shape}")
    return <float*><size_t>array.ctypes.data


@cython.final
cdef class SparseMatrix:
    cdef SparseRows matrix
    cdef Passes passes
    cdef int rows
    cdef readonly int64_t size  # how many entries are not zero

    def __init__(self, dense, scales=None):
        """`scales` has a factor for each row."""
        cdef const float* scale = NULL
        cdef float factor
        cdef const float* entries = entries_of(dense, dense.shape)
        cdef size_t row
        self.rows, self.matrix.columns = dense.shape
        if scales is not None:
            scale = entries_of(scales, (self.rows,))
        with nogil:
            for row in range(<size_t>self.rows):
                factor = scale[row] if scale else 1
                self.matrix.add_row(entries + row * self.matrix.columns, factor)
        self.size = self.matrix.starts.back()

    def add_product(self, x, out, StopMonitor monitor not None):
        """Adds the transpose of `self @ x` to `out`. False on a halt."""
        cdef int width = x.shape[1], first = 0
        cdef const float* source = entries_of(x, (self.matrix.columns, width))
        cdef float* target = entries_of(out, (width, self.rows))
        cdef vector[float] room = vector[float]((self.matrix.columns + 1) * PANEL)
        cdef float* panel = <float*>((<size_t>room.data() + 63) & ~<size_t>63)
        with nogil:
            while first < width and monitor.keep_going(8 * self.size + PANEL * self.rows):
                self.passes.multiply_panel(self.matrix, source, width, first, panel, target)
                first += PANEL
        return first >= width


def soften(
    point, gains, prices, float beta, bias, float share, int rounds, StopMonitor monitor not None
):
    """Moves `point` half way to 2^(beta * gains + share * bias), made doubly stochastic.

    It overwrites `gains`. `prices` holds what the balancing adds to each column of the gains, and
    gives the next call a warm start. False on a halt.
    """
    cdef int n = len(prices), i, k, done
    cdef float* soft = entries_of(point, (n, n))
    cdef float* rows = entries_of(gains, (n, n))
    cdef const float* biases = entries_of(bias, (n, n))
    cdef float* price = entries_of(prices, (n,))
    cdef vector[float] of_row = vector[float](n), of_column, sums
    cdef Passes passes
    cdef size_t at
    of_column.assign(n, 1)
    with nogil:
        for done in range(rounds):
            sums.assign(n, 0)
            for i in range(n):
                if not monitor.keep_going(2 * n):
                    break
                at = <size_t>i * n
                if done == 0:
                    passes.exponentiate(rows + at, price, beta, biases + at, share, n)
                of_row[i] = passes.balance(rows + at, of_column.data(), sums.data(), n)
            if monitor.halted:
                break
            for k in range(n):
                of_column[k] = 1 / sums[k]
        else:
            for i in range(n):
                at = <size_t>i * n
                passes.move_half_way(soft + at, rows + at, of_row[i], of_column.data(), n)
                price[i] += <float>log2(<double>of_column[i]) / beta
    return not monitor.halted
