# cython: binding=True
"""The methods of `qapbench.SwapTable`. They are compiled, since a swap takes under a microsecond.

Unlike the other kernels, they check every argument.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MIN, int64_t
from libcpp.vector cimport vector

from qapbench._kernels.common.stop_monitor cimport StopMonitor
from qapbench._kernels.search.tabu cimport TabuSearch
from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport (
    ANY, Model, Swap, SwapTable, TableHandle, as_array, cost_t, read_permutation,
)


cdef extern from "swap/forbidden_pairs.hpp" namespace "qapbench" nogil:
    cdef cppclass ForbiddenPairs:
        bint settled
        void clear(SwapTable& table, int facilities)
        bint any_marks()
        bint has(int u, int v)
        int64_t swaps_left(int u, int v)
        void forbid(SwapTable& table, int u, int v, int64_t count) except +
        void count_swap(SwapTable& table)
        Swap best(SwapTable& table)

cdef extern from "swap/float_costs.hpp" namespace "qapbench" nogil:
    cdef cppclass FloatCosts:
        int n
        const double* flow
        const double* distance
        const double* linear
        double delta(const int* p, int u, int v)
        double linear_delta(const double* costs, const int* p, int u, int v)
        double cost(const int* p)
        void count_swap(const int* p, int u, int v)
        void forget()


cdef const double* floats_of(matrix, int n) except? NULL:
    if matrix is None:
        return NULL
    if matrix.dtype != np.float64 or matrix.shape != (n, n) or not matrix.flags.c_contiguous:
        raise TypeError("the instance's matrices have been replaced")
    return <const double*><size_t>matrix.ctypes.data


cdef class CompiledTable:
    cdef Search search  # It has no limits, and keeps no answers. The loops need it for Ctrl-C.
    cdef TableHandle table
    cdef TableHandle spare  # `reset` fills this one, so that Ctrl-C leaves no table half filled.
    cdef TabuSearch walker
    cdef ForbiddenPairs forbidden
    cdef bint ready  # False before there is a permutation, and while the GIL is released
    cdef int n
    cdef object complete

    # For an instance of floats: its flow, distance and linear term, and the penalties' excess.
    cdef tuple matrices
    cdef FloatCosts floats
    cdef const double* excess

    def __init__(self, instance, Model model not None, complete, tuple matrices, permutation):
        if self.search is not None:
            raise RuntimeError("this table is made already; use reset")
        self.set_up(instance, model, complete, matrices)
        self.load(self.locations(permutation))

    @property
    def cost(self):
        """The cost of the permutation, in the instance's units.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.cost
        339684
        """
        cdef SwapTable* table = self.usable()
        if self.matrices is None:
            return table.cost
        return self.floats.cost(table.p.data())

    @property
    def permutation(self):
        """A copy of the permutation, with n entries. Any empty locations come last.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.permutation[:4]
        array([0, 1, 2, 3])
        """
        return as_array(self.usable().p)

    def delta(self, Py_ssize_t u, Py_ssize_t v):
        """Give the change in cost that one swap would make.

        Parameters
        ----------
        u, v : int
            Two facilities, from 0 to n - 1.

        Returns
        -------
        int or float
            The cost after the swap, less the cost before it.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.delta(0, 1)
        4074
        """
        self.check_pair(u, v)
        return self.true_delta(u, v)

    def deltas(self):
        """Give the change in cost of every swap, forbidden or not.

        Returns
        -------
        numpy.ndarray
            A new symmetric array, n by n, with zeros on its diagonal.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> int(table.deltas()[0, 1])
        4074
        """
        cdef int u, v, n = self.n
        result = np.zeros((n, n), np.int64 if self.matrices is None else float)
        cdef void* out = <void*><size_t>result.ctypes.data
        cdef SwapTable* table = self.begin_long_call()
        cdef bint whole = self.matrices is None
        with nogil:
            for u in range(n):
                if not self.search.keep_going(self.search.swap_work):
                    break
                for v in range(u + 1, n):
                    if whole:
                        (<cost_t*>out)[u * n + v] = (<cost_t*>out)[v * n + u] = table.delta(u, v)
                    else:
                        (<double*>out)[u * n + v] = self.floats.delta(table.p.data(), u, v)
                        (<double*>out)[v * n + u] = (<double*>out)[u * n + v]
        self.end_long_call()
        return result

    def best(self):
        """Find the cheapest swap that is not forbidden.

        Ties go to the first pair in row order. A swap of two empty locations is never offered.

        Returns
        -------
        tuple or None
            `(u, v, delta)` with u < v, or None if no swap is allowed.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.best()
        (0, 9, -35236)
        """
        cdef SwapTable* table = self.usable()
        cdef Swap swap
        if self.forbidden.settled and self.excess == NULL:
            swap = self.forbidden.best(table[0])
        else:
            swap = self.scan(False)
        return None if swap.u < 0 else (swap.u, swap.v, self.true_delta(swap.u, swap.v))

    def swap(self, Py_ssize_t u, Py_ssize_t v):
        """Exchange the locations of two facilities, even if that is forbidden.

        It takes O(n²) time, and brings every delta up to date.

        Parameters
        ----------
        u, v : int
            Two facilities, from 0 to n - 1. If they are equal, nothing moves, but the call still
            counts as a swap for :meth:`forbid`.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.swap(0, 1)
        >>> table.cost, table.permutation[:3]
        (343758, array([1, 0, 2]))
        """
        cdef SwapTable* table = self.check_pair(u, v)
        self.forbidden.count_swap(table[0])
        self.forbidden.settled = u != v
        if u != v:
            if self.matrices is not None:
                self.floats.count_swap(table.p.data(), u, v)
            table.swap(u, v)

    def forbid(self, Py_ssize_t u, Py_ssize_t v, Py_ssize_t swaps):
        """Make :meth:`best` leave out a pair, until a given number of further swaps are made.

        Parameters
        ----------
        u, v : int
            Two facilities, in either order.
        swaps : int
            For how many swaps the pair is forbidden. This replaces any earlier count for the
            pair, so 0 allows it again.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> u, v, _ = table.best()
        >>> table.forbid(u, v, 5)
        >>> table.best()[:2] == (u, v)
        False
        """
        cdef SwapTable* table = self.check_pair(u, v)
        check_count(swaps)
        if u != v:
            self.forbidden.forbid(table[0], min(u, v), max(u, v), swaps)

    def descend(self):
        """Make the best swap again and again, until none lowers the cost.

        It may swap forbidden pairs too, and afterwards no pair is forbidden.

        Returns
        -------
        int or float
            The cost of the local optimum.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.descend()
        258536
        """
        cdef SwapTable* table = self.begin_long_call()
        cdef Swap swap
        with nogil:
            self.allow_all()
            while self.search.keep_going(8 * self.search.swap_work):
                swap = self.downhill()
                if swap.u < 0:
                    break
                table.swap(swap.u, swap.v)
        self.end_long_call()
        return self.cost

    def walk(self, Py_ssize_t swaps, rng):
        """Make a robust tabu walk, and end on the best permutation that it saw.

        The rules are those of the strategy `tabu`, with a fresh memory. It may swap forbidden
        pairs too, and afterwards no pair is forbidden.

        Parameters
        ----------
        swaps : int
            The length of the walk.
        rng : numpy.random.Generator or int
            The source of the tenures, or a seed.

        Returns
        -------
        int or float
            The new cost, which is no higher than the old.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.walk(5000, rng=1)
        224416
        """
        check_count(swaps)
        cdef int64_t seed = np.random.default_rng(rng).integers(1 << 62)
        cdef int n = self.usable().n
        if self.walker is None:
            self.walker = TabuSearch(self.search, 9 * n // 10, 11 * n // 10, False, True, 5 * n * n)
        cdef SwapTable* table = self.begin_long_call()
        cdef SwapTable* walked = self.walker.table.ptr
        try:
            with nogil:
                self.search.rng = seed
                walked.copy(table[0])
                walked.unmark()
                self.walker.clear_memory()
                if self.walker.walk(swaps if n > 1 else 0) and self.walk_back():
                    if self.floats.flow == NULL or self.float_cost(walked) < self.float_cost(table):
                        table.copy(walked[0])
                    table.unmark()
                    self.allow_all()
        finally:
            self.end_long_call()
        return self.cost

    def reset(self, permutation):
        """Take another permutation, in O(n³) time, and allow every pair again.

        Parameters
        ----------
        permutation : array_like of int
            The 0-based location of each facility, with or without the empty locations after them.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> table.reset([7, 0, 5, 1, 10, 9, 2, 4, 8, 6, 11, 3])
        >>> table.cost
        224416
        """
        self.usable()
        cdef vector[int] p = self.locations(permutation)
        self.usable()
        self.load(p)

    def copy(self):
        """Make an independent table with the same permutation and forbidden pairs, in O(n²) time.

        Returns
        -------
        SwapTable
            The copy.

        Examples
        --------
        >>> import qapbench
        >>> table = qapbench.SwapTable("tai12a", range(12))
        >>> other = table.copy()
        >>> other.swap(0, 1)
        >>> table.cost, other.cost
        (339684, 343758)
        """
        self.usable()
        cdef CompiledTable other = CompiledTable.__new__(type(self))
        other.set_up(self.search.instance, self.search.model, self.complete, self.matrices)
        other.table = TableHandle(self.search.model)
        other.table.ptr.copy(self.usable()[0])
        other.forbidden, other.floats, other.ready = self.forbidden, self.floats, True
        return other

    def __copy__(self):
        return self.copy()

    def __deepcopy__(self, memo):
        return self.copy()

    def _state(self):
        """The instance, the permutation, and the arguments of `forbid` for each forbidden pair."""
        cdef int u, v, n = self.usable().n
        forbidden = [
            (u, v, self.forbidden.swaps_left(u, v))
            for u in range(self.search.model.facilities)
            for v in range(u + 1, n)
            if self.forbidden.has(u, v)
        ]
        return self.search.instance, self.permutation, forbidden

    cdef set_up(self, instance, Model model, complete, tuple matrices):
        self.search = Search(instance, model, None, None, StopMonitor())
        self.search.best_cost = INT64_MIN
        self.n, self.complete, self.matrices = model.n, complete, matrices
        if matrices is not None:
            self.floats.n, self.floats.flow = self.n, floats_of(matrices[0], self.n)
            self.floats.distance = floats_of(matrices[1], self.n)
            self.floats.linear = floats_of(matrices[2], self.n)
            self.excess = floats_of(matrices[3], self.n)

    cdef vector[int] locations(self, permutation) except *:
        cdef vector[int] p
        if read_permutation(permutation, self.search.model.facilities, self.n, p):
            return p
        return self.search.model.validate(self.complete(self.search.instance, permutation))

    cdef load(self, const vector[int]& p):
        self.ready = False
        try:
            self.spare = self.spare or TableHandle(self.search.model)
            with nogil:
                self.search.load_table(self.spare.ptr, p.data())
            if not self.search.halted:
                self.table, self.spare = self.spare, self.table
                self.forbidden.clear(self.table.ptr[0], self.search.model.facilities)
        finally:
            self.end_long_call()

    cdef inline SwapTable* usable(self) except NULL:
        if not self.ready:
            raise RuntimeError("this table is in use by another thread, or was never made")
        return self.table.ptr

    cdef inline SwapTable* check_pair(self, Py_ssize_t u, Py_ssize_t v) except NULL:
        cdef SwapTable* table = self.usable()
        if not (0 <= u < self.n and 0 <= v < self.n):
            raise IndexError(f"facilities are numbered 0 to {self.n - 1}, not {u} and {v}")
        return table

    cdef SwapTable* begin_long_call(self) except NULL:
        cdef SwapTable* table = self.usable()
        self.ready = False
        return table

    cdef end_long_call(self):
        """Raises what interrupted the call, if anything did."""
        self.floats.forget()
        interruption, self.search.interruption = self.search.interruption, None
        self.search.halted, self.ready = False, self.table is not None
        if interruption is not None:
            raise interruption

    cdef inline true_delta(self, int u, int v):
        if self.matrices is not None:
            return self.floats.delta(self.table.ptr.p.data(), u, v) if u != v else 0.0
        return self.table.ptr.delta(u, v) if u != v else 0

    cdef double float_cost(self, SwapTable* table) noexcept nogil:
        self.floats.forget()
        return self.floats.cost(table.p.data())

    cdef void allow_all(self) noexcept nogil:
        if self.forbidden.any_marks():
            self.table.ptr.unmark()
        self.forbidden.clear(self.table.ptr[0], self.search.model.facilities)

    cdef inline double rank(self, int u, int v) noexcept nogil:
        """A delta from the table, with the part of any penalty that the table leaves out."""
        cdef SwapTable* table = self.table.ptr
        cdef double excess = 0
        if self.excess != NULL:
            excess = self.floats.linear_delta(self.excess, table.p.data(), u, v)
        return table.delta(u, v) * self.search.model.unit + excess

    cdef inline bint lowers_cost(self, int u, int v) noexcept nogil:
        """Beside huge penalties, a rounded delta may have the wrong sign. So the floats decide."""
        return self.floats.flow == NULL or self.floats.delta(self.table.ptr.p.data(), u, v) < 0

    cdef Swap downhill(self) noexcept nogil:
        """The best swap that lowers the cost, if there is one."""
        cdef Swap swap
        if self.excess == NULL:
            if self.table.ptr.least(ANY) >= 0:
                return Swap(-1, -1, 0)
            swap = self.table.ptr.best(ANY)
            if self.lowers_cost(swap.u, swap.v):
                return swap
        return self.scan(True)

    cdef Swap scan(self, bint downhill) noexcept nogil:
        """The best swap that is allowed, found by looking at every one."""
        cdef Swap best = Swap(-1, -1, 0)
        cdef double least = 0 if downhill else INFINITY
        cdef int u, v
        for u in range(self.search.model.facilities):
            for v in range(u + 1, self.n):
                if self.forbidden.has(u, v):
                    continue
                if self.excess != NULL or downhill:
                    if self.rank(u, v) < least and (not downhill or self.lowers_cost(u, v)):
                        best, least = Swap(u, v, 0), self.rank(u, v)
                elif best.u < 0 or self.table.ptr.delta(u, v) < best.delta:
                    best = Swap(u, v, self.table.ptr.delta(u, v))
        return best

    cdef bint walk_back(self) noexcept nogil:
        """Swaps the walker's table to the best of its walk. False on Ctrl-C."""
        cdef SwapTable* table = self.walker.table.ptr
        cdef int u, v
        for u in range(self.n):
            v = u
            while table.p[v] != self.walker.best[u]:
                v += 1
            if v != u:
                table.swap(u, v)
                if not self.search.keep_going(self.search.swap_work):
                    return False
        return True


cdef inline int check_count(Py_ssize_t swaps) except -1:
    if swaps < 0:
        raise ValueError(f"swaps must be at least 0, not {swaps}")
    return 0
