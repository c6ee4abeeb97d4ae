"""Taillard's robust tabu search.

A placement is one facility at one location. It is tabu for a tenure after the facility leaves, and
a swap is tabu if both of the placements that it makes are.

No iteration scans all pairs to apply these rules. Tabu swaps are marked in the swap table, an
`ExpiryQueue` tells which tenures end at each iteration, and an `AgeQueue` lists the placements that
are not tabu, oldest first, for aspiration by age.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.search.tabu_memory cimport Entry
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport (
    ANY, MARKED, NO_DELTA, UNMARKED, Cells, Swap, SwapTable, TableHandle,
)


@cython.final
cdef class TabuSearch:
    """A tenure is uniform in `shortest..longest` or, if `cubic`, `longest` times a uniform cubed.

    A swap is aspired if it beats the walk's best cost (with `by_cost`), or if it makes a
    placement that has been free for more than `age` iterations (unless that is None).
    """

    def __init__(self, Search search not None, shortest, longest, cubic, by_cost, age):
        if not 0 <= shortest <= longest:
            raise ValueError("the tenures must be in order")
        self.search, self.table, self.n = search, TableHandle(search.model), search.n
        self.shortest, self.longest, self.cubic = shortest, longest, cubic
        self.by_cost, self.age = by_cost, age or 0
        self.occupant.resize(self.n)
        self.tabu_until.resize(self.n * self.n)
        self.tabu_locations.resize(self.n * self.n)

    def begin(self):
        """Takes a new start. False if the stop rule leaves no time for it."""
        cdef vector[int] p = vector[int](self.n)
        cdef bint loaded
        with nogil:
            self.search.draw_start(p.data())
            loaded = self.search.load_table(self.table.ptr, p.data())
            self.clear_memory()
        return loaded

    def run(self, int64_t iterations=INT64_MAX):
        with nogil:
            self.walk(iterations)

    cdef int clear_memory(self) except -1 nogil:
        """Clears the tabu memory for a new walk. The table must have no marks."""
        cdef SwapTable* table = self.table.ptr
        cdef int i
        self.best_cost, self.best = table.cost, table.p
        self.tabu_count.assign(self.n, 0)
        self.expiries.clear(self.longest)
        self.iteration += self.longest + 1
        for i in range(self.n):
            self.occupant[table.p[i]] = i
        if self.age:
            # Taillard staggers the ages, so that the placements are not all aspired at once.
            for i in range(self.n * self.n):
                self.tabu_until[i] = self.iteration - 1 - i
            self.free_placements.fill(self.n * self.n)
            for i in range(self.n):
                self.free_placements.remove(i * self.n + table.p[i])
        return 0

    cdef bint walk(self, int64_t iterations) noexcept nogil:
        """Makes so many swaps. False if the stop rule cut the walk short."""
        cdef SwapTable* table = self.table.ptr
        while iterations > 0:
            if not self.search.begin_iteration(self.search.swap_work):
                return False
            iterations -= 1
            self.move(self.choose())
            if table.cost < self.best_cost:
                self.best_cost, self.best = table.cost, table.p
                self.search.offer(table.p.data(), table.cost)
        return True

    cdef inline Swap choose(self) noexcept nogil:
        """The best aspired swap, or else the best that is not tabu, or else the best."""
        cdef SwapTable* table = self.table.ptr
        cdef Swap swap
        if self.by_cost and table.least(ANY) < self.best_cost - table.cost:
            return table.best(ANY)
        if self.age:
            swap = self.best_aspired_by_age()
            if swap.u >= 0:
                return swap
        swap = table.best(UNMARKED)
        return swap if swap.u >= 0 else table.best(MARKED)

    cdef inline Swap best_aspired_by_age(self) noexcept nogil:
        """The best swap that makes a placement which has been free for too long, if any."""
        cdef Swap best = Swap(-1, -1, NO_DELTA), swap
        cdef int placement = self.free_placements.oldest(), n = self.n, u, v, following
        while placement < n * n and self.tabu_until[placement] < self.iteration - self.age:
            u, v = placement // n, self.occupant[placement % n]
            swap = Swap(min(u, v), max(u, v), self.table.ptr.delta(u, v))
            following = self.free_placements.after(placement)
            if self.search.model.are_twins(u, v):  # The placement is as good as made.
                self.tabu_until[placement] = self.iteration - 1
                self.free_placements.make_newest(placement)
            elif swap.delta < best.delta or (
                swap.delta == best.delta and swap.u * n + swap.v < best.u * n + best.v
            ):
                best = swap
            placement = following
        return best

    cdef inline void move(self, Swap swap) noexcept nogil:
        """Makes a swap and updates the tabu marks.

        The marks come first, because the table finds its next best swaps while it makes this one.
        What can wait comes last, where it overlaps with the table's work.
        """
        cdef SwapTable* table = self.table.ptr
        cdef int r = swap.u, s = swap.v, x = table.p[r], y = table.p[s]
        self.occupant[x], self.occupant[y] = s, r
        self.make_tabu(r, x)
        self.make_tabu(s, y)
        self.expire()
        self.iteration += 1
        self.update_marks(r, y)
        self.update_marks(s, x)
        table.swap(r, s)
        if self.age:
            self.free_placements.remove(r * self.n + y)
            self.free_placements.remove(s * self.n + x)

    cdef inline int draw_tenure(self) noexcept nogil:
        cdef double draw
        if self.cubic:
            draw = uniform(&self.search.rng)
            return <int>(draw * draw * draw * self.longest)
        cdef int choices = self.longest - self.shortest + 1
        return self.shortest + random_below(&self.search.rng, choices)

    cdef inline void make_tabu(self, int facility, int location) noexcept nogil:
        cdef int64_t tabu_until = self.iteration + self.draw_tenure()
        self.tabu_until[facility * self.n + location] = tabu_until
        self.expiries.add(tabu_until, facility, location)
        self.tabu_locations[facility * self.n + self.tabu_count[facility]] = location
        self.tabu_count[facility] += 1

    cdef inline void update_marks(self, int facility, int location) noexcept nogil:
        """Updates the marks of a facility that has moved, and forgets its expired locations."""
        cdef Cells cells = self.table.ptr.cells
        cdef Py_ssize_t n = self.n, i, there, other, kept = 0
        cdef int* tabu_locations = &self.tabu_locations[facility * n]
        cdef const int* occupant = self.occupant.data()
        cdef const int64_t* own_until = &self.tabu_until[facility * n]
        cdef const int64_t* others_until = &self.tabu_until[location]
        cdef int64_t iteration = self.iteration
        cdef bint tabu
        for i in range(self.tabu_count[facility]):
            there = tabu_locations[i]
            other = occupant[there]
            tabu = (own_until[there] >= iteration) & (other != facility)
            cells.mark(facility, other, tabu & (others_until[other * n] >= iteration))
            tabu_locations[kept] = there
            kept += tabu
        self.tabu_count[facility] = kept

    cdef inline void expire(self) noexcept nogil:
        """Frees the placements whose tenure ends with this iteration."""
        cdef Cells cells = self.table.ptr.cells
        cdef const int* occupant = self.occupant.data()
        cdef const int64_t* tabu_until = self.tabu_until.data()
        cdef int64_t iteration = self.iteration
        cdef const Entry* expired = self.expiries.take(iteration)
        cdef Py_ssize_t n = self.n, placement, other
        while expired != NULL:
            placement = expired.first * n + expired.second
            other = occupant[expired.second]
            if tabu_until[placement] == iteration and other != expired.first:
                cells.mark(expired.first, other, False)
                if self.age:
                    self.free_placements.make_newest(placement)
            expired = self.expiries.after(expired)
