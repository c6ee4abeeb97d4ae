"""The recursion of Lins, Lins and Morabito (2003): rectangles and L shapes split into two more.

      Y +---+            The shape (X, Y, x, y), with each length known by its number among an
        |   |            axis's points. A rectangle has x = X and y = Y.
      y |   +------+
        |          |     As in `blocks`, each shape has a count and a hope, and a split is
        +----------+     explored only while its pieces' hopes add up to the goal.
            x      X
"""

cimport cython
from libc.stdint cimport int16_t, int64_t
from libc.stdlib cimport calloc, free

from qapbench._kernels.blocks cimport Axis, Blocks
from qapbench._kernels.watch cimport Watch

cdef struct Shape:
    int X, Y, x, y

cdef struct Piece:
    Shape shape
    int left, bottom      # where its outer corner lies in the shape that it came from
    int x_sign, y_sign    # and the directions in which it extends from there

cdef enum Way:
    UNSEEN, UNSPLIT
    LOW_1, LOW_2, LOW_3   # at (u, v), with u <= x and v <= y
    TALL_1, TALL_2        # u <= x and v >= y
    WIDE_1, WIDE_2        # u >= x and v <= y
    STEP_ACROSS, STEP_UP  # a rectangle, from u across to t at v, or from v up to t at u

cdef struct Split:
    int16_t way, u, v, t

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
    cdef Watch watch
    cdef Entry *table
    cdef int64_t row_length
    cdef Shape whole
    cdef int64_t box_length, box_width

    def __init__(self, Blocks blocks, box_length, box_width):
        self.blocks, self.box_length, self.box_width = blocks, box_length, box_width
        self.across, self.up, self.watch = blocks.across, blocks.up, blocks.watch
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
        if not self.watch.step(s.X * s.Y):
            self.watch.halted = True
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
                if not self.may_gain(entry, wanted) or not self.watch.spend(s.X + s.Y):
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
        self.divide(s, split, pieces)
        cdef Entry *first = self.entry(pieces[0].shape)
        cdef Entry *second = self.entry(pieces[1].shape)
        if first.hope + second.hope >= goal(entry, wanted) and first != entry and second != entry:
            self.explore(s, entry, split, wanted)

    cdef void explore(self, Shape s, Entry *entry, Split split, int wanted) noexcept nogil:
        """Improves the pieces, smaller first, until they reach their hopes or miss the goal."""
        cdef Piece[2] pieces
        cdef Entry *parts[2]
        cdef int i, hope
        self.divide(s, split, pieces)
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

    cdef inline void divide(self, Shape s, Split split, Piece *pieces) noexcept nogil:
        cdef int X = s.X, Y = s.Y, x = s.x, y = s.y, u = split.u, v = split.v, t = split.t
        cdef const int16_t *X_less = self.across.less[X].data()
        cdef const int16_t *x_less = self.across.less[x].data()
        cdef const int16_t *Y_less = self.up.less[Y].data()
        cdef const int16_t *y_less = self.up.less[y].data()
        if split.way == LOW_1:
            pieces[0] = Piece(shape(x, Y_less[v], u, Y_less[y]), 0, Y, 1, -1)
            pieces[1] = Piece(shape(X, y, X_less[u], v), X, 0, -1, 1)
        elif split.way == LOW_2:
            pieces[0] = Piece(shape(X, Y, u, v), 0, 0, 1, 1)
            pieces[1] = Piece(shape(X_less[u], Y_less[v], x_less[u], y_less[v]), u, v, 1, 1)
        elif split.way == LOW_3:
            pieces[0] = Piece(shape(x, Y, u, Y_less[v]), 0, Y, 1, -1)
            pieces[1] = Piece(shape(X_less[u], y, X_less[x], v), X, 0, -1, 1)
        elif split.way == TALL_1:
            pieces[0] = Piece(shape(x, Y_less[y], x_less[u], Y_less[v]), x, Y, -1, -1)
            pieces[1] = Piece(shape(X, v, u, y), 0, 0, 1, 1)
        elif split.way == TALL_2:
            pieces[0] = Piece(shape(x, Y, u, Y_less[v]), 0, Y, 1, -1)
            pieces[1] = Piece(shape(X_less[u], v, x_less[u], y), u, 0, 1, 1)
        elif split.way == WIDE_1:
            pieces[0] = Piece(shape(u, Y, x, v), 0, 0, 1, 1)
            pieces[1] = Piece(shape(X_less[x], y, X_less[u], y_less[v]), X, y, -1, -1)
        elif split.way == WIDE_2:
            pieces[0] = Piece(shape(u, Y_less[v], x, y_less[v]), 0, v, 1, 1)
            pieces[1] = Piece(shape(X, y, X_less[u], v), X, 0, -1, 1)
        elif split.way == STEP_ACROSS:
            pieces[0] = Piece(shape(t, Y, u, Y_less[v]), 0, Y, 1, -1)
            pieces[1] = Piece(shape(X_less[u], Y, X_less[t], v), X, 0, -1, 1)
        else:
            pieces[0] = Piece(shape(X, t, X_less[u], v), X, 0, -1, 1)
            pieces[1] = Piece(shape(X, Y_less[v], u, Y_less[t]), 0, Y, 1, -1)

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
        """Barnes' argument for an L. Colour the unit squares in `bar` colours along either
        diagonal. A box covers equally many of each colour, so the rarest bounds the count.
        """
        cdef int64_t X = self.across.points[s.X], x = self.across.points[s.x]
        cdef int64_t Y = self.up.points[s.Y], y = self.up.points[s.y]
        cdef int64_t R = X % bar, r = x % bar, S = Y % bar, q = y % bar
        cdef int64_t colour, falling, rising, rarest = bar * bar * 2
        for colour in range(bar):
            falling = (
                coloured(R, q, colour, bar) + coloured(r, S, colour, bar)
                - coloured(r, q, colour, bar)
            )
            rising = (
                coloured(R, q, colour + q, bar) + coloured(r, S, colour + S, bar)
                - coloured(r, q, colour + q, bar)
            )
            rarest = min(rarest, falling, rising)
        cdef int64_t in_whole_bars = X * y + x * (Y - y) - (R * q + r * (S - q))
        return (in_whole_bars + rarest * bar) // self.blocks.box_area

    cdef inline bint may_gain(self, Entry *entry, int wanted) noexcept nogil:
        return goal(entry, wanted) <= entry.hope and not self.watch.halted

    cdef list grids_in(self, Shape s):
        cdef Split split = self.entry(s).split
        cdef Piece[2] pieces
        cdef Piece piece
        if split.way == UNSPLIT:
            return self.blocks.grids_in(s.X, s.Y, 0, 0) if s.x == s.X else []
        self.divide(s, split, pieces)
        grids = []
        for piece in pieces:
            left, bottom = self.across.points[piece.left], self.up.points[piece.bottom]
            for x, y, length, width in self.grids_in(piece.shape):
                x = left + x if piece.x_sign > 0 else left - x - length
                y = bottom + y if piece.y_sign > 0 else bottom - y - width
                grids.append((x, y, length, width))
        return grids


cdef inline Shape shape(int X, int Y, int x, int y) noexcept nogil:
    """The one form of a shape. Without an arm or without a notch, it is a rectangle."""
    if x == 0:
        return Shape(X, y, X, y)
    if y == 0:
        return Shape(x, Y, x, Y)
    return Shape(X, Y, X, Y) if x == X or y == Y else Shape(X, Y, x, y)


cdef inline int64_t coloured(int64_t r, int64_t s, int64_t colour, int64_t bar) noexcept nogil:
    """How many squares (i, j) of an r by s corner have i + j = colour, modulo `bar`."""
    if colour >= bar:
        colour -= bar
    return max(0, min(colour + 1, r, s, r + s - 1 - colour)) + max(0, r + s - 1 - colour - bar)


cdef inline int64_t pair(int64_t outer, int64_t inner) noexcept nogil:
    """Numbers the pairs with inner <= outer."""
    return outer * (outer + 1) // 2 + inner


cdef inline int goal(Entry *entry, int wanted) noexcept nogil:
    return max(wanted, entry.count + 1)
