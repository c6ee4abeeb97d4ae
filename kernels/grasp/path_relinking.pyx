"""Path relinking: a walk from one permutation to another, by the cheapest swaps that lead there."""

cimport cython

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport NO_DELTA, SwapTable, TableHandle, cost_t


@cython.final
cdef class PathRelinker:
    """Walks `forward` to the guide, `backward` from it, or from both ends in turn (`mixed`).

    It chooses the cheapest permutation on the path, leaving out a share `margin` of the path at
    each end. The ends are local optima, and a descent from so near one would only lead back to it.
    """

    def __init__(self, Search search not None, direction, double margin):
        if direction not in ("forward", "backward", "mixed"):
            raise ValueError(f"{direction} is not a direction")
        self.search, self.margin = search, margin
        self.from_own, self.from_guide = direction != "backward", direction != "forward"
        self.guide_table, self.chosen = TableHandle(search.model), TableHandle(search.model)
        self.occupants.resize(2 * search.n)

    def between(self, TableHandle table not None, guide):
        return self.relink(table.ptr, self.search.model.validate(guide).data())

    cdef bint relink(self, SwapTable* table, const int* guide) noexcept nogil:
        """Moves a table without marks to the chosen point, and offers each point on the way.

        False if the ends are within one swap, which leaves the table as it was, or if the stop
        rule cut the walk short. No iteration is counted.
        """
        cdef int n = table.n, end = not self.from_own, i
        cdef SwapTable* ends[2]
        cdef int[2] travelled = [0, 0]
        ends[0], ends[1] = table, self.guide_table.ptr
        self.differing.clear()
        for i in range(n):
            self.occupants[table.p[i]] = self.occupants[n + guide[i]] = i
            ends[1].p[i] = guide[i]
            if table.p[i] != guide[i]:
                self.differing.push_back(i)
        cdef int length = self.differing.size(), margin = <int>(self.margin * length)
        if length <= 2 or (self.from_guide and not self.search.load_table(ends[1], guide)):
            return False

        cdef cost_t least = NO_DELTA
        while self.differing.size() > 2 and travelled[end] < length - margin:
            if not self.search.keep_going(self.search.swap_work):
                return False
            travelled[end] += self.step_towards(
                ends[end], &self.occupants[end * n], ends[1 - end].p.data()
            )
            if margin <= travelled[end] <= length - margin and ends[end].cost < least:
                least = ends[end].cost
                self.chosen.ptr.copy(ends[end][0])
            end ^= self.from_own and self.from_guide
        # If the margins left no point to choose, the last point of the walk is taken.
        if least < NO_DELTA:
            table.copy(self.chosen.ptr[0])
        elif not self.from_own:
            table.copy(ends[1][0])
        return True

    cdef int step_towards(self, SwapTable* table, int* occupant, const int* goal) noexcept nogil:
        """Makes the cheapest swap that puts a facility where the goal has it.

        Ties go to the first such facility. Returns by how much the distance fell: 1 or 2.
        """
        cdef int* differing = self.differing.data()
        cdef int count = self.differing.size(), kept = 0, r = 0, i, u
        cdef cost_t least = NO_DELTA, delta
        for i in range(count):
            u = differing[i]
            delta = table.delta(u, occupant[goal[u]])
            if delta < least:
                least, r = delta, u
        cdef int s = occupant[goal[r]]
        occupant[table.p[r]], occupant[table.p[s]] = s, r
        self.search.swap(table, r, s)
        for i in range(count):
            u = differing[kept] = differing[i]
            kept += table.p[u] != goal[u]
        self.differing.resize(kept)
        return count - kept
