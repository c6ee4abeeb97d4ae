import math
import sys
from typing import Annotated, Literal

import numpy as np

from qapbench._kernels.grasp.path_relinking import PathRelinker
from qapbench._kernels.search import Search
from qapbench._kernels.search.iris import search_sequence
from qapbench._kernels.search.plain_changes import MAX_WINDOW_SIZE, WindowSearch
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.combinatorics import to_factoradic
from qapbench.qap.data.instance import Permutation
from qapbench.qap.data.matrices import Matrix, off_diagonal
from qapbench.qap.methods.workers import Workers, in_parallel

_MARGIN = 0.25  # the share of a path, at each end, from which no descent starts


@strategy(revision=1)
def iris(
    search: Search,
    *,
    relink: bool = True,
    guide: Literal["previous", "best"] = "previous",
    window: Annotated[int, Range(0, MAX_WINDOW_SIZE)] = 4,
    ordering: Literal["given", "variation"] = "given",
    workers: Workers = 1,
) -> None:
    """Íris: descents from a sequence of starts that never repeats (COPPE/UFRJ dissertation).

    An iteration takes the next permutation of the Í sequence, relinks it towards its `guide`,
    descends by first improvement in random order, and tries every arrangement of the last `window`
    facilities. Each worker has its own part of the sequence. The search ends early if it has tried
    all n! starts. It reports no lower bound even then, so `result.optimal` stays False.
    """
    n, total = search.n, math.factorial(search.n)
    facilities, locations = (
        by_variation(matrix) if ordering == "variation" else np.arange(n)
        for matrix in (search.model.flow, search.model.distance)
    )

    def work(fork: Search, index: int) -> None:
        first, end = (total * at // workers for at in (index, index + 1))
        search_sequence(
            fork,
            to_factoradic(first, n),
            min(end - first, sys.maxsize),
            facilities,
            locations,
            WindowSearch(fork, window, facilities),
            PathRelinker(fork, "forward", _MARGIN) if relink else None,
            to_best=guide == "best",
        )

    in_parallel(search, workers, work)


def by_variation(matrix: Matrix) -> Permutation:
    """The indices, by rising coefficient of variation of the arcs into and out of each."""
    arcs = np.hstack([off_diagonal(matrix), off_diagonal(matrix.T)])
    arcs.sort(axis=1)  # indices with the same arcs then tie exactly
    size = np.abs(arcs).mean(axis=1)
    return np.argsort(arcs.std(axis=1) / np.where(size, size, 1), kind="stable")
