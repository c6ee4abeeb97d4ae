"""Frank-Wolfe descent over doubly stochastic matrices, and its linear assignment problems.

Matrices here are by location and then facility. The gradient is linear in the point, so a step
only needs the gradient at the permutation that it heads for, which the swap kernel computes.
"""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qapbench._kernels.search cimport Search
from qapbench._kernels.watch cimport Watch


@cython.final
cdef class Assignment:
    """Shortest augmenting paths (Jonker and Volgenant). The prices of one problem are kept for
    the next, which makes the paths short when the two are alike."""

    cdef int n
    cdef readonly vector[int] row_of  # the answer, by column
    cdef vector[int] column_of, via, order
    cdef vector[double] price, length

    def __init__(self, int n):
        self.n = n
        self.via.resize(n)
        self.order.resize(n)
        self.price.resize(n)
        self.length.resize(n)

    def solve(self, matrix):
        cdef vector[double] costs = matrix.reshape(self.n * self.n).tolist()
        self.minimise(costs.data(), Watch())

    cdef bint minimise(self, const double* costs, Watch watch) noexcept nogil:
        cdef int row, n = self.n
        self.row_of.assign(n, -1)
        self.column_of.assign(n, -1)
        for row in range(n):
            if not watch.spend(4 * <int64_t>n * self.augment(costs, row)):
                return False
        return True

    cdef int augment(self, const double* costs, int first) noexcept nogil:
        """Assigns one more row, and returns the number of rows that it scanned."""
        cdef int* order = self.order.data()  # the columns not yet reached, and then the others
        cdef int* via = self.via.data()
        cdef double* length = self.length.data()
        cdef double* price = self.price.data()
        cdef const double* row_costs
        cdef int n = self.n, left = n, row = first, i, column, nearest = 0
        cdef double offset = 0, least = 0, reach
        for column in range(n):
            order[column], length[column] = column, INFINITY
        while row >= 0:
            row_costs, least = costs + <size_t>row * n, INFINITY
            for i in range(left):
                column = order[i]
                reach = offset + row_costs[column] - price[column]
                if reach < length[column]:
                    length[column], via[column] = reach, row
                # Of equal columns a free one ends the path, which matters when ties are many.
                if length[column] <= least and (length[column] < least or self.row_of[column] < 0):
                    least, nearest = length[column], i
            left -= 1
            column = order[nearest]
            order[nearest], order[left] = order[left], column
            row = self.row_of[column]
            if row >= 0:
                offset = least - costs[<size_t>row * n + column] + price[column]
        for i in range(left, n):
            price[order[i]] += length[order[i]] - least
        column = order[left]
        while column >= 0:
            row = self.row_of[column] = via[column]
            column, self.column_of[row] = self.column_of[row], column
        return n - left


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
        cdef uint64_t* pay = self.pay.data()
        cdef const uint64_t* first = self.first_pay.data()
        cdef double* row = self.ahead.data()
        cdef double unit = self.search.model.kernel.placements(p, 0, self.first_pay.data())
        for location in range(n):
            if not self.search.spend(self.search.scan_work):
                return False
            self.search.model.kernel.placements(p, location, pay)
            for facility in range(n):
                row[facility] = unit * <int64_t>(pay[facility] - pay[0] - first[facility] + first[0])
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
