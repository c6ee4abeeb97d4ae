"""A short tabu walk that measures the speed of swaps, and the temperatures for annealing."""

import time
from dataclasses import dataclass

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish
from qapbench._kernels.search.geometric_cooling import temperatures
from qapbench.qap.methods.budget import Budget
from qapbench.qap.solvers.auto.settings import Settings

ROUNDS = 100  # a schedule looks this many times at how much of its budget is left


@dataclass(frozen=True)
class Probe:
    settings: Settings
    swaps_per_second: float
    hot: float
    cold: float

    def budget(self, search: Search) -> Budget:
        return Budget.left_of(search, self.swaps_per_second)


def run_probe(search: Search, settings: Settings, mean_degree: float) -> Probe | None:
    """Walks from the start, and derives the temperatures at its best point. None on a halt."""
    n, walker = search.n, settings.walker(search)
    if not walker.begin():
        return None
    swaps, began = 2 * n, time.thread_time()
    walker.run(swaps)
    rate = swaps / max(time.thread_time() - began, 1e-7 * swaps)  # the clock may be coarse
    if search.iterations_left == 0 or search.permutation is None:
        return None
    if (table := polish(search, search.permutation)) is None:
        return None
    # A large, dense instance takes its overall shape while many swaps are still accepted.
    hot = max(settings.hot, min(mean_degree / 4, n / 20))
    return Probe(settings, rate, *temperatures(table, [hot * n, settings.cold * n]))
