"""Breakout local search (Benlic and Hao): steepest descents with adaptive jumps between them."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.search.tabu_memory cimport AgeQueue, Entry, ExpiryQueue
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport (
    ANY, NO_DELTA, UNMARKED, Swap, SwapTable, TableHandle, cost_t,
)

cdef enum Jump:
    DIRECTED, LEAST_RECENT, RANDOM

cdef double LEAST_RECENT_SHARE = 0.7  # of the jumps that are not directed


@cython.final
cdef class BreakoutSearch:
    cdef Search search
    cdef TableHandle table
    cdef int n, shortest_jump, patience
    cdef double least_directed
    cdef int64_t iteration, most_swaps
    cdef readonly cost_t best_cost  # of this walk
    cdef readonly vector[int] best
    cdef vector[int64_t] tabu_until  # the last tabu iteration of the pair u * n + v
    cdef ExpiryQueue expiries
    cdef AgeQueue pairs_by_age

    def __init__(self, Search search not None, double jump, int patience, double least_directed):
        self.search, self.table, self.n = search, TableHandle(search.model), search.n
        self.shortest_jump = max(2, round(jump * self.n))
        self.patience, self.least_directed = patience, least_directed
        self.tabu_until.resize(self.n * self.n)

    def run(self, start, int64_t swaps=INT64_MAX):
        """Walks from a start, with a fresh memory. False if the stop rule cut it short."""
        cdef vector[int] p = self.search.model.validate(start)
        cdef int u, v
        with nogil:
            self.iteration, self.most_swaps = 0, swaps
            self.expiries.clear(11 * self.n // 10)
            self.pairs_by_age.fill(self.n * self.n)
            for u in range(self.n):
                for v in range(u + 1):
                    self.pairs_by_age.remove(u * self.n + v)
            if self.search.load_table(self.table.ptr, p.data()):
                self.best_cost, self.best = self.table.ptr.cost, p
                self.walk()
        return self.iteration == swaps

    cdef void walk(self) noexcept nogil:
        cdef SwapTable* table = self.table.ptr
        cdef cost_t best_optimum = NO_DELTA, previous = NO_DELTA
        cdef int stagnation = 0, length = self.shortest_jump
        cdef Jump jump
        while True:
            while table.least(ANY) < 0:
                if not self.move(table.best(ANY)):
                    return
            if table.cost < best_optimum:
                best_optimum, stagnation = table.cost, 0
            elif table.cost != previous:
                stagnation += 1
            jump = self.draw_jump(stagnation)
            if stagnation > self.patience:
                length = 1 + 2 * self.n // 5 + random_below(&self.search.rng, self.n // 5 + 1)
                stagnation, jump = 0, RANDOM
            else:
                length = length + 1 if table.cost == previous else self.shortest_jump
            previous = table.cost
            for _ in range(length):
                if not self.move(self.choose(jump)):
                    return

    cdef Jump draw_jump(self, int stagnation) noexcept nogil:
        cdef double directed = max(exp(-<double>stagnation / self.patience), self.least_directed)
        if uniform(&self.search.rng) < directed:
            return DIRECTED
        return LEAST_RECENT if uniform(&self.search.rng) < LEAST_RECENT_SHARE else RANDOM

    cdef Swap choose(self, Jump jump) noexcept nogil:
        cdef SwapTable* table = self.table.ptr
        cdef Swap swap
        cdef int pair, u, v
        if jump == LEAST_RECENT:
            pair = self.pairs_by_age.oldest()
            return Swap(pair // self.n, pair % self.n, 0)
        if jump == DIRECTED:
            swap = table.best(ANY if table.least(ANY) < self.best_cost - table.cost else UNMARKED)
            if swap.u >= 0:
                return swap
        u = random_below(&self.search.rng, self.n)
        v = (u + 1 + random_below(&self.search.rng, self.n - 1)) % self.n
        return Swap(min(u, v), max(u, v), 0)

    cdef inline int draw_tenure(self) noexcept nogil:
        cdef int shortest = 9 * self.n // 10, longest = 11 * self.n // 10
        return shortest + random_below(&self.search.rng, longest - shortest + 1)

    cdef bint move(self, Swap swap) noexcept nogil:
        """Makes a swap, and makes it tabu. False if the walk is over."""
        cdef SwapTable* table = self.table.ptr
        cdef int n = self.n, pair = swap.u * n + swap.v
        if self.iteration == self.most_swaps:
            return False
        if not self.search.begin_iteration(self.search.swap_work):
            return False
        self.tabu_until[pair] = self.iteration + self.draw_tenure()
        self.expiries.add(self.tabu_until[pair], swap.u, swap.v)
        self.pairs_by_age.make_newest(pair)
        table.mark(swap.u, swap.v, True)
        cdef const Entry* expired = self.expiries.take(self.iteration)
        while expired != NULL:
            if self.tabu_until[expired.first * n + expired.second] == self.iteration:
                table.mark(expired.first, expired.second, False)
            expired = self.expiries.take(self.iteration)
        self.iteration += 1
        self.search.swap(table, swap.u, swap.v)
        if table.cost < self.best_cost:
            self.best_cost, self.best = table.cost, table.p
        return True
