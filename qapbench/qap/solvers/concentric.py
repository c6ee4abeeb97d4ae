from typing import Annotated

from qapbench._kernels.concentric import Concentric
from qapbench._kernels.search import Search
from qapbench.core.parameters import Range
from qapbench.core.stop import Stop
from qapbench.core.strategy import strategy

_MEMBERS_PER_REPEAT = 120  # the paper divides this by K, so that every K takes about as long


@strategy(revision=1, ends=True)
def concentric(
    search: Search,
    *,
    k: Annotated[int, Range(1)] = 1,
    runs: Annotated[int | None, Range(1)] = None,
) -> None:
    """Concentric search (Drezner 2002).

    From a centre, it keeps the `k` best permutations at each distance, moves only outwards, and
    takes any permutation that beats the centre as the next centre. Five fruitless scans end a
    run. Without `runs` it restarts until the stop rule, or makes round(120 / k) runs if there is
    none. An iteration examines all the swaps of one permutation.
    """
    if runs is None and search.stop == Stop():
        runs = max(1, round(_MEMBERS_PER_REPEAT / k))
    elif runs is None:
        search.limit_time(search.stop.time_limit)
    kernel, made = Concentric(search, k), 0
    while made != runs and kernel.run():
        made += 1
