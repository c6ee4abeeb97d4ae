"""Breakout local search (Benlic and Hao): steepest descents with adaptive jumps between them.

The authors draw a swap's tenure anew each time that they test it. Here a swap is marked in the
table for the longest tenure, and a tenure is drawn only for one that is older than the shortest
and would otherwise be chosen.
"""

cimport cython
from libc.math cimport ceil, exp
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.search.tabu_memory cimport AgeQueue
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport (
    ANY, NO_DELTA, UNMARKED, Swap, SwapTable, TableHandle, cost_t,
)

cdef int SHORTEST_JUMP = 5
cdef int RANDOM_DRAWS = 100  # after which a random swap may return to the local optimum's cost


@cython.final
cdef class BreakoutSearch:
    """`least_recent` is a share of the undirected swaps, and `strong` and `jump` of n.

    Idle facilities at the end do not count towards that n.
    """

    cdef Search search
    cdef TableHandle table
    cdef int n, active, usual_jump, patience, stagnation, shortest_tenure, longest_tenure
    cdef double least_directed, least_recent, strong
    cdef int64_t iteration, most_swaps
    cdef readonly cost_t best_cost  # of this walk
    cdef readonly vector[int] best
    cdef vector[int64_t] made_at  # the last iteration that made the swap u * n + v
    cdef vector[Swap] history  # the last swaps, at their iteration modulo its size, a power of 2
    cdef AgeQueue pairs_by_age

    def __init__(
        self, Search search not None, double jump, int patience, double least_directed,
        double least_recent, double strong,
    ):
        self.search, self.table, self.n = search, TableHandle(search.model), search.n
        self.active = search.model.active
        self.usual_jump = max(SHORTEST_JUMP, <int>ceil(jump * self.active - 1e-9))
        self.patience, self.least_directed = patience, least_directed
        self.least_recent, self.strong = least_recent, strong
        self.shortest_tenure, self.longest_tenure = 7 * self.n // 10, max(1, 9 * self.n // 10)
        self.made_at.resize(self.n * self.n)
        self.history.resize(1 << (<object>self.longest_tenure).bit_length())

    def run(self, start, int64_t swaps=INT64_MAX, int64_t steps=INT64_MAX):
        """Walks from a start, with a fresh memory. False if the stop rule cut it short.

        It ends after so many swaps or steps. A step is a swap of a descent, or a whole jump.
        """
        cdef vector[int] p = self.search.model.validate(start)
        cdef int u, v
        cdef bint finished = False
        with nogil:
            self.iteration, self.most_swaps, self.stagnation = 0, swaps, 0
            self.pairs_by_age.fill(self.n * self.n)
            for u in range(self.n):  # Of the swaps never made, the first in row order is oldest.
                for v in range(self.n):
                    if u < v and not self.search.model.are_twins(u, v):
                        self.pairs_by_age.make_newest(u * self.n + v)
                    else:
                        self.pairs_by_age.remove(u * self.n + v)
            if self.search.load_table(self.table.ptr, p.data()):
                self.best_cost, self.best = self.table.ptr.cost, p
                finished = self.walk(steps) or self.iteration == swaps
        return finished

    cdef bint walk(self, int64_t steps) noexcept nogil:
        """True if it made all the steps."""
        cdef SwapTable* table = self.table.ptr
        cdef cost_t previous = NO_DELTA
        cdef int descended = 0, length = self.usual_jump
        while steps > 0:
            steps -= 1
            if table.least(ANY) < 0:
                descended += 1
                if not self.move(table.best(ANY)):
                    return False
                continue
            if self.stagnation > self.patience:
                self.stagnation = 0
                length = <int>ceil(self.active * (self.strong + 0.2 * uniform(&self.search.rng)))
            elif table.cost == previous:
                length += 1
            elif descended >= 2:
                self.stagnation += 1
                length = self.usual_jump
            previous, descended = table.cost, 0
            for _ in range(length):
                if not self.move(self.choose(previous - table.cost)):
                    return False
        return True

    cdef Swap choose(self, cost_t barred) noexcept nogil:
        """One swap of a jump. A delta of `barred` would return to the local optimum's cost."""
        cdef double directed = exp(-<double>self.stagnation / self.patience)
        cdef Swap swap
        cdef int pair
        if uniform(&self.search.rng) < max(directed, self.least_directed):
            swap = self.best_allowed(barred)
            if swap.u >= 0:
                return swap
        elif uniform(&self.search.rng) < self.least_recent:
            pair = self.pairs_by_age.oldest()
            return Swap(pair // self.n, pair % self.n, 0)
        return self.random_swap(barred)

    cdef inline Swap best_allowed(self, cost_t barred) noexcept nogil:
        cdef SwapTable* table = self.table.ptr
        cdef Swap swap, best
        cdef int age, tenures = self.longest_tenure - self.shortest_tenure + 1
        if table.least(ANY) < self.best_cost - table.cost:
            return table.best(ANY)
        best = table.best(UNMARKED) if table.least(UNMARKED) != barred else self.scan(barred)
        for age in range(min(self.longest_tenure, self.iteration), self.shortest_tenure, -1):
            swap = self.history[(self.iteration - age) & (self.history.size() - 1)]
            swap.delta = table.delta(swap.u, swap.v)
            if (
                swap.delta < best.delta
                and swap.delta != barred
                and self.made_at[swap.u * self.n + swap.v] == self.iteration - age
                and self.shortest_tenure + random_below(&self.search.rng, tenures) < age
            ):
                best = swap
        return best

    cdef Swap scan(self, cost_t barred) noexcept nogil:
        """The best unmarked swap that is not barred."""
        cdef SwapTable* table = self.table.ptr
        cdef Swap best = Swap(-1, -1, NO_DELTA)
        cdef cost_t delta
        cdef int u, v
        for u in range(self.n - 1):
            if table.least_after(u) < best.delta:
                for v in range(u + 1, self.n):
                    delta = table.delta(u, v)
                    if delta < best.delta and delta != barred and not table.marked(u, v):
                        if not self.search.model.are_twins(u, v):
                            best = Swap(u, v, delta)
        return best

    cdef Swap random_swap(self, cost_t barred) noexcept nogil:
        cdef int u = 0, v = 1
        for _ in range(RANDOM_DRAWS):
            u = random_below(&self.search.rng, self.active)
            v = (u + 1 + random_below(&self.search.rng, self.n - 1)) % self.n
            if self.table.ptr.delta(u, v) != barred and not self.search.model.are_twins(u, v):
                break
        return Swap(min(u, v), max(u, v), 0)

    cdef bint move(self, Swap swap) noexcept nogil:
        """Makes a swap, and makes it tabu. False if the walk is over."""
        cdef SwapTable* table = self.table.ptr
        cdef int n = self.n, pair = swap.u * n + swap.v
        cdef int64_t oldest = self.iteration - self.longest_tenure
        cdef Swap expired
        if self.iteration == self.most_swaps:
            return False
        if not self.search.begin_iteration(self.search.swap_work):
            return False
        self.made_at[pair] = self.iteration
        self.history[self.iteration & (self.history.size() - 1)] = swap
        self.pairs_by_age.make_newest(pair)
        table.mark(swap.u, swap.v, True)
        if oldest >= 0:
            expired = self.history[oldest & (self.history.size() - 1)]
            if self.made_at[expired.u * n + expired.v] == oldest:
                table.mark(expired.u, expired.v, False)
        self.iteration += 1
        self.search.swap(table, swap.u, swap.v)
        if table.cost < self.best_cost:
            self.best_cost, self.best, self.stagnation = table.cost, table.p, 0
        return True
