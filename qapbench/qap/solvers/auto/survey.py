"""What a short walk tells about an instance and the machine."""

import time
from dataclasses import dataclass

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish
from qapbench._kernels.search.geometric_cooling import temperatures
from qapbench.qap.solvers.auto.budget import Budget
from qapbench.qap.solvers.auto.landscape import mean_degree
from qapbench.qap.solvers.auto.settings import Settings

ROUNDS = 100  # how often a schedule is matched to what is left of its budget


@dataclass(frozen=True)
class Survey:
    settings: Settings
    swaps_a_second: float
    hot: float
    cold: float

    def budget(self, search: Search) -> Budget:
        return Budget.left_of(search, self.swaps_a_second)


def survey_of(search: Search, settings: Settings) -> Survey | None:
    """Walks from the start, and takes the temperatures at the best it finds. None on a halt."""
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
    hot = max(settings.hot, min(mean_degree(search.model) / 4, n / 20))
    return Survey(settings, rate, *temperatures(table, [hot * n, settings.cold * n]))
