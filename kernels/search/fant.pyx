"""Taillard's fast ant system."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng, shuffle, uniform
from qapbench._kernels.search.descent cimport descend_shuffled, list_pairs
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport NO_DELTA, SwapTable, TableHandle, cost_t

cdef int PASSES = 2


def run_ants(Search search not None, int64_t reinforcement):
    """An iteration is one ant. A start that was given to the search is the first."""
    cdef TableHandle handle = TableHandle(search.model)
    cdef SwapTable* table = handle.ptr
    cdef int i, n = search.n
    cdef vector[int64_t] pheromone = vector[int64_t](n * n, 1)  # facility * n + location
    cdef vector[int] ant = vector[int](n), best, pairs
    cdef cost_t best_cost = NO_DELTA
    cdef int64_t deposit = 1
    with nogil:
        list_pairs(pairs, n)
        while search.begin_iteration(search.swap_work):
            if search.given_start.empty():
                construct(&search.rng, pheromone.data(), ant)
            else:
                search.draw_start(ant.data())
            if not search.load_table(table, ant.data()):
                break
            descend_shuffled(search, table, pairs, PASSES)
            if table.cost < best_cost:
                best, best_cost, deposit = table.p, table.cost, 1
                pheromone.assign(n * n, deposit)
            elif table.p == best:
                deposit += 1
                pheromone.assign(n * n, deposit)
            else:
                for i in range(n):
                    pheromone[i * n + table.p[i]] += deposit
                    pheromone[i * n + best[i]] += reinforcement


cdef void construct(Rng* rng, const int64_t* pheromone, vector[int]& ant) noexcept nogil:
    """Facilities, in random order, each draw a free location in proportion to its pheromone."""
    cdef int n = ant.size(), i, facility
    cdef vector[int] free = vector[int](n), facilities
    cdef const int64_t* row
    cdef int64_t total, drawn
    for i in range(n):
        free[i] = i
    facilities = free
    shuffle(rng, facilities.data(), n)
    for facility in facilities:
        row, total = pheromone + facility * n, 0
        for i in free:
            total += row[i]
        i, drawn = 0, min(<int64_t>(uniform(rng) * total), total - 1)
        while drawn >= row[free[i]]:
            drawn -= row[free[i]]
            i += 1
        ant[facility], free[i] = free[i], free.back()
        free.pop_back()
