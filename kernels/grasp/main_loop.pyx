"""The loop of GRASP: construct, descend, and relink with the elite set."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.grasp.construction cimport Construction
from qapbench._kernels.grasp.elite_set cimport EliteSet
from qapbench._kernels.grasp.path_relinking cimport PathRelinker
from qapbench._kernels.search.descent cimport descend
from qapbench._kernels.search.plain_changes cimport WindowSearch
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle, cost_t


@cython.final
cdef class Grasp:
    """The local search alternates descent, by `first` or best improvement, with `window`.

    Without a `relinker` it is plain GRASP. With one, the guide is drawn uniformly or `by_distance`.
    """

    cdef Search search
    cdef Construction construction
    cdef WindowSearch window
    cdef EliteSet elite
    cdef PathRelinker relinker
    cdef bint first, by_distance
    cdef TableHandle table

    def __init__(
        self, Search search not None, Construction construction not None, bint first,
        WindowSearch window not None, EliteSet elite not None, PathRelinker relinker,
        bint by_distance,
    ):
        self.search, self.construction, self.table = search, construction, TableHandle(search.model)
        self.first, self.window = first, window
        self.elite, self.relinker, self.by_distance = elite, relinker, by_distance

    def run(self, int64_t period=0):
        """Runs until the stop rule, and post-optimises after every `period` iterations, if any."""
        with nogil:
            while self.search.begin_iteration(0):
                self.iterate()
                if period and self.relinker is not None and self.search.iterations % period == 0:
                    self.post_optimise()

    cdef void iterate(self) noexcept nogil:
        cdef SwapTable* table = self.table.ptr
        cdef bint given = not self.search.given_start.empty()
        cdef const int* p = table.p.data()
        if given:
            self.search.draw_start(table.p.data())
        else:
            p = self.construction.build()
        if p == NULL or not self.search.load_table(table, p) or not self.improve():
            return
        if not given:
            self.construction.learn(table.cost)
        self.elite.add(table.p.data(), table.cost)
        if self.relinker is not None:
            self.relink(self.elite.guide(table.p.data(), self.by_distance), self.elite.members)

    cdef bint improve(self) noexcept nogil:
        """The local search. False if the stop rule cut it short."""
        while descend(self.search, self.table.ptr, self.first, False):
            if not self.window.improve(self.table.ptr):
                return not self.search.halted
        return False

    cdef void relink(self, int guide, vector[vector[int]]& guides) noexcept nogil:
        """Relinks the table with a guide, descends, and offers the result to the elite set."""
        cdef SwapTable* table = self.table.ptr
        if guide >= 0 and self.relinker.relink(table, guides[guide].data()) and self.improve():
            self.elite.add(table.p.data(), table.cost)

    cdef void post_optimise(self) noexcept nogil:
        """Relinks all pairs of members into a new elite set, for as long as its best improves.

        The last parents are then offered back, so that the best is not lost.
        """
        cdef vector[vector[int]] parents
        cdef vector[cost_t] costs
        cdef int own, guide
        while not self.elite.costs.empty() and (costs.empty() or self.elite.costs[0] < costs[0]):
            parents, costs = self.elite.members, self.elite.costs
            self.elite.clear()
            for own in range(1, <int>parents.size()):
                for guide in range(own):
                    if not self.search.load_table(self.table.ptr, parents[own].data()):
                        return
                    self.relink(guide, parents)
        for own in range(<int>parents.size()):
            self.elite.add(parents[own].data(), costs[own])
