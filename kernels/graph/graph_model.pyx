"""The arrays of a `Graph` (qap/search/numerics/graph.py), for compiled loops.

A layout is the site of each vertex. Its cost is only approximate here, so `offer` has the model
work out the true one.
"""

import numpy as np

cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search


cdef const void* address(array, kind) except? NULL:
    if array is None:
        return NULL
    if array.dtype != kind or not array.flags.c_contiguous:
        raise TypeError(f"the kernels need {kind.__name__} arrays in row order")
    return <const void*><size_t>array.ctypes.data


@cython.final
cdef class GraphModel:
    def __init__(self, graph):
        self.graph, self.vertices_are_facilities = graph, graph.vertices_are_facilities
        self.terms, self.n, _ = graph.lengths.shape
        self.site_indices = graph.site_indices.tolist()
        self.first_arc = <const int*>address(graph.first_arc, np.intc)
        self.partners = <const int*>address(graph.partners, np.intc)
        self.weights = <const float*>address(graph.weights, np.float32)
        self.weights_per_term = graph.weights[0].size
        self.lengths = <const float*>address(graph.lengths, np.float32)
        self.linear = <const float*>address(graph.linear, np.float32)

    def permutation(self, layout):
        cdef vector[int] site = layout.tolist()
        if sorted(site) != list(range(self.n)):
            raise ValueError("a layout needs a site of its own for each vertex")
        return self.permutation_of(site.data())

    def hops(self, int source):
        """The fewest arcs from a vertex to each. It is -1 where there is no path."""
        cdef vector[int] hops = vector[int](self.n, -1), queue = [source]
        cdef size_t taken = 0
        cdef int arc, vertex
        if self.first_arc == NULL or not 0 <= source < self.n:
            raise ValueError("hops need arcs, and one of their vertices")
        hops[source] = 0
        while taken < queue.size():
            vertex = queue[taken]
            taken += 1
            for arc in range(self.first_arc[vertex], self.first_arc[vertex + 1]):
                if hops[self.partners[arc]] < 0:
                    hops[self.partners[arc]] = hops[vertex] + 1
                    queue.push_back(self.partners[arc])
        return np.array(hops)

    cdef vector[int] sites_of(self, const int* permutation) noexcept nogil:
        cdef vector[int] site = vector[int](self.n), number = vector[int](self.n)
        cdef int i
        for i in range(self.n):
            number[self.site_indices[i]] = i
        for i in range(self.n):
            if self.vertices_are_facilities:
                site[i] = number[permutation[i]]
            else:
                site[permutation[i]] = number[i]
        return site

    cdef vector[int] permutation_of(self, const int* site) noexcept nogil:
        cdef vector[int] permutation = vector[int](self.n)
        cdef int vertex
        for vertex in range(self.n):
            if self.vertices_are_facilities:
                permutation[vertex] = self.site_indices[site[vertex]]
            else:
                permutation[self.site_indices[site[vertex]]] = vertex
        return permutation

    cdef void offer(self, Search search, const int* site) noexcept nogil:
        cdef vector[int] permutation = self.permutation_of(site)
        search.offer(permutation.data(), search.model.cost_of(permutation.data()))
