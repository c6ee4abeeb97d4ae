"""First-improvement descent that tries the swaps in a random order."""

from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport shuffle
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport ANY, SwapTable


cdef inline void list_pairs(vector[int]& pairs, int n) noexcept nogil:
    """Every u < v, as u << 16 | v."""
    cdef int u, v
    for u in range(n):
        for v in range(u + 1, n):
            pairs.push_back(u << 16 | v)


cdef inline bint descend_shuffled(
    Search search, SwapTable* table, vector[int]& pairs, int passes
) noexcept nogil:
    """Shuffles the pairs and goes through them `passes` times, or as often as it helps if -1.

    It offers where it ends. False if the stop rule cut it short.
    """
    cdef int pair
    cdef bint improvable = table.least(ANY) < 0
    shuffle(&search.rng, pairs.data(), pairs.size())
    while improvable and passes != 0:
        passes -= 1
        for pair in pairs:
            if table.delta(pair >> 16, pair & 0xFFFF) < 0:
                table.swap(pair >> 16, pair & 0xFFFF)
                if table.cost <= search.target:
                    search.offer(table.p.data(), table.cost)
                improvable = search.spend(search.scan_work) and table.least(ANY) < 0
                if not improvable:
                    break
    search.offer(table.p.data(), table.cost)
    return not search.halted
