"""Frank-Wolfe descent over doubly stochastic matrices.

Matrices here are by location and then facility. The gradient is linear in the point, so a step
only needs the gradient at the permutation that it heads for, which the swap kernel computes.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qapbench._kernels.swap.linear_assignment cimport Assignment
from qapbench._kernels.swap.search_state cimport Search


@cython.final
cdef class FrankWolfe:
    cdef Search search
    cdef int n
    cdef Assignment assignment
    cdef vector[double] point, gradient, ahead
    cdef vector[uint64_t] pay, first_pay

    def __init__(self, Search search not None):
        self.search, self.n, self.assignment = search, search.n, Assignment(search.n)
        self.ahead.resize(self.n * self.n)
        self.pay.resize(self.n)
        self.first_pay.resize(self.n)

    def run(self, point, gradient, int steps, double tolerance, towards=None, double share=0):
        """Descends from a point with the given gradient, or from `share` of the way from it to
        a permutation. Returns the permutation nearest to where it ends, or None on a halt."""
        cdef vector[int] p
        cdef size_t i
        cdef bint going = True
        cdef Assignment nearest = Assignment(self.n)
        copy(point, self.point, self.n)
        copy(gradient, self.gradient, self.n)
        if towards is not None:
            p = self.search.model.checked(towards)
        with nogil:
            if not p.empty():
                going = self.look_ahead(p.data())
                self.advance(p.data(), share)
            going = going and self.descend(steps, tolerance)
            for i in range(self.point.size()):
                self.point[i] *= -1
            going = going and nearest.minimise(self.point.data(), self.search)
        return nearest.row_of if going else None

    cdef bint descend(self, int steps, double tolerance) noexcept nogil:
        cdef const int* p
        cdef double slope, bend, square, share, way
        cdef int facility
        cdef size_t i
        for _ in range(steps):
            if not self.search.step(8 * self.search.scan_work):
                break
            if not self.assignment.minimise(self.gradient.data(), self.search):
                return False
            p = self.assignment.row_of.data()
            self.search.offer(p, self.search.model.cost_of(p))
            if not self.look_ahead(p):
                return False
            # Along the way to p the cost changes by slope * share + bend * share^2 / 2.
            slope = bend = square = 0
            for i in range(self.point.size()):
                way = self.point[i]
                slope -= self.gradient[i] * way
                bend -= (self.ahead[i] - self.gradient[i]) * way
                square += way * way
            for facility in range(self.n):
                i = <size_t>p[facility] * self.n + facility
                slope += self.gradient[i]
                bend += self.ahead[i] - self.gradient[i]
                square += 1 - 2 * self.point[i]
            share = max(0.0, -slope / bend) if bend > max(0.0, -slope) else 1
            self.advance(p, share)
            if share * sqrt(max(0.0, square) / self.n) <= tolerance:
                break
        return True

    cdef bint look_ahead(self, const int* p) noexcept nogil:
        """The gradient at p, less its first row and column, which no assignment can tell."""
        cdef int location, facility, n = self.n
        cdef uint64_t corner
        cdef uint64_t* pay = self.pay.data()
        cdef const uint64_t* first = self.first_pay.data()
        cdef double* row = self.ahead.data()
        cdef double unit = self.search.model.kernel.placements(p, 0, self.first_pay.data())
        for location in range(n):
            if not self.search.spend(self.search.scan_work):
                return False
            self.search.model.kernel.placements(p, location, pay)
            corner = pay[0] - first[0]
            for facility in range(n):
                row[facility] = unit * <int64_t>(pay[facility] - first[facility] - corner)
            row += n
        return True

    cdef void advance(self, const int* p, double share) noexcept nogil:
        cdef size_t i
        cdef int facility
        for i in range(self.point.size()):
            self.point[i] *= 1 - share
            self.gradient[i] += share * (self.ahead[i] - self.gradient[i])
        for facility in range(self.n):
            self.point[p[facility] * self.n + facility] += share


cdef copy(matrix, vector[double]& out, int n):
    """From facility by location, which is how the rest of the package holds a matrix."""
    by_location = matrix.reshape(n, n).T.astype(float, order="C")
    cdef const double* entries = <const double*><size_t>by_location.ctypes.data
    out.assign(entries, entries + n * n)
