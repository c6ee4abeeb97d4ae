from libc.stdint cimport int64_t


cdef class StopMonitor:
    cdef readonly int64_t iterations
    cdef int64_t limit, credit
    cdef double began, deadline, next_signal_check
    cdef bint halted
    cdef object cancel, interruption

    cdef double clock(self) noexcept nogil
    cdef bint poll(self) noexcept nogil

    cdef inline bint spend(self, int64_t work) noexcept nogil:
        """Accounts for about `work` elementary operations. False once the search must end."""
        self.credit -= work
        return not self.halted and (self.credit > 0 or self.poll())

    cdef inline bint step(self, int64_t work) noexcept nogil:
        """Begins an iteration and counts it, or returns False if none may begin."""
        if self.iterations >= self.limit or not self.spend(work):
            return False
        self.iterations += 1
        return True
