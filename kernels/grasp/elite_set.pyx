"""The elite set: a few good permutations that are unlike one another."""

cimport cython

from qapbench._kernels.common.rng cimport random_below
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


cdef inline int hamming_distance(const int* p, const int* q, int n) noexcept nogil:
    """The distance between two permutations: how many facilities they place differently."""
    cdef int i, count = 0
    for i in range(n):
        count += p[i] != q[i]
    return count


@cython.final
cdef class EliteSet:
    """Holds up to `capacity` permutations, the cheapest first.

    A newcomer must be cheaper than all the members, or else at a distance of `diversity` or more
    from each. In a full set it takes the place of a costlier member: the costliest or, with
    `replace_similar`, the nearest.
    """

    def __init__(self, Search search not None, int capacity, int diversity, bint replace_similar):
        if capacity < 1 or diversity < 1:
            raise ValueError("the capacity and the diversity must be positive")
        self.search, self.n = search, search.n
        self.capacity, self.diversity, self.replace_similar = capacity, diversity, replace_similar

    @property
    def solutions(self):
        """Each member's cost and permutation."""
        return list(zip(self.costs, self.members))

    def offer(self, permutation, cost_t cost):
        return self.add(self.search.model.validate(permutation).data(), cost)

    def guide_for(self, permutation, bint by_distance):
        return self.guide(self.search.model.validate(permutation).data(), by_distance)

    cdef bint add(self, const int* p, cost_t cost) noexcept nogil:
        """Adds p if the rules above allow, and returns whether they did."""
        cdef int size = self.costs.size(), rank = 0, replaced = size - 1, i
        while rank < size and self.costs[rank] <= cost:
            rank += 1
        if rank == self.capacity:
            return False
        self.measure_distances(p)
        for i in range(size if rank > 0 else 0):
            if self.distances[i] < self.diversity:
                return False
        if size < self.capacity:
            replaced = size
            self.members.resize(size + 1)
            self.costs.resize(size + 1)
        elif self.replace_similar:
            for i in range(size - 2, rank - 1, -1):
                if self.distances[i] < self.distances[replaced]:
                    replaced = i
        for i in range(replaced, rank, -1):
            self.members[i].swap(self.members[i - 1])
            self.costs[i] = self.costs[i - 1]
        self.members[rank].assign(p, p + self.n)
        self.costs[rank] = cost
        return True

    cdef int guide(self, const int* p, bint by_distance) noexcept nogil:
        """Draws a member other than p, uniformly or in proportion to its distance. -1 if none."""
        cdef int size = self.costs.size(), total = 0, chosen = -1, weight, i
        self.measure_distances(p)
        for i in range(size):
            weight = self.distances[i] if by_distance else self.distances[i] > 0
            total += weight
            if random_below(&self.search.rng, total) < weight:
                chosen = i
        return chosen

    cdef void clear(self) noexcept nogil:
        self.members.clear()
        self.costs.clear()

    cdef void measure_distances(self, const int* p) noexcept nogil:
        cdef size_t i
        self.distances.resize(self.members.size())
        for i in range(self.members.size()):
            self.distances[i] = hamming_distance(p, self.members[i].data(), self.n)
        self.search.keep_going(self.n * self.members.size())
