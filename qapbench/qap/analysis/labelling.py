"""What a matrix is, whatever the order of its indices: its symmetries, and a canonical order."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from qapbench.qap.data.instance import Matrix, Permutation
from qapbench.qap.data.matrices import row_blocks

_MOST_TRIALS = 100
_MOST_ROUNDS = 16  # of colouring, each in O(n^2). A path would go on for n / 2.


def canonical(matrix: Matrix) -> Matrix:
    """The matrix in an order that follows from its entries alone.

    Indices are coloured by their entries towards each colour, again and again. Those with a
    colour of their own come first, and split the others further. Any that stay alike are taken to
    be interchangeable. That fails on such matrices as a regular graph without weights.
    """
    marks = np.empty(matrix.shape, np.int64)
    for rows in row_blocks(len(matrix)):
        out, into = (
            np.add(part, 0, dtype=float).view(np.int64)
            for part in (matrix[rows], matrix[:, rows].T)
        )
        marks[rows] = _hashed(out ^ out >> 32) + 3 * _hashed(into ^ into >> 32)
    colours, count = marks.diagonal(), 0
    for _ in range(_MOST_ROUNDS):
        if count == (count := len(np.unique(colours))):
            break
        colours = _hashed(colours + marks @ _hashed(colours))
    order, waiting = [], np.arange(len(matrix))
    while len(waiting):
        _, first, sizes = np.unique(colours[waiting], return_index=True, return_counts=True)
        taken = first[sizes == 1] if sizes.min() == 1 else first[[sizes.argmin()]]
        placed, waiting = waiting[taken], np.delete(waiting, taken)
        colours = _hashed(colours + _hashed(colours[placed]) @ marks[placed])
        order += placed.tolist()
    ordered: Matrix = matrix.take(order, axis=0).take(order, axis=1)
    return ordered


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
