"""The descents of HeuristicHead from one row of its matrix."""

from libcpp.vector cimport vector

from qapbench._kernels.search.descent cimport descend
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport Table


def descend_row(Search search not None, start, sequence):
    """Descends from a start, and from each swap of two facilities that are adjacent in `sequence`.

    The sequence's first facility is never swapped. Only the start's table is built: each of the
    others is one branch from it. An iteration is one descent. False if the stop rule cut it short.
    """
    cdef vector[int] p = search.model.checked(start), order = search.model.checked(sequence)
    cdef Table root = Table(search.model), table = Table(search.model)
    cdef int at
    cdef bint going
    with nogil:
        going = search.step(0) and search.load(root.c, p.data())
        if going:
            table.c.copy(root.c[0])
            going = descend(search, table.c, False, False)
        for at in range(1, search.n - 1):
            going = going and search.step(search.scan_work)
            if going:
                table.c.branch(root.c[0], order[at], order[at + 1])
                going = descend(search, table.c, False, False)
    return going
