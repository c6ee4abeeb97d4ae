"""Taillard's robust tabu search.

The rules are kept by events, never by a scan of all pairs. A tabu swap carries a mark in the
table, a wheel says when each ban ends, and a queue holds the free placements by age.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.rng cimport below, uniform
from qapbench._kernels.search cimport Search
from qapbench._kernels.table cimport ANY, MARKED, NO_DELTA, UNMARKED, Swap, SwapTable, Table


@cython.final
cdef class Tabu:
    """A tenure is uniform in `shortest..longest` or, if `cubic`, `longest` times a uniform cubed.

    A swap is aspired if it beats the walk's best cost (with `by_cost`), or if it makes a
    placement that has been free for more than `age` iterations (unless that is None).
    """

    def __init__(self, Search search not None, shortest, longest, cubic, by_cost, age):
        if not 0 <= shortest <= longest:
            raise ValueError("the tenures must be in order")
        self.search, self.table, self.n = search, Table(search.model), search.n
        self.shortest, self.longest, self.cubic = shortest, longest, cubic
        self.by_cost, self.age = by_cost, INT64_MAX // 2 if age is None else age
        self.occupant.resize(self.n)
        self.placements.resize(self.n * self.n + 1)
        self.banned.resize(self.n * self.n)
        self.wheel.resize(1 << (longest + 1).bit_length())
        self.expiries.resize(2 * self.wheel.size())

    def begin(self):
        """Takes a new start. False if the stop rule leaves no time for it."""
        cdef vector[int] p = vector[int](self.n)
        cdef bint loaded
        with nogil:
            self.search.draw(p.data())
            loaded = self.search.load(self.table.c, p.data())
            self.forget()
        return loaded

    def run(self, int64_t iterations=INT64_MAX):
        with nogil:
            self.walk(iterations)

    cdef void forget(self) noexcept nogil:
        """Starts a walk from the table's permutation. The table must have no marks."""
        cdef SwapTable* table = self.table.c
        cdef int i, end = self.n * self.n
        self.now, self.best_cost, self.best = 1, table.cost, table.p
        self.banned_count.assign(self.n, 0)
        self.wheel.assign(self.wheel.size(), -1)
        # Taillard staggers the ages, so that the placements are not all aspired at once.
        for i in range(end + 1):
            self.placements[i] = Placement(-i, i + 1, i - 1)
        self.placements[0].newer = end
        self.placements[end] = Placement(INT64_MAX, 0, end - 1)
        for i in range(self.n):
            self.occupant[table.p[i]] = i
            self.dequeue(i * self.n + table.p[i])

    cdef bint walk(self, int64_t iterations) noexcept nogil:
        """False if the stop rule cut it short."""
        cdef SwapTable* table = self.table.c
        while iterations > 0:
            if not self.search.step(self.search.scan_work):
                return False
            iterations -= 1
            self.move(self.choose())
            if table.cost < self.best_cost:
                self.best_cost, self.best = table.cost, table.p
                self.search.offer(table.p.data(), table.cost)
        return True

    cdef Swap choose(self) noexcept nogil:
        """The best aspired swap, or else the best that is not tabu, or else the best."""
        cdef SwapTable* table = self.table.c
        cdef int oldest = self.placements.back().newer, u, v
        cdef Swap swap = Swap(-1, -1, NO_DELTA), other
        if self.by_cost and table.least(ANY) < self.best_cost - table.cost:
            return table.best(ANY)
        while self.placements[oldest].until < self.now - self.age:
            u, v = oldest // self.n, self.occupant[oldest % self.n]
            other = Swap(min(u, v), max(u, v), table.delta(u, v))
            if other.delta < swap.delta or (
                other.delta == swap.delta and other.u * self.n + other.v < swap.u * self.n + swap.v
            ):
                swap = other
            oldest = self.placements[oldest].newer
        if swap.u < 0:
            swap = table.best(UNMARKED)
        return swap if swap.u >= 0 else table.best(MARKED)

    cdef void move(self, Swap swap) noexcept nogil:
        """Sets the marks for the next iteration first, so that the swap's own pass sees them."""
        cdef SwapTable* table = self.table.c
        cdef int r = swap.u, s = swap.v, x = table.p[r], y = table.p[s]
        cdef int entry = 2 * (self.now & (self.wheel.size() - 1))
        self.occupant[x], self.occupant[y] = s, r
        self.dequeue(r * self.n + y)
        self.dequeue(s * self.n + x)
        self.ban(r, x, entry)
        self.ban(s, y, entry + 1)
        self.expire()
        self.now += 1
        self.remark(r, y)
        self.remark(s, x)
        table.swap(r, s)

    cdef void ban(self, int facility, int location, int entry) noexcept nogil:
        cdef int64_t until = self.now
        cdef double draw
        if self.cubic:
            draw = uniform(&self.search.rng)
            until += <int>(draw * draw * draw * self.longest)
        else:
            until += self.shortest + below(&self.search.rng, self.longest - self.shortest + 1)
        self.placements[facility * self.n + location].until = until
        cdef int* first = &self.wheel[until & (self.wheel.size() - 1)]
        self.expiries[entry] = Expiry(facility, location, first[0])
        first[0] = entry
        self.banned[facility * self.n + self.banned_count[facility]] = location
        self.banned_count[facility] += 1

    cdef void remark(self, int facility, int location) noexcept nogil:
        """Marks the tabu swaps of a facility that has come to a location, and prunes its list."""
        cdef int* banned = &self.banned[facility * self.n]
        cdef int i, other, kept = 0
        cdef bint tabu
        for i in range(self.banned_count[facility]):
            other = self.occupant[banned[i]]
            if other != facility:
                tabu = self.placements[facility * self.n + banned[i]].until >= self.now
                self.table.c.mark(
                    facility, other,
                    tabu & (self.placements[other * self.n + location].until >= self.now),
                )
                banned[kept] = banned[i]
                kept += tabu
        self.banned_count[facility] = kept

    cdef void expire(self) noexcept nogil:
        """Frees the placements whose ban ends with this iteration."""
        cdef int* first = &self.wheel[self.now & (self.wheel.size() - 1)]
        cdef Expiry* expiry
        cdef int placement, other
        while first[0] >= 0:
            expiry = &self.expiries[first[0]]
            first[0] = expiry.next
            placement = expiry.facility * self.n + expiry.location
            other = self.occupant[expiry.location]
            if self.placements[placement].until == self.now and other != expiry.facility:
                self.table.c.mark(expiry.facility, other, False)
                self.enqueue(placement)

    cdef void enqueue(self, int placement) noexcept nogil:
        cdef Placement* end = &self.placements.back()
        if self.placements[placement].older < 0:
            self.placements[placement].older = end.older
            self.placements[placement].newer = self.n * self.n
            self.placements[end.older].newer = placement
            end.older = placement

    cdef void dequeue(self, int placement) noexcept nogil:
        cdef Placement* leaving = &self.placements[placement]
        if leaving.older >= 0:
            self.placements[leaving.older].newer = leaving.newer
            self.placements[leaving.newer].older = leaving.older
            leaving.older = leaving.newer = -1
