"""Dowsland's tabu thresholding, with the repair step of Yamassaki and Pureza.

A fixed number of boxes lie on the pallet, overlapping, and one moves at a time. To weigh a box's
moves, draft the grid without it: that holds the overlap that it would have at every position.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.pallet.overlap cimport OverlapGrid, Pile, Placed, Turn
from qapbench._kernels.common.rng cimport Rng, below, uniform
from qapbench._kernels.common.stop_monitor cimport StopMonitor

from qapbench._kernels.swap.table import vector_path

cdef enum:
    NONE = -1
    MOVES_BEFORE_REPAIR = 100

cdef struct Rules:
    int moves, fewest_mixed, most_mixed, choices
    double sampled
    bint repair, aspiration, settle_start, beat_incumbent


@cython.final
cdef class Thresholding:
    """`turns` and `rules` are dictionaries with the fields of `Turn` and `Rules`.

    No length, and no overlap of one box with all the others, may exceed `largest`.
    """

    cdef Pile pile
    cdef OverlapGrid *grid  # the pile's
    cdef Rules rules
    cdef StopMonitor monitor
    cdef Rng rng
    cdef int64_t target, best_overlap
    cdef vector[int] best, order, ties, lifted
    cdef int n, cells, block, cursor, left_in_block, moves, stale
    cdef bint best_is_new

    def __init__(self, vector[Turn] turns, int64_t largest, Rules rules, Rng seed, StopMonitor monitor):
        self.pile.open(turns, largest, vector_path() == "avx2")
        self.grid = self.pile.grid.get()
        self.cells = self.grid.cells()
        self.rules, self.rng, self.monitor = rules, seed, monitor
        self.ties.resize(self.cells + 1)

    @property
    def spent(self):
        """Whether the stop rule has ended the search."""
        return self.must_stop()

    def place(self, int boxes, int restarts, int64_t target, unit):
        """Makes runs until one has at most `target` overlap.

        Returns the least overlap met, and that layout's boxes: those kept, which are apart, and
        those dropped to part them. Their lengths are multiplied by `unit`.
        """
        cdef vector[int] champion = vector[int](boxes)
        cdef int64_t least = INT64_MAX
        cdef Placed lying
        cdef int box, _
        self.n, self.target = boxes, target
        self.block = 5 if boxes % 5 else 7 if boxes == 30 else 6
        self.pile.at = self.best = self.order = self.lifted = champion
        with nogil:
            for _ in range(restarts):
                self.run()
                if self.best_overlap < least:
                    least, champion = self.best_overlap, self.best
                if least <= target or self.must_stop():
                    break
            self.pile.lay(champion)
            self.pile.part()
        cdef list part, kept = [], dropped = []
        for box in range(boxes):
            lying = self.grid.box(champion[box])
            part = dropped if self.pile.at[box] == NONE else kept
            part.append((unit * lying.x, unit * lying.y, unit * lying.dx, unit * lying.dy))
        return least, kept, dropped

    cdef void run(self) noexcept nogil:
        self.start()
        while self.going():
            self.improve()
            self.mix()
            if self.going() and self.stalled():
                self.repair()

    cdef void start(self) noexcept nogil:
        """Scatters the boxes, then perhaps gives each in turn its best position."""
        cdef int box, positions
        self.grid.clear()
        positions = self.grid.collect(self.grid.draft_without(NONE), NONE, self.ties.data())
        for box in range(self.n):
            self.order[box], self.best[box] = box, self.ties[below(&self.rng, positions)]
        self.pile.lay(self.best)
        for box in range(self.n):
            if self.rules.settle_start and self.monitor.spend(self.cells):
                self.pile.shift(box, self.ranked(box, 0, INT64_MAX, NONE))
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
            ceiling = self.pile.overlap_of(box)
            if self.rules.beat_incumbent:
                ceiling -= self.pile.overlap - self.best_overlap
            if ceiling > 0:
                position = self.ranked(box, self.draw_choice(), ceiling, NONE)
                if position != NONE:
                    self.move(box, position)
                    rejected = 0
                if not self.going() or self.stalled():
                    return

    cdef void mix(self) noexcept nogil:
        """Forces overlapping boxes to move, each to the best of a sample of the positions."""
        cdef int box, position, _
        cdef int spread = self.rules.most_mixed - self.rules.fewest_mixed
        for _ in range(self.rules.fewest_mixed + below(&self.rng, spread + 1)):
            if not self.going() or self.stalled():
                return
            box = self.next_box()
            while self.pile.overlap_of(box) == 0:
                box = self.next_box()
            position = self.ranked(box, self.draw_sampled_rank(), INT64_MAX, self.pile.at[box])
            if self.move(box, self.pile.at[box] if position == NONE else position):
                if self.rules.aspiration:
                    return

    cdef void repair(self) noexcept nogil:
        """Lifts the worst box and those that touch it, then packs them towards the corners."""
        cdef int box, count = 0
        if self.best_is_new:
            self.pile.lay(self.best)
        cdef int worst = self.pile.worst()
        for box in range(self.n):
            if self.pile.touch(worst, box):
                self.pile.lift(box)
                self.lifted[count] = box
                count += 1
        for box in range(count):
            self.pile.put(self.lifted[box], self.extreme_position(below(&self.rng, 2)))
        self.best_is_new, self.stale = False, 0
        self.keep_if_best()

    cdef int extreme_position(self, bint farthest) noexcept nogil:
        """Of the positions of least overlap, the nearest to the origin or the farthest."""
        cdef int i, chosen = NONE
        cdef double distance, chosen_distance = 0
        cdef Placed box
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
                j = self.cyclic(self.cursor + below(&self.rng, last + 1))
                self.order[i], self.order[j] = self.order[j], self.order[i]
        i, self.cursor = self.cursor, self.cyclic(self.cursor + 1)
        self.left_in_block -= 1
        return self.order[i]

    cdef inline int cyclic(self, int index) noexcept nogil:
        return index - self.n if index >= self.n else index

    cdef int ranked(self, int box, int64_t rank, int64_t ceiling, int barred) noexcept nogil:
        """Ranks a box's positions below `ceiling` by overlap, ties at random, and counts round."""
        cdef int tied, seen = 0
        cdef int64_t level = self.grid.draft_without(self.pile.at[box])
        while True:
            self.monitor.spend(self.cells)
            if level < ceiling:
                tied = self.grid.collect(level, barred, self.ties.data())
                if rank < tied:
                    return self.ties[below(&self.rng, tied)]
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
        cdef int first = below(&self.rng, self.rules.choices)
        return min(first, below(&self.rng, self.rules.choices + 1))

    cdef int64_t draw_sampled_rank(self) noexcept nogil:
        """The rank among all positions of the choice from a sample. Only that much is drawn."""
        cdef int64_t rank = -1
        cdef int wanted = self.draw_choice() + 1
        while wanted:
            rank += 1
            wanted -= uniform(&self.rng) < self.rules.sampled
        return rank

    cdef bint move(self, int box, int position) noexcept nogil:
        """One iteration. True if the layout is then the best so far."""
        self.pile.shift(box, position)
        self.monitor.step(self.n)
        self.moves += 1
        self.stale += 1
        return self.keep_if_best()

    cdef bint keep_if_best(self) noexcept nogil:
        if self.pile.overlap >= self.best_overlap:
            return False
        self.best = self.pile.at
        self.best_overlap, self.best_is_new, self.stale = self.pile.overlap, True, 0
        return True

    cdef inline bint going(self) noexcept nogil:
        cdef bint unfinished = self.pile.overlap > self.target and self.moves < self.rules.moves
        return unfinished and not self.must_stop()

    cdef inline bint stalled(self) noexcept nogil:
        return self.rules.repair and self.stale >= MOVES_BEFORE_REPAIR

    cdef inline bint must_stop(self) noexcept nogil:
        return self.monitor.halted or self.monitor.iterations >= self.monitor.limit
