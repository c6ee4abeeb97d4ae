"""Points whose distances resemble given ones, by Brandes and Pich's pivot scaling.

Nothing here calls BLAS or LAPACK, whose results differ from processor to processor.
"""

from collections.abc import Callable

import numpy as np

from qapbench.qap.data.matrices import Matrix

_PIVOTS = 32
_POWER_STEPS = 40


def pivot_scaling(distances_from: Callable[[int], Matrix], dimensions: int) -> Matrix:
    """A row of coordinates for each point, with the axes of most spread first.

    It reads the distances from only a few pivots, each as far as can be from those before.
    """
    rows = [distances_from(0).astype(float)]
    nearest = rows[0]
    for _ in range(min(_PIVOTS, len(nearest)) - 1):
        rows.append(distances_from(int(nearest.argmax())).astype(float))
        nearest = np.minimum(nearest, rows[-1])
    centred = (np.array(rows) - np.min(rows)).T ** 2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    centred /= np.abs(centred).max() or 1
    gram = product(centred.T, centred)
    axes = np.eye(len(gram), dimensions)
    for _ in range(_POWER_STEPS):
        axes = orthonormal(product(gram, axes))
    points = product(centred, axes)
    # Each axis now has the square of its true spread.
    scaled: Matrix = points / np.sqrt(np.maximum(points.std(axis=0), 1e-12))
    return scaled


def product(left: Matrix, right: Matrix) -> Matrix:
    result: Matrix = np.einsum("ik,kj->ij", left, right)
    return result


def orthonormal(columns: Matrix) -> Matrix:
    """By Gram and Schmidt. A column that depends on the earlier ones becomes zero."""
    basis: list[Matrix] = []
    for column in columns.T:
        size = np.sqrt((column**2).sum())
        for earlier in basis:
            column = column - (column * earlier).sum() * earlier
        length = np.sqrt((column**2).sum())
        basis.append(column / length if length > 1e-9 * size else 0 * column)
    return np.array(basis).T
