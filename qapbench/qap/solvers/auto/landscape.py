"""What crossover needs to know of an instance: which sites are near, and its symmetries."""

from dataclasses import dataclass

import numpy as np

from qapbench._kernels.swap.table import Model
from qapbench.qap.instance import Matrix
from qapbench.qap.solvers.auto.symmetry import symmetries
from qapbench.qap.structure.measures import dimension, is_like_a_map

_MOST_SYMMETRIES = 16


@dataclass(frozen=True)
class Landscape:
    sites_are_locations: bool
    """Files disagree on which matrix holds the distances. The indices of the one that looks more
    like distances on a map are called sites."""
    nearby: Matrix
    """For each site, all the sites from the nearest on. Empty if neither matrix is like a map."""
    symmetries: Matrix
    """The permutations of the sites that change no cost, the identity among them."""


def landscape_of(model: Model) -> Landscape:
    by_location = dimension(model.distance) <= dimension(model.flow)
    sites = model.distance if by_location else model.flow
    nearby = np.argsort(sites if is_like_a_map(sites) else sites[:0], axis=1, kind="stable")
    alike = np.array(symmetries(sites, _MOST_SYMMETRIES if model.linear is None else 1))
    return Landscape(by_location, nearby, alike)
