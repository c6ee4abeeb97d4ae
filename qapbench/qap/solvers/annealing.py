import math
from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy

_FIRST_SWEEPS = 50  # Connolly's length of a run, in whole neighbourhoods


@strategy(revision=2)
def annealing(search: Search, *, trials: Annotated[int | None, Range(1, 10**18)] = None) -> None:
    """Simulated annealing (Connolly 1990).

    Swaps are tried in a fixed cycle, while 1/T rises evenly between two temperatures that a random
    walk sets. After a whole cycle of refusals it stays at the temperature that found the best. It
    restarts every `trials` trials. By default an iteration limit is spent on one annealing, and a
    time limit on ever longer ones, each twice the last. An iteration is one trial of a swap.
    """
    if trials is None and search.seconds_left == math.inf:
        trials = search.iterations_left
    length = trials or _FIRST_SWEEPS * math.comb(search.n, 2)
    kernel = Annealing(search)
    while search.iterations_left != 0 and kernel.begin(calibrate=True):
        kernel.run(length, kernel.hot, kernel.cold, reheat=True)
        length = trials or 2 * length
