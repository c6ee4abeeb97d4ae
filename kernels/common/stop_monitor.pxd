from libc.stdint cimport int64_t


cdef class StopMonitor:
    cdef readonly int64_t iterations
    cdef int64_t iteration_limit, work_until_poll
    cdef double began, deadline, next_signal_check
    cdef bint halted
    cdef object cancel, interruption
    cdef StopMonitor parent  # of a fork. If that is halted, so is the fork.

    cdef double clock(self) noexcept nogil
    cdef bint poll(self) noexcept nogil
    cdef bint is_halted_from_above(self) noexcept nogil

    cdef inline bint keep_going(self, int64_t work) noexcept nogil:
        """Whether the search may go on after about `work` more elementary operations.

        The clock is slow to read, so it is read only when enough work has added up.
        """
        self.work_until_poll -= work
        return not self.halted and (self.work_until_poll > 0 or self.poll())

    cdef inline bint begin_iteration(self, int64_t work) noexcept nogil:
        """Begins an iteration and counts it, or returns False if none may begin."""
        if self.iterations >= self.iteration_limit or not self.keep_going(work):
            return False
        self.iterations += 1
        return True
