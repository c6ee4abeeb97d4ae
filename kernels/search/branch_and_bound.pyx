"""Runs a `BranchingTree` under a search's stop rule. An iteration is one node."""

from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


cdef extern from "search/branching_tree.hpp" namespace "qapbench" nogil:
    cdef cppclass BranchingTree[Cost]:
        vector[int] best
        Cost floor
        BranchingTree(int, const Cost*, const Cost*, const Cost*, const int*, Cost, Cost) except +
        void add_symmetry(int, const int*) except +
        bint step() except +
        Cost lower_bound()

ctypedef BranchingTree[cost_t] WholeTree
ctypedef BranchingTree[double] FloatTree

ctypedef fused Tree:
    WholeTree
    FloatTree


cdef class Exploration:
    """`matrices` stacks the flows, the distances and the linear term, as int64 or float64."""

    cdef Search search
    cdef WholeTree* whole_tree
    cdef FloatTree* float_tree
    cdef bint begun

    def __cinit__(
        self, Search search not None, matrices, vector[int] classes, symmetries, incumbent, margin
    ):
        cdef int n = search.n, cells = n * n
        if matrices.shape != (3, n, n) or matrices.itemsize != 8 or <int>classes.size() != 2 * n:
            raise ValueError("the matrices or classes do not fit the search")
        cdef bytes content = matrices.tobytes()
        cdef const cost_t* wholes = <const cost_t*><const char*>content
        cdef const double* floats = <const double*><const char*>content
        cdef vector[int] images
        self.search = search
        if matrices.dtype.kind == "i":
            self.whole_tree = new WholeTree(
                n, wholes, wholes + cells, wholes + 2 * cells, classes.data(), incumbent, margin
            )
        else:
            self.float_tree = new FloatTree(
                n, floats, floats + cells, floats + 2 * cells, classes.data(), incumbent, margin
            )
        for side in range(2):
            for images in symmetries[side]:
                if <int>images.size() != n:
                    raise ValueError("a symmetry does not fit the search")
                if self.whole_tree:
                    self.whole_tree.add_symmetry(side, images.data())
                else:
                    self.float_tree.add_symmetry(side, images.data())

    def __dealloc__(self):
        del self.whole_tree, self.float_tree

    def raise_floor(self, bound):
        """It then ends as soon as it has an answer that meets this lower bound."""
        if self.whole_tree:
            self.whole_tree.floor = bound
        else:
            self.float_tree.floor = bound

    def go_on(self, double nodes, double seconds):
        """Returns a lower bound: None if no node was bounded, and infinite if the tree is done."""
        if self.whole_tree:
            return run[WholeTree](self, self.whole_tree, nodes, seconds)
        return run[FloatTree](self, self.float_tree, nodes, seconds)


cdef object run(Exploration exploration, Tree* tree, double nodes, double seconds):
    cdef Search search = exploration.search
    cdef bint open_nodes = True
    cdef cost_t cost, count = 0
    cdef double end = search.clock() + seconds
    with nogil:
        while open_nodes and count < nodes and search.begin_iteration(search.n * search.swap_work):
            exploration.begun, open_nodes, count = True, tree.step(), count + 1
            if not tree.best.empty():
                # It is better in the instance's own floats, even if not in the rounded ones.
                cost = min(search.model.cost_of(tree.best.data()), search.best_cost)
                search.record_best(tree.best.data(), cost)
                tree.best.clear()
            if count % 256 == 0 and search.clock() > end:
                break
    if not open_nodes:
        return float("inf")
    return tree.lower_bound() if exploration.begun else None
