"""Annealing whose move exchanges or shuffles whole groups, and mends the result by tabu search."""

cimport cython
from libc.math cimport fabs, log, pow
from libcpp.vector cimport vector

from qapbench._kernels.common.progress cimport Outset, outset_of, progress
from qapbench._kernels.common.rng cimport random_below, uniform
from qapbench._kernels.search.tabu cimport TabuSearch
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport SwapTable, TableHandle, cost_t

cdef double SHUFFLES = 0.1  # the share of moves that shuffle one group
cdef double FOLLOWED = 0.8  # the share of exchanges that a second one follows
cdef double HOPELESS = 0.02  # A walk ends at a local optimum that misses by this share of the cost.
cdef int PEER_DRAWS = 8


cdef struct Group:
    bint of_locations
    int first, size  # Its members are these of `leaves`.
    int first_peer, end_of_peers  # These groups are of its dendrogram, and about its size.


cdef inline bint are_disjoint(Group a, Group b) noexcept nogil:
    return a.first >= b.first + b.size or b.first >= a.first + a.size


@cython.final
cdef class GroupSearch:
    """Moves are made as swaps on the walker's table, and each swap or move is an iteration."""

    cdef Search search
    cdef TabuSearch walker
    cdef TableHandle current
    cdef SwapTable* trial  # the walker's table
    cdef int n, swaps  # that the present move has made
    cdef vector[int] leaves, occupant
    cdef vector[Group] groups
    cdef vector[double] contrast

    def __init__(self, TabuSearch walker not None, leaves, groups):
        self.search, self.walker, self.n = walker.search, walker, walker.n
        self.current, self.trial = TableHandle(self.search.model), walker.table.ptr
        self.leaves = leaves
        for of_locations, first, size, first_peer, end_of_peers in groups:
            self.groups.push_back(Group(of_locations, first, size, first_peer, end_of_peers))
        if self.groups.empty():
            raise ValueError("there must be a group")
        self.occupant.resize(self.n)

    def run(self, start, double floor, double hot, double cold):
        """Anneals until the stop rule. Temperatures are shares of the best cost above `floor`.

        They fall geometrically, and in the last fifth of the budget on to zero.
        """
        cdef vector[int] p = self.search.model.validate(start)
        cdef Outset outset = outset_of(self.search)
        cdef double scale, spent, temperature, allowed
        with nogil:
            if self.search.load_table(self.current.ptr, p.data()):
                while self.search.begin_iteration(self.search.swap_work):
                    scale = fabs(self.search.best_cost - floor)
                    spent = progress(self.search, outset)
                    temperature = scale * hot * pow(cold / hot, spent) * min(1.0, 5 * (1 - spent))
                    allowed = -temperature * log(1 - uniform(&self.search.rng))
                    self.try_move(allowed, allowed + HOPELESS * scale)

    cdef int try_move(self, double allowed, double hopeless) except -1 nogil:
        cdef cost_t before = self.current.ptr.cost
        self.trial.copy(self.current.ptr[0])
        self.find_occupants()
        self.perturb()
        self.walker.clear_memory()
        for _ in range(self.swaps + 3):
            # Most walks only undo the move, which shows as a return to the same cost.
            if self.trial.cost == before or not self.walker.walk(1):
                break
            if self.trial.cost > self.walker.best_cost > before + hopeless:
                break
        if self.walker.best_cost != before and self.walker.best_cost - before <= allowed:
            self.return_to_best()
            self.trial.unmark()
            self.current.ptr.copy(self.trial[0])
        return 0

    cdef void perturb(self) noexcept nogil:
        cdef Group other, group = self.groups[random_below(&self.search.rng, self.groups.size())]
        cdef int i, peers = group.end_of_peers - group.first_peer
        self.swaps = 0
        for _ in range(0 if uniform(&self.search.rng) < SHUFFLES else PEER_DRAWS):
            other = self.groups[group.first_peer + random_below(&self.search.rng, peers)]
            if are_disjoint(group, other):
                self.exchange_groups(group, other)
                if uniform(&self.search.rng) < FOLLOWED:
                    self.exchange_followers(group, other)
                return
        for i in range(1, group.size):
            self.exchange(
                group.of_locations, group.first + i,
                group.first + random_below(&self.search.rng, i + (i > 1)),
            )

    cdef void exchange_groups(self, Group group, Group other) noexcept nogil:
        """Members pair off in the order of the leaves, or its reverse. Both keep subgroups."""
        cdef int i, reverse = random_below(&self.search.rng, 2)
        for i in range(min(group.size, other.size)):
            self.exchange(
                group.of_locations, group.first + i,
                other.first + (other.size - 1 - i if reverse else i),
            )

    cdef void exchange_followers(self, Group group, Group other) noexcept nogil:
        """Exchanges the peer that is most tied to the one group with that most tied to the other.

        Groups are often tied in pairs, and then neither of a pair can move alone.
        """
        cdef int i, at, low = -1, high = -1
        cdef double mean, least = 0, most = 0
        cdef Group peer
        self.contrast.assign(self.n, 0)
        self.add_rows(group, 1.0 / group.size)
        self.add_rows(other, -1.0 / other.size)
        for at in range(group.first_peer, group.end_of_peers):
            peer = self.groups[at]
            if are_disjoint(peer, group) and are_disjoint(peer, other):
                mean = 0
                for i in range(peer.first, peer.first + peer.size):
                    mean += self.contrast[self.leaves[i]] / peer.size
                if mean < least:
                    least, low = mean, at
                if mean > most:
                    most, high = mean, at
        if low >= 0 and high >= 0 and are_disjoint(self.groups[low], self.groups[high]):
            self.exchange_groups(self.groups[low], self.groups[high])

    cdef void add_rows(self, Group group, double weight) noexcept nogil:
        cdef const cost_t* row
        cdef int i, k
        for i in range(group.first, group.first + group.size):
            row = self.search.model.distances if group.of_locations else self.search.model.flows
            row += self.leaves[i] * self.n
            for k in range(self.n):
                self.contrast[k] += weight * row[k]

    cdef void exchange(self, bint of_locations, int first, int second) noexcept nogil:
        """Swaps two leaves, given by their positions."""
        cdef int u = self.leaves[first], v = self.leaves[second]
        if of_locations:
            u, v = self.occupant[u], self.occupant[v]
        self.swap(u, v)

    cdef void swap(self, int u, int v) noexcept nogil:
        if u != v and self.search.begin_iteration(self.search.swap_work):
            self.search.swap(self.trial, u, v)
            self.occupant[self.trial.p[u]], self.occupant[self.trial.p[v]] = u, v
            self.swaps += 1

    cdef void find_occupants(self) noexcept nogil:
        cdef int u
        for u in range(self.n):
            self.occupant[self.trial.p[u]] = u

    cdef void return_to_best(self) noexcept nogil:
        cdef int u
        self.find_occupants()
        for u in range(self.n):
            self.swap(u, self.occupant[self.walker.best[u]])
