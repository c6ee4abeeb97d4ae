"""Descent to a permutation that no swap improves."""

from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport ANY, Swap, SwapTable, Table


cdef bint descend(Search search, SwapTable* table, bint first, bint counted) noexcept nogil:
    """Descends, and offers where it ends. False if the stop rule cut it short.

    Each swap is the best one or, with `first`, the next improving one in cyclic row order. If
    `counted`, each is an iteration.
    """
    cdef Swap swap = Swap(0, 0, 0)
    cdef bint going = True
    while going and table.least(ANY) < 0:
        going = search.step(search.scan_work) if counted else search.spend(search.scan_work)
        if going:
            swap = next_improving(table, swap.u, swap.v) if first else table.best(ANY)
            table.swap(swap.u, swap.v)
            going = table.cost > search.target or offered(search, table)
    search.offer(table.p.data(), table.cost)
    return going


cdef inline bint offered(Search search, SwapTable* table) noexcept nogil:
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


def multistart(Search search not None, bint first, starts=None):
    """Descends from one start after another. An iteration is one descent."""
    cdef Table table = Table(search.model)
    cdef vector[int] p = vector[int](search.n)
    cdef long long left = -1 if starts is None else starts
    with nogil:
        while left != 0 and search.step(0):
            left -= 1
            search.draw(p.data())
            if search.load(table.c, p.data()):
                descend(search, table.c, first, False)


def polish(Search search not None, permutation):
    """One steepest descent, which counts as no iteration. Returns its table, or None on a halt."""
    cdef Table table = Table(search.model)
    cdef vector[int] p = search.model.checked(permutation)
    cdef bint whole
    with nogil:
        whole = search.load(table.c, p.data()) and descend(search, table.c, False, False)
    return table if whole else None
