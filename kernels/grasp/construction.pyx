"""The semi-greedy construction, and the ways to draw a candidate that all constructions share."""

from libc.math cimport INFINITY, nextafterf

from qapbench._kernels.common.rng cimport below, uniform
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport Model, cost_t

from qapbench._kernels.swap.table import vector_path

cdef int BLIND_DRAWS = 24  # about the price of a pass over all the candidates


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
        self.free = new Candidates(
            model.n, model.flows, model.distances, model.linears, vector_path() == "avx2"
        )

    def __dealloc__(self):
        del self.free

    def construct(self):
        """One permutation, or None on a halt."""
        return None if self.build() == NULL else self.free.p

    def observe(self, cost_t cost):
        self.learn(cost)

    cdef const int* build(self) noexcept nogil:
        """A permutation that lasts until the next call, or NULL on a halt."""
        self.free.reset()
        self.begin()
        while self.free.size > 0:
            if not self.search.spend(self.free.size * self.free.size + 64):
                return NULL
            self.free.place(self.choose())
        return self.free.p.data()

    cdef void begin(self) noexcept nogil:
        pass

    cdef Cell choose(self) noexcept nogil:
        return self.up_to(self.threshold()) if self.by_quality else self.cheapest(self.share())

    cdef void learn(self, cost_t cost) noexcept nogil:
        """Hears the cost to which the last permutation descended."""

    cdef float threshold(self) noexcept nogil:
        """The highest cost in a list by quality."""
        return self.free.lowest + self.alpha * (<double>self.free.highest - self.free.lowest)

    cdef int share(self) noexcept nogil:
        """The length of a list by cardinality."""
        return max(1, <int>(self.alpha * (self.free.size * self.free.size)))

    cdef Cell any(self) noexcept nogil:
        cdef int row = below(&self.search.rng, self.free.size)
        return Cell(row, below(&self.search.rng, self.free.size))

    cdef Cell drawn(self) noexcept nogil:
        """A candidate in proportion to its weight at the last weighing."""
        cdef double across = uniform(&self.search.rng)
        return self.free.drawn(across, uniform(&self.search.rng))

    cdef Cell up_to(self, float bound) noexcept nogil:
        """One of the candidates that cost no more than a bound, uniformly."""
        cdef Cell cell
        for _ in range(BLIND_DRAWS if bound > self.free.lowest else 1):
            cell = self.any()
            if self.free.cost(cell) <= bound:
                return cell
        self.free.weigh(bound, EVEN)
        return self.drawn()

    cdef Cell cheapest(self, int count) noexcept nogil:
        """One of the `count` cheapest candidates, uniformly, with ties in a random order.

        A draw that proves too costly bounds the next, so a few passes settle it.
        """
        cdef int size = self.free.size
        cdef Cell cell = self.up_to(self.free.ceiling(count)) if count <= size else self.any()
        if count >= size * size or self.free.cost(cell) == self.free.lowest:
            return cell
        cdef double cheaper = self.free.weigh(just_under(self.free.cost(cell)), EVEN)
        while cheaper >= count:
            cell = self.drawn()
            cheaper = self.free.weigh(just_under(self.free.cost(cell)), EVEN)
        # If the list ends within this cell's ties, they must give up their surplus chances.
        cdef double within = self.free.weigh(self.free.cost(cell), EVEN)
        if uniform(&self.search.rng) * count * (within - cheaper) < cheaper * (within - count):
            return self.up_to(just_under(self.free.cost(cell)))
        return cell


cdef inline float just_under(float cost) noexcept nogil:
    return nextafterf(cost, -INFINITY)
