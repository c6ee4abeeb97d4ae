"""Frank-Wolfe descent over doubly stochastic matrices.

Matrices here are by location and then facility. The gradient is linear in the point, so a step
only needs the gradient at the permutation that it heads for, which the swap kernel computes.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qapbench._kernels.swap.linear_assignment cimport LinearAssignment
from qapbench._kernels.swap.search_state cimport Search


@cython.final
cdef class FrankWolfe:
    cdef Search search
    cdef int n
    cdef LinearAssignment assignment
    cdef vector[double] point, gradient, vertex_gradient
    cdef vector[uint64_t] costs, first_costs

    def __init__(self, Search search not None):
        self.search, self.n, self.assignment = search, search.n, LinearAssignment(search.n)
        search.model.pack()
        self.vertex_gradient.resize(self.n * self.n)
        self.costs.resize(self.n)
        self.first_costs.resize(self.n)

    def run(self, point, gradient, int steps, double tolerance, towards=None, double share=0):
        """Descends, and returns the permutation nearest to the last point, or None on a halt.

        It starts at `point`, whose gradient is given. If `towards` is a permutation, it first moves
        `share` of the way to that.
        """
        cdef vector[int] p
        cdef size_t i
        cdef bint going = True
        cdef LinearAssignment nearest = LinearAssignment(self.n)
        copy_transposed(point, self.point, self.n)
        copy_transposed(gradient, self.gradient, self.n)
        if towards is not None:
            p = self.search.model.validate(towards)
        with nogil:
            if not p.empty():
                going = self.gradient_at(p.data())
                self.move_towards(p.data(), share)
            going = going and self.descend(steps, tolerance)
            for i in range(self.point.size()):
                self.point[i] *= -1
            going = going and nearest.minimise(self.point.data(), self.search)
        return nearest.row_of if going else None

    cdef bint descend(self, int steps, double tolerance) noexcept nogil:
        cdef const int* p
        cdef double slope, curvature, squared_length, share, entry
        cdef int facility
        cdef size_t i
        for _ in range(steps):
            if not self.search.begin_iteration(8 * self.search.swap_work):
                break
            if not self.assignment.minimise(self.gradient.data(), self.search):
                return False
            p = self.assignment.row_of.data()
            self.search.offer(p, self.search.model.cost_of(p))
            if not self.gradient_at(p):
                return False
            # A step of this share of the way to p changes the cost by
            # slope * share + curvature * share^2 / 2.
            slope = curvature = squared_length = 0
            for i in range(self.point.size()):
                entry = self.point[i]
                slope -= self.gradient[i] * entry
                curvature -= (self.vertex_gradient[i] - self.gradient[i]) * entry
                squared_length += entry * entry
            for facility in range(self.n):
                i = <size_t>p[facility] * self.n + facility
                slope += self.gradient[i]
                curvature += self.vertex_gradient[i] - self.gradient[i]
                squared_length += 1 - 2 * self.point[i]
            share = max(0.0, -slope / curvature) if curvature > max(0.0, -slope) else 1
            self.move_towards(p, share)
            if share * sqrt(max(0.0, squared_length) / self.n) <= tolerance:
                break
        return True

    cdef bint gradient_at(self, const int* p) noexcept nogil:
        """Sets `vertex_gradient` to the gradient at the permutation p. False on a halt.

        The first row and column are subtracted from all the others. That removes any overflow
        from the kernel's values, and changes no optimal assignment.
        """
        cdef int location, facility, n = self.n
        cdef uint64_t corner
        cdef uint64_t* costs = self.costs.data()
        cdef const uint64_t* first = self.first_costs.data()
        cdef double* row = self.vertex_gradient.data()
        cdef double unit = self.search.model.packed.placement_costs(p, 0, self.first_costs.data())
        for location in range(n):
            if not self.search.keep_going(self.search.swap_work):
                return False
            self.search.model.packed.placement_costs(p, location, costs)
            corner = costs[0] - first[0]
            for facility in range(n):
                row[facility] = unit * <int64_t>(costs[facility] - first[facility] - corner)
            row += n
        return True

    cdef void move_towards(self, const int* p, double share) noexcept nogil:
        cdef size_t i
        cdef int facility
        for i in range(self.point.size()):
            self.point[i] *= 1 - share
            self.gradient[i] += share * (self.vertex_gradient[i] - self.gradient[i])
        for facility in range(self.n):
            self.point[p[facility] * self.n + facility] += share


cdef copy_transposed(matrix, vector[double]& out, int n):
    """Copies a matrix whose rows are facilities into one whose rows are locations."""
    by_location = matrix.reshape(n, n).T.astype(float, order="C")
    cdef const double* entries = <const double*><size_t>by_location.ctypes.data
    out.assign(entries, entries + n * n)
