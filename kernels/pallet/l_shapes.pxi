# Rectangles and L shapes, and the ways to split one into two more. l_approach.pyx includes this
# file, so that its innermost loop can inline these functions.
#
#   Y +---+            The shape (X, Y, x, y), with each length given by its index among an
#     |   |            axis's points. A rectangle has x = X and y = Y.
#   y |   +------+
#     |          |
#     +----------+
#         x      X

from libc.stdint cimport int16_t, int64_t

from qapbench._kernels.pallet.five_block cimport Axis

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


cdef inline Shape shape(int X, int Y, int x, int y) noexcept nogil:
    """The canonical form of a shape. Without an arm or without a notch, it is a rectangle."""
    if x == 0:
        return Shape(X, y, X, y)
    if y == 0:
        return Shape(x, Y, x, Y)
    return Shape(X, Y, X, Y) if x == X or y == Y else Shape(X, Y, x, y)


cdef inline void divide(Axis across, Axis up, Shape s, Split split, Piece *pieces) noexcept nogil:
    cdef int X = s.X, Y = s.Y, x = s.x, y = s.y, u = split.u, v = split.v, t = split.t
    cdef const int16_t *X_minus = across.remainder[X].data()
    cdef const int16_t *x_minus = across.remainder[x].data()
    cdef const int16_t *Y_minus = up.remainder[Y].data()
    cdef const int16_t *y_minus = up.remainder[y].data()
    if split.way == LOW_1:
        pieces[0] = Piece(shape(x, Y_minus[v], u, Y_minus[y]), 0, Y, 1, -1)
        pieces[1] = Piece(shape(X, y, X_minus[u], v), X, 0, -1, 1)
    elif split.way == LOW_2:
        pieces[0] = Piece(shape(X, Y, u, v), 0, 0, 1, 1)
        pieces[1] = Piece(shape(X_minus[u], Y_minus[v], x_minus[u], y_minus[v]), u, v, 1, 1)
    elif split.way == LOW_3:
        pieces[0] = Piece(shape(x, Y, u, Y_minus[v]), 0, Y, 1, -1)
        pieces[1] = Piece(shape(X_minus[u], y, X_minus[x], v), X, 0, -1, 1)
    elif split.way == TALL_1:
        pieces[0] = Piece(shape(x, Y_minus[y], x_minus[u], Y_minus[v]), x, Y, -1, -1)
        pieces[1] = Piece(shape(X, v, u, y), 0, 0, 1, 1)
    elif split.way == TALL_2:
        pieces[0] = Piece(shape(x, Y, u, Y_minus[v]), 0, Y, 1, -1)
        pieces[1] = Piece(shape(X_minus[u], v, x_minus[u], y), u, 0, 1, 1)
    elif split.way == WIDE_1:
        pieces[0] = Piece(shape(u, Y, x, v), 0, 0, 1, 1)
        pieces[1] = Piece(shape(X_minus[x], y, X_minus[u], y_minus[v]), X, y, -1, -1)
    elif split.way == WIDE_2:
        pieces[0] = Piece(shape(u, Y_minus[v], x, y_minus[v]), 0, v, 1, 1)
        pieces[1] = Piece(shape(X, y, X_minus[u], v), X, 0, -1, 1)
    elif split.way == STEP_ACROSS:
        pieces[0] = Piece(shape(t, Y, u, Y_minus[v]), 0, Y, 1, -1)
        pieces[1] = Piece(shape(X_minus[u], Y, X_minus[t], v), X, 0, -1, 1)
    else:
        pieces[0] = Piece(shape(X, t, X_minus[u], v), X, 0, -1, 1)
        pieces[1] = Piece(shape(X, Y_minus[v], u, Y_minus[t]), 0, Y, 1, -1)


cdef inline int64_t usable_area(Axis across, Axis up, Shape s, int64_t bar) noexcept nogil:
    """An upper bound on the area that boxes can cover in an L shape, by Barnes' colouring.

    Colour the unit squares in `bar` colours along either diagonal. A box covers equally many
    squares of each colour, so the rarest colour bounds the area covered.
    """
    cdef int64_t X = across.points[s.X], x = across.points[s.x]
    cdef int64_t Y = up.points[s.Y], y = up.points[s.y]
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
    return in_whole_bars + rarest * bar


cdef inline int64_t coloured(int64_t r, int64_t s, int64_t colour, int64_t bar) noexcept nogil:
    """How many squares (i, j) of an r by s corner have i + j = colour, modulo `bar`."""
    if colour >= bar:
        colour -= bar
    return max(0, min(colour + 1, r, s, r + s - 1 - colour)) + max(0, r + s - 1 - colour - bar)
