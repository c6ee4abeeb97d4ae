"""Breakout local search (Benlic and Hao): steepest descents with adaptive jumps between them."""

cimport cython
from libc.math cimport exp
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.tabu_memory cimport AgeQueue, Calendar, Entry
from qapbench._kernels.common.rng cimport below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport ANY, NO_DELTA, UNMARKED, Swap, SwapTable, Table, cost_t

cdef enum Jump:
    DIRECTED, LEAST_RECENT, RANDOM

cdef double LEAST_RECENT_SHARE = 0.7  # of the jumps that are not directed


@cython.final
cdef class Breakout:
    cdef Search search
    cdef Table table
    cdef int n, shortest_jump, patience
    cdef double least_directed
    cdef int64_t now, last
    cdef readonly cost_t best_cost  # of this walk
    cdef readonly vector[int] best
    cdef vector[int64_t] until  # by pair, u * n + v: its last tabu iteration
    cdef Calendar endings
    cdef AgeQueue pairs

    def __init__(self, Search search not None, double jump, int patience, double least_directed):
        self.search, self.table, self.n = search, Table(search.model), search.n
        self.shortest_jump = max(2, round(jump * self.n))
        self.patience, self.least_directed = patience, least_directed
        self.until.resize(self.n * self.n)

    def run(self, start, int64_t swaps=INT64_MAX):
        """Walks from a start, with a fresh memory. False if the stop rule cut it short."""
        cdef vector[int] p = self.search.model.checked(start)
        cdef int u, v
        with nogil:
            self.now, self.last = 0, swaps
            self.endings.clear(11 * self.n // 10)
            self.pairs.fill(self.n * self.n)
            for u in range(self.n):
                for v in range(u + 1):
                    self.pairs.remove(u * self.n + v)
            if self.search.load(self.table.c, p.data()):
                self.best_cost, self.best = self.table.c.cost, p
                self.walk()
        return self.now == swaps

    cdef void walk(self) noexcept nogil:
        cdef SwapTable* table = self.table.c
        cdef cost_t record = NO_DELTA, previous = NO_DELTA
        cdef int stagnation = 0, length = self.shortest_jump
        cdef Jump jump
        while True:
            while table.least(ANY) < 0:
                if not self.move(table.best(ANY)):
                    return
            if table.cost < record:
                record, stagnation = table.cost, 0
            elif table.cost != previous:
                stagnation += 1
            jump = self.draw_jump(stagnation)
            if stagnation > self.patience:
                length = 1 + 2 * self.n // 5 + below(&self.search.rng, self.n // 5 + 1)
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
        cdef SwapTable* table = self.table.c
        cdef Swap swap
        cdef int u, v
        if jump == LEAST_RECENT:
            return Swap(self.pairs.oldest() // self.n, self.pairs.oldest() % self.n, 0)
        if jump == DIRECTED:
            swap = table.best(ANY if table.least(ANY) < self.best_cost - table.cost else UNMARKED)
            if swap.u >= 0:
                return swap
        u = below(&self.search.rng, self.n)
        v = (u + 1 + below(&self.search.rng, self.n - 1)) % self.n
        return Swap(min(u, v), max(u, v), 0)

    cdef bint move(self, Swap swap) noexcept nogil:
        """Makes a swap, which stays tabu for 0.9n to 1.1n more. False if the walk is over."""
        cdef SwapTable* table = self.table.c
        cdef int n = self.n, pair = swap.u * n + swap.v, shortest = 9 * n // 10
        cdef int tenures = 11 * n // 10 - shortest + 1
        if self.now == self.last or not self.search.step(self.search.scan_work):
            return False
        self.until[pair] = self.now + shortest + below(&self.search.rng, tenures)
        self.endings.add(self.until[pair], swap.u, swap.v)
        self.pairs.renew(pair)
        table.mark(swap.u, swap.v, True)
        cdef const Entry* ending = self.endings.take(self.now)
        while ending != NULL:
            if self.until[ending.first * n + ending.second] == self.now:
                table.mark(ending.first, ending.second, False)
            ending = self.endings.take(self.now)
        self.now += 1
        self.search.swap(table, swap.u, swap.v)
        if table.cost < self.best_cost:
            self.best_cost, self.best = table.cost, table.p
        return True
