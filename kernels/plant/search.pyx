"""The search for plans of a plant, under a stop rule."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t
from libcpp cimport bool
from libcpp.vector cimport vector

from qapbench._kernels.common.rng cimport uniform
from qapbench._kernels.common.stop_monitor cimport StopMonitor

import numpy as np


cdef extern from "plant/strategies.hpp" namespace "qapbench::plant" nogil:
    cdef struct Rule:
        int other
        double least, most

    cdef cppclass Plant:
        int n, m, alternatives, max_moves
        const double* flow
        const double* distance
        const double* linear
        const int64_t* sizes
        const int64_t* capacities
        const uint8_t* allowed
        const int* kinds
        const int* current
        vector[vector[Rule]] rules
        double cost(vector[int]&)

    cdef cppclass Run:
        void* monitor
        bool (*may_go_on)(void*, int64_t, bool) noexcept nogil
        void (*improved)(void*, double) noexcept nogil
        double (*draw)(uint64_t*) noexcept nogil
        uint64_t rng

    cdef cppclass Entry:
        vector[int] plan
        double cost

    cdef cppclass Record:
        vector[Entry] best, by_moves
        vector[int] within
        Record(Plant&, Run&, double) except +
        void offer(vector[int]&, double) except +
        void settle(Entry&)

    cdef cppclass Passes:
        pass

    int decide(Plant&, int64_t) except +
    bool run_auto(Plant&, Passes, Record&, Run&) except +
    bool run_grasp(Plant&, Passes, Record&, Run&, double, int, int) except +

cdef struct Improvement:
    int64_t iteration
    double seconds, cost


cdef const void* borrow(list owned, array, dtype, tuple shape) except NULL:
    array = np.ascontiguousarray(array, dtype)
    if array.shape != shape or not array.size:
        raise ValueError("the arrays of the model do not fit one another")
    owned.append(array)
    return <const void*><size_t>array.ctypes.data


cdef list describe(Plant* plant, model):
    """Returns the arrays that the plant points into."""
    cdef list owned = []
    cdef int i, j
    n, m = len(model.sizes), len(model.capacities)
    plant.n, plant.m, plant.alternatives = n, m, max(1, model.alternatives)
    plant.max_moves = -1
    if model.current is not None:
        plant.current = <const int*>borrow(owned, model.current, np.int32, (n,))
        if not 0 <= model.current.min() <= model.current.max() < m:
            raise ValueError("the current plan names a location that the model lacks")
        if model.max_moves is not None:
            plant.max_moves = min(model.max_moves, n)
    allowed = model.allowed.copy()
    plant.rules.resize(n)
    for i, j, least, most in model.pairs:
        if not (0 <= i < plant.n and 0 <= j < plant.n):
            raise ValueError("a pair names a department that the model lacks")
        if i == j:
            allowed[i] &= (least <= model.distance.diagonal()) & (model.distance.diagonal() <= most)
        else:
            plant.rules[i].push_back(Rule(j, least, most))
            plant.rules[j].push_back(Rule(i, least, most))
    plant.flow = <const double*>borrow(owned, model.flow, np.float64, (n, n))
    plant.distance = <const double*>borrow(owned, model.distance, np.float64, (m, m))
    plant.linear = <const double*>borrow(owned, model.linear, np.float64, (n, m))
    plant.sizes = <const int64_t*>borrow(owned, model.sizes, np.int64, (n,))
    plant.capacities = <const int64_t*>borrow(owned, model.capacities, np.int64, (m,))
    plant.allowed = <const uint8_t*>borrow(owned, allowed, np.bool_, (n, m))
    plant.kinds = <const int*>borrow(owned, model.kinds, np.int32, (m,))
    return owned


def is_feasible(model, work):
    """Whether any plan keeps the rules, or None if about `work` operations do not decide it."""
    cdef Plant plant
    cdef int64_t most_work = min(work, INT64_MAX)
    cdef int verdict
    _owned = describe(&plant, model)
    with nogil:
        verdict = decide(plant, most_work)
    return (False, True, None)[verdict]


cdef class Search(StopMonitor):
    """One run on a model. It keeps the best plans that its strategy has seen."""

    cdef readonly bint exhausted
    cdef readonly int n
    cdef Plant plant
    cdef Run run
    cdef Passes passes
    cdef Record* record
    cdef vector[Improvement] improvements
    cdef object owned, on_best, reported

    def __init__(
        self, model, seed, seconds=None, iterations=None, target=None, cancel=None, on_best=None
    ):
        StopMonitor.__init__(self, seconds, iterations, cancel)
        self.owned, self.on_best = describe(&self.plant, model), on_best
        self.n = self.plant.n
        self.run.monitor, self.run.rng, self.run.draw = <void*>self, seed, uniform
        self.run.may_go_on, self.run.improved = may_go_on, improved
        self.record = new Record(self.plant, self.run, -INFINITY if target is None else target)

    def __dealloc__(self):
        del self.record

    def auto(self):
        with nogil:
            self.exhausted = run_auto(self.plant, self.passes, self.record[0], self.run)

    def grasp(self, double alpha, int elite, int difference):
        with nogil:
            self.exhausted = run_grasp(
                self.plant, self.passes, self.record[0], self.run, alpha, elite, difference
            )

    def offer(self, vector[int] plan):
        """Records a plan that keeps the rules, as if the search had found it."""
        if <int>plan.size() != self.n or not set(<object>plan).issubset(range(self.plant.m)):
            raise ValueError("the plan does not fit the model")
        self.record.offer(plan, self.plant.cost(plan))

    def checkpoint(self):
        if self.on_best is not None and not self.record.best.empty():
            plan = self.record.best[0].plan
            if <object>plan != self.reported:
                self.reported = plan
                self.on_best(plan)

    def plans(self):
        """The best distinct feasible plans seen, the best first."""
        return [self.record.best[at].plan for at in range(self.record.best.size())]

    def by_moves(self):
        """For each number of moves up to the limit, the best plan with no more, or None."""
        cdef list plans = []
        cdef int k
        for k in range(self.plant.max_moves + 1):
            if self.record.within[k] < k:
                plans.append(plans[k - 1])
            else:
                plans.append(<object>self.record.by_moves[k].plan or None)
        return plans

    def trace(self):
        """The iteration, the seconds and the cost of each improvement."""
        if not self.improvements.empty():
            self.record.settle(self.record.best[0])
            self.improvements[self.improvements.size() - 1].cost = self.record.best[0].cost
        return [(each.iteration, each.seconds, each.cost) for each in self.improvements]


cdef bool may_go_on(void* search, int64_t work, bool begins_iteration) noexcept nogil:
    if begins_iteration:
        return (<StopMonitor>search).begin_iteration(work)
    return (<StopMonitor>search).keep_going(work)


cdef void improved(void* search, double cost) noexcept nogil:
    (<Search>search).improvements.push_back(
        Improvement((<Search>search).iterations, (<Search>search).clock(), cost)
    )
