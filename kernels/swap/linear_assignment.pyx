"""The linear assignment problem, for a series of problems that are alike.

Shortest augmenting paths (Jonker and Volgenant) give the exact answer from any column prices, and
are short if the prices are nearly right. So the last problem's prices are kept, and a few rounds
of an auction (Bertsekas) correct them first.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from qapbench._kernels.common.stop_monitor cimport StopMonitor

cdef int SAMPLED_ROWS = 8, ROUNDS = 4, MOST_BIDS_PER_ROW = 64
cdef double FIRST_EPSILON = 0.05  # the first auction's epsilon, as a share of `row_spread`
cdef double EPSILON_FACTOR = 0.2  # from one auction to the next


@cython.final
cdef class LinearAssignment:
    def __init__(self, int n):
        self.n = n
        self.predecessor.resize(n)
        self.order.resize(n)
        self.price.resize(n)
        self.length.resize(n)

    def solve(self, matrix, StopMonitor monitor=None):
        """Sets `row_of`, or returns False on a halt."""
        entries = matrix.reshape(self.n, self.n).astype(float, order="C", copy=False)
        cdef const double* costs = <const double*><size_t>entries.ctypes.data
        cdef bint solved
        monitor = monitor or StopMonitor()
        with nogil:
            solved = self.minimise(costs, monitor)
        return solved

    cdef bint minimise(self, const double* costs, StopMonitor monitor) noexcept nogil:
        """Sets `row_of`, or returns False on a halt."""
        cdef int row, column, n = self.n
        cdef double epsilon = FIRST_EPSILON * self.row_spread(costs) if n > SAMPLED_ROWS else 0
        # Prices only fall. Shifting them back keeps them from growing so large as to lose digits.
        for column in range(n - 1, -1, -1):
            self.price[column] -= self.price[0]
        for _ in range(ROUNDS if epsilon > 0 else 0):
            self.auction(costs, epsilon, monitor)
            epsilon *= EPSILON_FACTOR
        self.row_of.assign(n, -1)
        self.column_of.assign(n, -1)
        for row in range(n):
            if not monitor.keep_going(4 * <int64_t>n * self.augment(costs, row)):
                return False
        return True

    cdef double row_spread(self, const double* costs) noexcept nogil:
        """How far a row's mean reduced cost is above its least, over a sample of the rows."""
        cdef double total = 0, least, value
        cdef int n = self.n, sample, column
        cdef const double* row_costs
        for sample in range(SAMPLED_ROWS):
            row_costs, least = costs + <size_t>(sample * n // SAMPLED_ROWS) * n, INFINITY
            for column in range(n):
                value = row_costs[column] - self.price[column]
                least, total = min(least, value), total + value
            total -= n * least
        return total / (SAMPLED_ROWS * n)

    cdef void auction(
        self, const double* costs, double epsilon, StopMonitor monitor
    ) noexcept nogil:
        """Each row takes its best column, and makes it `epsilon` worse than its second best."""
        cdef int n = self.n, bids = MOST_BIDS_PER_ROW * n, first_bidder, row, column, best = 0
        cdef double* price = self.price.data()
        cdef const double* row_costs
        cdef double least, second, value
        self.row_of.assign(n, -1)
        for first_bidder in range(n):
            row = first_bidder
            while row >= 0 and bids > 0 and monitor.keep_going(2 * n):
                bids -= 1
                row_costs, least, second = costs + <size_t>row * n, INFINITY, INFINITY
                for column in range(n):
                    value = row_costs[column] - price[column]
                    if value < second:
                        second = max(value, least)
                        if value < least:
                            least, best = value, column
                price[best] -= second - least + epsilon
                row, self.row_of[best] = self.row_of[best], row

    cdef int augment(self, const double* costs, int first) noexcept nogil:
        """Assigns one more row, and returns the number of rows that it scanned."""
        cdef int* order = self.order.data()  # the columns not yet reached, and then the others
        cdef int* predecessor = self.predecessor.data()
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
                    length[column], predecessor[column] = reach, row
                # On a tie an unassigned column is preferred, since it ends the path at once.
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
            row = self.row_of[column] = predecessor[column]
            column, self.column_of[row] = self.column_of[row], column
        return n - left
