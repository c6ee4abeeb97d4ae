"""Dowsland's tabu thresholding, with the repair step of Yamassaki and Pureza.

A fixed number of boxes lie on the pallet, overlapping, and one moves at a time. The overlap grid
without a box gives the overlap that this box would have at every position, and so all its moves.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng, random_below, uniform
from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.pallet.overlapping_boxes cimport (
    Orientation, OverlapGrid, OverlappingBoxes, PlacedBox,
)

cdef enum:
    NONE = -1
    MOVES_BEFORE_REPAIR = 100

cdef struct Rules:
    int moves, fewest_mixed, most_mixed, choices
    double sampled
    bint repair, aspiration, postprocess_start, beat_incumbent


@cython.final
cdef class TabuThresholding:
    """`orientations` and `rules` are dictionaries with the fields of `Orientation` and `Rules`.

    No length, and no overlap of one box with all the others, may exceed `largest`.
    """

    cdef OverlappingBoxes layout
    cdef OverlapGrid *grid  # owned by `layout`
    cdef Rules rules
    cdef StopMonitor monitor
    cdef Rng rng
    cdef int64_t target, best_overlap
    cdef vector[int] best, order, ties, removed
    cdef int n, cells, block, cursor, left_in_block, moves, moves_since_best
    cdef bint best_is_new

    def __init__(
        self, vector[Orientation] orientations, int64_t largest, Rules rules, Rng seed,
        StopMonitor monitor,
    ):
        self.layout.set_up(orientations, largest)
        self.grid = self.layout.grid.get()
        self.cells = self.grid.cells()
        self.rules, self.rng, self.monitor = rules, seed, monitor
        self.ties.resize(self.cells + 1)

    @property
    def stopped(self):
        """Whether the stop rule has ended the search."""
        return self.must_stop()

    def place(self, int boxes, int restarts, int64_t target, unit):
        """Makes runs until one has at most `target` overlap.

        Returns the least overlap met, and that layout's boxes: those kept, which do not overlap,
        and those that had to be dropped. Their lengths are multiplied by `unit`.
        """
        cdef vector[int] best_of_all = vector[int](boxes)
        cdef int64_t least = INT64_MAX
        cdef PlacedBox placed
        cdef int box, _
        self.n, self.target = boxes, target
        self.block = 5 if boxes % 5 else 7 if boxes == 30 else 6
        self.layout.at = self.best = self.order = self.removed = best_of_all
        with nogil:
            for _ in range(restarts):
                self.run()
                if self.best_overlap < least:
                    least, best_of_all = self.best_overlap, self.best
                if least <= target or self.must_stop():
                    break
            self.layout.place_all(best_of_all)
            self.layout.drop_overlapping()
        cdef list part, kept = [], dropped = []
        for box in range(boxes):
            placed = self.grid.box(best_of_all[box])
            part = dropped if self.layout.at[box] == NONE else kept
            part.append((unit * placed.x, unit * placed.y, unit * placed.dx, unit * placed.dy))
        return least, kept, dropped

    cdef void run(self) noexcept nogil:
        self.start()
        while self.going():
            self.improve()
            self.mix()
            if self.going() and self.stalled():
                self.repair()

    cdef void start(self) noexcept nogil:
        """Places the boxes at random. Post-processing then moves each to its best position."""
        cdef int box, positions
        self.grid.clear()
        positions = self.grid.collect(self.grid.draft_without(NONE), NONE, self.ties.data())
        for box in range(self.n):
            self.order[box], self.best[box] = box, self.ties[random_below(&self.rng, positions)]
        self.layout.place_all(self.best)
        for box in range(self.n):
            if self.rules.postprocess_start and self.monitor.keep_going(self.cells):
                self.layout.move(box, self.position_of_rank(box, 0, INT64_MAX, NONE))
        self.cursor = self.left_in_block = self.moves = 0
        self.best_overlap = INT64_MAX
        self.keep_if_best()

    cdef void improve(self) noexcept nogil:
        """Makes improving moves until a whole round of boxes has none."""
        cdef int box, position, rejected = 0
        cdef int64_t ceiling
        while rejected < self.n:
            box = self.next_box()
            rejected += 1
            ceiling = self.layout.overlap_of(box)
            if self.rules.beat_incumbent:
                ceiling -= self.layout.overlap - self.best_overlap
            if ceiling > 0:
                position = self.position_of_rank(box, self.draw_choice(), ceiling, NONE)
                if position != NONE:
                    self.move(box, position)
                    rejected = 0
                if not self.going() or self.stalled():
                    return

    cdef void mix(self) noexcept nogil:
        """Forces overlapping boxes to move, each to the best of a sample of the positions."""
        cdef int box, position, _
        cdef int spread = self.rules.most_mixed - self.rules.fewest_mixed
        for _ in range(self.rules.fewest_mixed + random_below(&self.rng, spread + 1)):
            if not self.going() or self.stalled():
                return
            box = self.next_box()
            while self.layout.overlap_of(box) == 0:
                box = self.next_box()
            position = self.position_of_rank(
                box, self.draw_sampled_rank(), INT64_MAX, self.layout.at[box]
            )
            if self.move(box, self.layout.at[box] if position == NONE else position):
                if self.rules.aspiration:
                    return

    cdef void repair(self) noexcept nogil:
        """Removes the worst box and those that touch it, then packs them towards the corners."""
        cdef int box, count = 0
        if self.best_is_new:
            self.layout.place_all(self.best)
        cdef int worst = self.layout.worst()
        for box in range(self.n):
            if self.layout.touch(worst, box):
                self.layout.remove(box)
                self.removed[count] = box
                count += 1
        for box in range(count):
            self.layout.put(self.removed[box], self.extreme_position(random_below(&self.rng, 2)))
        self.best_is_new, self.moves_since_best = False, 0
        self.keep_if_best()

    cdef int extreme_position(self, bint farthest) noexcept nogil:
        """Of the positions of least overlap, the nearest to the origin or the farthest."""
        cdef int i, chosen = NONE
        cdef double distance, chosen_distance = 0
        cdef PlacedBox box
        for i in range(self.grid.collect(self.grid.draft_without(NONE), NONE, self.ties.data())):
            box = self.grid.box(self.ties[i])
            distance = (<double>box.x * box.x + <double>box.y * box.y) * (-1 if farthest else 1)
            if chosen == NONE or distance < chosen_distance:
                chosen, chosen_distance = self.ties[i], distance
        return chosen

    cdef inline int next_box(self) noexcept nogil:
        """Walks the cyclic list, shuffling each block as it is entered."""
        cdef int i, j, last
        if self.left_in_block == 0:
            self.left_in_block = min(self.block, self.n)
            for last in range(self.left_in_block - 1, 0, -1):
                i = self.cyclic(self.cursor + last)
                j = self.cyclic(self.cursor + random_below(&self.rng, last + 1))
                self.order[i], self.order[j] = self.order[j], self.order[i]
        i, self.cursor = self.cursor, self.cyclic(self.cursor + 1)
        self.left_in_block -= 1
        return self.order[i]

    cdef inline int cyclic(self, int index) noexcept nogil:
        return index - self.n if index >= self.n else index

    cdef int position_of_rank(
        self, int box, int64_t rank, int64_t ceiling, int barred
    ) noexcept nogil:
        """The box's position of this rank, from least overlap up, with ties in random order.

        Only positions with an overlap below `ceiling` count, and NONE means that there is none. A
        rank beyond the last wraps around to the first.
        """
        cdef int tied, seen = 0
        cdef int64_t level = self.grid.draft_without(self.layout.at[box])
        while True:
            self.monitor.keep_going(self.cells)
            if level < ceiling:
                tied = self.grid.collect(level, barred, self.ties.data())
                if rank < tied:
                    return self.ties[random_below(&self.rng, tied)]
                rank, seen = rank - tied, seen + tied
            elif seen:
                rank, seen, level = rank % seen, 0, -1
            else:
                return NONE
            level = self.grid.least_above(level)

    cdef inline int draw_choice(self) noexcept nogil:
        """The probabilistic best: of the k best moves, the i-th has weight k + 1 - i."""
        if self.rules.choices == 1:
            return 0
        cdef int first = random_below(&self.rng, self.rules.choices)
        return min(first, random_below(&self.rng, self.rules.choices + 1))

    cdef int64_t draw_sampled_rank(self) noexcept nogil:
        """Draws the rank, among all positions, of the one chosen from a random sample of them.

        The positions join the sample one by one from the best on, so the rest need no draws.
        """
        cdef int64_t rank = -1
        cdef int wanted = self.draw_choice() + 1
        while wanted:
            rank += 1
            wanted -= uniform(&self.rng) < self.rules.sampled
        return rank

    cdef bint move(self, int box, int position) noexcept nogil:
        """One iteration. True if the layout is then the best so far."""
        self.layout.move(box, position)
        self.monitor.begin_iteration(self.n)
        self.moves += 1
        self.moves_since_best += 1
        return self.keep_if_best()

    cdef bint keep_if_best(self) noexcept nogil:
        if self.layout.overlap >= self.best_overlap:
            return False
        self.best = self.layout.at
        self.best_overlap, self.best_is_new, self.moves_since_best = self.layout.overlap, True, 0
        return True

    cdef inline bint going(self) noexcept nogil:
        cdef bint unfinished = self.layout.overlap > self.target and self.moves < self.rules.moves
        return unfinished and not self.must_stop()

    cdef inline bint stalled(self) noexcept nogil:
        return self.rules.repair and self.moves_since_best >= MOVES_BEFORE_REPAIR

    cdef inline bint must_stop(self) noexcept nogil:
        return self.monitor.halted or self.monitor.iterations >= self.monitor.iteration_limit
