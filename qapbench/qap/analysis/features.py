"""Numbers that describe an instance."""

import math

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.analysis import measures
from qapbench.qap.analysis.labelling import canonical
from qapbench.qap.data.instance import Instance, Matrix, compact_matrices
from qapbench.qap.data.matrices import row_blocks, transposed
from qapbench.qap.data.number_type import largest_size


def features(instance: Instance) -> dict[str, float]:
    """Measure the properties by which the literature, and `auto`, tell instances apart.

    Parameters
    ----------
    instance : Instance
        The instance to measure.

    Returns
    -------
    dict of str to float
        `n`, `ruggedness`, and seven numbers for each matrix, such as `flow_sparsity` and
        `distance_sparsity`. :doc:`/strategies` defines them: `sparsity`, `mean_degree`,
        `linked_share`, `dominance`, `asymmetry`, `dimension` and `clustering`.

    Raises
    ------
    ValueError
        If it is given anything but an instance.

    Examples
    --------
    In a mesh of 10 by 10, an inner node has four partners:

    >>> import qapbench
    >>> found = qapbench.features(qapbench.generate("mesh", 100))
    >>> found["flow_mean_degree"], found["flow_asymmetry"]
    (3.6, 0.0)
    """
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"features needs an Instance, as load and generate give, not {kind}")
    matrices = compact_matrices(instance)
    found = {"n": instance.n, "ruggedness": _ruggedness(*matrices, instance.linear)}
    for name, matrix in zip(("flow", "distance"), map(canonical, matrices), strict=True):
        arcs = max(1, matrix.size - len(matrix))
        filled = int(np.count_nonzero(matrix) - np.count_nonzero(matrix.diagonal()))
        found |= {
            f"{name}_sparsity": 1 - filled / arcs,
            f"{name}_mean_degree": measures.mean_degree(matrix),
            f"{name}_linked_share": measures.linked_share(matrix),
            f"{name}_dominance": _dominance(matrix),
            f"{name}_asymmetry": _asymmetry(matrix),
            f"{name}_dimension": measures.dimension(matrix),
            f"{name}_clustering": measures.clustering(matrix),
        }
    return found


def _dominance(matrix: Matrix) -> float:
    """Vollmann and Buffa's: 100 times the deviation of the entries, over their mean size."""
    entries = matrix / (largest_size(matrix) or 1.0)
    size = np.abs(entries).mean()
    return float(100 * entries.std() / size) if size else 0.0


def _asymmetry(matrix: Matrix) -> float:
    """0 if it is symmetric, and 1 if no arc has one in the other direction."""
    apart, total, other = 0.0, 0.0, transposed(matrix)
    for rows in row_blocks(len(matrix)):
        apart += np.abs(np.subtract(matrix[rows], other[rows], dtype=float)).sum()
        total += 2 * np.abs(matrix[rows], dtype=float).sum()
    total -= 2 * np.abs(matrix.diagonal(), dtype=float).sum()
    return min(1.0, apart / total) if apart else 0.0


def _ruggedness(flow: Matrix, distance: Matrix, linear: Matrix | None) -> float:
    """Angel and Zissimopoulos's coefficient, from 0 (smooth) to 100, computed exactly.

    The cost is a sum of parts, each an eigenfunction of the random swap. A part's variance is a
    product of one sum of squares from each matrix, so this takes O(n^2).
    """
    n = len(flow)
    if n < 4:
        return 0.0
    scales = largest_size(flow) or 1.0, largest_size(distance) or 1.0
    (a, sym_a, skew_a), (b, sym_b, skew_b) = _parts(flow / scales[0]), _parts(distance / scales[1])
    first = np.einsum("ki,kj->ij", a, b)
    if linear is not None:
        first += linear / scales[0] / scales[1]
    first -= first.mean(axis=0)
    first -= first.mean(axis=1, keepdims=True)
    variances = [
        (first**2).sum() / (n - 1),
        sym_a * sym_b / (n * (n - 3) / 2),
        skew_a * skew_b / ((n - 1) * (n - 2) / 2),
    ]
    if sum(variances) < 1e-20:
        return 0.0
    # Each swap lowers a part's correlation at its own rate. The length is 1 over the mean rate.
    length = sum(variances) / float(np.dot(variances, [2 / (n - 1), 4 / n, 4 / (n - 1)]))
    return float(np.clip(100 - 400 / (n - 2) * (length - n / 4), 0, 100))


def _parts(matrix: Matrix) -> tuple[Matrix, float, float]:
    """The effects of single indices, and the squares of what is left: symmetric and skew."""
    n, diagonal = len(matrix), matrix.diagonal().copy()
    np.fill_diagonal(matrix, 0)
    matrix -= matrix.sum() / (n * (n - 1))
    np.fill_diagonal(matrix, 0)
    out, into = matrix.sum(axis=1), matrix.sum(axis=0)
    level, tilt = (out + into) / math.sqrt(2 * (n - 2)), (out - into) / math.sqrt(2 * n)
    squares, crossed = (matrix**2).sum(), (matrix * transposed(matrix)).sum()
    symmetric = (squares + crossed) / 2 - (level**2).sum()
    skew = (squares - crossed) / 2 - (tilt**2).sum()
    return np.array([diagonal, level, tilt]), max(symmetric, 0), max(skew, 0)
