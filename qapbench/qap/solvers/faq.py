from itertools import islice
from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish as descend
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.methods.frank_wolfe import STEPS, TOLERANCE, relaxed_starts


@strategy(revision=1, ends=True)
def faq(
    search: Search,
    *,
    starts: Annotated[int | None, Range(1)] = None,
    steps: Annotated[int, Range(1)] = STEPS,
    tolerance: Annotated[float, Range(0, 1)] = TOLERANCE,
    polish: bool = True,
) -> None:
    """The fast approximate QAP method (Vogelstein et al. 2015), restarted.

    Frank-Wolfe descent over doubly stochastic matrices, for at most `steps` steps or until one is
    shorter than `tolerance`, then the nearest permutation and, with `polish`, a descent by swaps.
    Each step heads for a permutation, and the best of those is kept too. It restarts until the
    stop rule, or `starts` times. An iteration is one Frank-Wolfe step.
    """
    if starts is None:
        search.limit_time(search.stop.time_limit)
    for permutation in islice(relaxed_starts(search, steps, tolerance), starts):
        if polish:
            descend(search, permutation)
        else:
            search.submit(permutation)
