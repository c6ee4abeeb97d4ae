"""What crossover needs to know of an instance: which slots are near, and its symmetries."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from qapbench._kernels.swap.table import Model
from qapbench.qap.analysis.measures import dimension, is_like_a_map
from qapbench.qap.data.instance import Matrix, Permutation

_MOST_SYMMETRIES = 16
_MOST_TRIALS = 100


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
