"""The symmetries of a matrix, such as the turns and mirror images of a grid."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from qapbench.qap.instance import Matrix, Permutation

_MOST_TRIALS = 100


def symmetries(matrix: Matrix, most: int) -> list[Permutation]:
    """Up to `most` permutations s with matrix[s][:, s] equal to the matrix, the identity first.

    Indices are coloured by their rows, and then by their entries towards chosen indices, until
    each colour names one index. The search is cut short, so it may miss some.
    """
    trials = iter(range(_MOST_TRIALS))
    identity = np.arange(len(matrix))

    def extend(ours: Matrix, theirs: Matrix) -> Iterator[Permutation]:
        our_order, their_order = np.argsort(ours), np.argsort(theirs)
        ranked = ours[our_order]
        if not np.array_equal(ranked, theirs[their_order]):
            return
        if (shared := np.flatnonzero(ranked[1:] == ranked[:-1])).size:
            chosen = our_order[shared[0]]
            for image, _ in zip(np.flatnonzero(theirs == ours[chosen]), trials, strict=False):
                yield from extend(refined(ours, chosen), refined(theirs, image))
            return
        found = their_order[np.argsort(our_order)]
        if (found != identity).any() and np.array_equal(matrix[np.ix_(found, found)], matrix):
            yield found

    def refined(colours: Matrix, index: np.intp) -> Matrix:
        return _hashed(colours + 2 * matrix[index] + (identity == index))

    colours = _hashed(matrix).sum(axis=1)
    return [identity, *islice(extend(colours, colours), most - 1)]


def _hashed(values: Matrix) -> Matrix:
    """A hash of each integer. Products wrap around."""
    mixed: Matrix = (values + 1) * 0x5851F42D4C957F2D
    mixed ^= mixed >> 29
    mixed *= 0x2545F4914F6CDD1D
    return mixed
