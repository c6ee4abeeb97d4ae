"""The state of one run: its model, its random stream, its stop rule and the best found."""

from operator import itemgetter

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, INT64_MIN
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport Rng, next_bits, shuffle
from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.swap.table cimport NO_DELTA, Model, SwapTable, as_array, cost_t


cdef Rng first_state(seed) except? 0:
    """Two 32-bit words, which NumPy gives twice as fast as one of 64 bits."""
    low, high = np.random.SeedSequence(seed).generate_state(2).tolist()
    return high << 32 | low


cdef class Search(StopMonitor):
    """What a strategy works with. Costs here are the model's whole numbers.

    The search halts at a cost of `target` or less, provided that `reached`, if given, confirms
    the permutation.
    """

    def __init__(
        self, instance, Model model not None, stop, seed, StopMonitor monitor not None,
        start=None, target=None, reached=None,
    ):
        self.instance, self.model, self.stop, self.seed = instance, model, stop, seed
        if seed is not None:
            self.rng = first_state(seed)
        self.began, self.deadline = monitor.began, monitor.deadline
        self.iteration_limit = monitor.iteration_limit
        self.cancel, self.next_signal_check = monitor.cancel, monitor.next_signal_check
        self.n = model.n
        self.swap_work = self.n * self.n + 64
        self.best_cost, self.answer_deadline = NO_DELTA, INFINITY
        self.target = INT64_MIN if target is None else max(INT64_MIN, min(target, INT64_MAX))
        self.reached = reached
        if start is not None:
            self.given_start = model.validate(start)
            self.offer(self.given_start.data(), model.cost_of(self.given_start.data()))

    @property
    def permutation(self):
        """The best so far, or None."""
        return None if self.best.empty() else as_array(self.best)

    @property
    def start(self):
        """The permutation to begin with, or None if none was given or it has been drawn."""
        return None if self.given_start.empty() else as_array(self.given_start)

    @property
    def trace(self):
        return [(step.iteration, step.seconds, step.cost) for step in self.improvements]

    def spend_work(self, int64_t work):
        """Counts so much work as iterations, where a swap is n^2. False if it is too much."""
        return self.spend(work)

    def next_seed(self):
        return next_bits(&self.rng)

    def next_start(self):
        cdef vector[int] p = vector[int](self.n)
        self.draw_start(p.data())
        return as_array(p)

    def submit(self, permutation):
        """Offers a permutation, and returns its cost."""
        cdef vector[int] p = self.model.validate(permutation)
        cdef cost_t cost = self.model.cost_of(p.data())
        self.offer(p.data(), cost)
        return cost

    def fork(self, seconds=None, iterations=None, start=None, cancel=None, rounded=None):
        """A child search with its own random numbers, within this one's limits and those given.

        `rounded` gives it a model of its own, with the most by which that model's costs are off.
        """
        model, error = rounded or (self.model, 0)
        cancel = self.cancel if cancel is None else cancel
        cdef StopMonitor monitor = StopMonitor(seconds, iterations, cancel)
        monitor.began = self.began
        monitor.deadline = min(monitor.deadline, self.deadline)
        monitor.iteration_limit = min(
            monitor.iteration_limit, self.iteration_limit - self.iterations
        )
        monitor.next_signal_check = self.next_signal_check
        cdef Search child = type(self)(
            self.instance, model, self.stop, self.next_seed(), monitor, start, self.target + error,
            self.reached,
        )
        child.halted |= self.halted
        child.parent = self
        return child

    def join(self, children, double cpu_seconds=0):
        """Merges the results of forks that ran in parallel. On a tie, the first fork wins.

        Their improvements are sorted by time. An improvement's iteration is estimated by assuming
        that all forks ran equally fast. `cpu_seconds` is what they spent on other threads. The
        costs of a rounded model are shifted, so that the best is true.
        """
        cdef Search child
        cdef Improvement last = Improvement(self.iterations, 0, self.best_cost)
        if not self.improvements.empty():
            last.seconds = self.improvements.back().seconds
        for child in children:
            if child.model is not self.model and not child.best.empty():
                child.shift_costs(self.model.cost_of(child.best.data()) - child.best_cost)
        total = sum([child.iterations for child in children])
        steps = [step for child in children for step in child.trace]
        for iteration, seconds, cost in sorted(steps, key=itemgetter(1)):
            if cost < last.cost:
                iteration = self.iterations + min(iteration * len(children), total)
                last = Improvement(max(last.iteration, iteration), max(last.seconds, seconds), cost)
                self.improvements.push_back(last)
        for child in children:
            if child.best_cost < self.best_cost:
                self.best_cost, self.best = child.best_cost, child.best
            if self.lower_bound is None:
                self.lower_bound = child.lower_bound
            elif child.lower_bound is not None:
                self.lower_bound = max(self.lower_bound, child.lower_bound)
            self.worker_cpu_seconds += child.worker_cpu_seconds
            if child.interruption is not None and self.interruption is None:
                self.interruption = child.interruption
        self.iterations += total
        self.worker_cpu_seconds += cpu_seconds
        self.halted |= self.interruption is not None or self.on_target()

    def on_target(self):
        if self.best.empty() or self.best_cost > self.target:
            return False
        return self.reached is None or self.reached(self.permutation)

    def _halt_on_target(self):
        try:
            self.halted |= self.on_target()
        except BaseException as interruption:
            self.interruption, self.halted = interruption, True

    cdef void shift_costs(self, cost_t shift) noexcept:
        self.best_cost += shift
        for i in range(self.improvements.size()):
            self.improvements[i].cost += shift

    cdef void draw_start(self, int* p) noexcept nogil:
        """Sets p to the user's start on the first call, and otherwise to a random permutation."""
        cdef int i
        for i in range(self.n):
            p[i] = i if self.given_start.empty() else self.given_start[i]
        if self.given_start.empty():
            shuffle(&self.rng, p, self.n)
        self.given_start.clear()

    cdef bint load_table(self, SwapTable* table, const int* p) noexcept nogil:
        """Offers p and builds its table, in O(n^3). False if a halt left the table unfinished."""
        cdef int v
        for v in range(self.n):
            table.p[v] = p[v]
        table.cost = self.model.cost_of(p)
        self.offer(p, table.cost)
        for v in range(self.n - 1, -1, -1):
            if not self.keep_going(self.swap_work):
                return False
            table.fill_facility(v)
        table.unmark()
        return True

    cdef void record_best(self, const int* p, cost_t cost) noexcept nogil:
        cdef double seconds = self.clock()
        if seconds > self.answer_deadline and not self.best.empty():
            return
        self.best_cost = cost
        self.best.assign(p, p + self.n)
        self.improvements.push_back(Improvement(self.iterations, seconds, cost))
        if cost <= self.target:
            with gil:
                self._halt_on_target()
