"""Orders points by recursive bisection. Two sets that are cut alike then match, place by place."""

import numpy as np

from libcpp.algorithm cimport nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

ctypedef pair[double, int] Keyed  # a coordinate and its point, which breaks ties


cdef class Bisection:
    """The cuts that halve a set of points again and again, each across its widest axis."""

    cdef readonly object order  # of the points that made the cuts
    cdef vector[int] axes  # of each cut, by the position at which it falls
    cdef vector[Keyed] items
    cdef int dimensions
    cdef const double* points

    def __init__(self, points):
        self.axes.assign(len(points), -1)
        self.dimensions = points.shape[1]
        self.order = self.arrange(points)

    def arrange(self, points):
        """Orders as many other points by cuts across the same axes."""
        cdef int i, count = self.axes.size()
        points = np.ascontiguousarray(points, dtype=float)
        if points.shape != (count, self.dimensions) or not np.isfinite(points).all():
            raise ValueError("the points must be finite, and as many as made the cuts")
        order = np.empty(count, np.intp)
        cdef Py_ssize_t* out = <Py_ssize_t*><size_t>order.ctypes.data
        self.points = <const double*><size_t>points.ctypes.data
        self.items.resize(count)
        for i in range(count):
            self.items[i].second = i
        self.cut(0, count)
        for i in range(count):
            out[i] = self.items[i].second
        return order

    cdef void cut(self, int begin, int end) noexcept:
        cdef int i, middle = (begin + end) // 2
        if end - begin < 2:
            return
        if self.axes[middle] < 0:
            self.axes[middle] = self.widest_axis(begin, end)
        for i in range(begin, end):
            self.items[i].first = self.coordinate(i, self.axes[middle])
        nth_element(
            self.items.begin() + begin, self.items.begin() + middle, self.items.begin() + end
        )
        self.cut(begin, middle)
        self.cut(middle, end)

    cdef int widest_axis(self, int begin, int end) noexcept:
        cdef double low, high, widest = -1
        cdef int axis, i, chosen = 0
        for axis in range(self.dimensions):
            low = high = self.coordinate(begin, axis)
            for i in range(begin, end):
                low, high = min(low, self.coordinate(i, axis)), max(high, self.coordinate(i, axis))
            if high - low > widest:
                chosen, widest = axis, high - low
        return chosen

    cdef inline double coordinate(self, int position, int axis) noexcept:
        return self.points[self.items[position].second * self.dimensions + axis]
