import time
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import multistart
from qapbench._kernels.search.head import descend_row
from qapbench.core.strategy import strategy
from qapbench.qap.data.instance import Matrix, Permutation
from qapbench.qap.methods.workers import Workers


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
    if workers > 1:
        _scan_in_parallel(search, sequence, workers)
        return
    for row in range(search.n):
        if not scan_row(search, sequence, row):
            break


def scan_row(search: Search, sequence: Permutation, row: int) -> bool:
    """Makes the descents of one row. False if the stop rule cut it short."""
    start = np.empty_like(sequence)
    start[sequence] = _ranked(search.model.distance[row], row)
    return search.running() and descend_row(search, start, sequence)


def _ranked(values: Matrix, first: int) -> Permutation:
    """`first`, and then the other indices by rising value, with ties by index."""
    return np.lexsort((values, np.arange(len(values)) != first))


def _scan_in_parallel(search: Search, sequence: Permutation, workers: int) -> None:
    """Scans rows in parallel, and merges them in order, as if they had run one after another.

    So each row gets the iterations that those before it leave, and the rows after one that
    reaches the target are discarded.
    """
    n, left = search.n, search.iterations_left
    left = n * (n - 1) if left is None else min(left, n * (n - 1))
    forks = [search.fork(iterations=quota) for quota in range(left, 0, 1 - n)]
    waiting = iter(range(len(forks)))  # shared: each row goes to the first worker that asks

    def work() -> float:
        began = time.thread_time()
        for row in waiting:
            if not (search.running() and scan_row(forks[row], sequence, row)):
                _halt(forks[row:])
                break
        return time.thread_time() - began

    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(work) for _ in range(min(workers, len(forks)))]
            cpu_seconds = sum(future.result() for future in futures)
        finally:
            _halt(forks)
    search.join([], cpu_seconds)
    for fork in forks:
        if not search.on_target():
            search.join([fork])


def _halt(forks: list[Search]) -> None:
    for fork in forks:
        fork.halt()
