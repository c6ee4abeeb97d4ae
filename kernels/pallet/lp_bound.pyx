"""The linear programming bound on a pallet layer, by way of its dual.

Put a weight on each raster point. A layout covers no point twice, so it holds at most the total
weight over the least weight under any box. Primal-dual steps (Pock and Chambolle, 2011) move the
weights towards the best such bound. They are whole numbers, so the bound is exact at every step.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor

ctypedef vector[vector[int64_t]] Int64Matrix

cdef struct Placement:
    int x0, x1, y0, y1  # it covers the points from x0 and y0, up to but not x1 and y1
    int64_t share

cdef double ONE = 1 << 24  # a whole box, in the fixed point of both weights and shares
cdef double BALANCE = 2    # the primal step is this much longer, and the dual as much shorter


@cython.final
cdef class LinearProgrammingBound:
    """For each of the box's `orientations`, it takes the spans of points along x and along y."""

    cdef vector[Placement] placements
    cdef Int64Matrix weights, weight_sums, coverage, placements_over
    cdef int columns, rows

    def __init__(self, orientations, int columns, int rows):
        self.columns, self.rows = columns, rows
        self.weight_sums.assign(columns + 1, vector[int64_t](rows + 1))
        self.weights = self.coverage = self.placements_over = self.weight_sums
        for across, up in orientations:
            for x0, x1 in across:
                for y0, y1 in up:
                    self.placements.push_back(Placement(x0, x1, y0, y1, 0))
                    add_at_corners(self.placements_over, &self.placements.back(), 1)
        self.accumulate(self.placements_over)

    def tighten(self, int64_t bound, int count, int steps, StopMonitor monitor):
        """The least bound met in so many steps. It ends early on reaching `count`."""
        cdef int64_t lightest, work = 8 * self.placements.size()
        with nogil:
            while steps > 0 and bound > count and monitor.begin_iteration(work):
                steps -= 1
                lightest = self.primal_step()
                if lightest > 0:
                    bound = min(bound, self.weight_sums[self.columns][self.rows] // lightest)
                self.dual_step()
        return bound

    cdef int64_t primal_step(self) noexcept nogil:
        """Raises the share of each box with too little weight under it. Returns the least one."""
        cdef Placement *box
        cdef int64_t covered, points, share, lightest = 1LL << 62
        cdef int i
        for i in range(self.columns + 1):
            self.coverage[i].assign(self.rows + 1, 0)
        for i in range(<int>self.placements.size()):
            box = &self.placements[i]
            covered = (
                self.weight_sums[box.x1][box.y1] - self.weight_sums[box.x0][box.y1]
                - self.weight_sums[box.x1][box.y0] + self.weight_sums[box.x0][box.y0]
            )
            lightest = min(lightest, covered)
            points = (box.x1 - box.x0) * (box.y1 - box.y0)
            share = max(0, box.share + <int64_t>(BALANCE * (ONE - covered) / points))
            add_at_corners(self.coverage, box, 2 * share - box.share)  # extrapolated
            box.share = share
        self.accumulate(self.coverage)
        return lightest

    cdef void dual_step(self) noexcept nogil:
        """Adds weight to each point that the shares cover more than once in all."""
        cdef int x, y
        cdef int64_t covering, change, in_column
        for x in range(self.columns):
            in_column = 0
            for y in range(self.rows):
                covering = max(self.placements_over[x][y], 1)
                change = <int64_t>((self.coverage[x][y] - ONE) / (BALANCE * covering))
                self.weights[x][y] = max(self.weights[x][y] + change, 0)
                in_column += self.weights[x][y]
                self.weight_sums[x + 1][y + 1] = self.weight_sums[x][y + 1] + in_column

    cdef void accumulate(self, Int64Matrix &table) noexcept nogil:
        cdef int x, y
        cdef int64_t in_column
        for x in range(self.columns):
            in_column = 0
            for y in range(self.rows):
                in_column += table[x][y]
                table[x][y] = in_column + (table[x - 1][y] if x else 0)


cdef inline void add_at_corners(
    Int64Matrix &table, const Placement *box, int64_t amount
) noexcept nogil:
    """Changes a box's corners, so that `accumulate` adds `amount` to each point under it."""
    table[box.x0][box.y0] += amount
    table[box.x1][box.y0] -= amount
    table[box.x0][box.y1] -= amount
    table[box.x1][box.y1] += amount
