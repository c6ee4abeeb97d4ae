"""Orders of all permutations, and brute force by plain changes over a window of facilities.

qapbench/qap/combinatorics.py explains the orders, and is the reference for these loops.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport next_permutation
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle, cost_t

MAX_WINDOW_SIZE = MAX_WINDOW


cdef struct PlainChanges:
    int n
    int moves[MAX_WINDOW]  # how far each item is from the right end, among the lesser items
    int direction[MAX_WINDOW]


cdef inline PlainChanges first_change(int n) noexcept nogil:
    cdef PlainChanges changes
    cdef int item
    changes.n = n
    for item in range(n):
        changes.moves[item], changes.direction[item] = 0, 1
    return changes


cdef inline int next_change(PlainChanges* changes) noexcept nogil:
    """The position whose item changes places with the next one, or -1 after the last change."""
    cdef int item, was, now, on_the_left = 0
    for item in range(changes.n - 1, 0, -1):
        was = changes.moves[item]
        now = was + changes.direction[item]
        if 0 <= now <= item:
            changes.moves[item] = now
            return on_the_left + item - max(was, now)
        changes.direction[item] = -changes.direction[item]
        on_the_left += now > item
    return -1


cdef bint increment(int* digits, int n) noexcept nogil:
    """Adds one to a factoradic number. False if it wraps around to zero."""
    cdef int place
    for place in range(1, n):
        if digits[place] < place:
            digits[place] += 1
            return True
        digits[place] = 0
    return False


cdef void iris_permutation(const int* digits, int n, int* p) noexcept nogil:
    """The Í map of a factoradic number."""
    cdef int item, i, place, carried
    cdef bint from_left = False
    for item in range(n):
        place, carried = digits[item] if from_left else item - digits[item], item
        for i in range(place, item):
            p[i], carried = carried, p[i]
        p[item] = carried
        from_left ^= digits[item] & 1


@cython.final
cdef class WindowSearch:
    """Tries every arrangement of a few facilities among their own locations.

    The facilities are the last `size` of `order`, which is by default 0..n-1. The others stand
    still, so their flows become a linear term, and a change costs O(size) whatever n is.
    """

    def __init__(self, Search search not None, int size, order=None):
        if not 0 <= size <= MAX_WINDOW:
            raise ValueError(f"a window holds 0 to {MAX_WINDOW} facilities")
        cdef int r, k
        cdef list facilities = search.model.validate(range(search.n) if order is None else order)
        self.search, self.size = search, min(size, search.n)
        self.outside = sorted(facilities[: search.n - self.size])
        self.inside = facilities[search.n - self.size :]
        search.model.pack()
        flow, distance = search.model.flow, search.model.distance
        self.symmetric = self.size < 2 or (distance == distance.T).all()
        for r in range(self.size - 1):
            first, second = self.inside[r], self.inside[r + 1]
            self.skew[r] = flow[first, second] - flow[second, first]
            for k, other in enumerate(self.inside):
                if other != first and other != second:
                    self.sent[r][k] = flow[first, other] - flow[second, other]
                    self.received[r][k] = flow[other, first] - flow[other, second]
                    self.sent[r][k] += self.symmetric * self.received[r][k]

    def apply(self, TableHandle table not None):
        if table.model is not self.search.model:
            raise ValueError("the table is of another instance")
        return self.improve(table.ptr)

    cdef bint improve(self, SwapTable* table) noexcept nogil:
        """Moves the table to the cheapest arrangement and offers it. False if none is cheaper."""
        cdef Arrangement best
        cdef int i, j
        if self.size < 2:
            return False
        self.set_up_subproblem(table.p.data())
        if self.best_arrangement(&best) == 0:
            return False
        for i in range(self.size):
            for j in range(i + 1, self.size):
                if table.p[self.inside[j]] == self.locations[best.places[i]]:
                    table.swap(self.inside[i], self.inside[j])
        self.search.offer(table.p.data(), table.cost)
        return True

    cdef void set_up_subproblem(self, const int* p) noexcept nogil:
        cdef const cost_t* flows = self.search.model.flows
        cdef const cost_t* distances = self.search.model.distances
        cdef const cost_t* linears = self.search.model.linears
        cdef Py_ssize_t n = self.search.n, facility, location, other
        cdef cost_t sent, received
        cdef int i, j
        for i in range(self.size):
            self.locations[i] = p[self.inside[i]]
        for i in range(self.size):
            facility = self.inside[i]
            for j in range(self.size):
                location = self.locations[j]
                self.distance[i][j] = distances[self.locations[i] * n + location]
                self.linear[i][j] = flows[facility * (n + 1)] * distances[location * (n + 1)]
                if linears != NULL:
                    self.linear[i][j] += linears[facility * n + location]
            for other in self.outside:
                sent, received = flows[facility * n + other], flows[other * n + facility]
                for j in range(self.size if sent or received else 0):
                    location = self.locations[j]
                    self.linear[i][j] += sent * distances[location * n + p[other]]
                    self.linear[i][j] += received * distances[p[other] * n + location]

    cdef cost_t best_arrangement(self, Arrangement* best) noexcept nogil:
        """The least change in cost, among those tried before any halt."""
        cdef PlainChanges changes = first_change(self.size)
        cdef Arrangement now
        cdef cost_t total = 0, least = 0
        cdef int r
        for r in range(self.size):
            now.places[r] = r
        r = next_change(&changes)
        while r >= 0 and self.search.keep_going(4 * self.size):
            total += self.adjacent_delta(now.places, r)
            now.places[r], now.places[r + 1] = now.places[r + 1], now.places[r]
            if total < least:
                least, best[0] = total, now
            r = next_change(&changes)
        return least

    cdef cost_t adjacent_delta(self, const int* places, int r) noexcept nogil:
        """The cost of exchanging the window's facilities r and r + 1."""
        cdef int k, s = r + 1, x = places[r], y = places[s]
        cdef cost_t delta = self.linear[r][y] - self.linear[r][x]
        delta += self.linear[s][x] - self.linear[s][y]
        for k in range(self.size):
            delta += self.sent[r][k] * (self.distance[y][places[k]] - self.distance[x][places[k]])
        if not self.symmetric:
            delta += self.skew[r] * (self.distance[y][x] - self.distance[x][y])
            for k in range(self.size):
                delta += self.received[r][k] * (
                    self.distance[places[k]][y] - self.distance[places[k]][x]
                )
        return delta


def positions_kept(str order, int n):
    """For each r below n, how many steps of an order leave exactly r items where they were.

    The order is `iris`, `plain_changes` or `lexicographic`.
    """
    if not 1 <= n <= MAX_WINDOW:
        raise ValueError(f"n must be from 1 to {MAX_WINDOW}")
    cdef int kind = ("iris", "plain_changes", "lexicographic").index(order), i, kept
    cdef vector[int64_t] counts = vector[int64_t](n)
    cdef vector[int] digits = vector[int](n)
    cdef PlainChanges changes = first_change(n)
    cdef Arrangement now, before
    cdef StopMonitor monitor = StopMonitor()
    for i in range(MAX_WINDOW):
        now.places[i] = i
    with nogil:
        while monitor.keep_going(n):
            before = now
            if kind == 0 and increment(digits.data(), n):
                iris_permutation(digits.data(), n, now.places)
            elif kind == 1 and (i := next_change(&changes)) >= 0:
                now.places[i], now.places[i + 1] = now.places[i + 1], now.places[i]
            elif kind != 2 or not next_permutation(&now.places[0], &now.places[0] + n):
                break
            kept = 0
            for i in range(n):
                kept += now.places[i] == before.places[i]
            counts[kept] += 1
    monitor.raise_if_interrupted()
    return counts
