"""The properties of an instance by which `auto` chooses its methods."""

from dataclasses import dataclass

from qapbench.qap.analysis import measures
from qapbench.qap.data.matrices import Matrix

_MOST_THIN_DEGREE = 10
_LEAST_CLUSTERING = 0.75


@dataclass(frozen=True)
class Structure:
    mean_degree: float
    """Of the sparser matrix."""
    sparse_matrices: int
    is_thin: bool
    """Whether it is sparse, and a vertex that has any partners has few on average."""
    is_on_a_map: bool
    """Whether the other matrix is like the distances of points in a few dimensions."""
    clustered_matrices: int
    peak: float
    """The largest entry of a matrix over its mean size, for the matrix in which that is greater."""
    is_noise: bool
    """Whether both matrices look like even noise, so that good answers have little in common."""
    is_matching: bool
    """Whether the matrices are two graphs to be matched."""
    busy_share: float = 1
    """The share of the facilities that have flows, if the flows are sparse."""

    @property
    def is_sparse(self) -> bool:
        return self.sparse_matrices > 0


def structure_of(flow: Matrix, distance: Matrix) -> Structure:
    matrices, n = (flow, distance), len(flow)
    degrees = [measures.mean_degree(matrix) for matrix in matrices]
    maps = [measures.is_like_a_map(matrix) for matrix in matrices]
    sparser = int(degrees[1] < degrees[0])
    sparse = sum(degree <= measures.most_sparse_degree(n) for degree in degrees)
    linked = measures.linked_share(matrices[sparser]) if sparse else 0
    few = min(_MOST_THIN_DEGREE, measures.most_sparse_degree(linked * n))
    return Structure(
        mean_degree=min(degrees),
        sparse_matrices=sparse,
        is_thin=0 < min(degrees) <= few * linked,
        is_on_a_map=maps[1 - sparser],
        clustered_matrices=sum(
            measures.clustering(m, _LEAST_CLUSTERING) >= _LEAST_CLUSTERING for m in matrices
        ),
        peak=max(map(measures.peak, matrices)),
        is_noise=not any(maps) and all(map(measures.is_even, matrices)),
        is_matching=is_matching(flow, distance),
        busy_share=linked if sparse and sparser == 0 else 1,
    )


def is_matching(flow: Matrix, distance: Matrix) -> bool:
    """Whether the cost falls as the arcs of one matrix land on those of the other.

    That is so if one matrix lies nowhere below its background, and the other nowhere above.
    """
    return {_side_of_background(flow), _side_of_background(distance)} == {-1, 1}


def background_of(matrix: Matrix) -> float:
    """What stands for no arc: the commonest entry of a sparse matrix, and otherwise 0."""
    is_sparse = measures.mean_degree(matrix) <= measures.most_sparse_degree(len(matrix))
    return measures.commonest(matrix) if is_sparse else 0


def _side_of_background(matrix: Matrix) -> int:
    """1 if the arcs are all above the background, -1 if they are all below it, and otherwise 0."""
    arcs = matrix.ravel()[1:].reshape(len(matrix) - 1, -1)[:, :-1]  # a view without the diagonal
    background = background_of(matrix)
    return int(arcs.max() > background) - int(arcs.min() < background)
