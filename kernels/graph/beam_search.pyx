"""Beam search: places the vertices one by one, and keeps the cheapest partial layouts."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint16_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport next_bits, uniform
from qapbench._kernels.graph.graph_model cimport GraphModel
from qapbench._kernels.swap.search_state cimport Search

# A cost, and a word of random bits to break ties, a partial layout and the site that extends it.
ctypedef pair[float, uint64_t] Extension

cdef enum:
    SITE_BITS = 16
    LAYOUT_BITS = 24
    CHUNK = 16  # sites whose costs are compared with the limit at once


@cython.final
cdef class BeamSearch:
    """A partial layout lists the sites of the vertices that are placed, in their order."""

    cdef Search search
    cdef GraphModel graph
    cdef int n
    cdef vector[int] order, rank  # the vertices as they are placed, and the inverse
    cdef vector[uint16_t] layouts, next_layouts
    cdef vector[float] costs, added
    cdef vector[Extension] extensions
    cdef float limit  # an extension must be cheaper than this to be kept

    def __init__(self, Search search not None, GraphModel graph not None):
        if graph.first_arc == NULL or graph.n != search.n:
            raise ValueError("beam search needs the arcs of this search's instance")
        self.search, self.graph, self.n = search, graph, search.n
        self.added.assign(self.n + CHUNK, INFINITY)
        self.order.resize(self.n)

    def run(self, int width):
        """Offers and returns the permutation of one search, in a new order of the vertices.

        If the stop rule cuts it short, the vertices that are left take the free sites in turn.
        """
        cdef vector[int] site = vector[int](self.n)
        cdef int placed = 0
        if not 0 < width < 1 << LAYOUT_BITS:
            raise ValueError("the width is out of range")
        self.layouts.resize(<size_t>width * self.n)
        self.next_layouts.resize(<size_t>width * self.n)
        self.extensions.reserve(2 * width + 1)
        self.costs.assign(1, 0)
        with nogil:
            self.choose_order()
            while placed < self.n and self.place_next(placed, width):
                placed += 1
            self.complete_cheapest(placed, site.data())
            self.graph.offer(self.search, site.data())
        return self.graph.permutation_of(site.data())

    cdef void complete_cheapest(self, int placed, int* site) noexcept nogil:
        cdef vector[char] taken = vector[char](self.n)
        cdef int i, free = 0
        for i in range(self.n):
            if i >= placed:
                while taken[free]:
                    free += 1
                self.layouts[i] = free
            site[self.order[i]], taken[self.layouts[i]] = self.layouts[i], True

    cdef void choose_order(self) noexcept nogil:
        """From a random vertex, always next the one most tied to those that are placed.

        Ties count by their number, and then by their weight. Vertices without arcs come last.
        """
        cdef vector[double] pull = vector[double](self.n)
        cdef int i, arc, vertex, chosen
        cdef double heaviest = 1e-30
        cdef size_t entry
        for entry in range(self.graph.terms * self.graph.weights_per_term):
            heaviest = max(heaviest, fabs(self.graph.weights[entry]))
        self.rank.assign(self.n, self.n)
        for vertex in range(self.n):
            pull[vertex] = 0.001 * uniform(&self.search.rng) - (self.graph.degree(vertex) == 0)
        for i in range(self.n):
            chosen = 0
            for vertex in range(self.n):
                if pull[vertex] > pull[chosen]:
                    chosen = vertex
            self.order[i], self.rank[chosen], pull[chosen] = chosen, i, -INFINITY
            for arc in range(self.graph.first_arc[chosen], self.graph.first_arc[chosen + 1]):
                vertex = self.graph.partners[arc]
                pull[vertex] += 1 + 0.25 * fabs(self.graph.weights[arc]) / heaviest

    cdef bint place_next(self, int placed, int width) noexcept nogil:
        cdef int layout, vertex = self.order[placed]
        cdef int64_t work = 200 + (4 + self.graph.terms * self.graph.degree(vertex)) * self.n
        self.extensions.clear()
        self.limit = INFINITY
        for layout in range(<int>self.costs.size()):
            if not self.search.spend(min(work, self.search.swap_work)):
                return False
            self.price_sites(layout, placed)
            self.extend(layout, width)
        self.keep_cheapest(width)
        self.replace_layouts(placed)
        return True

    cdef void price_sites(self, int layout, int placed) noexcept nogil:
        """Sets `added` to the cost of the layout with the next vertex at each site."""
        cdef const uint16_t* sites = &self.layouts[<size_t>layout * self.n]
        cdef float* added = self.added.data()
        cdef const float* lengths
        cdef float weight, cost = self.costs[layout]
        cdef int i, arc, term, n = self.n, vertex = self.order[placed]
        cdef const float* linear = self.graph.linear
        for i in range(n):
            added[i] = cost if linear == NULL else cost + linear[vertex * n + i]
        for arc in range(self.graph.first_arc[vertex], self.graph.first_arc[vertex + 1]):
            if self.rank[self.graph.partners[arc]] < placed:
                for term in range(self.graph.terms):
                    weight = self.graph.weights[term * self.graph.weights_per_term + arc]
                    # The lengths to a site are those from it in the other term.
                    lengths = self.graph.lengths_from(
                        self.graph.terms - 1 - term, sites[self.rank[self.graph.partners[arc]]]
                    )
                    for i in range(n):
                        added[i] += weight * lengths[i]
        for i in range(placed):
            added[sites[i]] = INFINITY

    cdef void extend(self, int layout, int width) noexcept nogil:
        cdef const float* added = self.added.data()
        cdef int chunk, first, site, below
        cdef uint64_t word
        for chunk in range((self.n + CHUNK - 1) // CHUNK):
            first = chunk * CHUNK
            below = 0
            for site in range(first, first + CHUNK):
                below += added[site] < self.limit
            if below == 0:
                continue
            for site in range(first, first + CHUNK):
                if added[site] < self.limit:
                    word = next_bits(&self.search.rng) << LAYOUT_BITS | layout
                    self.extensions.push_back(Extension(added[site], word << SITE_BITS | site))
            if self.extensions.size() >= <size_t>2 * width:
                self.keep_cheapest(width)

    cdef void keep_cheapest(self, int width) noexcept nogil:
        if self.extensions.size() > <size_t>width:
            nth_element(
                self.extensions.begin(), self.extensions.begin() + width, self.extensions.end()
            )
            self.limit = self.extensions[width].first
            self.extensions.resize(width)

    cdef void replace_layouts(self, int placed) noexcept nogil:
        """The cheapest comes first. Costs are kept relative to it, so that floats stay fine."""
        cdef uint16_t* sites
        cdef size_t i, parent, n = self.n
        cdef int site
        sort(self.extensions.begin(), self.extensions.end())
        self.costs.resize(self.extensions.size())
        for i in range(self.extensions.size()):
            site = self.extensions[i].second & ((1 << SITE_BITS) - 1)
            parent = self.extensions[i].second >> SITE_BITS & ((1 << LAYOUT_BITS) - 1)
            self.costs[i] = self.extensions[i].first - self.extensions[0].first
            sites = &self.next_layouts[i * n]
            memcpy(sites, &self.layouts[parent * n], placed * sizeof(uint16_t))
            sites[placed] = site
        self.layouts.swap(self.next_layouts)
