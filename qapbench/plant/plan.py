"""What `solve` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Plan:
    """A location for each department, which keeps every rule.

    Attributes
    ----------
    locations : numpy.ndarray
        The location of each department, counted from 0.
    cost : int or float
        The flows times their distances, plus any placement costs.
    optimal : bool
        Whether the search accounted for every plan, so that none is cheaper. The alternatives, and
        the plans for each number of moves, are then exactly the best too.
    alternatives : list of Plan
        The best distinct plans, beginning with this one. There are fewer than were asked for if no
        more were found. Their own lists are empty.
    by_moves : list of Plan or None
        With `max_moves`, the best plan that moves at most 0, 1, 2, ... departments. It is None
        where none was found, as when today's layout breaks a rule.

    Examples
    --------
    >>> import qapbench.plant
    >>> flow, distance = [[0, 5, 1], [0, 0, 2], [0, 0, 0]], [[0, 10], [10, 0]]
    >>> plan = qapbench.plant.solve(flow, distance, capacities=2, current=[0, 1, 1], max_moves=2)
    >>> [each.cost for each in plan.by_moves]
    [60, 30, 30]
    """

    locations: NDArray[np.intp]
    cost: int | float
    optimal: bool = False
    alternatives: Sequence["Plan"] = field(default=(), repr=False)
    by_moves: Sequence["Plan | None"] = field(default=(), repr=False)
