from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.breakout import BreakoutSearch
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy

JUMP, DIRECTED = 0.15, 0.75


@strategy(revision=2)
def bls(
    search: Search,
    *,
    jump: Annotated[float, Range(0, 1)] = JUMP,
    patience: Annotated[int, Range(1)] = 2500,
    directed: Annotated[float, Range(0, 1)] = DIRECTED,
) -> None:
    """Breakout local search (Benlic and Hao 2013).

    Steepest descent alternates with a jump of `jump` * n swaps, one more for each return to the
    same cost. Each swap follows a tabu rule with probability max(exp(-stagnation / `patience`),
    `directed`), and is otherwise the least recently used or a random one. After `patience` local
    optima with no new best comes one jump of 0.4n to 0.6n. An iteration is one swap.
    """
    kernel = BreakoutSearch(search, jump, patience, directed, least_recent=0.3, strong=0.4)
    kernel.run(search.next_start())
