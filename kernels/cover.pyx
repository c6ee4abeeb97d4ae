"""The linear programming bound on a pallet layer, by way of its dual.

Put a weight on each raster point. A layout covers no point twice, so it holds at most the total
weight over the least weight under any box. Primal-dual steps (Pock and Chambolle, 2011) move the
weights towards the best such bound. They are whole numbers, so the bound is exact at every step.
"""

cimport cython
from libc.stdint cimport int64_t

from qapbench._kernels.watch cimport Watch

import numpy as np

cdef double ONE = 1 << 24  # a whole box, in the fixed point of both weights and shares
cdef double BALANCE = 2    # the primal step is this much longer, and the dual as much shorter


@cython.final
cdef class Cover:
    """`placements` has a row for each way to place a box: it covers points [x0, x1) by [y0, y1)."""

    cdef const int[:, ::1] placements
    cdef int64_t[::1] shares
    cdef int64_t[:, ::1] weights, sums, loads, crowds
    cdef int columns, rows

    def __init__(self, placements, int columns, int rows):
        self.placements, self.columns, self.rows = placements, columns, rows
        self.shares = np.zeros(len(placements), np.int64)
        self.weights, self.sums, self.loads, self.crowds = np.zeros(
            (4, columns + 1, rows + 1), np.int64
        )
        for i in range(len(placements)):
            self.mark(self.crowds, &self.placements[i, 0], 1)
        self.accumulate(self.crowds)

    def tighten(self, int64_t bound, int count, int steps, Watch watch):
        """The least bound met in so many steps. It ends early on reaching `count`."""
        cdef int64_t lightest
        with nogil:
            while steps > 0 and bound > count and watch.step(8 * self.placements.shape[0]):
                steps -= 1
                lightest = self.move_shares()
                if lightest > 0:
                    bound = min(bound, self.sums[self.columns, self.rows] // lightest)
                self.move_weights()
        return bound

    cdef int64_t move_shares(self) noexcept nogil:
        """Places more of each box that covers too little weight. Returns the least covered."""
        cdef const int *box
        cdef int64_t covered, share, lightest = 1LL << 62
        cdef Py_ssize_t i
        self.loads[:, :] = 0
        for i in range(self.placements.shape[0]):
            box = &self.placements[i, 0]
            covered = (
                self.sums[box[1], box[3]] - self.sums[box[0], box[3]]
                - self.sums[box[1], box[2]] + self.sums[box[0], box[2]]
            )
            lightest = min(lightest, covered)
            share = self.shares[i] + <int64_t>(
                BALANCE * (ONE - covered) / ((box[1] - box[0]) * (box[3] - box[2]))
            )
            share = max(share, 0)
            self.mark(self.loads, box, 2 * share - self.shares[i])  # looking one step ahead
            self.shares[i] = share
        self.accumulate(self.loads)
        return lightest

    cdef void move_weights(self) noexcept nogil:
        """Adds weight to each point under more than one box in all."""
        cdef int x, y
        cdef int64_t change, in_column
        for x in range(self.columns):
            in_column = 0
            for y in range(self.rows):
                change = <int64_t>((self.loads[x, y] - ONE) / (BALANCE * max(self.crowds[x, y], 1)))
                self.weights[x, y] = max(self.weights[x, y] + change, 0)
                in_column += self.weights[x, y]
                self.sums[x + 1, y + 1] = self.sums[x, y + 1] + in_column

    cdef inline void mark(
        self, int64_t[:, ::1] table, const int *box, int64_t amount
    ) noexcept nogil:
        """Marks a box's corners, so that `accumulate` adds `amount` to each point under it."""
        table[box[0], box[2]] += amount
        table[box[1], box[2]] -= amount
        table[box[0], box[3]] -= amount
        table[box[1], box[3]] += amount

    cdef void accumulate(self, int64_t[:, ::1] table) noexcept nogil:
        cdef int x, y
        cdef int64_t in_column
        for x in range(self.columns):
            in_column = 0
            for y in range(self.rows):
                in_column += table[x, y]
                table[x, y] = in_column + (table[x - 1, y] if x else 0)
