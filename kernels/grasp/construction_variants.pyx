"""The other constructions. In each that takes `alpha`, 0 is greedy and more is more random."""

cimport cython
from libc.math cimport INFINITY, exp, log, pow, rint
from libc.stdint cimport int64_t
from libcpp.algorithm cimport upper_bound
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng, random_below, uniform
from qapbench._kernels.grasp.construction cimport EVEN, FALLING, INVERSE, Cell, Construction
from qapbench._kernels.grasp.elite_set cimport EliteSet
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport NO_DELTA, cost_t

cdef enum:
    LEVELS = 10  # the reactive construction's alphas are 0.1, 0.2, ..., 1
    PERIOD = 100  # it updates their weights after this many constructions

cdef enum Bias:
    RANDOM, LINEAR, LOG, EXPONENTIAL, POLYNOMIAL

BIASES = ("random", "linear", "log", "exponential", "polynomial")


@cython.final
cdef class TwoStage(Construction):
    """Opens with one of the given pairs of placements, and goes on by cardinality.

    Each opening is two facilities and then their two locations.
    """

    cdef vector[int] openings

    def __init__(self, Search search, alpha, openings):
        super().__init__(search, alpha, False)
        self.openings = openings.ravel().tolist()

    cdef void begin(self) noexcept nogil:
        cdef int i, chosen = random_below(&self.search.rng, self.openings.size() // 4)
        cdef int* opening = &self.openings[4 * chosen]
        for i in range(2):
            self.candidates.place(
                Cell(self.candidates.row_of[opening[i]], self.candidates.column_of[opening[i + 2]])
            )


@cython.final
cdef class Sampled(Construction):
    """Takes the cheapest of 1 / alpha different candidates, drawn at random."""

    cdef vector[int64_t] drawn_at  # for each cell, the last step that drew it
    cdef int64_t step

    cdef void begin(self) noexcept nogil:
        self.drawn_at.resize(self.search.n * self.search.n)

    cdef Cell choose(self) noexcept nogil:
        cdef double left = rint(1 / self.alpha)
        cdef int size = self.candidates.size
        cdef float least = INFINITY
        cdef Cell cell, best = Cell(0, 0)
        if left >= size * size:
            return self.draw_from_cheapest(1)
        self.step += 1
        self.search.keep_going(<int64_t>left * 64)
        while left > 0:
            cell = self.draw_any()
            left -= self.drawn_at[cell.row * size + cell.column] != self.step
            self.drawn_at[cell.row * size + cell.column] = self.step
            if self.candidates.cost(cell) < least:
                least, best = self.candidates.cost(cell), cell
        return best


@cython.final
cdef class RandomGreedy(Construction):
    """Makes a share `alpha` of the placements at random, and the rest greedily."""

    cdef Cell choose(self) noexcept nogil:
        cdef int placed = self.search.n - self.candidates.size
        if placed < rint(self.alpha * self.search.n):
            return self.draw_any()
        return self.draw_from_cheapest(1)


@cython.final
cdef class Proportional(Construction):
    """Weighs each candidate by the inverse of its excess over the cheapest.

    The mean spacing of the candidates' costs is added to every excess, so that none is zero.
    """

    cdef Cell choose(self) noexcept nogil:
        self.candidates.weigh(self.candidates.highest, INVERSE)
        return self.draw_weighted()


@cython.final
cdef class Reactive(Construction):
    """Draws `alpha` for each permutation, in proportion to the best cost over that alpha's mean."""

    cdef double[LEVELS] weights, totals
    cdef int64_t[LEVELS] counts
    cdef int64_t observed
    cdef int level
    cdef cost_t best

    def __init__(self, Search search, by_quality):
        super().__init__(search, 1, by_quality)
        self.weights, self.best = [1 for _ in range(LEVELS)], NO_DELTA

    cdef void begin(self) noexcept nogil:
        cdef double total = 0
        cdef int level
        for level in range(LEVELS):
            total += self.weights[level]
            if uniform(&self.search.rng) * total <= self.weights[level]:
                self.level = level
        self.alpha = (self.level + 1.0) / <int>LEVELS

    cdef void learn(self, cost_t cost) noexcept nogil:
        self.totals[self.level] += cost
        self.counts[self.level] += 1
        self.best = min(self.best, cost)
        self.observed += 1
        if self.observed % PERIOD:
            return
        # For a positive best this is best / mean, and for any other it is still a weight.
        cdef double scale = max(self.best, -self.best, 1), excess
        cdef int level
        for level in range(LEVELS):
            if self.counts[level]:
                excess = self.totals[level] / self.counts[level] - self.best
                self.weights[level] = scale / (scale + excess)


@cython.final
cdef class Memory(Construction):
    """Weighs each candidate of the list by quality by its value and by its use in the elite set.

    The value runs from 0 for the costliest candidate to 1/m for the cheapest, with m facilities
    free. The use is the share of the members that make the placement.
    """

    cdef EliteSet elite
    cdef vector[Cell] uses

    def __init__(self, Search search, alpha, EliteSet elite not None):
        super().__init__(search, alpha)
        self.elite = elite

    cdef Cell choose(self) noexcept nogil:
        cdef Rng* rng = &self.search.rng
        cdef int size = self.candidates.size, members = self.elite.members.size(), member, row
        cdef float bound = self.rcl_threshold()
        cdef double value = self.candidates.weigh(bound, FALLING) / size, use
        cdef Cell cell
        if members == 0:
            return self.draw_weighted()
        # Rejection sampling: draw from all the members' placements, and keep one that is in the
        # list. Only if that keeps failing are the placements in the list written out.
        for _ in range(size):
            if uniform(rng) * (size + value) >= size:
                return self.draw_weighted()
            member = random_below(rng, members)
            if self.in_rcl(member, random_below(rng, size), bound, &cell):
                return cell
        self.uses.clear()
        self.search.keep_going(8 * members * size)
        for member in range(members):
            for row in range(size):
                if self.in_rcl(member, row, bound, &cell):
                    self.uses.push_back(cell)
        use = <double>self.uses.size() / members
        if uniform(rng) * (use + value) >= use:
            return self.draw_weighted()
        return self.uses[random_below(rng, self.uses.size())]

    cdef inline bint in_rcl(self, int member, int row, float bound, Cell* cell) noexcept nogil:
        """Sets `cell` to where a member has this free facility. True if that is in the list."""
        cdef int location = self.elite.members[member][self.candidates.facilities[row]]
        cell[0] = Cell(row, self.candidates.column_of[location])
        return cell.column >= 0 and self.candidates.cost(cell[0]) <= bound


@cython.final
cdef class Biased(Construction):
    """Weighs each candidate of the list by a falling function of its rank.

    No sorting is needed. Falling weights are a mixture of uniform distributions, of which the k-th
    covers the k cheapest candidates and has the mass k * (weight[k] - weight[k + 1]). So it draws k
    by its mass, and then one of the k cheapest candidates.
    """

    cdef vector[double] masses, totals  # the running sums of those masses, and of the weights

    def __init__(self, Search search, alpha, by_quality, bias, double degree):
        super().__init__(search, alpha, by_quality)
        cdef Bias kind = BIASES.index(bias)
        cdef double weight = bias_weight(kind, 1, degree), lower, mass = 0, total = 0
        cdef int rank
        for rank in range(1, search.n * search.n + 1):
            lower = bias_weight(kind, rank + 1, degree)
            mass, total, weight = mass + rank * (weight - lower), total + weight, lower
            self.masses.push_back(mass)
            self.totals.push_back(total)

    cdef Cell choose(self) noexcept nogil:
        cdef int length = self.rcl_length()
        if self.by_quality:
            length = <int>self.candidates.weigh(self.rcl_threshold(), EVEN)
        cdef double mass = uniform(&self.search.rng) * self.totals[length - 1]
        cdef double* masses = self.masses.data()
        return self.draw_from_cheapest(1 + upper_bound(masses, masses + length - 1, mass) - masses)


cdef double bias_weight(Bias kind, double rank, double degree) noexcept:
    if kind == LINEAR:
        return 1 / rank
    if kind == LOG:
        return 1 / log(rank + 1)
    if kind == EXPONENTIAL:
        return exp(-rank)
    return pow(rank, -degree) if kind == POLYNOMIAL else 1


@cython.final
cdef class Perturbed(Construction):
    """Is greedy, but scales the flow between each two facilities by 1 - alpha to 1 + alpha.

    A flow is read just once, when the first of its two facilities is placed, so its factor can be
    drawn then.
    """

    cdef Cell choose(self) noexcept nogil:
        cdef int row
        for row in range(self.candidates.size - 1):
            self.candidates.noise[row] = 1 + self.alpha * (2 * uniform(&self.search.rng) - 1)
        return self.draw_from_cheapest(1)
