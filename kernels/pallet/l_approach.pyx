"""The L approach of Lins, Lins and Morabito (2003): a recursion on rectangles and L shapes.

Each shape is split into two smaller ones. As in `five_block.pyx`, a shape has a count of boxes
placed and an upper bound, and a split is explored only if the upper bounds of its two pieces add up
to the goal. The geometry is in `l_shapes.pxi`.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t
from libc.stdlib cimport calloc, free

from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.pallet.five_block cimport Axis, FiveBlockSearch

include "l_shapes.pxi"

cdef struct Entry:
    int16_t count, upper_bound
    Split split


def table_size(Axis across, Axis up):
    """How many shapes a search would keep an entry of 12 bytes for."""
    return triangular_index(across.size, 0) * triangular_index(up.size, 0)


@cython.final
cdef class LShapeSearch:
    """A search that starts from the rectangles' best block patterns."""

    cdef FiveBlockSearch blocks
    cdef Axis across, up
    cdef StopMonitor monitor
    cdef Entry *table
    cdef int64_t row_length
    cdef Shape whole
    cdef int64_t box_length, box_width

    def __init__(self, FiveBlockSearch blocks, box_length, box_width):
        self.blocks, self.box_length, self.box_width = blocks, box_length, box_width
        self.across, self.up, self.monitor = blocks.across, blocks.up, blocks.monitor
        cdef int x = self.across.size - 1, y = self.up.size - 1
        self.whole = Shape(x, y, x, y)
        self.row_length = triangular_index(y + 1, 0)
        # calloc takes no memory for a page until the search touches it.
        self.table = <Entry *>calloc(table_size(self.across, self.up), sizeof(Entry))
        if self.table == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.table)

    def search(self, int bound):
        """Seeks up to `bound` boxes."""
        self.entry(self.whole).upper_bound = bound
        with nogil:
            self.solve(self.whole, 0)

    def grids(self):
        """The best pattern, as the (x, y, length, width) of each grid in it."""
        return self.grids_in(self.whole)

    cdef void solve(self, Shape s, int wanted) noexcept nogil:
        """Finds a shape's best pattern, or shows that it holds fewer than `wanted` boxes."""
        cdef Entry *entry = self.entry(s)
        if not self.monitor.begin_iteration(s.X * s.Y):
            self.monitor.halted = True
            return
        if s.x == s.X:
            self.split_rectangle(s, entry, wanted)
        else:
            entry.upper_bound = min(entry.upper_bound, self.colouring_bound(s, self.box_length))
            entry.upper_bound = min(entry.upper_bound, self.colouring_bound(s, self.box_width))
            self.split_l_shape(s, entry, wanted)
        entry.upper_bound = min(entry.upper_bound, goal(entry, wanted) - 1)

    cdef void split_rectangle(self, Shape s, Entry *entry, int wanted) noexcept nogil:
        """Tries the stepped cuts at raster points, except rotations of others by 180 degrees."""
        cdef int u, v, t
        for u in range(s.X):
            for v in range(s.Y):
                if not self.can_improve(entry, wanted) or not self.monitor.keep_going(s.X + s.Y):
                    return
                if self.across.is_raster(s.X, u) and self.up.is_raster(s.Y, v):
                    for t in range(u, self.across.remainder[s.X][u] + 1):
                        self.consider(s, entry, Split(STEP_ACROSS, u, v, t), wanted)
                    for t in range(v, self.up.remainder[s.Y][v] + 1):
                        self.consider(s, entry, Split(STEP_UP, u, v, t), wanted)

    cdef void split_l_shape(self, Shape s, Entry *entry, int wanted) noexcept nogil:
        cdef int u, v
        for u in range(s.X + 1):
            if not self.can_improve(entry, wanted):
                return
            if u <= s.x:
                for v in range(s.y + 1):
                    self.consider(s, entry, Split(LOW_1, u, v, 0), wanted)
                    self.consider(s, entry, Split(LOW_2, u, v, 0), wanted)
                    self.consider(s, entry, Split(LOW_3, u, v, 0), wanted)
                for v in range(s.y, s.Y + 1):
                    self.consider(s, entry, Split(TALL_1, u, v, 0), wanted)
                    self.consider(s, entry, Split(TALL_2, u, v, 0), wanted)
            if u >= s.x:
                for v in range(s.y + 1):
                    self.consider(s, entry, Split(WIDE_1, u, v, 0), wanted)
                    self.consider(s, entry, Split(WIDE_2, u, v, 0), wanted)

    cdef inline void consider(self, Shape s, Entry *entry, Split split, int wanted) noexcept nogil:
        cdef Piece[2] pieces
        divide(self.across, self.up, s, split, pieces)
        cdef Entry *first = self.entry(pieces[0].shape)
        cdef Entry *second = self.entry(pieces[1].shape)
        cdef int upper_bound = first.upper_bound + second.upper_bound
        if upper_bound >= goal(entry, wanted) and first != entry and second != entry:
            self.explore(s, entry, split, wanted)

    cdef void explore(self, Shape s, Entry *entry, Split split, int wanted) noexcept nogil:
        """Solves the pieces, smaller first, until both are solved or the goal is out of reach."""
        cdef Piece[2] pieces
        cdef Entry *parts[2]
        cdef int i, upper_bound
        divide(self.across, self.up, s, split, pieces)
        parts[0], parts[1] = self.entry(pieces[0].shape), self.entry(pieces[1].shape)
        while True:
            if parts[0].count + parts[1].count > entry.count:
                entry.count, entry.split = parts[0].count + parts[1].count, split
            upper_bound = parts[0].upper_bound + parts[1].upper_bound
            if upper_bound < goal(entry, wanted) or not self.can_improve(entry, wanted):
                return
            i = parts[1].upper_bound < parts[0].upper_bound
            if not self.can_improve(parts[i], 0):
                i = 1 - i
            self.solve(pieces[i].shape, goal(entry, wanted) - parts[1 - i].upper_bound)

    cdef inline Entry *entry(self, Shape s) noexcept nogil:
        cdef int64_t row = triangular_index(s.X, s.x), column = triangular_index(s.Y, s.y)
        cdef Entry *entry = &self.table[row * self.row_length + column]
        if entry.split.way == UNSEEN:
            self.initialise(s, entry)
        return entry

    cdef void initialise(self, Shape s, Entry *entry) noexcept nogil:
        cdef const int64_t *xs = self.across.points.data()
        cdef const int64_t *ys = self.up.points.data()
        cdef int64_t area
        entry.split.way = UNSPLIT
        if s.x == s.X:
            entry.count = self.blocks.counts[s.X][s.Y]
            entry.upper_bound = self.blocks.initial_bounds[s.X][s.Y]
        else:
            area = xs[s.X] * ys[s.y] + xs[s.x] * (ys[s.Y] - ys[s.y])
            entry.upper_bound = area // self.blocks.box_area

    cdef int64_t colouring_bound(self, Shape s, int64_t bar) noexcept nogil:
        return usable_area(self.across, self.up, s, bar) // self.blocks.box_area

    cdef inline bint can_improve(self, Entry *entry, int wanted) noexcept nogil:
        return goal(entry, wanted) <= entry.upper_bound and not self.monitor.halted

    cdef list grids_in(self, Shape s):
        cdef Split split = self.entry(s).split
        cdef Piece[2] pieces
        cdef Piece piece
        if split.way == UNSPLIT:
            return self.blocks.grids_in(s.X, s.Y, 0, 0) if s.x == s.X else []
        divide(self.across, self.up, s, split, pieces)
        grids = []
        for piece in pieces:
            left, bottom = self.across.points[piece.left], self.up.points[piece.bottom]
            for x, y, length, width in self.grids_in(piece.shape):
                x = left + x if piece.x_sign > 0 else left - x - length
                y = bottom + y if piece.y_sign > 0 else bottom - y - width
                grids.append((x, y, length, width))
        return grids


cdef inline int64_t triangular_index(int64_t outer, int64_t inner) noexcept nogil:
    """The index of a pair with inner <= outer in a triangular table."""
    return outer * (outer + 1) // 2 + inner


cdef inline int goal(Entry *entry, int wanted) noexcept nogil:
    return max(wanted, entry.count + 1)
