"""The stop rule of a compiled loop: iterations, the clock, Ctrl-C and cancellation."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

cdef int64_t WORK_BETWEEN_POLLS = 1 << 18
cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.05


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class StopMonitor:
    """Tells a loop when to end. The clock starts when the monitor is made.

    A loop cannot raise without the GIL, so an interruption only halts it. Whoever started the
    loop calls `raise_if_interrupted` afterwards.
    """

    def __init__(self, seconds=None, iterations=None, cancel=None):
        self.began = now()
        self.deadline = INFINITY if seconds is None else self.began + seconds
        self.iteration_limit = INT64_MAX if iterations is None else min(iterations, INT64_MAX)
        self.next_signal_check = self.began + SECONDS_BETWEEN_SIGNAL_CHECKS
        self.cancel = cancel

    @property
    def seconds(self):
        """The time since the start."""
        return self.clock()

    @property
    def seconds_left(self):
        """Infinite if there is no time limit."""
        return self.deadline - now()

    @property
    def iterations_left(self):
        return None if self.iteration_limit == INT64_MAX else self.iteration_limit - self.iterations

    def running(self):
        """Whether the search may go on, by the clock and the flags alone."""
        return not self.halted and self.poll()

    def advance(self):
        """Begins an iteration and counts it, or returns False if none may begin."""
        return self.begin_iteration(WORK_BETWEEN_POLLS)

    def limit_time(self, double seconds):
        """Ends the search this long after its start, at the latest."""
        self.deadline = min(self.deadline, self.began + seconds)

    def halt(self):
        """Ends the search. Another thread may call this."""
        self.halted = True

    def raise_if_interrupted(self):
        if self.interruption is not None:
            raise self.interruption

    def count(self, int64_t iterations):
        """Sets the number of iterations made, for a strategy that counts them itself."""
        self.iterations = iterations

    def checkpoint(self):
        """For a subclass. The loop's own thread calls it whenever it looks for Ctrl-C."""

    def check_interruption(self):
        """Halts on Ctrl-C or cancellation, and keeps the exception for later."""
        try:
            PyErr_CheckSignals()
            self.checkpoint()
            if self.cancel is not None and self.cancel.is_set():
                raise KeyboardInterrupt
        except BaseException as interruption:
            self.interruption = interruption
            self.halted = True

    cdef double clock(self) noexcept nogil:
        return now() - self.began

    cdef bint is_halted_from_above(self) noexcept nogil:
        if self.parent is None:
            return False
        return self.parent.halted or self.parent.is_halted_from_above()

    cdef bint poll(self) noexcept nogil:
        """Reads the clock, and now and then looks for Ctrl-C. False if the search must end."""
        cdef double time = now()
        self.work_until_poll = WORK_BETWEEN_POLLS
        if time >= self.deadline or self.is_halted_from_above():
            self.halted = True
        elif time >= self.next_signal_check:
            self.next_signal_check = time + SECONDS_BETWEEN_SIGNAL_CHECKS
            with gil:
                self.check_interruption()
        return not self.halted
