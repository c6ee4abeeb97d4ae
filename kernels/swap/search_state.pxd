from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng
from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.swap.table cimport Model, SwapTable, cost_t


cdef struct Improvement:
    int64_t iteration
    double seconds
    cost_t cost


cdef class Search(StopMonitor):
    cdef readonly object instance, stop, seed
    cdef readonly Model model
    cdef readonly int n
    cdef readonly cost_t best_cost  # NO_DELTA until something is offered
    cdef readonly double worker_cpu_seconds
    cdef public double answer_deadline  # the time after which only a first answer is kept
    cdef public object lower_bound  # what a strategy has proved, in the instance's units, or None
    cdef public object seconds_by_method, found_by  # as `Result` has them
    cdef int64_t swap_work  # the work of one swap, for `begin_iteration` and `keep_going`
    cdef int64_t work_paid  # what is left of the iteration that `spend` began last
    cdef Rng rng
    cdef vector[int] best
    cdef vector[int] given_start  # empty if the user gave none, or once it has been used
    cdef vector[Improvement] improvements
    cdef cost_t target
    cdef object reached

    cdef void shift_costs(self, cost_t shift) noexcept
    cdef void draw_start(self, int* p) noexcept nogil
    cdef bint load_table(self, SwapTable* table, const int* p) noexcept nogil
    cdef void record_best(self, const int* p, cost_t cost) noexcept nogil

    cdef inline void offer(self, const int* p, cost_t cost) noexcept nogil:
        """Keeps a permutation if it is the best so far, and halts if it meets the target."""
        if cost < self.best_cost:
            self.record_best(p, cost)

    cdef inline bint spend(self, int64_t work) noexcept nogil:
        """For work other than swaps: counts an iteration for each `swap_work` of it.

        False if the stop rule does not allow the work.
        """
        self.work_paid -= work
        while self.work_paid < 0:
            if not self.begin_iteration(0):
                return False
            self.work_paid += self.swap_work
        return self.keep_going(work)

    cdef inline void swap(self, SwapTable* table, int r, int s) noexcept nogil:
        """Makes a swap and offers the result."""
        table.swap(r, s)
        self.offer(table.p.data(), table.cost)
