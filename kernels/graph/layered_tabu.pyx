"""A tabu search by swaps on a small `Score` (qap/methods/score.py), which no swap table can hold.

It works in the frame of the current matching: after each swap, the matrices' rows and columns are
exchanged, so that node i is always matched to node i.
"""

from libc.math cimport INFINITY
from libcpp.algorithm cimport swap
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng, random_below
from qapbench._kernels.common.stop_monitor cimport StopMonitor


cdef inline double pair_term(const double* matrix, int n, int r, int s) noexcept nogil:
    return matrix[r * n + r] + matrix[s * n + s] - matrix[r * n + s] - matrix[s * n + r]


cdef inline void swap_columns(double* matrix, int n, int r, int s) noexcept nogil:
    cdef int i
    for i in range(n):
        swap[double](matrix[i * n + r], matrix[i * n + s])


cdef void follow_swap(
    double* gains, double* left, double* right, bint crossed, int n, int r, int s
) noexcept nogil:
    """Brings one term into the new frame, and adds its change to the gains."""
    cdef int i, k
    cdef double factor
    for k in range(n):
        swap[double](right[r * n + k], right[s * n + k])
    swap_columns(left if crossed else right, n, r, s)
    for i in range(n):
        factor = left[i * n + r] - left[i * n + s]
        if factor != 0:
            for k in range(n):
                gains[i * n + k] += factor * (right[k * n + r] - right[k * n + s])


def walk(terms, start_gains, int swaps, Rng rng, StopMonitor monitor not None):
    """The best permutation on a walk from the identity, at which each pair gains `start_gains`."""
    cdef int n = len(start_gains), step, i, j, r, s
    cdef vector[double] gains = start_gains.ravel().tolist()
    cdef vector[vector[double]] lefts = [term.left.ravel().tolist() for term in terms]
    cdef vector[vector[double]] rights = [term.right.ravel().tolist() for term in terms]
    cdef vector[int] crossed = [term.crossed for term in terms]
    cdef vector[int] p = list(range(n)), best = p, free_from = vector[int](n * n)
    cdef double delta, greatest, score = 0, record = 0
    cdef double* left
    cdef double* right
    cdef size_t t
    with nogil:
        for step in range(swaps):
            greatest, r, s = -INFINITY, 0, 0
            for i in range(n):
                for j in range(i):
                    delta = 0
                    for t in range(lefts.size()):
                        left, right = lefts[t].data(), rights[t].data()
                        delta += pair_term(left, n, i, j) * pair_term(right, n, i, j)
                    delta = delta / 2 - pair_term(&gains[0], n, i, j)
                    if delta > greatest and (
                        score + delta > record
                        or min(free_from[i * n + p[j]], free_from[j * n + p[i]]) <= step
                    ):
                        greatest, r, s = delta, i, j
            if r == s or not monitor.keep_going(4 * n * n * lefts.size()):
                break
            free_from[r * n + p[r]] = step + 2 + random_below(&rng, n)
            free_from[s * n + p[s]] = step + 2 + random_below(&rng, n)
            p[r], p[s] = p[s], p[r]
            swap_columns(&gains[0], n, r, s)
            for t in range(lefts.size()):
                follow_swap(&gains[0], &lefts[t][0], &rights[t][0], crossed[t], n, r, s)
            score += greatest
            if score > record:
                record, best = score, p
    return best
