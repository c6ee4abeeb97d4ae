"""Runs a `BranchingTree` under a search's stop rule. An iteration is one node."""

from libcpp.vector cimport vector

from qapbench._kernels.swap.search_state cimport Search
from qapbench._kernels.swap.table cimport cost_t


cdef extern from "search/branching_tree.hpp" namespace "qapbench" nogil:
    cdef cppclass BranchingTree[Cost]:
        vector[int] best
        BranchingTree(int, const Cost*, const Cost*, const Cost*, const int*, Cost, Cost) except +
        bint step() except +
        Cost lower_bound()

ctypedef BranchingTree[cost_t] WholeTree
ctypedef BranchingTree[double] FloatTree

ctypedef fused Tree:
    WholeTree
    FloatTree


def explore(Search search not None, matrices, vector[int] classes, incumbent, margin):
    """Returns a lower bound: None if no node was bounded, and infinite if the tree is exhausted.

    `matrices` stacks the flows, the distances and the linear term, as int64 or float64.
    """
    cdef int n = search.n, cells = n * n
    if matrices.shape != (3, n, n) or matrices.itemsize != 8 or <int>classes.size() != 2 * n:
        raise ValueError("the matrices or classes do not fit the search")
    cdef bytes content = matrices.tobytes()
    cdef const cost_t* wholes = <const cost_t*><const char*>content
    cdef const double* floats = <const double*><const char*>content
    cdef WholeTree* whole_tree = NULL
    cdef FloatTree* float_tree = NULL
    try:
        if matrices.dtype.kind == "i":
            whole_tree = new WholeTree(
                n, wholes, wholes + cells, wholes + 2 * cells, classes.data(), incumbent, margin
            )
            return run[WholeTree](search, whole_tree)
        float_tree = new FloatTree(
            n, floats, floats + cells, floats + 2 * cells, classes.data(), incumbent, margin
        )
        return run[FloatTree](search, float_tree)
    finally:
        del whole_tree, float_tree


cdef object run(Search search, Tree* tree):
    cdef bint begun = False, open_nodes = True
    cdef cost_t cost
    with nogil:
        while open_nodes and search.begin_iteration(search.n * search.swap_work):
            begun, open_nodes = True, tree.step()
            if not tree.best.empty():
                # It is better in the instance's own floats, even if not in the rounded ones.
                cost = min(search.model.cost_of(tree.best.data()), search.best_cost)
                search.record_best(tree.best.data(), cost)
                tree.best.clear()
    if not open_nodes:
        return float("inf")
    return tree.lower_bound() if begun else None
