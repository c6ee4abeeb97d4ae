"""Taillard's robust tabu search.

The rules are kept by events, never by a scan of all pairs. A tabu swap carries a mark in the
table, a calendar says when each ban ends, and a queue holds the free placements by age.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.tabu_memory cimport Entry
from qapbench._kernels.common.rng cimport below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport ANY, MARKED, NO_DELTA, UNMARKED, Swap, SwapTable, Table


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
        self.by_cost, self.age = by_cost, age or 0
        self.occupant.resize(self.n)
        self.until.resize(self.n * self.n)
        self.banned.resize(self.n * self.n)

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

    cdef int forget(self) except -1 nogil:
        """Starts a walk from the table's permutation. The table must have no marks."""
        cdef SwapTable* table = self.table.c
        cdef int i
        self.best_cost, self.best = table.cost, table.p
        self.banned_count.assign(self.n, 0)
        self.endings.clear(self.longest)
        self.now += self.longest + 1
        for i in range(self.n):
            self.occupant[table.p[i]] = i
        if self.age:
            # Taillard staggers the ages, so that the placements are not all aspired at once.
            for i in range(self.n * self.n):
                self.until[i] = self.now - 1 - i
            self.free.fill(self.n * self.n)
            for i in range(self.n):
                self.free.remove(i * self.n + table.p[i])
        return 0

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

    cdef inline Swap choose(self) noexcept nogil:
        """The best aspired swap, or else the best that is not tabu, or else the best."""
        cdef SwapTable* table = self.table.c
        cdef Swap swap
        if self.by_cost and table.least(ANY) < self.best_cost - table.cost:
            return table.best(ANY)
        if self.age:
            swap = self.long_free()
            if swap.u >= 0:
                return swap
        swap = table.best(UNMARKED)
        return swap if swap.u >= 0 else table.best(MARKED)

    cdef inline Swap long_free(self) noexcept nogil:
        cdef Swap best = Swap(-1, -1, NO_DELTA), swap
        cdef int placement = self.free.oldest(), n = self.n, u, v
        while placement < n * n and self.until[placement] < self.now - self.age:
            u, v = placement // n, self.occupant[placement % n]
            swap = Swap(min(u, v), max(u, v), self.table.c.delta(u, v))
            if swap.delta < best.delta or (
                swap.delta == best.delta and swap.u * n + swap.v < best.u * n + best.v
            ):
                best = swap
            placement = self.free.after(placement)
        return best

    cdef inline void move(self, Swap swap) noexcept nogil:
        """Sets the marks for the next iteration first, so that the swap's own pass sees them."""
        cdef SwapTable* table = self.table.c
        cdef int r = swap.u, s = swap.v, x = table.p[r], y = table.p[s]
        self.occupant[x], self.occupant[y] = s, r
        if self.age:
            self.free.remove(r * self.n + y)
            self.free.remove(s * self.n + x)
        self.ban(r, x)
        self.ban(s, y)
        self.expire()
        self.now += 1
        self.remark(r, y)
        self.remark(s, x)
        table.swap(r, s)

    cdef inline void ban(self, int facility, int location) noexcept nogil:
        cdef int64_t until = self.now
        cdef double draw
        if self.cubic:
            draw = uniform(&self.search.rng)
            until += <int>(draw * draw * draw * self.longest)
        else:
            until += self.shortest + below(&self.search.rng, self.longest - self.shortest + 1)
        self.until[facility * self.n + location] = until
        self.endings.add(until, facility, location)
        self.banned[facility * self.n + self.banned_count[facility]] = location
        self.banned_count[facility] += 1

    cdef inline void remark(self, int facility, int location) noexcept nogil:
        """Marks the tabu swaps of a facility that has come to a location, and prunes its list."""
        cdef SwapTable* table = self.table.c
        cdef int* banned = &self.banned[facility * self.n]
        cdef const int64_t* until = self.until.data()
        cdef int64_t now = self.now
        cdef int i, other, n = self.n, kept = 0
        cdef bint tabu
        for i in range(self.banned_count[facility]):
            other = self.occupant[banned[i]]
            if other != facility:
                tabu = until[facility * n + banned[i]] >= now
                table.mark(facility, other, tabu & (until[other * n + location] >= now))
                banned[kept] = banned[i]
                kept += tabu
        self.banned_count[facility] = kept

    cdef inline void expire(self) noexcept nogil:
        """Frees the placements whose ban ends with this iteration."""
        cdef const Entry* ending = self.endings.take(self.now)
        cdef int placement, other
        while ending != NULL:
            placement, other = ending.first * self.n + ending.second, self.occupant[ending.second]
            if self.until[placement] == self.now and other != ending.first:
                self.table.c.mark(ending.first, other, False)
                if self.age:
                    self.free.renew(placement)
            ending = self.endings.take(self.now)
