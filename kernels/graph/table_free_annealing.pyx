"""Simulated annealing that keeps no table, and so can start at once at any size.

A trial sums its delta afresh: over the arcs of the two vertices if the graph is sparse, and
otherwise over all vertices. The temperature is steered, so that a planned share of the uphill
trials is accepted. That share means the same whatever the units of the instance.
"""

cimport cython
from libc.math cimport log, pow
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.progress cimport Outset, outset_of, progress
from qapbench._kernels.common.rng cimport next_bits
from qapbench._kernels.graph.graph_model cimport GraphModel
from qapbench._kernels.swap.search_state cimport Search

cdef enum:
    NEAREST = 8  # sites around a partner's, to which a vertex may move
    ANYWHERE = 16  # one trial in so many goes to a random site instead
    THRESHOLDS = 4096
    SAMPLE = 40  # uphill trials that should be accepted between two changes of temperature
    ITERATIONS_PER_OFFER = 50  # a true cost takes as long as several iterations

# Quantiles of the exponential distribution. Times the temperature, they are Metropolis's limits.
cdef float[THRESHOLDS] QUANTILES = [-log((i + 0.5) / THRESHOLDS) for i in range(THRESHOLDS)]


@cython.final
cdef class TableFreeAnnealing:
    cdef Search search
    cdef GraphModel graph
    cdef int n, nearest_count
    cdef vector[int] site, occupant, best, nearest
    cdef int next_site
    cdef double temperature, above_best  # the layout's cost less that of the best so far
    cdef bint at_best, offer_due

    def __init__(self, Search search not None, GraphModel graph not None):
        if graph.n != search.n or search.n < 2:
            raise ValueError("annealing needs the graph of this search, with two vertices or more")
        self.search, self.graph, self.n = search, graph, search.n
        self.occupant.resize(self.n)
        self.nearest_count = min(NEAREST, self.n - 1)
        if graph.first_arc != NULL:
            self.nearest.resize(self.n * self.nearest_count)
            with nogil:
                self.find_nearest()

    def delta(self, permutation, int u, int v):
        """The change in cost if two vertices of a permutation change sites."""
        self.load(permutation)
        if u == v or not (0 <= u < self.n and 0 <= v < self.n):
            raise IndexError(f"{u} and {v} are not two vertices")
        return self.delta_of(u, v)

    def run(self, start, double first_rate, double last_rate):
        """Anneals until the stop rule, and offers the best permutation to the search.

        The share of the uphill trials that is accepted falls geometrically between the two rates.
        With rates of 0 it is a descent.
        """
        cdef Outset outset = outset_of(self.search)
        cdef int64_t offered = self.search.iterations
        cdef double rate = 0
        cdef bint going = True
        self.load(start)
        with nogil:
            while going:
                if first_rate > 0:
                    rate = first_rate * pow(last_rate / first_rate, progress(self.search, outset))
                going = self.anneal_briefly(rate)
                if not going or self.search.iterations >= offered + ITERATIONS_PER_OFFER:
                    self.offer_best()
                    offered = self.search.iterations

    cdef load(self, permutation):
        cdef int vertex
        self.site = self.graph.sites_of(self.search.model.validate(permutation).data())
        for vertex in range(self.n):
            self.occupant[self.site[vertex]] = vertex
        self.best = self.site
        self.temperature = self.above_best = 0
        self.at_best = self.offer_due = True

    cdef void offer_best(self) noexcept nogil:
        if self.offer_due:
            self.graph.offer(self.search, self.site.data() if self.at_best else self.best.data())
            self.offer_due = False

    cdef bint anneal_briefly(self, double rate) noexcept nogil:
        """Makes some trials, and then corrects the temperature. False if the search must end."""
        cdef int u, v, uphill = 0, accepted = 0
        cdef int trials = <int>(SAMPLE / max(rate, 0.002)) if rate > 0 else 1000
        cdef double delta, rise = 0
        cdef uint64_t bits
        for _ in range(trials):
            bits = next_bits(&self.search.rng)
            self.next_site = self.next_site + 1 if self.next_site < self.n - 1 else 0
            u = self.occupant[self.next_site]
            v = self.occupant[self.draw_site(u, bits)]
            if not self.search.spend(self.work_of(u, v)):
                return False
            if u == v:
                continue
            delta = self.delta_of(u, v)
            if delta > 0:
                uphill += 1
                rise += delta
                if delta >= self.temperature * QUANTILES[bits % THRESHOLDS]:
                    continue
                accepted += 1
            self.swap(u, v, delta)
        if rate > 0 and uphill > 0:
            if self.temperature == 0:
                self.temperature = rise / uphill / 100  # cold, so that a good start does not melt
            delta = (rate * uphill + 1) / (accepted + 1)
            self.temperature *= pow(min(max(delta, 0.25), 4.0), 0.1)
        return True

    cdef inline int draw_site(self, int u, uint64_t bits) noexcept nogil:
        """Mostly a site next to one of u's partners. The lowest bits are left for the threshold."""
        cdef int partner, degree = 0 if self.graph.first_arc == NULL else self.graph.degree(u)
        cdef uint64_t high = bits >> 40, middle = bits >> 16 & 0xFFFFFF
        if degree == 0 or (bits >> 12) % ANYWHERE == 0:
            return high * self.n >> 24
        partner = self.graph.partners[self.graph.first_arc[u] + (high * degree >> 24)]
        return self.nearest[
            self.site[partner] * self.nearest_count + (middle * self.nearest_count >> 24)
        ]

    cdef inline int64_t work_of(self, int u, int v) noexcept nogil:
        cdef int64_t work = 5 * self.n
        if self.graph.first_arc != NULL:
            work = 10 * (self.graph.degree(u) + self.graph.degree(v))
        return min(80 + self.graph.terms * work, self.search.swap_work // 8)

    cdef inline void swap(self, int u, int v, double delta) noexcept nogil:
        cdef int x = self.site[u], y = self.site[v]
        if self.at_best and delta > 0:  # The best is copied only when it is left.
            self.best, self.at_best = self.site, False
        self.site[u], self.site[v], self.occupant[x], self.occupant[y] = y, x, v, u
        self.above_best += delta
        if self.above_best < 0:
            self.above_best, self.at_best, self.offer_due = 0, True, True

    cdef inline double delta_of(self, int u, int v) noexcept nogil:
        cdef const float* linear = self.graph.linear
        cdef int term, n = self.n, x = self.site[u], y = self.site[v]
        cdef double delta = 0
        for term in range(self.graph.terms):
            if self.graph.first_arc == NULL:
                delta += self.dense_delta(term, u, v)
            else:
                delta += self.sparse_delta(term, u, v)
        if linear != NULL:
            delta += <double>linear[u * n + y] - linear[u * n + x]
            delta += <double>linear[v * n + x] - linear[v * n + y]
        return delta

    cdef inline float sparse_delta(self, int term, int u, int v) noexcept nogil:
        cdef const int* site = self.site.data()
        cdef const int* first_arc = self.graph.first_arc
        cdef const int* partners = self.graph.partners
        cdef const float* weights = self.graph.weights + term * self.graph.weights_per_term
        cdef int arc, z, x = site[u], y = site[v]
        cdef const float* from_x = self.graph.lengths_from(term, x)
        cdef const float* from_y = self.graph.lengths_from(term, y)
        cdef float of_u = 0, of_v = 0
        for arc in range(first_arc[u], first_arc[u + 1]):
            z = site[partners[arc]]
            of_u += weights[arc] * (from_y[x if z == y else z] - from_x[z])
        for arc in range(first_arc[v], first_arc[v + 1]):
            z = site[partners[arc]]  # An arc to u has been counted, and adds nothing here.
            of_v += weights[arc] * (from_x[z] - from_y[y if z == x else z])
        return of_u + of_v

    cdef float dense_delta(self, int term, int u, int v) noexcept nogil:
        cdef const int* site = self.site.data()
        cdef const float* weights = self.graph.weights + term * self.graph.weights_per_term
        cdef int k, j, n = self.n
        cdef const float* of_u = weights + u * n
        cdef const float* of_v = weights + v * n
        cdef const float* from_x = self.graph.lengths_from(term, site[u])
        cdef const float* from_y = self.graph.lengths_from(term, site[v])
        cdef float[4] sums = [0, 0, 0, 0]  # Four, so that no addition waits for the last.
        for k in range(0, n - 3, 4):
            for j in range(4):
                sums[j] += (of_u[k + j] - of_v[k + j]) * (from_y[site[k + j]] - from_x[site[k + j]])
        for k in range(n - n % 4, n):
            sums[0] += (of_u[k] - of_v[k]) * (from_y[site[k]] - from_x[site[k]])
        # Those sums took u and v for unmoved, which this corrects.
        return sums[0] + sums[1] + sums[2] + sums[3] + (of_u[v] + of_v[u]) * from_y[site[u]]

    cdef void find_nearest(self) noexcept nogil:
        """Lists the nearest other sites of each site, by insertion."""
        cdef int x, y, at, found, count = self.nearest_count
        cdef const float* lengths
        cdef int* nearest
        for x in range(self.n):
            lengths, nearest, found = self.graph.lengths_from(0, x), &self.nearest[x * count], 0
            for y in range(self.n):
                if y == x or (found == count and lengths[y] >= lengths[nearest[count - 1]]):
                    continue
                found = min(found + 1, count)
                at = found - 1
                while at > 0 and lengths[y] < lengths[nearest[at - 1]]:
                    nearest[at] = nearest[at - 1]
                    at -= 1
                nearest[at] = y
