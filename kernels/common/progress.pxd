"""How much of the budget that a loop began with is used up, for loops that plan for their end."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from qapbench._kernels.common.stop_monitor cimport StopMonitor


cdef struct Outset:
    double seconds
    int64_t iterations


cdef inline Outset outset_of(StopMonitor monitor) noexcept nogil:
    return Outset(monitor.clock(), monitor.iterations)


cdef inline double progress(StopMonitor monitor, Outset outset) noexcept nogil:
    """From 0 to 1, by the limit that is nearer. Without a time limit, no clock is read."""
    cdef double share = 0, seconds = monitor.deadline - monitor.began - outset.seconds
    if monitor.iteration_limit != INT64_MAX:
        share = monitor.iterations - outset.iterations
        share /= max(monitor.iteration_limit - outset.iterations, 1)
    if seconds < INFINITY:
        share = max(share, (monitor.clock() - outset.seconds) / max(seconds, 1e-9))
    return min(share, 1.0)
