"""The vector kernel as an object, for algorithms that users write."""

import os
from typing import Any

from numpy.typing import ArrayLike

from qapbench._kernels.swap.public_table import CompiledTable
from qapbench.qap.data.instance import Instance, compact_matrices, completed, is_integral
from qapbench.qap.io.load import as_instance
from qapbench.qap.search.numerics.model import fixed_point_of, model_of


class SwapTable(CompiledTable):
    """A permutation, its cost, and the change in cost of each of its swaps.

    This is the kernel on which the built-in strategies search. :doc:`/algorithms` shows how to
    write one of your own on it.

    Costs and deltas are in the instance's own units, and exact for whole numbers. For floats they
    come from the instance's own numbers too, but :meth:`best`, :meth:`descend` and :meth:`walk`
    compare the swaps in :doc:`fixed point </solving>`.

    Long calls release the GIL. Ctrl-C interrupts them, and the table is still valid afterwards.
    Only one thread may use a table at a time, so give each thread its own :meth:`copy`.
    A pickle holds the instance, the permutation and the forbidden pairs.

    Parameters
    ----------
    instance : Instance, str or os.PathLike
        The instance, or a name or path that :func:`load` accepts.
    permutation : array_like of int
        The 0-based location of each facility. If there are more locations than facilities, the
        empty ones may follow. The table always holds all n.

    Raises
    ------
    ValueError
        If `permutation` is not a valid permutation for the instance.

    Examples
    --------
    A tabu search:

    >>> import qapbench
    >>> table = qapbench.SwapTable("tai12a", range(12))
    >>> least = table.cost
    >>> for step in range(1000):
    ...     u, v, _ = table.best()
    ...     table.swap(u, v)
    ...     table.forbid(u, v, 6 + step % 7)
    ...     least = min(least, table.cost)
    >>> least
    224416
    """

    __slots__ = ()

    def __init__(self, instance: Instance | str | os.PathLike[str], permutation: ArrayLike) -> None:
        instance, floats = as_instance(instance, "SwapTable"), None
        if not is_integral(instance):
            floats = *compact_matrices(instance), instance.linear, fixed_point_of(instance).excess
        model = model_of(instance, every_swap=True)
        super().__init__(instance, model, completed, floats, permutation)

    def __getstate__(self) -> tuple[Any, ...]:
        return *self._state(), object.__getstate__(self)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        instance, permutation, forbidden, attributes = state
        SwapTable.__init__(self, instance, permutation)
        for pair in forbidden:
            self.forbid(*pair)
        for own in attributes if isinstance(attributes, tuple) else [attributes]:  # of a subclass
            for name, value in (own or {}).items():
                setattr(self, name, value)
