"""Recursive block patterns: a rectangle is a grid, two rectangles, or a pinwheel of five.

        +----+----------+        A length is known by its number among an axis's points. For each
        |    |    1     |        rectangle, `counts` holds the most boxes placed so far, and
        | 0  +-----+----+ y2     `hopes` the most that the search might yet place. A division
        |    |  2  |    |        is explored only while its pieces' hopes add up to the goal.
     y1 +----+-----+ 4  |
        |    3     |    |        A straight cut is the pinwheel with x1 = x2 and y1 = y2, one
        +----------+----+        pair of them zero.
            x1     x2
"""

cimport cython
from libc.stdint cimport int16_t, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor

cdef enum:
    PIECES = 5

cdef struct Rectangle:
    int x, y


@cython.final
cdef class Axis:
    """The lengths that pieces may have along one side, in rising order from zero."""

    def __init__(self, points):
        cdef int whole, cut, rest
        self.points, self.size = points, len(points)
        self.less.resize(self.size)
        self.cuts.resize(self.size)
        for whole in range(self.size):
            rest = whole
            for cut in range(whole + 1):
                while self.points[cut] + self.points[rest] > self.points[whole]:
                    rest -= 1
                self.less[whole].push_back(rest)
            for cut in range(1, whole):
                if self.is_raster(whole, cut):
                    self.cuts[whole].push_back(cut)


@cython.final
cdef class Blocks:
    """The best patterns found for every rectangle. The last is the whole floor.

    `grid_counts` and `bounds` have an entry for each pair of points.
    """

    def __init__(self, Axis across, Axis up, box_area, grid_counts, bounds, StopMonitor monitor):
        self.across, self.up, self.box_area, self.monitor = across, up, box_area, monitor
        self.counts, self.bounds = grid_counts.tolist(), bounds.tolist()
        self.divisions.assign(across.size, vector[Pinwheel](up.size))

    @property
    def count(self):
        return self.counts[self.across.size - 1][self.up.size - 1]

    def search(self, int pinwheel_depth, int bound):
        """Seeks up to `bound` boxes. Pieces nested `pinwheel_depth` deep are only cut straight."""
        cdef int x = self.across.size - 1, y = self.up.size - 1
        self.pinwheel_depth = pinwheel_depth
        self.hopes = self.bounds
        self.hopes[x][y] = min(self.hopes[x][y], bound)
        with nogil:
            self.improve(x, y, 0, 0)

    def grids(self):
        """The best pattern, as the (x, y, length, width) of each grid in it."""
        return self.grids_in(self.across.size - 1, self.up.size - 1, 0, 0)

    cdef void improve(self, int x, int y, int wanted, int depth) noexcept nogil:
        """Finds a rectangle's best pattern, or else that it holds fewer than `wanted`."""
        if not self.monitor.step(self.across.size + self.up.size):
            self.monitor.halted = True
            return
        self.try_cuts(x, y, wanted, depth)
        if depth < self.pinwheel_depth:
            self.try_pinwheels(x, y, wanted, depth)
        self.hopes[x][y] = self.goal(x, y, wanted) - 1

    cdef void try_cuts(self, int x, int y, int wanted, int depth) noexcept nogil:
        """From the middle outwards, which keeps the recursion shallow."""
        cdef int i, cut, hope
        for i in reversed(range((<int>self.across.cuts[x].size() + 1) // 2)):
            cut = self.across.cuts[x][i]
            hope = self.hopes[cut][y] + self.hopes[self.across.less[x][cut]][y]
            if hope >= self.goal(x, y, wanted):
                self.consider(x, y, Pinwheel(cut, cut, 0, 0), wanted, depth)
                if not self.may_gain(x, y, wanted):
                    return
        for i in reversed(range((<int>self.up.cuts[y].size() + 1) // 2)):
            cut = self.up.cuts[y][i]
            hope = self.hopes[x][cut] + self.hopes[x][self.up.less[y][cut]]
            if hope >= self.goal(x, y, wanted):
                self.consider(x, y, Pinwheel(0, 0, cut, cut), wanted, depth)
                if not self.may_gain(x, y, wanted):
                    return

    cdef void try_pinwheels(self, int x, int y, int wanted, int depth) noexcept nogil:
        """Fixes one piece after another, and backs out once they waste more than the goal can."""
        cdef const int64_t *xs = self.across.points.data()
        cdef const int64_t *ys = self.up.points.data()
        cdef const int16_t *x_cuts = self.across.cuts[x].data()
        cdef const int16_t *y_cuts = self.up.cuts[y].data()
        cdef const int16_t *x_rest = self.across.less[x].data()
        cdef const int16_t *y_rest = self.up.less[y].data()
        cdef const int16_t *top
        cdef const int16_t *centre
        cdef const int16_t *right
        cdef int columns = self.across.cuts[x].size(), rows = self.up.cuts[y].size()
        cdef int a, b, c, d, x1, x2, y1, y2, one, two, hope
        cdef int goal = self.goal(x, y, wanted)
        cdef int64_t beside_one, beside_two
        for a in reversed(range(columns // 2)):
            x1 = x_cuts[a]
            top = self.hopes[x_rest[x1]].data()
            for b in range(rows):
                if not self.may_gain(x, y, wanted) or not self.monitor.spend(columns * (rows - b)):
                    return
                y1 = y_cuts[b]
                one = self.hopes[x1][y_rest[y1]]
                beside_one = xs[x] * ys[y] - xs[x1] * (ys[y] - ys[y1])
                if beside_one < (goal - one) * self.box_area:
                    continue
                for c in range(a + 1, columns - a):  # the others are these, turned half round
                    x2 = x_cuts[c]
                    two = one + self.hopes[x2][y1]
                    beside_two = beside_one - xs[x2] * ys[y1]
                    if beside_two < (goal - two) * self.box_area:
                        continue
                    centre = self.hopes[self.across.less[x2][x1]].data()
                    right = self.hopes[x_rest[x2]].data()
                    for d in range(b + 1, rows):
                        y2 = y_cuts[d]
                        hope = two + top[y_rest[y2]] + centre[self.up.less[y2][y1]] + right[y2]
                        if hope >= goal:
                            self.consider(x, y, Pinwheel(x1, x2, y1, y2), wanted, depth)
                            if not self.may_gain(x, y, wanted):
                                return
                            goal = self.goal(x, y, wanted)

    cdef void consider(self, int x, int y, Pinwheel at, int wanted, int depth) noexcept nogil:
        """Improves the pieces, smallest first, until they reach their hopes or miss the goal."""
        cdef Rectangle[PIECES] pieces
        cdef Rectangle piece, smallest
        cdef int i, count, hope, needed
        divide(self.across, self.up, x, y, at, pieces)
        while True:
            count = hope = 0
            smallest = Rectangle(x, y)
            for i in range(PIECES):
                piece = pieces[i]
                count += self.counts[piece.x][piece.y]
                hope += self.hopes[piece.x][piece.y]
                if piece.x + piece.y < smallest.x + smallest.y:
                    if self.may_gain(piece.x, piece.y, 0):
                        smallest = piece
            if count > self.counts[x][y]:
                self.counts[x][y], self.divisions[x][y] = count, at
            if hope < self.goal(x, y, wanted) or not self.may_gain(x, y, wanted):
                return
            needed = self.goal(x, y, wanted) - (hope - self.hopes[smallest.x][smallest.y])
            self.improve(smallest.x, smallest.y, needed, depth + 1)

    cdef inline int goal(self, int x, int y, int wanted) noexcept nogil:
        return max(wanted, self.counts[x][y] + 1)

    cdef inline bint may_gain(self, int x, int y, int wanted) noexcept nogil:
        return self.goal(x, y, wanted) <= self.hopes[x][y] and not self.monitor.halted

    cdef list grids_in(self, int x, int y, int64_t left, int64_t bottom):
        cdef Pinwheel at = self.divisions[x][y]
        cdef Rectangle[PIECES] pieces
        cdef const int64_t *xs = self.across.points.data()
        cdef const int64_t *ys = self.up.points.data()
        if not (at.x1 or at.y1):
            return [(left, bottom, xs[x], ys[y])] if self.counts[x][y] else []
        divide(self.across, self.up, x, y, at, pieces)
        corners = (0, at.y1), (at.x1, at.y2), (at.x1, at.y1), (0, 0), (at.x2, 0)
        grids = []
        for i, (u, v) in enumerate(corners):
            grids += self.grids_in(pieces[i].x, pieces[i].y, left + xs[u], bottom + ys[v])
        return grids


cdef inline void divide(
    Axis across, Axis up, int x, int y, Pinwheel at, Rectangle *pieces
) noexcept nogil:
    pieces[0] = Rectangle(at.x1, up.less[y][at.y1])
    pieces[1] = Rectangle(across.less[x][at.x1], up.less[y][at.y2])
    pieces[2] = Rectangle(across.less[at.x2][at.x1], up.less[at.y2][at.y1])
    pieces[3] = Rectangle(at.x2, at.y1)
    pieces[4] = Rectangle(across.less[x][at.x2], at.y2)
