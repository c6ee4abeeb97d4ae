"""Simulated annealing, in which a refusal draws no random number and calls no `exp`.

The Metropolis rule accepts a swap with probability 2^-x, where x = delta * beta and
beta = 1 / (T ln 2). The whole part of x is called the swap's level. The rule is applied in two
stages. A trial becomes a candidate with probability 2^-level, and a candidate is then accepted with
probability 2^(level - x).

The first stage needs no random number for each trial. `hazard_left` is drawn from the exponential
distribution. Each trial subtracts its hazard, -ln(1 - 2^-level), and the trial that takes it below
zero is the candidate. Then it is drawn again.

The two stages give the right probability for any lower level too. So if even the best swap in a row
of the table is unlikely, all the row's trials take that swap's level, and are subtracted at once.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, M_LN2, exp2, log, log1p
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport NO_DELTA, SwapTable, TableHandle, cost_t

cdef enum:
    SAMPLE = 1000  # swaps that set the temperatures
    LEVELS = 64
    UNLIKELY = 5  # from this level on, skipping through a row is faster than reading its deltas

cdef double[LEVELS] HAZARDS = [INFINITY] + [-log1p(-exp2(-level)) for level in range(1, LEVELS)]


cdef inline int level_of(cost_t delta, double beta) noexcept nogil:
    cdef int64_t level = <int64_t>min(delta * beta, LEVELS - 1.0)
    return level if delta > 0 else 0


@cython.final
cdef class Annealing:
    """Tries the swaps in cyclic row order. An iteration is one trial.

    To exchange two twins would change nothing, so it counts as refused. The rows of the idle
    facilities at the end hold no other swaps, and are left out.
    """

    def __init__(self, Search search not None):
        self.search, self.table, self.u, self.v = search, TableHandle(search.model), 0, 1
        self.rows = min(search.model.active, search.n - 1)
        self.hazard_left = -log(1 - uniform(&search.rng))

    @property
    def permutation(self):
        """The best of the last annealing."""
        return np.array(self.best, dtype=np.intp)

    def begin(self, bint calibrate=False):
        """Takes a new start. False if the stop rule leaves no time for it.

        The annealing begins where the walk of `calibrate` ends, unless the user gave the start.
        """
        cdef vector[int] p = vector[int](self.search.n)
        cdef bint loaded, given = not self.search.given_start.empty()
        with nogil:
            self.search.draw_start(p.data())
            loaded = self.search.load_table(self.table.ptr, p.data())
            if loaded and calibrate:
                loaded = self.calibrate(self.table.ptr)
                if loaded and given:
                    loaded = self.search.load_table(self.table.ptr, p.data())
        return loaded

    def run(self, int64_t trials, double hot, double cold, bint reheat):
        """Anneals the object's own table, which must have been loaded."""
        cdef bint finished
        if not 0 < cold <= hot:
            raise ValueError("the temperatures must be positive, and in order")
        with nogil:
            finished = self.anneal(self.table.ptr, trials, hot, cold, reheat)
        return finished

    cdef bint calibrate(self, SwapTable* table) noexcept nogil:
        """Sets Connolly's temperatures from the uphill deltas of a random walk. False on a halt.

        `cold` is the least of them, and `hot` lies a tenth of the way from there to the largest.
        """
        cdef cost_t least = NO_DELTA, most = 1, delta
        cdef int _, u, v
        for _ in range(SAMPLE):
            u = random_below(&self.search.rng, self.search.model.active)
            v = random_below(&self.search.rng, table.n - 1)
            v += v >= u
            delta = table.delta(u, v)
            if delta > 0:
                least, most = min(least, delta), max(most, delta)
            if not self.search.keep_going(self.search.swap_work):
                return False
            self.search.swap(table, u, v)
        self.cold = min(least, most)
        self.hot = self.cold + (most - self.cold) / 10
        return True

    cdef bint anneal(
        self, SwapTable* table, int64_t trials, double hot, double cold, bint reheat
    ) noexcept nogil:
        """Cools so that 1/T rises evenly, a row at a time. False if the stop rule cut it short.

        With `reheat`, once every swap has been refused in a row, the next one is forced. From then
        on the temperature stays at the one at which the best permutation was found. The table is
        left at the last permutation, which need not be the best.
        """
        cdef double beta = 1 / (hot * M_LN2), beta_at_best = beta
        cdef double beta_step = (1 / (cold * M_LN2) - beta) / trials
        cdef int n = table.n, end, v, tried
        cdef int64_t refused = 0, neighbours = <int64_t>self.rows * (2 * n - self.rows - 1) // 2
        cdef int64_t allowed = min(trials, self.search.iteration_limit - self.search.iterations)
        cdef int64_t last = self.search.iterations + allowed
        self.best, self.best_cost = table.p, table.cost
        while self.search.iterations < last and self.search.keep_going(n):
            end = self.v + min(n - self.v, last - self.search.iterations)
            if not reheat:
                v = self.first_accepted(table, end, beta)
            elif refused < neighbours:
                end = min(end, self.v + neighbours - refused)
                v = self.first_accepted(table, end, beta)
            else:
                v, beta, beta_step = self.v, beta_at_best, 0
            tried = min(v + 1, end) - self.v
            self.search.iterations += tried
            beta += beta_step * tried
            refused += tried
            if v < end:
                refused = 0
                self.search.swap(table, self.u, v)
                self.search.keep_going(self.search.swap_work)
                if table.cost < self.best_cost:
                    self.best, self.best_cost, beta_at_best = table.p, table.cost, beta
            self.v += tried
            if self.v == n:
                self.u = self.u + 1 if self.u + 1 < self.rows else 0
                self.v = self.u + 1
        return allowed == trials and not self.search.halted

    cdef int first_accepted(self, SwapTable* table, int end, double beta) noexcept nogil:
        """Tries to swap u with v, v + 1, ... Returns the first that is accepted, or else `end`."""
        cdef int u = self.u, v = self.v, level = level_of(table.least_after(u), beta)
        cdef double hazard_left
        if level >= UNLIKELY:
            while self.hazard_left < (end - v) * HAZARDS[level]:
                v = min(v + <int>(self.hazard_left / HAZARDS[level]), end - 1)
                if self.accepts(table, v, level, beta):
                    return v
                v += 1
            self.hazard_left -= (end - v) * HAZARDS[level]
            return end
        hazard_left = self.hazard_left  # a local stays in a register
        for v in range(max(v, u + 1), end):  # `max` shows the compiler that u < v
            level = level_of(table.delta(u, v), beta)
            if hazard_left >= HAZARDS[level]:
                hazard_left -= HAZARDS[level]
                continue
            self.hazard_left = hazard_left
            if self.accepts(table, v, level, beta):
                return v
            hazard_left = self.hazard_left
        self.hazard_left = hazard_left
        return end

    cdef bint accepts(self, SwapTable* table, int v, int level, double beta) noexcept nogil:
        """The second stage. It draws `hazard_left` anew, except at level 0, which used none."""
        if level > 0:
            self.hazard_left = -log(1 - uniform(&self.search.rng))
        if self.search.model.are_twins(self.u, v):
            return False
        cdef cost_t delta = table.delta(self.u, v)
        return delta <= 0 or uniform(&self.search.rng) < exp2(level - delta * beta)
