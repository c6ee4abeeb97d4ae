cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search


@cython.final
cdef class GraphModel:
    cdef readonly object graph
    cdef int n, terms
    cdef bint vertices_are_facilities
    cdef vector[int] site_indices
    cdef const int* first_arc  # NULL if the weights are a full matrix for each term
    cdef const int* partners
    cdef const float* weights
    cdef size_t weights_per_term
    cdef const float* lengths
    cdef const float* linear  # vertex by site, or NULL

    cdef vector[int] sites_of(self, const int* permutation) noexcept nogil
    cdef vector[int] permutation_of(self, const int* site) noexcept nogil
    cdef void offer(self, Search search, const int* site) noexcept nogil

    cdef inline const float* lengths_from(self, int term, int site) noexcept nogil:
        return self.lengths + (<size_t>term * self.n + site) * self.n

    cdef inline int degree(self, int vertex) noexcept nogil:
        return self.first_arc[vertex + 1] - self.first_arc[vertex]
