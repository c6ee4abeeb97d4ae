"""Simulated annealing, in which a refusal draws no random number and calls no `exp`.

Metropolis accepts a swap with chance 2^-x, where x = delta / (T ln 2). The whole part of x is the
swap's level. A trial first becomes a candidate with chance 2^-level, and only a candidate draws
for the rest of its chance. Candidates are found without draws: `patience` is an exponential
variate, each trial uses up the hazard -ln(1 - 2^-level), and the trial that exhausts it is the
candidate. Any lower level would serve as well, so a row whose best swap is unlikely takes that
swap's level for all, and is passed in one subtraction.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, M_LN2, exp2, log, log1p
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport NO_DELTA, SwapTable, Table, cost_t

cdef enum:
    SAMPLE = 1000  # swaps that set the temperatures
    LEVELS = 64
    UNLIKELY = 5  # the level from which a row is cheaper to leap through than to read

cdef double[LEVELS] HAZARDS = [INFINITY] + [-log1p(-exp2(-level)) for level in range(1, LEVELS)]


cdef inline int level_of(cost_t delta, double coldness) noexcept nogil:
    cdef int64_t level = <int64_t>min(delta * coldness, LEVELS - 1.0)
    return level if delta > 0 else 0


@cython.final
cdef class Annealing:
    """Tries the swaps in cyclic row order. An iteration is one trial.

    To exchange two facilities with the same flows would change nothing, so it counts as refused.
    """

    def __init__(self, Search search not None):
        model, seen = search.model, {}
        parts = [model.flow, model.flow.T] + ([] if model.linear is None else [model.linear])
        self.kinds = [seen.setdefault(row.tobytes(), len(seen)) for row in np.hstack(parts)]
        self.search, self.table, self.u, self.v = search, Table(model), 0, 1
        self.patience = -log(1 - uniform(&search.rng))

    @property
    def permutation(self):
        """The best of the last annealing."""
        return np.array(self.best, dtype=np.intp)

    def begin(self):
        """Takes a new start, and calibrates. False if the stop rule leaves no time for it."""
        cdef vector[int] p = vector[int](self.search.n)
        cdef bint loaded
        with nogil:
            self.search.draw(p.data())
            loaded = self.search.load(self.table.c, p.data())
            if loaded:
                self.calibrate(self.table.c)
        return loaded

    def run(self, int64_t trials, double hot, double cold, bint reheat):
        """Anneals the object's own table, which must have been loaded."""
        cdef bint finished
        if not 0 < cold <= hot:
            raise ValueError("the temperatures must be positive, and in order")
        with nogil:
            finished = self.anneal(self.table.c, trials, hot, cold, reheat)
        return finished

    cdef void calibrate(self, SwapTable* table) noexcept nogil:
        """`cold` is a sample's least uphill delta, and `hot` a tenth of the way to its most."""
        cdef cost_t least = NO_DELTA, most = 1, delta
        cdef int _, u, v
        for _ in range(SAMPLE):
            u, v = below(&self.search.rng, table.n), below(&self.search.rng, table.n - 1)
            delta = table.delta(u, v + (v >= u))
            if delta > 0:
                least, most = min(least, delta), max(most, delta)
        self.cold = min(least, most)
        self.hot = self.cold + (most - self.cold) / 10

    cdef bint anneal(
        self, SwapTable* table, int64_t trials, double hot, double cold, bint reheat
    ) noexcept nogil:
        """Cools so that 1/T rises evenly, a row at a time. False if the stop rule cut it short.

        With `reheat`, a whole neighbourhood of refusals forces the next swap, and holds the
        temperature from then on at that which found the best. The table stays where the walk ends.
        """
        cdef double coldness = 1 / (hot * M_LN2), at_best = coldness
        cdef double cooling = (1 / (cold * M_LN2) - coldness) / trials
        cdef int n = table.n, end, v, tried
        cdef int64_t refused = 0, neighbours = <int64_t>n * (n - 1) // 2
        cdef int64_t allowed = min(trials, self.search.limit - self.search.iterations)
        cdef int64_t last = self.search.iterations + allowed
        self.best, self.best_cost = table.p, table.cost
        while self.search.iterations < last and self.search.spend(n):
            end = self.v + min(n - self.v, last - self.search.iterations)
            if not reheat:
                v = self.first_accepted(table, end, coldness)
            elif refused < neighbours:
                end = min(end, self.v + neighbours - refused)
                v = self.first_accepted(table, end, coldness)
            else:
                v, coldness, cooling = self.v, at_best, 0
            tried = min(v + 1, end) - self.v
            self.search.iterations += tried
            coldness += cooling * tried
            refused += tried
            if v < end:
                refused = 0
                self.search.swap(table, self.u, v)
                self.search.spend(self.search.scan_work)
                if table.cost < self.best_cost:
                    self.best, self.best_cost, at_best = table.p, table.cost, coldness
            self.v += tried
            if self.v == n:
                self.u = self.u + 1 if self.u < n - 2 else 0
                self.v = self.u + 1
        return allowed == trials and not self.search.halted

    cdef int first_accepted(self, SwapTable* table, int end, double coldness) noexcept nogil:
        """Tries u with each facility from v on, and returns the one accepted, or else `end`."""
        cdef int u = self.u, v = self.v, level = level_of(table.least_after(u), coldness)
        cdef double patience
        if level >= UNLIKELY:
            while self.patience < (end - v) * HAZARDS[level]:
                v = min(v + <int>(self.patience / HAZARDS[level]), end - 1)
                if self.accepts(table, v, level, coldness):
                    return v
                v += 1
            self.patience -= (end - v) * HAZARDS[level]
            return end
        patience = self.patience  # a local stays in a register
        for v in range(max(v, u + 1), end):  # `max` shows the compiler that u < v
            level = level_of(table.delta(u, v), coldness)
            if patience >= HAZARDS[level]:
                patience -= HAZARDS[level]
                continue
            self.patience = patience
            if self.accepts(table, v, level, coldness):
                return v
            patience = self.patience
        self.patience = patience
        return end

    cdef bint accepts(self, SwapTable* table, int v, int level, double coldness) noexcept nogil:
        """Decides on a candidate, and renews the patience. Level 0 is sure, and used none."""
        if level > 0:
            self.patience = -log(1 - uniform(&self.search.rng))
        if self.kinds[self.u] == self.kinds[v]:
            return False
        cdef cost_t delta = table.delta(self.u, v)
        return delta <= 0 or uniform(&self.search.rng) < exp2(level - delta * coldness)
