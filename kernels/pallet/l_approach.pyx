"""The recursion of Lins, Lins and Morabito (2003): rectangles and L shapes split into two more.

As in `blocks`, each shape has a count and a hope, and a split is explored only while its pieces'
hopes add up to the goal. The geometry is in `shapes.pxd`.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t
from libc.stdlib cimport calloc, free

from qapbench._kernels.pallet.five_block cimport Axis, Blocks
from qapbench._kernels.pallet.l_shapes cimport (
    LOW_1, LOW_2, LOW_3, STEP_ACROSS, STEP_UP, TALL_1, TALL_2, UNSEEN, UNSPLIT, WIDE_1, WIDE_2,
    Piece, Shape, Split, divide, usable_area,
)
from qapbench._kernels.common.stop_monitor cimport StopMonitor

cdef struct Entry:
    int16_t count, hope
    Split split


def table_size(Axis across, Axis up):
    """How many shapes a search would keep an entry of 12 bytes for."""
    return pair(across.size, 0) * pair(up.size, 0)


@cython.final
cdef class Ells:
    """A search that starts from the rectangles' best block patterns."""

    cdef Blocks blocks
    cdef Axis across, up
    cdef StopMonitor monitor
    cdef Entry *table
    cdef int64_t row_length
    cdef Shape whole
    cdef int64_t box_length, box_width

    def __init__(self, Blocks blocks, box_length, box_width):
        self.blocks, self.box_length, self.box_width = blocks, box_length, box_width
        self.across, self.up, self.monitor = blocks.across, blocks.up, blocks.monitor
        cdef int x = self.across.size - 1, y = self.up.size - 1
        self.whole = Shape(x, y, x, y)
        self.row_length = pair(y + 1, 0)
        # Zeroed pages cost nothing until the search meets them.
        self.table = <Entry *>calloc(table_size(self.across, self.up), sizeof(Entry))
        if self.table == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.table)

    def search(self, int bound):
        """Seeks up to `bound` boxes."""
        self.entry(self.whole).hope = bound
        with nogil:
            self.improve(self.whole, 0)

    def grids(self):
        """The best pattern, as the (x, y, length, width) of each grid in it."""
        return self.grids_in(self.whole)

    cdef void improve(self, Shape s, int wanted) noexcept nogil:
        """Finds a shape's best pattern, or else that it holds fewer than `wanted`."""
        cdef Entry *entry = self.entry(s)
        if not self.monitor.step(s.X * s.Y):
            self.monitor.halted = True
            return
        if s.x == s.X:
            self.split_rectangle(s, entry, wanted)
        else:
            entry.hope = min(entry.hope, self.by_colour(s, self.box_length))
            entry.hope = min(entry.hope, self.by_colour(s, self.box_width))
            self.split_ell(s, entry, wanted)
        entry.hope = min(entry.hope, goal(entry, wanted) - 1)

    cdef void split_rectangle(self, Shape s, Entry *entry, int wanted) noexcept nogil:
        """Steps between raster points, leaving out those that are others turned half round."""
        cdef int u, v, t
        for u in range(s.X):
            for v in range(s.Y):
                if not self.may_gain(entry, wanted) or not self.monitor.spend(s.X + s.Y):
                    return
                if self.across.is_raster(s.X, u) and self.up.is_raster(s.Y, v):
                    for t in range(u, self.across.less[s.X][u] + 1):
                        self.consider(s, entry, Split(STEP_ACROSS, u, v, t), wanted)
                    for t in range(v, self.up.less[s.Y][v] + 1):
                        self.consider(s, entry, Split(STEP_UP, u, v, t), wanted)

    cdef void split_ell(self, Shape s, Entry *entry, int wanted) noexcept nogil:
        cdef int u, v
        for u in range(s.X + 1):
            if not self.may_gain(entry, wanted):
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
        if first.hope + second.hope >= goal(entry, wanted) and first != entry and second != entry:
            self.explore(s, entry, split, wanted)

    cdef void explore(self, Shape s, Entry *entry, Split split, int wanted) noexcept nogil:
        """Improves the pieces, smaller first, until they reach their hopes or miss the goal."""
        cdef Piece[2] pieces
        cdef Entry *parts[2]
        cdef int i, hope
        divide(self.across, self.up, s, split, pieces)
        parts[0], parts[1] = self.entry(pieces[0].shape), self.entry(pieces[1].shape)
        while True:
            if parts[0].count + parts[1].count > entry.count:
                entry.count, entry.split = parts[0].count + parts[1].count, split
            hope = parts[0].hope + parts[1].hope
            if hope < goal(entry, wanted) or not self.may_gain(entry, wanted):
                return
            i = parts[1].hope < parts[0].hope
            if not self.may_gain(parts[i], 0):
                i = 1 - i
            self.improve(pieces[i].shape, goal(entry, wanted) - parts[1 - i].hope)

    cdef inline Entry *entry(self, Shape s) noexcept nogil:
        cdef Entry *entry = &self.table[pair(s.X, s.x) * self.row_length + pair(s.Y, s.y)]
        if entry.split.way == UNSEEN:
            self.begin(s, entry)
        return entry

    cdef void begin(self, Shape s, Entry *entry) noexcept nogil:
        cdef const int64_t *xs = self.across.points.data()
        cdef const int64_t *ys = self.up.points.data()
        entry.split.way = UNSPLIT
        if s.x == s.X:
            entry.count, entry.hope = self.blocks.counts[s.X][s.Y], self.blocks.bounds[s.X][s.Y]
        else:
            entry.hope = (xs[s.X] * ys[s.y] + xs[s.x] * (ys[s.Y] - ys[s.y])) // self.blocks.box_area

    cdef int64_t by_colour(self, Shape s, int64_t bar) noexcept nogil:
        return usable_area(self.across, self.up, s, bar) // self.blocks.box_area

    cdef inline bint may_gain(self, Entry *entry, int wanted) noexcept nogil:
        return goal(entry, wanted) <= entry.hope and not self.monitor.halted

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


cdef inline int64_t pair(int64_t outer, int64_t inner) noexcept nogil:
    """Numbers the pairs with inner <= outer."""
    return outer * (outer + 1) // 2 + inner


cdef inline int goal(Entry *entry, int wanted) noexcept nogil:
    return max(wanted, entry.count + 1)
