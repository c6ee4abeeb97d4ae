"""Recursive block patterns: a rectangle is a grid, two rectangles, or a pinwheel of five.

        +----+----------+
        |    |    1     |
        | 0  +-----+----+ y2
        |    |  2  |    |        A straight cut is the pinwheel with x1 = x2 and y1 = y2, one
     y1 +----+-----+ 4  |        pair of them zero.
        |    3     |    |
        +----------+----+
            x1     x2

This is the five-block recursion, with branch and bound. A length is given by its index among the
points of an `Axis`. For each rectangle, `counts` holds the most boxes placed in it so far, and
`upper_bounds` the most that this search can still hope to place. A division is explored only if the
upper bounds of its pieces add up to the goal: enough boxes to beat the rectangle's count, and to be
of use to the larger rectangle that it is a piece of.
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
        self.remainder.resize(self.size)
        self.cuts.resize(self.size)
        for whole in range(self.size):
            rest = whole
            for cut in range(whole + 1):
                while self.points[cut] + self.points[rest] > self.points[whole]:
                    rest -= 1
                self.remainder[whole].push_back(rest)
            for cut in range(1, whole):
                if self.is_raster(whole, cut):
                    self.cuts[whole].push_back(cut)


@cython.final
cdef class FiveBlockSearch:
    """The best patterns found for every rectangle. The last is the whole floor.

    `grid_counts` and `initial_bounds` have an entry for each pair of points.
    """

    def __init__(
        self, Axis across, Axis up, box_area, grid_counts, initial_bounds, StopMonitor monitor
    ):
        self.across, self.up, self.box_area, self.monitor = across, up, box_area, monitor
        self.counts, self.initial_bounds = grid_counts.tolist(), initial_bounds.tolist()
        self.divisions.assign(across.size, vector[Pinwheel](up.size))

    @property
    def count(self):
        return self.counts[self.across.size - 1][self.up.size - 1]

    def search(self, int pinwheel_depth, int bound):
        """Seeks up to `bound` boxes. Pieces nested `pinwheel_depth` deep are only cut straight."""
        cdef int x = self.across.size - 1, y = self.up.size - 1
        self.pinwheel_depth = pinwheel_depth
        self.upper_bounds = self.initial_bounds
        self.upper_bounds[x][y] = min(self.upper_bounds[x][y], bound)
        with nogil:
            self.solve(x, y, 0, 0)

    def grids(self):
        """The best pattern, as the (x, y, length, width) of each grid in it."""
        return self.grids_in(self.across.size - 1, self.up.size - 1, 0, 0)

    cdef void solve(self, int x, int y, int wanted, int depth) noexcept nogil:
        """Finds a rectangle's best pattern, or shows that it holds fewer than `wanted` boxes."""
        if not self.monitor.begin_iteration(self.across.size + self.up.size):
            self.monitor.halted = True
            return
        self.try_cuts(x, y, wanted, depth)
        if depth < self.pinwheel_depth:
            self.try_pinwheels(x, y, wanted, depth)
        self.upper_bounds[x][y] = self.goal(x, y, wanted) - 1

    cdef void try_cuts(self, int x, int y, int wanted, int depth) noexcept nogil:
        """Tries the straight cuts from the middle outwards, which keeps the recursion shallow."""
        cdef int i, cut, rest, upper_bound
        for i in reversed(range((<int>self.across.cuts[x].size() + 1) // 2)):
            cut = self.across.cuts[x][i]
            rest = self.across.remainder[x][cut]
            upper_bound = self.upper_bounds[cut][y] + self.upper_bounds[rest][y]
            if upper_bound >= self.goal(x, y, wanted):
                self.consider(x, y, Pinwheel(cut, cut, 0, 0), wanted, depth)
                if not self.can_improve(x, y, wanted):
                    return
        for i in reversed(range((<int>self.up.cuts[y].size() + 1) // 2)):
            cut = self.up.cuts[y][i]
            rest = self.up.remainder[y][cut]
            upper_bound = self.upper_bounds[x][cut] + self.upper_bounds[x][rest]
            if upper_bound >= self.goal(x, y, wanted):
                self.consider(x, y, Pinwheel(0, 0, cut, cut), wanted, depth)
                if not self.can_improve(x, y, wanted):
                    return

    cdef void try_pinwheels(self, int x, int y, int wanted, int depth) noexcept nogil:
        """Fixes one piece after another, and prunes once too little area is left for the goal."""
        cdef const int64_t *xs = self.across.points.data()
        cdef const int64_t *ys = self.up.points.data()
        cdef const int16_t *x_cuts = self.across.cuts[x].data()
        cdef const int16_t *y_cuts = self.up.cuts[y].data()
        cdef const int16_t *x_rest = self.across.remainder[x].data()
        cdef const int16_t *y_rest = self.up.remainder[y].data()
        cdef const int16_t *top
        cdef const int16_t *centre
        cdef const int16_t *right
        cdef int columns = self.across.cuts[x].size(), rows = self.up.cuts[y].size()
        cdef int a, b, c, d, x1, x2, y1, y2, one, two, upper_bound
        cdef int goal = self.goal(x, y, wanted)
        cdef int64_t area_after_one, area_after_two
        for a in reversed(range(columns // 2)):
            x1 = x_cuts[a]
            top = self.upper_bounds[x_rest[x1]].data()
            for b in range(rows):
                if not self.can_improve(x, y, wanted):
                    return
                if not self.monitor.keep_going(columns * (rows - b)):
                    return
                y1 = y_cuts[b]
                one = self.upper_bounds[x1][y_rest[y1]]
                area_after_one = xs[x] * ys[y] - xs[x1] * (ys[y] - ys[y1])
                if area_after_one < (goal - one) * self.box_area:
                    continue
                for c in range(a + 1, columns - a):  # the rest are these rotated by 180 degrees
                    x2 = x_cuts[c]
                    two = one + self.upper_bounds[x2][y1]
                    area_after_two = area_after_one - xs[x2] * ys[y1]
                    if area_after_two < (goal - two) * self.box_area:
                        continue
                    centre = self.upper_bounds[self.across.remainder[x2][x1]].data()
                    right = self.upper_bounds[x_rest[x2]].data()
                    for d in range(b + 1, rows):
                        y2 = y_cuts[d]
                        upper_bound = (
                            two + top[y_rest[y2]] + centre[self.up.remainder[y2][y1]] + right[y2]
                        )
                        if upper_bound >= goal:
                            self.consider(x, y, Pinwheel(x1, x2, y1, y2), wanted, depth)
                            if not self.can_improve(x, y, wanted):
                                return
                            goal = self.goal(x, y, wanted)

    cdef void consider(self, int x, int y, Pinwheel at, int wanted, int depth) noexcept nogil:
        """Solves the pieces, smallest first, until all are solved or the goal is out of reach."""
        cdef Rectangle[PIECES] pieces
        cdef Rectangle piece, smallest
        cdef int i, count, upper_bound, in_others
        divide(self.across, self.up, x, y, at, pieces)
        while True:
            count = upper_bound = 0
            smallest = Rectangle(x, y)
            for i in range(PIECES):
                piece = pieces[i]
                count += self.counts[piece.x][piece.y]
                upper_bound += self.upper_bounds[piece.x][piece.y]
                if piece.x + piece.y < smallest.x + smallest.y:
                    if self.can_improve(piece.x, piece.y, 0):
                        smallest = piece
            if count > self.counts[x][y]:
                self.counts[x][y], self.divisions[x][y] = count, at
            if upper_bound < self.goal(x, y, wanted) or not self.can_improve(x, y, wanted):
                return
            in_others = upper_bound - self.upper_bounds[smallest.x][smallest.y]
            self.solve(smallest.x, smallest.y, self.goal(x, y, wanted) - in_others, depth + 1)

    cdef inline int goal(self, int x, int y, int wanted) noexcept nogil:
        return max(wanted, self.counts[x][y] + 1)

    cdef inline bint can_improve(self, int x, int y, int wanted) noexcept nogil:
        return self.goal(x, y, wanted) <= self.upper_bounds[x][y] and not self.monitor.halted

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
    pieces[0] = Rectangle(at.x1, up.remainder[y][at.y1])
    pieces[1] = Rectangle(across.remainder[x][at.x1], up.remainder[y][at.y2])
    pieces[2] = Rectangle(across.remainder[at.x2][at.x1], up.remainder[at.y2][at.y1])
    pieces[3] = Rectangle(at.x2, at.y1)
    pieces[4] = Rectangle(across.remainder[x][at.x2], at.y2)
