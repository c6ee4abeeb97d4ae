"""The properties of an instance's matrices that decide how `auto` searches them."""

from dataclasses import dataclass

import numpy as np

from qapbench._kernels.swap.table import Model
from qapbench.qap.instance import Matrix
from qapbench.qap.solvers.auto.symmetry import symmetries

_SAMPLE = 64  # indices of each matrix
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


def is_rugged(model: Model) -> bool:
    """Whether both matrices look like even noise, so that good answers have little in common."""
    samples = [_sample(matrix) for matrix in (model.flow, model.distance)]
    return all(not _like_a_map(sample) and _even(sample) for sample in samples)


def mean_degree(model: Model) -> float:
    """The entries in a row of the sparser matrix that are not zero."""
    return int(min(np.count_nonzero(model.flow), np.count_nonzero(model.distance))) / model.n


def landscape_of(model: Model) -> Landscape:
    flow, distance = _sample(model.flow), _sample(model.distance)
    by_location = _effective_rank(distance) <= _effective_rank(flow)
    sites, sample = (model.distance, distance) if by_location else (model.flow, flow)
    nearby = np.argsort(sites if _like_a_map(sample) else sites[:0], axis=1, kind="stable")
    alike = np.array(symmetries(sites, _MOST_SYMMETRIES if model.linear is None else 1))
    return Landscape(by_location, nearby, alike)


def _sample(matrix: Matrix) -> Matrix:
    count = min(len(matrix), _SAMPLE)
    chosen = np.arange(count) * len(matrix) // count
    return matrix[np.ix_(chosen, chosen)].astype(float)


def _even(sample: Matrix) -> bool:
    return bool(sample.std() <= np.abs(sample).mean())


def _like_a_map(sample: Matrix) -> bool:
    return _effective_rank(sample) < len(sample) / 5


def _effective_rank(sample: Matrix) -> float:
    """How many eigenvalues matter, once the rows and columns are centred: about n / 2 for noise,
    and under 6 for distances in a plane."""
    centred = sample + sample.T
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    square = np.einsum("ik,jk->ij", centred, centred)  # not BLAS, which may take more cores
    return float(square.trace() ** 2 / (square**2).sum()) if square.any() else len(sample)
