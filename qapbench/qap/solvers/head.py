import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Literal

import numpy as np

from qapbench._kernels.descent import multistart
from qapbench._kernels.head import descend_row
from qapbench._kernels.search import Search
from qapbench.core.strategy import strategy
from qapbench.qap.instance import Matrix, Permutation
from qapbench.qap.workers import Workers

_ROWS_AHEAD = 4  # queued for each worker, so that none waits for a slow row to be taken in


@strategy(revision=1, ends=True)
def head(
    search: Search, *, order: Literal["index", "flow"] = "index", workers: Workers = 1
) -> None:
    """HeuristicHead (Resendo and Rangel 2006).

    Row i puts the first facility at location i and the others ever further from it, by `index`
    or by falling `flow` from the first. Best-improvement descent runs from that start, and from
    each exchange of two neighbours in that order: n(n - 1) descents, each an iteration. Nothing
    is random, and `workers` changes only the time.
    """
    if search.start is not None:
        multistart(search, False, 1)
    sequence = np.arange(search.n) if order == "index" else _ranked(-search.model.flow[0], 0)

    def scan(within: Search, row: int) -> bool:
        start = np.empty_like(sequence)
        start[sequence] = _ranked(within.model.distance[row], row)
        return within.running() and descend_row(within, start, sequence)

    if workers == 1:
        all(scan(search, row) for row in range(search.n))
    else:
        _in_row_order(search, workers, scan)


def _ranked(values: Matrix, first: int) -> Permutation:
    """`first`, and then the other indices by rising value, with ties by index."""
    return np.lexsort((values, np.arange(len(values)) != first))


def _in_row_order(search: Search, workers: int, scan: Callable[[Search, int], bool]) -> None:
    """Scans rows side by side, but takes them in one by one, as if they had run in turn.

    So each row gets the iterations that those before it leave, and the rows after one that
    reaches the target are discarded.
    """
    n, left = search.n, search.iterations_left
    left = n * (n - 1) if left is None else left
    rows = deque(range(min(n, -(-left // (n - 1)))))
    begun: deque[tuple[Search, Future[float]]] = deque()

    def timed(fork: Search, row: int) -> float:
        began = time.thread_time()
        scan(fork, row)
        return time.thread_time() - began

    with ThreadPoolExecutor(workers) as pool:
        try:
            while (rows or begun) and not search.on_target():
                while rows and len(begun) < _ROWS_AHEAD * workers and search.running():
                    fork = search.fork(iterations=left - rows[0] * (n - 1))
                    begun.append((fork, pool.submit(timed, fork, rows.popleft())))
                if not begun:
                    break
                fork, future = begun[0]
                search.join([fork], future.result())
                begun.popleft()
        finally:
            for fork, _ in begun:
                fork.halt()
