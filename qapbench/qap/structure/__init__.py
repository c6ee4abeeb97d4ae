"""The properties of an instance by which `auto` chooses its means."""

from dataclasses import dataclass

from qapbench.qap.matrices import Matrix
from qapbench.qap.structure import measures

_MOST_SPARSE_DENSITY = 0.25
_LEAST_CLUSTERING = 0.75


@dataclass(frozen=True)
class Structure:
    mean_degree: float
    """Of the sparser matrix."""
    is_sparse: bool
    has_dense_core: bool
    """Whether the sparser matrix is dense once its empty rows and columns are left out."""
    is_on_a_map: bool
    """Whether the other matrix is like the distances of points in a few dimensions."""
    clustered_matrices: int
    is_noise: bool
    """Whether both matrices look like even noise, so that good answers have little in common."""


def structure_of(flow: Matrix, distance: Matrix) -> Structure:
    matrices = flow, distance
    degrees = [measures.mean_degree(matrix) for matrix in matrices]
    maps = [measures.is_like_a_map(matrix) for matrix in matrices]
    n, sparser = len(flow), int(degrees[1] < degrees[0])
    density = min(degrees) / n
    return Structure(
        mean_degree=min(degrees),
        is_sparse=density <= _MOST_SPARSE_DENSITY,
        has_dense_core=density
        > _MOST_SPARSE_DENSITY * measures.linked_share(matrices[sparser]) ** 2,
        is_on_a_map=maps[1 - sparser],
        clustered_matrices=sum(measures.clustering(m) >= _LEAST_CLUSTERING for m in matrices),
        is_noise=not any(maps) and all(map(measures.is_even, matrices)),
    )
