from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.concentric import ConcentricSearch
from qapbench.core.errors import InputError
from qapbench.core.parameters import Range
from qapbench.core.stop import Stop
from qapbench.core.strategy import strategy

_MEMBERS_PER_REPEAT = 120  # the paper divides this by K, so that every K takes about as long
_MOST_BYTES = 2**30  # for the tables of the lists
_LARGEST_PUBLISHED_K = 10  # allowed at any size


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
    tables = max(_MOST_BYTES // _table_bytes(search), 3 * _LARGEST_PUBLISHED_K)
    kernel, made = ConcentricSearch(search, k, tables), 0
    try:
        while made != runs and kernel.run():
            made += 1
    except MemoryError:
        raise InputError(
            f"concentric: k = {k} needs too much memory at n = {search.n}; "
            f"up to {tables // 3} is within the limit of 1 GiB"
        ) from None


def _table_bytes(search: Search) -> int:
    """A little more than a triangle of deltas, its padding to whole vectors, and its header."""
    return (search.n + 16) ** 2 // 2 * search.model.lane_bits // 8 + 512
