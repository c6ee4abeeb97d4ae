from typing import Annotated, Literal

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import multistart
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy


@strategy(revision=1, ends=True)
def descent(
    search: Search,
    *,
    improvement: Literal["best", "first"] = "best",
    starts: Annotated[int | None, Range(1)] = None,
) -> None:
    """Multistart descent by swaps.

    Each step makes the best swap, or the first improving one after the last in cyclic row order.
    It restarts at random until the stop rule, or `starts` times. An iteration is one descent.
    """
    if starts is None:
        search.limit_time(search.stop.time_limit)
    multistart(search, improvement == "first", starts)
