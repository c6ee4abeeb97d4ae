"""The descents of HeuristicHead from one row of its matrix."""

from libcpp.vector cimport vector

from qapbench._kernels.search.descent cimport descend
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport TableHandle


def descend_row(Search search not None, start, sequence):
    """Descends from a start, and from each swap of two facilities that are adjacent in `sequence`.

    The sequence's first facility is never swapped. Only the start's table is built: each of the
    others is one branch from it. An iteration is one descent. False if the stop rule cut it short.
    """
    cdef vector[int] p = search.model.validate(start), order = search.model.validate(sequence)
    cdef TableHandle root = TableHandle(search.model), table = TableHandle(search.model)
    cdef int at
    cdef bint going
    with nogil:
        going = search.begin_iteration(0) and search.load_table(root.ptr, p.data())
        if going:
            table.ptr.copy(root.ptr[0])
            going = descend(search, table.ptr, False, False)
        for at in range(1, search.n - 1):
            going = going and search.begin_iteration(search.swap_work)
            if going:
                table.ptr.branch(root.ptr[0], order[at], order[at + 1])
                going = descend(search, table.ptr, False, False)
    return going
