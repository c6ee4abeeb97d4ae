"""A population of permutations, bred by crossover and short tabu walks.

Files disagree on which matrix holds the distances. The indices of the matrix that looks more like
distances on a map are called slots here, and a member lists the item at each slot. Two members that
differ only by a symmetry of the map count as the same, and parents are aligned before a crossover.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport random_below, shuffle, uniform
from qapbench._kernels.search.tabu cimport TabuSearch
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


@cython.final
cdef class Population:
    """Each new member is first improved by a tabu walk of `swaps` swaps.

    `add` and `breed` return False if the stop rule cuts such a walk short.
    """

    cdef Search search
    cdef TabuSearch walker
    cdef int n
    cdef int64_t swaps
    cdef bint slots_are_locations
    cdef vector[int] nearby, symmetries  # the matrices of `Landscape`, in row order
    cdef vector[vector[int]] members
    cdef vector[cost_t] costs
    cdef vector[int] child, images, p, order, spare, used

    def __init__(self, TabuSearch walker not None, int64_t swaps, landscape, members=()):
        self.search, self.walker, self.n, self.swaps = walker.search, walker, walker.n, swaps
        self.slots_are_locations = landscape.slots_are_locations
        nearby = landscape.nearby.astype("intc", order="C")
        cdef const int* slots = <const int*><size_t>nearby.ctypes.data
        self.nearby.assign(slots, slots + <size_t>nearby.size)
        self.symmetries = landscape.symmetries.ravel().tolist()
        self.images.resize(self.symmetries.size())
        self.costs = [cost for cost, _ in members]
        self.members = [member for _, member in members]
        self.child.resize(self.n)
        self.p.resize(self.n)
        self.spare.resize(self.n)
        self.order = range(self.n)

    def export(self):
        """The members with their costs, as another population takes them."""
        return list(zip(self.costs, self.members))

    def add(self, start):
        cdef bint finished
        self.p = self.search.model.validate(start)
        with nogil:
            finished = self.improve_by_tabu()
        if finished:
            self.members.push_back(self.child)
            self.costs.push_back(self.walker.best_cost)
        return finished

    def breed(self, int children, int spacing, double regional):
        """Makes so many children, one after another. `admit` explains `spacing`.

        A child takes half its slots from its first parent. With probability `regional` these are
        the slots around a random one. It takes what it can of the rest from its second parent.
        """
        cdef int first, second, size = self.members.size()
        cdef bint finished = size > 0
        cdef const int* order
        with nogil:
            while finished and children > 0:
                children -= 1
                first = random_below(&self.search.rng, size)
                second = (first + 1 + random_below(&self.search.rng, size - 1)) % size
                if not self.nearby.empty() and uniform(&self.search.rng) < regional:
                    order = &self.nearby[random_below(&self.search.rng, self.n) * self.n]
                else:
                    order = self.order.data()
                    shuffle(&self.search.rng, self.order.data(), self.n)
                self.crossover(self.members[first].data(), self.members[second], order)
                self.convert(self.child.data(), self.p.data())
                finished = self.improve_by_tabu()
                if finished:
                    self.admit(self.walker.best_cost, spacing)
        return finished

    cdef bint improve_by_tabu(self) except -1 nogil:
        """Walks from the permutation `p`, and makes the best permutation found the `child`."""
        if not self.search.load_table(self.walker.table.ptr, self.p.data()):
            return False
        self.walker.clear_memory()
        if not self.walker.walk(self.swaps):
            return False
        self.convert(self.walker.best.data(), self.child.data())
        return True

    cdef void convert(self, const int* given, int* out) noexcept nogil:
        """Converts a permutation into a member, or a member into a permutation."""
        cdef int i
        for i in range(self.n):
            if self.slots_are_locations:
                out[given[i]] = i
            else:
                out[i] = given[i]

    cdef void crossover(
        self, const int* first, vector[int]& other, const int* order
    ) noexcept nogil:
        """Makes the `child`. It is mutated if the parents are so alike that it would be a copy."""
        cdef int n = self.n, i, slot, spare = 0
        cdef const int* second = NULL
        self.apply_symmetries(other)
        cdef bint alike = self.distance_to_images(first, &second) <= n // 8
        self.used.assign(n, False)
        for i in range(n):
            slot = order[i]
            self.child[slot] = -1
            if not self.place(slot, first[slot] if 2 * i < n else second[slot]):
                self.place(slot, first[slot])
        for i in range(n):
            self.spare[spare] = i
            spare += not self.used[i]
        shuffle(&self.search.rng, self.spare.data(), spare)
        for slot in range(n):
            if self.child[slot] < 0:
                spare -= 1
                self.child[slot] = self.spare[spare]
        if alike:
            self.mutate(n // 4 + 2)

    cdef inline bint place(self, int slot, int item) noexcept nogil:
        if self.used[item]:
            return False
        self.child[slot], self.used[item] = item, True
        return True

    cdef void mutate(self, int count) noexcept nogil:
        """Passes the items of `count` random slots round in one cycle."""
        cdef int i, j, n = self.n
        cdef int* slots = self.spare.data()
        for i in range(n):
            slots[i] = i
        for i in range(min(count, n)):
            j = i + random_below(&self.search.rng, n - i)
            slots[i], slots[j] = slots[j], slots[i]
            self.child[slots[0]], self.child[slots[i]] = self.child[slots[i]], self.child[slots[0]]

    cdef void apply_symmetries(self, vector[int]& member) noexcept nogil:
        """Sets `images` to the member under each symmetry."""
        cdef size_t i
        for i in range(self.symmetries.size()):
            self.images[i] = member[self.symmetries[i]]

    cdef int distance_to_images(self, const int* member, const int** nearest) noexcept nogil:
        """In how many slots a member differs from the nearest of the `images`, and which it is."""
        cdef int n = self.n, least = n + 1, count, slot
        cdef const int* image = self.images.data()
        for _ in range(<int>self.images.size() // n):
            count = 0
            for slot in range(n):
                count += image[slot] != member[slot]
            if count < least:
                least, nearest[0] = count, image
            image += n
        return least

    cdef void admit(self, cost_t cost, int spacing) noexcept nogil:
        """Lets the child replace a member that is no better.

        Members that differ from it in at most `spacing` slots are its rivals. It must be as good
        as all of them, and replaces the closest. With no rival, it competes with the worst member.
        """
        cdef int i, count, worst = 0, closest = -1, least = spacing + 1
        cdef const int* image
        self.apply_symmetries(self.child)
        for i in range(<int>self.members.size()):
            count = self.distance_to_images(self.members[i].data(), &image)
            if count <= spacing and self.costs[i] < cost:
                return
            if count < least:
                closest, least = i, count
            if self.costs[i] > self.costs[worst]:
                worst = i
        i = worst if closest < 0 else closest
        if cost <= self.costs[i]:
            self.members[i], self.costs[i] = self.child, cost
