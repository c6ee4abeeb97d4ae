"""Descent to a permutation that no swap improves."""

from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport shuffle
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport ANY, Swap, SwapTable, TableHandle


cdef bint descend(Search search, SwapTable* table, bint first, bint counted) noexcept nogil:
    """Descends, and offers the local optimum to the search. False if the stop rule cut it short.

    Each swap is the best one or, with `first`, the next improving one in cyclic row order. If
    `counted`, each swap counts as an iteration.
    """
    cdef Swap swap = Swap(0, 0, 0)
    cdef bint going = True
    while going and table.least(ANY) < 0:
        if counted:
            going = search.begin_iteration(search.swap_work)
        else:
            going = search.keep_going(search.swap_work)
        if going:
            swap = next_improving(table, swap.u, swap.v) if first else table.best(ANY)
            table.swap(swap.u, swap.v)
            going = table.cost > search.target or offer_and_go_on(search, table)
    search.offer(table.p.data(), table.cost)
    return going


cdef inline bint offer_and_go_on(Search search, SwapTable* table) noexcept nogil:
    """Offers a permutation that may meet the target. False if the search has then halted."""
    search.offer(table.p.data(), table.cost)
    return not search.halted


cdef Swap next_improving(SwapTable* table, int u, int v) noexcept nogil:
    """The first improving swap after (u, v). There must be one."""
    while True:
        if table.least_after(u) < 0:
            for v in range(v + 1, table.n):
                if table.delta(u, v) < 0:
                    return Swap(u, v, table.delta(u, v))
        u = v = u + 1 if u < table.n - 2 else 0


cdef void list_pairs(vector[int]& pairs, int n) noexcept nogil:
    """Lists every pair of facilities u < v, each packed into one number as u << 16 | v."""
    cdef int u, v
    for u in range(n):
        for v in range(u + 1, n):
            pairs.push_back(u << 16 | v)


cdef bint descend_shuffled(
    Search search, SwapTable* table, vector[int]& pairs, int passes
) noexcept nogil:
    """First-improvement descent that tries the pairs in one random order.

    It goes through them `passes` times, or until no swap improves if `passes` is -1. It offers the
    final permutation to the search, and returns False if the stop rule cut it short.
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
                improvable = search.keep_going(search.swap_work) and table.least(ANY) < 0
                if not improvable:
                    break
    search.offer(table.p.data(), table.cost)
    return not search.halted


def multistart(Search search not None, bint first, starts=None):
    """Descends from one start after another. An iteration is one descent."""
    cdef TableHandle table = TableHandle(search.model)
    cdef vector[int] p = vector[int](search.n)
    cdef long long left = -1 if starts is None else starts
    with nogil:
        while left != 0 and search.begin_iteration(0):
            left -= 1
            search.draw_start(p.data())
            if search.load_table(table.ptr, p.data()):
                descend(search, table.ptr, first, False)


def polish(Search search not None, permutation):
    """One steepest descent, which counts as no iteration. Returns its table, or None on a halt."""
    cdef TableHandle table = TableHandle(search.model)
    cdef vector[int] p = search.model.validate(permutation)
    cdef bint finished
    with nogil:
        finished = search.load_table(table.ptr, p.data())
        finished = finished and descend(search, table.ptr, False, False)
    return table if finished else None
