"""Drezner's concentric search.

A ring holds the K best permutations that differ from the centre in a given number of places. A
swap takes a permutation two rings out if neither facility has moved yet, and one ring out if
just one has: these are a table's unmarked and marked swaps. So a ring's members are chosen, best
first, from the swaps of the two rings before it, and a swap table is built only for those chosen.
"""

cimport cython
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport (
    ANY, MARKED, NO_DELTA, UNMARKED, Kind, Swap, SwapTable, cost_t,
)

cdef enum Scan:
    HALTED, IMPROVED, EXHAUSTED

cdef int FRUITLESS_SCANS = 5  # this many in a row end a run

ctypedef SwapTable* Member

cdef struct Source:  # one member's swaps into a later ring
    Member parent
    Kind kind
    cost_t cost  # after the best of these swaps that is still unused, or NO_DELTA


@cython.final
cdef class ConcentricSearch:
    cdef Search search
    cdef int k, tables_left
    cdef Member centre
    cdef vector[Member] rings[3]  # only the last three are kept, at their distance modulo 3
    cdef int sizes[3]
    cdef vector[Source] sources
    cdef Member best_of_scan  # a copy of the best member of this scan
    cdef Member best_of_last_ring  # the best member of its last ring

    def __cinit__(self, Search search not None, int k, int most_tables):
        """A run raises MemoryError once the rings need more than `most_tables` members."""
        self.search, self.k, self.tables_left = search, k, most_tables
        search.model.pack()
        self.best_of_scan = search.model.packed.new_table()
        self.centre = search.model.packed.new_table()

    def __dealloc__(self):
        cdef Member table
        del self.centre, self.best_of_scan
        for ring in range(3):
            for table in self.rings[ring]:
                del table

    def run(self):
        """One run from a new start. False if the stop rule cut it short."""
        cdef vector[int] p = vector[int](self.search.n)
        cdef bint finished
        with nogil:
            self.search.draw_start(p.data())
            finished = self.search.load_table(self.centre, p.data()) and self.scan_until_stagnant()
        return finished

    cdef bint scan_until_stagnant(self) except -1 nogil:
        """Scans from one centre after another. False if the stop rule cut it short."""
        cdef cost_t best = self.centre.cost
        cdef int n = self.search.n, fruitless = 0, depth, outcome
        cdef Member next_centre
        while fruitless < FRUITLESS_SCANS:
            self.centre.unmark()  # brings back the swaps that the last scan dropped
            depth = min(n, max(3, n - 4 + random_below(&self.search.rng, 3)))
            outcome = IMPROVED
            while outcome == IMPROVED:
                outcome = self.scan(depth)
            if outcome == HALTED:
                return False
            if self.centre.cost < best:
                best, fruitless = self.centre.cost, 0
            else:
                fruitless += 1
                next_centre = self.best_of_last_ring if fruitless % 2 else self.best_of_scan
                self.centre.copy(next_centre[0])
        return True

    cdef int scan(self, int depth) except -1 nogil:
        """Goes out ring by ring, until a swap beats the centre and gives the next centre."""
        cdef int distance, older, newer, outcome = self.examine(self.centre)
        self.sizes[1] = 0  # no permutation differs in one place
        self.best_of_scan.cost = NO_DELTA
        for distance in range(2, depth + 1):
            if outcome != EXHAUSTED:
                break
            older, newer = (distance - 2) % 3, (distance - 1) % 3
            self.sources.clear()
            if distance == 2:
                self.add_sources(&self.centre, 1, UNMARKED)
            else:
                self.add_sources(self.rings[older].data(), self.sizes[older], UNMARKED)
                self.add_sources(self.rings[newer].data(), self.sizes[newer], MARKED)
            outcome = self.fill_ring(self.rings[distance % 3], &self.sizes[distance % 3])
        return outcome

    cdef inline int add_sources(self, Member* members, int count, Kind kind) except -1 nogil:
        cdef int i
        for i in range(count):
            self.sources.push_back(Source(members[i], kind, best_neighbour_cost(members[i], kind)))
        return 0

    cdef inline int fill_ring(self, vector[Member]& ring, int* size) except -1 nogil:
        """Builds and examines a ring's members, best first. Ties go to the earlier source."""
        cdef Source* source
        cdef Swap swap
        cdef int outcome
        size[0] = 0
        while size[0] < self.k and not self.sources.empty():
            source = cheapest(self.sources)
            if source.cost == NO_DELTA:
                break
            swap = source.parent.best(source.kind)
            if not ring_contains(ring.data(), size[0], source.parent, swap):
                if <int>ring.size() == size[0]:
                    self.add_table(ring)
                ring[size[0]].branch(source.parent[0], swap.u, swap.v)
                outcome = self.examine(ring[size[0]])
                if outcome != EXHAUSTED:
                    return outcome
                size[0] += 1
            if size[0] < self.k:
                source.parent.drop(source.kind, swap)
                source.cost = best_neighbour_cost(source.parent, source.kind)
        if size[0]:
            self.best_of_last_ring = ring[0]
            if ring[0].cost < self.best_of_scan.cost:
                self.best_of_scan.copy(ring[0][0])
        return EXHAUSTED

    cdef int add_table(self, vector[Member]& ring) except -1 nogil:
        if self.tables_left == 0:
            raise MemoryError
        self.tables_left -= 1
        ring.push_back(self.search.model.packed.new_table())
        return 0

    cdef inline Scan examine(self, Member member) noexcept nogil:
        """Moves the centre to the member's best neighbour, if that is better."""
        cdef Swap swap
        if not self.search.begin_iteration(self.search.swap_work):
            return HALTED
        if best_neighbour_cost(member, ANY) >= self.centre.cost:
            return EXHAUSTED
        swap = member.best(ANY)
        if member != self.centre:
            self.centre.copy(member[0])
            self.centre.unmark()
        self.search.swap(self.centre, swap.u, swap.v)
        return IMPROVED


cdef inline cost_t best_neighbour_cost(Member member, Kind kind) noexcept nogil:
    cdef cost_t delta = member.least(kind)
    return NO_DELTA if delta == NO_DELTA else member.cost + delta


cdef inline Source* cheapest(vector[Source]& sources) noexcept nogil:
    """The first of them on a tie. It has no branch, since the processor could not predict one."""
    cdef cost_t least = sources[0].cost
    cdef Py_ssize_t i, at = 0
    for i in range(1, <Py_ssize_t>sources.size()):
        at += (i - at) & -<Py_ssize_t>(sources[i].cost < least)
        least = min(least, sources[i].cost)
    return &sources[at]


cdef inline bint ring_contains(Member* ring, int size, Member parent, Swap swap) noexcept nogil:
    """Whether a ring, sorted by cost, has the parent's permutation after the swap."""
    cdef int i, facility, same
    cdef int* p
    for i in range(size - 1, -1, -1):
        if ring[i].cost != parent.cost + swap.delta:
            break
        p = ring[i].p.data()
        if p[swap.u] == parent.p[swap.v] and p[swap.v] == parent.p[swap.u]:
            same = 0
            for facility in range(parent.n):
                same += p[facility] == parent.p[facility]
            if same == parent.n - 2:
                return True
    return False
