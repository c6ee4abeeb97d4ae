from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.fant import run_ants
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy


@strategy(revision=1)
def fant(search: Search, *, reinforcement: Annotated[int, Range(0, 10**6)] = 5) -> None:
    """Fast ant system (Taillard 1998).

    An ant draws each facility's location in proportion to its trace, and makes two passes of
    first improvement. Its placements then gain a deposit, and those of the best solution gain
    `reinforcement`. A new best clears the traces. So does an ant that repeats the best, which also
    raises the deposit. An iteration is one ant.
    """
    run_ants(search, reinforcement)
