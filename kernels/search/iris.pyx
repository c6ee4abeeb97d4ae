"""Íris: descents from the permutations of the Í sequence."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.grasp.path_relinking cimport PathRelinker
from qapbench._kernels.search.descent cimport descend_shuffled, list_pairs
from qapbench._kernels.search.plain_changes cimport WindowSearch, increment, iris_permutation
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport TableHandle


def search_sequence(
    Search search not None, first, int64_t count, facility_order, location_order,
    WindowSearch window not None, PathRelinker relinker, bint to_best,
):
    """Searches from `count` successive starts, the first of which has the digits `first`.

    The sequence permutes the facilities and the locations as the two orders list them. A start
    that was given to the search comes before it. An iteration is one start.
    """
    cdef int i, n = search.n
    if len(first) != n or not all([0 <= first[i] <= i for i in range(n)]):
        raise ValueError(f"not a factoradic number of {n} digits")
    cdef vector[int] digits = first, pairs, previous, guide
    cdef vector[int] facilities = search.model.validate(facility_order)
    cdef vector[int] locations = search.model.validate(location_order)
    cdef vector[int] term = vector[int](n), start = vector[int](n)
    cdef TableHandle table = TableHandle(search.model)
    cdef bint relinking = relinker is not None
    with nogil:
        list_pairs(pairs, n)
        while count > 0 and search.begin_iteration(0):
            if search.given_start.empty():
                iris_permutation(digits.data(), n, term.data())
                increment(digits.data(), n)
                count -= 1
                for i in range(n):
                    start[facilities[i]] = locations[term[i]]
            else:
                search.draw_start(start.data())
            guide = search.best if to_best else previous
            if not search.load_table(table.ptr, start.data()):
                break
            if relinking and not previous.empty():
                relinker.relink(table.ptr, guide.data())
            previous = start
            while not search.halted and descend_shuffled(search, table.ptr, pairs, -1):
                if not window.improve(table.ptr):
                    break
