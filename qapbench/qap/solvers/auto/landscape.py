"""What crossover needs to know of an instance: which slots are near, and its symmetries."""

from dataclasses import dataclass

import numpy as np

from qapbench._kernels.swap.table import Model
from qapbench.qap.analysis.labelling import symmetries
from qapbench.qap.analysis.measures import dimension, is_like_a_map
from qapbench.qap.data.instance import Matrix

_MOST_SYMMETRIES = 16


@dataclass(frozen=True)
class Landscape:
    slots_are_locations: bool
    """Files disagree on which matrix holds the distances. The indices of the one that looks more
    like distances on a map are called slots."""
    nearby: Matrix
    """For each slot, all the slots from the nearest on. Empty if neither matrix is like a map."""
    symmetries: Matrix
    """The permutations of the slots that change no cost, the identity among them."""


def landscape_of(model: Model) -> Landscape:
    by_location = dimension(model.distance) <= dimension(model.flow)
    apart = model.distance if by_location else model.flow
    nearby = np.argsort(apart if is_like_a_map(apart) else apart[:0], axis=1, kind="stable")
    alike = np.array(symmetries(apart, _MOST_SYMMETRIES if model.linear is None else 1))
    return Landscape(by_location, nearby, alike)
