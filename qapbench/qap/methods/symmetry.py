"""The symmetries of a matrix, such as the mirror images of a grid."""

from collections.abc import Callable

import numpy as np

from qapbench.qap.data.matrices import Matrix

_MOST_FOUND, _MOST_TRIES = 512, 8_000


def symmetries(
    matrix: Matrix, linear: Matrix, twins: list[int], has_time: Callable[[], bool] = lambda: True
) -> list[list[int]]:
    """Renumberings that change neither the matrix nor the rows of `linear`; perhaps not all.

    `twins` gives the first twin of each index. Twins are renumbered together, so a symmetry gives
    the first twin of each index's image.
    """
    firsts, classes, counts = np.unique(twins, return_inverse=True, return_counts=True)
    looks = np.column_stack([counts[classes], linear, np.sort(matrix), np.sort(matrix.T)])[firsts]
    small, count = matrix[np.ix_(firsts, firsts)], len(firsts)
    found: list[list[int]] = []
    # Each entry has the number of indices that are settled, and the images that remain possible.
    stack = [(0, (looks[:, None] == looks).all(axis=2))]
    for _ in range(_MOST_TRIES if stack[0][1].sum() > count else 0):
        if not stack or len(found) == _MOST_FOUND or not has_time():
            break
        at, possible = stack.pop()
        if (choices := possible.sum(axis=1)).max() == 1:
            image = possible.argmax(axis=1)
            if (
                choices.min()
                and len({*image}) == count
                and (small[np.ix_(image, image)] == small).all()
            ):
                found.append(firsts[image][classes].tolist())
        elif choices.min():
            for image in np.flatnonzero(possible[at])[::-1]:
                rest = possible & (small[at, :, None] == small[image])
                rest &= small[:, at, None] == small[:, image]
                rest[at], rest[:, image], rest[at, image] = False, False, True
                stack.append((at + 1, rest))
    return [each for each in found if each != twins]
