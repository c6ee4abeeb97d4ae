"""Íris: descents from the permutations of the Í sequence."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.search.plain_changes cimport Window, increment, iris_permutation
from qapbench._kernels.grasp.path_relinking cimport Relinker
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.search.shuffled_descent cimport descend_shuffled, list_pairs
from qapbench._kernels.swap.table cimport Table


def traverse(
    Search search not None, first, int64_t count, facility_order, location_order,
    Window window not None, Relinker relinker, bint to_best,
):
    """Searches from `count` successive starts, the first of which has the digits `first`.

    The sequence permutes the facilities and the locations as the two orders list them. A start
    that was given to the search comes before it. An iteration is one start.
    """
    cdef int i, n = search.n
    if len(first) != n or not all([0 <= first[i] <= i for i in range(n)]):
        raise ValueError(f"not a factoradic number of {n} digits")
    cdef vector[int] digits = first, pairs, previous, guide
    cdef vector[int] facilities = search.model.checked(facility_order)
    cdef vector[int] locations = search.model.checked(location_order)
    cdef vector[int] term = vector[int](n), start = vector[int](n)
    cdef Table table = Table(search.model)
    cdef bint relinking = relinker is not None
    with nogil:
        list_pairs(pairs, n)
        while count > 0 and search.step(0):
            if search.first.empty():
                iris_permutation(digits.data(), n, term.data())
                increment(digits.data(), n)
                count -= 1
                for i in range(n):
                    start[facilities[i]] = locations[term[i]]
            else:
                search.draw(start.data())
            guide = search.best if to_best else previous
            if not search.load(table.c, start.data()):
                break
            if relinking and not previous.empty():
                relinker.relink(table.c, guide.data())
            previous = start
            while not search.halted and descend_shuffled(search, table.c, pairs, -1):
                if not window.improve(table.c):
                    break
