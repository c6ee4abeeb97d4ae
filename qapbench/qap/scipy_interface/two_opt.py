"""SciPy's 2-opt, move for move, on the swap table."""

from itertools import combinations_with_replacement

from qapbench._kernels.swap.table import TableHandle
from qapbench.qap.instance import Instance, Permutation
from qapbench.qap.numerics.model import model_of


def two_opt(instance: Instance, start: Permutation, free: Permutation) -> tuple[Permutation, int]:
    """Makes the first improving swap of free facilities in row order, until there is none.

    The count is SciPy's: the pairs examined, each facility with itself included.
    """
    table, examined = TableHandle(model_of(instance)), 0
    table.load(start)
    while True:
        for u, v in combinations_with_replacement(free.tolist(), 2):
            examined += 1
            if u != v and table.delta(u, v) < 0:
                table.swap(u, v)
                break
        else:
            return table.permutation, examined
