"""The semi-greedy construction, and the ways to draw a candidate that all constructions share."""

from libc.math cimport INFINITY, nextafterf

from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport Model, cost_t

cdef int REJECTION_DRAWS = 24  # before a pass over all candidates, which takes about as long


cdef class Construction:
    """Places one facility after another, each drawn uniformly from a restricted candidate list.

    A candidate is a free facility at a free location. The list holds those within `alpha` of the
    way from the lowest cost to the highest if `by_quality`, or else the cheapest share `alpha`.
    No list is ever written out or sorted.
    """

    def __init__(self, Search search not None, double alpha, bint by_quality=True):
        cdef Model model = search.model
        if not 0 <= alpha <= 1:
            raise ValueError("alpha must be from 0 to 1")
        self.search, self.alpha, self.by_quality = search, alpha, by_quality
        model.pack()
        self.candidates = new Candidates(model.n, model.flows, model.distances, model.linears)

    def __dealloc__(self):
        del self.candidates

    def construct(self):
        """One permutation, or None on a halt."""
        return None if self.build() == NULL else self.candidates.p

    def observe(self, cost_t cost):
        self.learn(cost)

    cdef const int* build(self) noexcept nogil:
        """A permutation that lasts until the next call, or NULL on a halt."""
        self.candidates.reset()
        self.begin()
        while self.candidates.size > 0:
            if not self.search.keep_going(self.candidates.size * self.candidates.size + 64):
                return NULL
            self.candidates.place(self.choose())
        return self.candidates.p.data()

    cdef void begin(self) noexcept nogil:
        pass

    cdef Cell choose(self) noexcept nogil:
        if self.by_quality:
            return self.draw_up_to(self.rcl_threshold())
        return self.draw_from_cheapest(self.rcl_length())

    cdef void learn(self, cost_t cost) noexcept nogil:
        """Is told the cost of the last permutation after local search. A variant may use it."""

    cdef float rcl_threshold(self) noexcept nogil:
        """The highest cost in a list by quality."""
        cdef double lowest = self.candidates.lowest
        return lowest + self.alpha * (self.candidates.highest - lowest)

    cdef int rcl_length(self) noexcept nogil:
        """The length of a list by cardinality."""
        return max(1, <int>(self.alpha * (self.candidates.size * self.candidates.size)))

    cdef Cell draw_any(self) noexcept nogil:
        cdef int row = random_below(&self.search.rng, self.candidates.size)
        return Cell(row, random_below(&self.search.rng, self.candidates.size))

    cdef Cell draw_weighted(self) noexcept nogil:
        """Draws a candidate in proportion to its weight in the last call of `weigh`."""
        cdef double across = uniform(&self.search.rng)
        return self.candidates.draw_weighted(across, uniform(&self.search.rng))

    cdef Cell draw_up_to(self, float bound) noexcept nogil:
        """One of the candidates that cost no more than a bound, uniformly."""
        cdef Cell cell
        for _ in range(REJECTION_DRAWS if bound > self.candidates.lowest else 1):
            cell = self.draw_any()
            if self.candidates.cost(cell) <= bound:
                return cell
        self.candidates.weigh(bound, EVEN)
        return self.draw_weighted()

    cdef Cell draw_from_cheapest(self, int count) noexcept nogil:
        """One of the `count` cheapest candidates, uniformly, with ties in a random order.

        If a drawn candidate is not among them, the next is drawn from those cheaper than it. So a
        few passes over the costs are enough.
        """
        cdef int size = self.candidates.size
        cdef Cell cell = (
            self.draw_up_to(self.candidates.bound_for(count)) if count <= size else self.draw_any()
        )
        if count >= size * size or self.candidates.cost(cell) == self.candidates.lowest:
            return cell
        cdef double cheaper = self.candidates.weigh(just_under(self.candidates.cost(cell)), EVEN)
        while cheaper >= count:
            cell = self.draw_weighted()
            cheaper = self.candidates.weigh(just_under(self.candidates.cost(cell)), EVEN)
        # If only some of the candidates at this cost fit in the list, they have been drawn too
        # often. Sometimes drawing a cheaper candidate instead makes up for that.
        cdef double within = self.candidates.weigh(self.candidates.cost(cell), EVEN)
        if uniform(&self.search.rng) * count * (within - cheaper) < cheaper * (within - count):
            return self.draw_up_to(just_under(self.candidates.cost(cell)))
        return cell


cdef inline float just_under(float cost) noexcept nogil:
    return nextafterf(cost, -INFINITY)
