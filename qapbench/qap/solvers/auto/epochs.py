"""Divides a long run into epochs of growing length, so that good answers come all along it."""

from collections.abc import Iterator
from itertools import pairwise

from qapbench._kernels.search import Search
from qapbench.qap.solvers._common.budget import Budget, has_budget, part_of

_GROWTH = 5  # The run is this many times as old at the end of an epoch as at its beginning.
_LONG_RUN_SECONDS = 5  # on a usual processor
_SHORTEST_EPOCH = 200  # swaps for each facility


def epochs_of(search: Search) -> Iterator[Search]:
    """A short run is its own one epoch. A long one's are forks, and each begins afresh."""
    budget, start, ends = Budget.left_of(search), search.start, [1]
    if budget.swaps > _LONG_RUN_SECONDS * budget.swaps_per_second:
        while budget.swaps >= _GROWTH * ends[-1] * _SHORTEST_EPOCH * search.n:
            ends.append(_GROWTH * ends[-1])
    if len(ends) == 1:
        yield search
        return
    for begin, end in pairwise([0, *ends]):
        if has_budget(search):
            with part_of(search, (end - begin) / (ends[-1] - begin), start) as epoch:
                yield epoch
