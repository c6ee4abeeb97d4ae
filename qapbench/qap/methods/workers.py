"""Several forks of one search, side by side on threads. The kernels hold no GIL."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Annotated

from qapbench._kernels.search import Search
from qapbench.core.parameters import Range

Workers = Annotated[int, Range(1, 1024)]

_SECONDS_BETWEEN_CHECKS = 0.02  # of whether the parent search was halted


def in_parallel(search: Search, workers: int, work: Callable[[Search, int], object]) -> None:
    """Calls `work(fork, index)` once for each worker, and joins the forks.

    They share out the iterations that are left, and the first gets the start. When one fails or
    reaches the target, all stop.
    """
    if workers == 1:
        work(search, 0)
        return
    left = search.iterations_left
    forks = [
        search.fork(
            iterations=None if left is None else (left + workers - 1 - index) // workers,
            start=None if index else search.start,
        )
        for index in range(workers)
    ]

    def timed(index: int) -> float:
        began = time.thread_time()
        work(forks[index], index)
        return time.thread_time() - began

    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = {pool.submit(timed, index): fork for index, fork in enumerate(forks)}
            waiting = set(futures)
            while waiting and search.running():
                done, waiting = wait(waiting, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED)
                if any(future.exception() or futures[future].on_target() for future in done):
                    break
        finally:
            for fork in forks:
                fork.halt()
    search.join(forks, sum(future.result() for future in futures))
