"""Twins are facilities that can change places at no cost.

The built-in strategies' tables leave that swap out. The public `SwapTable` offers every swap.

Idle facilities are the commonest twins. They have no flows, and spare locations are padded with
them. A table keeps no cells for pairs of the idle facilities that come last.
"""

from weakref import WeakKeyDictionary

import numpy as np

from qapbench._kernels.swap.table import first_twins
from qapbench.core.strategy import Strategy
from qapbench.qap.data.constraints import Constraints, constraints_of
from qapbench.qap.data.instance import Instance, compact_matrices
from qapbench.qap.data.reduction import reduced
from qapbench.qap.search.numerics.model import fixed_point_of

# These make swaps that gain nothing. The other strategies only descend, or keep no table.
_WALKERS = {"annealing", "auto", "bls", "concentric", "group_moves", "memetic", "portfolio", "tabu"}
_REVISION = 1
_FEWEST_IDLE = 16  # About a vector of them. For fewer, a new order does not pay.
_has_twins: WeakKeyDictionary[Instance, bool] = WeakKeyDictionary()


def to_come_last(instance: Instance, constraints: Constraints, strategy: Strategy) -> list[int]:
    """The idle facilities, if the strategy gains by having them at the end."""
    flow, linear = compact_matrices(instance)[0], instance.linear
    if not _walks(strategy) or np.count_nonzero(flow.any(axis=1)) > instance.n - _FEWEST_IDLE:
        return []
    busy = flow.any(axis=0) | flow.any(axis=1) | (linear is not None and linear.any(axis=1))
    return sorted({*np.flatnonzero(~busy).tolist()} - {*constraints.fixed, *constraints.forbidden})


def revision_suffix(instance: Instance, strategy: Strategy) -> str:
    """The handling of twins has a revision of its own, which counts only where it matters."""
    if not _walks(strategy):
        return ""
    if instance not in _has_twins:
        constraints = constraints_of(instance)
        reduction = reduced(instance, constraints) if constraints else None
        searched = instance if reduction is None else reduction.instance
        whole = fixed_point_of(searched)
        twins = first_twins(whole.flow, whole.linear)
        _has_twins[instance] = 1 < len(set(twins)) < searched.n
    return f"+{_REVISION}" * _has_twins[instance]


def _walks(strategy: Strategy) -> bool:
    return strategy.builtin and strategy.name in _WALKERS
